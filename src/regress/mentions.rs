//! Finding a page that names a picture. A figure, or a picture that was rendered for a page, has
//! the same bytes as a reference, and only its page tells them apart.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::case::decode_text;
use crate::Options;
use crate::api::extension_of;
use crate::files::{Claim, Walk, read_file};

const PAGES: [&str; 15] = [
    "adoc", "htm", "html", "ipynb", "markdown", "md", "mdown", "mdx", "mkd", "myst", "org", "qmd",
    "rst", "tex", "typ",
];

/// The pages of a suite, and of the project around it.
pub struct Pages(Vec<Page>);

struct Page {
    path: PathBuf,
    is_in_suite: bool,
    /// In lower case, with `%20` and the like decoded.
    text: String,
}

impl Pages {
    /// Those of the repository that holds the suite; or else its own, and those beside it.
    pub fn around(suite: &Path, options: &Options) -> Self {
        let suite = suite.canonicalize().unwrap_or_else(|_| suite.to_owned());
        let files_below = |folder| Some(Walk::below(folder, false).ok()?.files);
        let repository = suite.ancestors().find(|folder| folder.join(".git").exists());
        let beside = suite.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten();

        let mut paths = repository.and_then(files_below).unwrap_or_default();
        paths.extend(files_below(&suite).unwrap_or_default());
        paths.extend(beside.flatten().map(|entry| entry.path()));
        paths.retain(|path| is_page(path));
        paths.sort();
        paths.dedup();
        Self(paths.into_iter().filter_map(|path| Page::read(path, &suite, options)).collect())
    }

    /// Within the suite the file's name is enough. From outside, its folder has to come before it.
    pub fn naming(&self, picture: &Path) -> Option<&Path> {
        let picture = picture.canonicalize().ok()?;
        let folded_name = |path: &Path| Some(path.file_name()?.to_string_lossy().to_lowercase());
        let name = folded_name(&picture)?;
        let folder = picture.parent().and_then(folded_name).unwrap_or_default();
        let with_folder = format!("{folder}/{name}");
        let page = self.0.iter().find(|page| match page.is_in_suite {
            true => page.names(&name),
            false => page.names(&with_folder),
        });
        page.map(|page| page.path.as_path())
    }
}

/// A report of ours names the leftovers themselves.
fn is_page(path: &Path) -> bool {
    PAGES.contains(&extension_of(path).to_ascii_lowercase().as_str())
        && path.is_file()
        && !Claim::Report.holds_for(path)
}

impl Page {
    fn read(path: PathBuf, suite: &Path, options: &Options) -> Option<Self> {
        let bytes = read_file(&path, options).ok()?;
        // In a legacy code page, a name in ASCII can still be found.
        let text = decode_text(&bytes, &path)
            .unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        let text = percent_decode_str(&text).decode_utf8_lossy().to_lowercase().replace('\\', "/");
        Some(Self { is_in_suite: path.starts_with(suite), path, text })
    }

    /// `gold.png` does not name `old.png`.
    fn names(&self, file: &str) -> bool {
        let is_in_a_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        self.text.match_indices(file).any(|(at, _)| !self.text[..at].ends_with(is_in_a_name))
    }
}
