--[[ A level's patterns. This comment has r $th p:_|. in it, and is none. ]]
local hint = "not [[ a pattern ]]"

local rings = patterns:compile [[
    4 for r $th p:_|. 2 rmv spath thsleep end
]]

u_execute [[
    for i = 1, 3 do if a > i then t:clear() end end
]]

local spiral = patterns:compile [=[
    12 for r $th P:./. 1 rmv end  -- two arms
    #(2) flash
    #mirror 1
]=]

return { shut = patterns:compile [[ r $th p:|. ]] }
