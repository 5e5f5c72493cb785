// The Penrose rhombs. A, B, C and D each draw two edges of a rhomb; an old edge F is dropped.
rules {
    A: CF++DF----BF[-CF----AF]++
    B: +CF--DF[---AF--BF]+
    C: -AF++BF[+++CF++DF]-
    D: --CF++++AF[+DF++++BF]--BF
    F:
}
operations {
    F: line(26)
    +: rotate(36)
    -: rotate_counter(36)
    [: push()
    ]: pop()
}
init {
    stroke_color(#5b3fa8)
    line_width(1.5)
}
axiom: repeat([B]++, 5)
iterations: 5
