//! Letting an installed Chromium or Chrome draw SVGs.
//!
//! The browser starts when it is first needed, and ends when the last handle to it is dropped. Until then,
//! everyone who asks for a browser gets the same one. So a folder comparison or a suite holds a handle in
//! order to use one browser for all its pictures.

mod find;
mod page;
mod process;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use crate::settings::Options;
use crate::source::Problem;
use page::Page;
pub use page::Request;

#[derive(Default)]
enum State {
    #[default]
    Unstarted,
    Running(Box<Page>),
    /// A browser that has failed is not started again, since a folder comparison would then wait for it once
    /// for each picture.
    Failed(Problem),
}

pub struct Browser {
    chosen: Option<PathBuf>,
    patience: Duration,
    state: Mutex<State>,
}

impl Browser {
    pub fn shared(options: &Options) -> Arc<Self> {
        static IN_USE: Mutex<Vec<Weak<Browser>>> = Mutex::new(Vec::new());
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|browser| browser.strong_count() > 0);
        let chosen = options.browser_path.clone();
        let patience = options.browser_timeout;
        let is_wanted = |other: &Arc<Self>| other.chosen == chosen && other.patience == patience;
        in_use.iter().filter_map(Weak::upgrade).find(is_wanted).unwrap_or_else(|| {
            let browser = Arc::new(Self { chosen, patience, state: Mutex::default() });
            in_use.push(Arc::downgrade(&browser));
            browser
        })
    }

    /// Asking for a browser where there is none is an error, even if no SVG turns out to need it.
    pub fn require(options: &Options) -> Result<(), Problem> {
        match options.uses_browser {
            true => find::find(options.browser_path.as_deref()).map(drop),
            false => Ok(()),
        }
    }

    /// Returns the error that ended the browser, if any. Such an error is not the fault of any one picture.
    pub fn check(&self) -> Result<(), Problem> {
        match &*self.state() {
            State::Failed(problem) => Err(problem.clone()),
            _ => Ok(()),
        }
    }

    /// Draws an SVG and returns a PNG. `name` is the name of the SVG's file, for messages.
    pub fn draw(&self, name: &str, request: &Request) -> Result<Vec<u8>, Problem> {
        let mut state = self.state();
        let page = match std::mem::take(&mut *state) {
            State::Unstarted => self.start(),
            State::Running(page) => Ok(*page),
            State::Failed(problem) => Err(problem),
        };
        let drawn = page.and_then(|mut page| match page.draw(request) {
            Ok(png) => Ok((page, png)),
            Err(what) => Err(failure(format!("while drawing {name}, the browser {what}"))),
        });
        let (page, png) = drawn.inspect_err(|problem| *state = State::Failed(problem.clone()))?;
        *state = State::Running(Box::new(page));
        png.ok_or_else(|| {
            Problem::invalid("the browser cannot draw this SVG")
                .help("see whether it has SVG's `xmlns`, and a size that a browser can show")
        })
    }

    fn start(&self) -> Result<Page, Problem> {
        let program = find::find(self.chosen.as_deref())?;
        Page::open(&program, self.patience)
            .map_err(|what| failure(format!("the browser {} {what}", program.display())))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn failure(message: String) -> Problem {
    Problem::invalid(message)
        .help("PENROSE_BROWSER names another browser, and --browser-timeout gives it more time")
}

impl fmt::Debug for Browser {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Browser").finish_non_exhaustive()
    }
}
