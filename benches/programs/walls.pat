// 100,000 walls.
20000 for r $th p:_|. -2 2 rnd rmv 2 i thsleep end
