//! Flags made from the library's table of settings.

use std::marker::PhantomData;
use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use penrose::{Error, Options, Setting, Topic};

/// The settings that a command takes.
pub trait Topics {
    const TOPICS: &[Topic];
    /// Single settings of other topics, which are listed with the first of these.
    const BORROWED: &[&str] = &[];
}

/// For a command that reads a program and does not run it.
pub struct Parsing;

impl Topics for Parsing {
    const TOPICS: &[Topic] = &[Topic::Seed, Topic::Layout, Topic::SourceLimit, Topic::MemoryLimit];
}

/// The settings given to the command `C`, by name.
pub struct Flags<C>(Vec<(&'static str, String)>, PhantomData<C>);

fn settings<C: Topics>() -> impl Iterator<Item = &'static Setting> {
    Setting::all()
        .filter(|setting| C::TOPICS.contains(&setting.topic) || C::BORROWED.contains(&setting.name))
}

/// Reads the file that `--shape` names, as it is now.
pub fn open_shape(options: &mut Options) -> Result<(), Error> {
    options.shape_file().map(Path::to_owned).map_or(Ok(()), |file| options.open_shape(file))
}

impl<C> Flags<C> {
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        options.progress = super::terminal::progress();
        self.0.iter().try_for_each(|(name, value)| options.set(name, value))?;
        open_shape(&mut options)?;
        Ok(options)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(given, _)| *given == name)
    }
}

impl<C: Topics> Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        command.args(settings::<C>().map(|setting| {
            let topic =
                if C::TOPICS.contains(&setting.topic) { setting.topic } else { C::TOPICS[0] };
            let arg = Arg::new(setting.name)
                .long(setting.name)
                .help(setting.help)
                .help_heading(topic.heading());
            match setting.value {
                Some(value) => {
                    arg.value_name(value).action(ArgAction::Append).allow_hyphen_values(true)
                }
                None => arg.action(ArgAction::Append).num_args(0).default_missing_value("true"),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Topics> FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |setting: &'static Setting| {
            let values = matches.get_many::<String>(setting.name).into_iter().flatten();
            values.map(|value| (setting.name, value.clone()))
        };
        Ok(Self(settings::<C>().flat_map(given).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
