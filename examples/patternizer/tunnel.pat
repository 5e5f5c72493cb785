// One long wall makes the player go the long way round, from one side of it to the other.
a  5 $th * 4 $sides i * +  t:.
5 for
    dup 2 % if a $th p:__|. else a $th p:~__|. end
    dup if $sides i thsleep end
end
