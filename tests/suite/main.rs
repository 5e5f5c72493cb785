//! Tests of the library and the command as users meet them, in one binary so that they link once.

mod animations;
mod architecture;
mod command_line;
mod comparing_programs;
mod diff;
mod doc;
mod drafts;
mod drawing;
mod earlier_svg;
mod editing;
mod exercise;
mod explaining;
mod figures;
#[cfg(unix)]
mod files;
mod filters;
mod folders;
mod format_lists;
mod formats;
mod git;
mod hints;
mod inserting;
mod languages;
mod layouts;
mod limits;
#[cfg(feature = "lsp")]
mod lsp;
mod messages;
mod motion;
mod names;
mod page_view;
mod pages;
mod pruning;
mod rasters;
mod references;
mod releases;
mod robustness;
mod scripts;
mod strangers;
mod suite_verdicts;
mod support;
mod unseen;
mod values_view;
mod walks;
mod watch;
