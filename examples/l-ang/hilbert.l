// Hilbert's curve, which passes through every cell of a square. L and R are its two hands.
rules {
    L: -RF+LFL+FR-
    R: +LF-RFR-FL+
}
operations {
    F: line(16)
    +: rotate(90)
    -: rotate_counter(90)
}
init {
    stroke_color(#23408e)
    line_width(6)
}
axiom: L
iterations: 5
