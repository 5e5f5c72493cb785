//! Conventions for numbers that several languages share.

/// The remainder with the sign of the divisor.
pub fn floored_remainder(dividend: f64, divisor: f64) -> f64 {
    let remainder = dividend % divisor;
    if remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0) {
        remainder + divisor
    } else {
        remainder + 0.0
    }
}

/// What is not a Unicode scalar becomes U+FFFD.
pub fn to_character(code: f64) -> char {
    let is_whole = f64::from(code as u32) == code;
    char::from_u32(code as u32).filter(|_| is_whole).unwrap_or(char::REPLACEMENT_CHARACTER)
}
