//! Tests of the library and the command as users meet them, in one binary so that they link once.

mod architecture;
mod command_line;
mod diff;
mod doc;
mod exercise;
mod explaining;
mod formats;
mod languages;
mod limits;
mod motion;
mod references;
mod robustness;
mod support;
