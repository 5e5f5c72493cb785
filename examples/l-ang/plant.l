// A weed: every bud B puts out side shoots, and every stem S doubles.
config: lean: 21
rules {
    B: S[+B][--B]S[-B]+B
    S: SS
}
operations {
    S: line(4.5)
    B: fill_circle(1.6)
    +: rotate(lean)
    -: rotate_counter(lean)
    [: push()
    ]: pop()
}
init {
    set_rotation(-92)
    stroke_color(#4a5d23)
    fill_color(#7cb342)
    line_width(1.1)
}
axiom: B
iterations: 6
