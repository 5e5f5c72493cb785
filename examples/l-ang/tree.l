// Each twig T(length, age) becomes a branch B and two shorter twigs, which end in blossom.
config {
    long: 0.8
    short: 0.68
}
rules {
    T(n, age): B(n, age)[R(17)T(multiply(n, long), add(age, 1))][R(-33)T(multiply(n, short), add(age, 1))]
}
operations {
    B(n, age) {
        opacity(1)
        stroke_color(rgb(add(70, multiply(age, 9)), add(45, multiply(age, 8)), 40))
        line_width(divide(pow(n, 1.3), 36))
        line(n)
    }
    T(n, age) {
        opacity(0.55)
        fill_color(rgb(240, multiply(n, 16), 150))
        fill_circle(add(2, divide(n, 2.5)))
    }
    R(angle): rotate(angle)
    [: push()
    ]: pop()
}
init {
    set_rotation(-90)
    background(#fdf8f0)
}
axiom: T(130, 0)
iterations: 10
