// Rings with one gap each. The gap jumps two sides on, then one back.
6 for
    r $th p:_|.
    dup 2 % if 2 else -1 end rmv
    spath 30 + thsleep
end
