//! Telling the soft pixels along an edge from real changes, by the slope of brightness around them.

use super::raster::{Pixel, Raster};

/// As seen over mid-grey, so that a soft edge in alpha alone has a slope too.
pub fn brightness([red, green, blue, alpha]: Pixel) -> u32 {
    let luma = (77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8;
    (luma * u32::from(alpha) + 0x8000 * u32::from(u16::MAX - alpha)) >> 16
}

fn around(x: u32, y: u32, (width, height): (u32, u32)) -> impl Iterator<Item = (u32, u32)> + Clone {
    let span = |at: u32, length: u32| at.saturating_sub(1)..=(at + 1).min(length - 1);
    span(y, height)
        .flat_map(move |row| span(x, width).map(move |column| (column, row)))
        .filter(move |at| *at != (x, y))
}

/// Whether the pixel of `picture` is a step on a slope that ends in an area flat in both pictures.
pub fn is_on_an_edge(picture: &Raster, other: &Raster, x: u32, y: u32) -> bool {
    let size = (picture.width.min(other.width), picture.height.min(other.height));
    let here = brightness(picture.pixel(x, y));
    let neighbors = around(x, y, size).map(|(x, y)| (brightness(picture.pixel(x, y)), x, y));
    let (Some(darkest), Some(brightest)) = (neighbors.clone().min(), neighbors.clone().max())
    else {
        return false;
    };
    let is_flat = |(_, x, y): (_, u32, u32)| {
        // What lies beyond the border is taken to go on alike.
        let beyond = usize::from(x == 0 || y == 0 || x + 1 == size.0 || y + 1 == size.1);
        [picture, other].iter().all(|raster| {
            around(x, y, size).filter(|at| raster.pixel(at.0, at.1) == raster.pixel(x, y)).count()
                + beyond
                > 2
        })
    };
    neighbors.filter(|(level, ..)| *level == here).count() <= 2
        && (darkest.0 < here && here < brightest.0)
        && (is_flat(darkest) || is_flat(brightest))
}
