//! The limits on a decoded picture.

use crate::api::check_pixels;
use crate::lang::out_of_memory;
use crate::settings::Options;
use crate::source::Problem;

/// Refuses a raster of this size before any memory is spent on it.
pub(super) fn check_room(
    width: u32,
    height: u32,
    bytes_per_pixel: u8,
    options: &Options,
) -> Result<(), Problem> {
    check_pixels(width, height, options)?;
    match (u64::from(width) * u64::from(height)).saturating_mul(bytes_per_pixel.into())
        <= options.run.max_memory
    {
        true => Ok(()),
        false => Err(out_of_memory(
            &format!("a picture of {width}×{height} pixels"),
            options.run.max_memory,
        )),
    }
}
