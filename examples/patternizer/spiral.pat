// Two arms that wind inwards, a little slower than the player can turn.
14 for
    r 1.3 i p:r
    1 rmv
end
