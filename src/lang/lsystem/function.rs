//! The built-in functions and colour names.

use super::Rgb;

#[derive(Clone, Copy, Debug)]
pub enum Function {
    OfOne(fn(f64) -> f64),
    OfTwo(fn(f64, f64) -> f64),
    /// Of one number or more, folded.
    OfMany(fn(f64, f64) -> f64),
    Rgb,
    Repeat,
    Random,
    RandomNumber,
    Command(Command),
}

/// A function that tells the turtle something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    StrokeColor,
    FillColor,
    Background,
    LineWidth,
    Opacity,
    SetRotation,
    Rotate,
    RotateCounter,
    Move,
    MoveTo,
    Line,
    LineTo,
    FillCircle,
    StrokeCircle,
    /// Of the turtle's x, y and rotation, those from the first index up to the second.
    Push(usize, usize),
    Pop(usize, usize),
}

pub static FUNCTIONS: [(&str, Function); 44] = {
    use self::Command::*;
    use Function::{Command, OfMany, OfOne, OfTwo};
    [
        ("add", OfTwo(|a, b| a + b)),
        ("subtract", OfTwo(|a, b| a - b)),
        ("multiply", OfTwo(|a, b| a * b)),
        ("divide", OfTwo(|a, b| a / b)),
        ("pow", OfTwo(libm::pow)),
        ("root", OfTwo(|base, degree| libm::pow(base, 1.0 / degree))),
        ("log", OfTwo(|number, base| libm::log(number) / libm::log(base))),
        ("mod", OfTwo(|a, b| a % b)),
        ("floor", OfOne(f64::floor)),
        ("ceil", OfOne(f64::ceil)),
        ("round", OfOne(|a| a.floor() + f64::from(a - a.floor() >= 0.5))),
        ("abs", OfOne(f64::abs)),
        ("neg", OfOne(|a| -a)),
        ("sin", OfOne(|a| libm::sin(a.to_radians()))),
        ("cos", OfOne(|a| libm::cos(a.to_radians()))),
        ("tan", OfOne(|a| libm::tan(a.to_radians()))),
        ("min", OfMany(f64::min)),
        ("max", OfMany(f64::max)),
        ("rgb", Function::Rgb),
        ("repeat", Function::Repeat),
        ("random", Function::Random),
        ("random_num", Function::RandomNumber),
        ("stroke_color", Command(StrokeColor)),
        ("fill_color", Command(FillColor)),
        ("background", Command(Background)),
        ("line_width", Command(LineWidth)),
        ("opacity", Command(Opacity)),
        ("set_rotation", Command(SetRotation)),
        ("rotate", Command(Rotate)),
        ("rotate_counter", Command(RotateCounter)),
        ("move", Command(Move)),
        ("move_to", Command(MoveTo)),
        ("line", Command(Line)),
        ("line_to", Command(LineTo)),
        ("fill_circle", Command(FillCircle)),
        ("stroke_circle", Command(StrokeCircle)),
        ("push", Command(Push(0, 3))),
        ("push_x", Command(Push(0, 1))),
        ("push_y", Command(Push(1, 2))),
        ("push_rotation", Command(Push(2, 3))),
        ("pop", Command(Pop(0, 3))),
        ("pop_x", Command(Pop(0, 1))),
        ("pop_y", Command(Pop(1, 2))),
        ("pop_rotation", Command(Pop(2, 3))),
    ]
};

pub static COLORS: [(&str, Rgb); 16] = [
    ("black", [0, 0, 0]),
    ("silver", [192, 192, 192]),
    ("gray", [128, 128, 128]),
    ("white", [255, 255, 255]),
    ("maroon", [128, 0, 0]),
    ("red", [255, 0, 0]),
    ("purple", [128, 0, 128]),
    ("fuchsia", [255, 0, 255]),
    ("green", [0, 128, 0]),
    ("lime", [0, 255, 0]),
    ("olive", [128, 128, 0]),
    ("yellow", [255, 255, 0]),
    ("navy", [0, 0, 128]),
    ("blue", [0, 0, 255]),
    ("teal", [0, 128, 128]),
    ("aqua", [0, 255, 255]),
];

impl Function {
    /// `None` for one argument or more.
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::OfMany(_) | Self::Random => None,
            Self::Command(Command::Push(..) | Command::Pop(..)) => Some(0),
            Self::OfTwo(_)
            | Self::Repeat
            | Self::RandomNumber
            | Self::Command(Command::MoveTo | Command::LineTo) => Some(2),
            Self::OfOne(_) | Self::Command(_) => Some(1),
            Self::Rgb => Some(3),
        }
    }
}
