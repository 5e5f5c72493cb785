local rings = patterns:compile [[
    3 for r $th p:_|. 2 rmv spath thsleep end
]]
