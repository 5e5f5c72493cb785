// The gap always moves to the opposite side, but the wait shrinks until it is too short.
5 for
    r $th p:_|.
    $hsides floor rmv
    dup 0.9 * i thsleep
end
