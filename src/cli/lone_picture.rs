//! A picture that is compared with nothing, because it is new or was removed.

use std::fmt;
use std::path::Path;

use penrose::{Error, Options, Raster, Tolerance};
use serde_json::json;

/// Whether `path` is the null device. Both names hold on every system, as git's `/dev/null` does.
pub fn is_nothing(path: &Path) -> bool {
    path.as_os_str() == "/dev/null" || path.as_os_str().eq_ignore_ascii_case("NUL")
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    New,
    Removed,
}

impl Change {
    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Removed => "removed",
        }
    }
}

/// It prints as one line.
pub struct LonePicture {
    pub change: Change,
    pub raster: Raster,
}

impl LonePicture {
    /// The fields of any difference, with 0×0 for the side that is not there, and `change`.
    pub fn to_json(&self) -> String {
        let (width, height) = self.raster.size();
        let mut difference = self.raster.compare(&self.raster, &Tolerance::default());
        difference.matches = false;
        difference.changed = difference.total;
        difference.bounds = Some([0, 0, width, height]);
        difference.sizes[usize::from(self.change == Change::Removed)] = (0, 0);
        let mut object: serde_json::Value = difference.to_json().parse().unwrap_or_default();
        object["change"] = json!(self.change.name());
        object.to_string()
    }

    /// A PNG of its difference from an empty sheet of its size.
    pub fn draw_difference(&self, options: &Options) -> Result<Vec<u8>, Error> {
        let mut options = options.clone();
        options.svg_size = Some(self.raster.size());
        options.tolerance = Tolerance::default();
        let empty = br#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>"#;
        let sheet = Raster::decode(empty, Path::new("an empty sheet"), &options)?;
        self.raster.draw_difference(&sheet, &options)
    }
}

impl fmt::Display for LonePicture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, height) = self.raster.size();
        write!(out, "{} picture, {width}×{height}", self.change.name())
    }
}
