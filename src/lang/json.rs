//! The JSON conventions that all languages share.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

/// A float that is written as an integer when it is one, and as a string when it is not finite.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            number if !number.is_finite() => serializer.collect_str(&number),
            number if number.abs() <= 2f64.powi(53) && number == number as i64 as f64 => {
                serializer.serialize_i64(number as i64)
            }
            number => serializer.serialize_f64(number),
        }
    }
}

pub fn write_line(output: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // Without this buffer, each token would be a dynamic call.
    let mut buffered = io::BufWriter::new(output);
    serde_json::to_writer(&mut buffered, value)?;
    buffered.write_all(b"\n")?;
    buffered.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
}
