//! The parts that the pictures of all languages share.

pub mod caption;
pub mod clock;
pub mod frame;
pub mod input;
pub mod options;
pub mod panel;
pub mod request;
pub mod space;
pub mod tiles;
