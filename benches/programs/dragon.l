// 524,288 lines.
rules {
    A: A+B
    B: A-B
}
operations {
    A, B: line(2)
    +: rotate(90)
    -: rotate_counter(90)
}
axiom: A
iterations: 19
