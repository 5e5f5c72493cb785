// A bolt B(length, width, bend) is split in two at a kink, where it sometimes forks.
// Try another --seed.
rules {
    B(n, w, a): R(a) B(divide(n, 2), w, random_num(-24, 24)) R(multiply(a, -2)) random(R(0), [R(random(-35, 35)) B(multiply(n, 0.35), multiply(w, 0.45), a)]) B(divide(n, 2), w, random_num(-24, 24)) R(a)
}
operations {
    B(n, w, a) {
        line_width(w)
        line(n)
    }
    R(angle): rotate(angle)
    [: push()
    ]: pop()
}
init {
    background(#10142b)
    stroke_color(#dfe6ff)
    set_rotation(85)
}
axiom: B(700, 3.5, 12)
iterations: 7
