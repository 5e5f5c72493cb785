// Rings of three kinds at random places. Try another --seed.
10 for
    0 2 rnd
    dup 0 == if r $th p:__|. end
    dup 1 == if r $th p:|._ end
    dup 2 == if r $th p:_x|. 1 1 call:f end   // x and f are for the level to define
    drop
    -3 3 rnd rmv
    $hsides i thsleep
end
