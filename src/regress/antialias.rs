//! Telling anti-aliased pixels from real changes.
//!
//! The method is that of Vytautas Vyšniauskas, "Anti-aliased Pixel and Intensity Slope Detector"
//! (2009), in the form that Mapbox's pixelmatch uses. A pixel is anti-aliased if
//!
//! 1. at most two of its eight neighbours are as bright as it is;
//! 2. it has both a darker and a brighter neighbour; and
//! 3. the darkest or the brightest of them lies in a flat area in both pictures, which means that
//!    at least three of its own neighbours have its colour.
//!
//! ```text
//! 0 0 128 255 255
//! 0 0 128 255 255    Each 128 is anti-aliased. With 255 on both sides it would be a thin line,
//! 0 0 128 255 255    which fails rule 2, so a change to it would count.
//! ```

use super::raster::{Pixel, Raster};

/// A column and a row.
type Position = (u32, u32);

/// A pixel with this many equal neighbours is part of a flat area rather than of a slope.
const FLAT: usize = 3;

/// The brightness of a pixel over a mid-grey background, so that a soft edge in the alpha channel alone also
/// has a slope.
pub fn brightness([red, green, blue, alpha]: Pixel) -> u32 {
    // The weights of Rec. 601, in 256ths.
    let luma = (77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8;
    (luma * u32::from(alpha) + 0x8000 * u32::from(u16::MAX - alpha)) >> 16
}

fn neighbors(
    (x, y): Position,
    (width, height): (u32, u32),
) -> impl Iterator<Item = Position> + Clone {
    let span = |at: u32, length: u32| at.saturating_sub(1)..=(at + 1).min(length - 1);
    span(y, height)
        .flat_map(move |row| span(x, width).map(move |column| (column, row)))
        .filter(move |neighbor| *neighbor != (x, y))
}

fn is_in_flat_area(picture: &Raster, (x, y): Position, size: (u32, u32)) -> bool {
    let color = picture.pixel(x, y);
    let equal = neighbors((x, y), size).filter(|&(x, y)| picture.pixel(x, y) == color).count();
    // What lies beyond the border counts as one equal neighbour.
    let is_on_border = x == 0 || y == 0 || x + 1 == size.0 || y + 1 == size.1;
    equal + usize::from(is_on_border) >= FLAT
}

/// Whether the pixel is anti-aliased in `picture`. The pixel has to lie within both pictures.
pub fn is_antialiased(picture: &Raster, other: &Raster, x: u32, y: u32) -> bool {
    let size = (picture.width.min(other.width), picture.height.min(other.height));
    let own_level = brightness(picture.pixel(x, y));
    let levels = neighbors((x, y), size).map(|(x, y)| (brightness(picture.pixel(x, y)), (x, y)));
    let Some((lowest, darkest)) = levels.clone().min() else { return false };
    let Some((highest, brightest)) = levels.clone().max() else { return false };
    let is_flat_in_both = |position| {
        is_in_flat_area(picture, position, size) && is_in_flat_area(other, position, size)
    };
    levels.filter(|(level, _)| *level == own_level).count() < FLAT
        && (lowest < own_level && own_level < highest)
        && (is_flat_in_both(darkest) || is_flat_in_both(brightest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stripes(row: [u8; 5]) -> Raster {
        Raster::grey(&[row; 5])
    }

    #[test]
    fn a_step_between_flat_areas_is_antialiased_and_a_thin_line_is_not() {
        let judge = |row| is_antialiased(&stripes(row), &stripes(row), 2, 2);
        assert!(judge([0, 0, 128, 255, 255]));
        assert!(!judge([255, 255, 128, 255, 255]));
        assert!(!judge([0, 0, 128, 0, 0]));
    }

    #[test]
    fn one_end_of_the_slope_has_to_be_flat_in_both_pictures() {
        let edge = stripes([0, 0, 128, 255, 255]);
        assert!(is_antialiased(&edge, &stripes([0, 0, 128, 200, 255]), 2, 2));
        assert!(is_antialiased(&edge, &stripes([0, 60, 128, 255, 255]), 2, 2));
        assert!(!is_antialiased(&edge, &stripes([0, 60, 128, 200, 255]), 2, 2));
    }

    #[test]
    fn a_pixel_with_three_equal_neighbours_is_part_of_an_area() {
        let mut rows = [[0, 0, 128, 255, 255]; 5];
        rows[1][3] = 128;
        let picture = Raster::grey(&rows);
        assert!(!is_antialiased(&picture, &picture, 2, 2));
    }

    #[test]
    fn the_border_counts_as_one_equal_neighbour() {
        let picture = Raster::grey(&[[7, 7, 7], [7, 1, 7], [7, 7, 7]]);
        for position in [(1, 0), (0, 1), (2, 1), (1, 2)] {
            let cross = Raster::grey(&[[0, 7, 0], [7, 1, 7], [0, 7, 0]]);
            assert!(is_in_flat_area(&cross, position, (3, 3)), "{position:?}");
        }
        assert!(!is_in_flat_area(&picture, (1, 1), (3, 3)));
    }

    #[test]
    fn brightness_is_luma_over_mid_grey() {
        const FULL: u16 = u16::MAX;
        let colors = [[FULL, 0, 0, FULL], [0, FULL, 0, FULL], [0, 0, FULL, FULL], [0; 4]];
        let percents = colors.map(|color| (f64::from(brightness(color)) / 655.35).round());
        assert_eq!(percents, [30.0, 59.0, 11.0, 50.0]);
    }
}
