//! The parts that the pictures of all languages share.

mod callout;
pub mod caption;
pub mod clock;
pub mod drawing;
pub mod focus;
pub mod frame;
pub mod highlight;
pub mod input;
pub mod labeling;
pub mod listing;
pub mod look;
pub mod measure;
pub mod options;
pub mod overlay;
pub mod panel;
mod paper;
pub mod request;
pub mod shortening;
pub mod tiles;
