//! Options written as words, as in a test's options file. `markdown/info.rs` reads those of a fenced block.

use super::{Options, Setting};
use crate::source::Problem;

/// `name=value` and bare `name`, quoted as in a shell. `--name value` is read too.
pub(crate) struct Words(Vec<(String, String)>);

impl Words {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let words = shlex::split(text)
            .ok_or_else(|| Problem::invalid("a quote in these options never closes"))?;
        let mut words = words.into_iter();
        let mut pairs = Vec::new();
        while let Some(word) = words.next() {
            let bare = word.trim_start_matches("--");
            let is_switch = || Setting::named(bare).is_some_and(|setting| setting.value.is_none());
            pairs.push(match bare.split_once('=') {
                Some((name, value)) => (name.to_owned(), value.to_owned()),
                None if bare != word && !is_switch() => {
                    (bare.to_owned(), words.next().unwrap_or_default())
                }
                None => (bare.to_owned(), String::new()),
            });
        }
        Ok(Self(pairs))
    }

    /// Removes a word that is not one of the [`Options`].
    pub fn take(&mut self, name: &str) -> Option<String> {
        Some(self.0.remove(self.0.iter().position(|(given, _)| given == name)?).1)
    }

    pub fn apply(self, options: &mut Options) -> Result<(), Problem> {
        self.0.iter().try_for_each(|(name, value)| options.try_set(name, value))
    }
}
