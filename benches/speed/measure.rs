//! Running a command in a scratch folder, and measuring it.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub struct Bench(tempfile::TempDir);

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder can be made"))
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.with_file_name(""))
            .and_then(|()| std::fs::write(path, text))
            .expect("the scratch folder is writable");
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).expect("the command wrote its output")
    }

    pub fn size_of(&self, name: &str) -> u64 {
        std::fs::metadata(self.0.path().join(name)).expect("the command wrote its output").len()
    }

    /// In `line`, `penrose` is this build and `//` is the project's folder.
    pub fn command(&self, line: &str) -> Command {
        let words = shlex::split(line).expect("quotes are balanced").into_iter().map(|word| {
            match word.strip_prefix("//") {
                Some(path) => format!("{}/{path}", env!("CARGO_MANIFEST_DIR")),
                None if word == "penrose" => env!("CARGO_BIN_EXE_penrose").to_owned(),
                None => word,
            }
        });
        let words: Vec<_> = words.collect();
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    pub fn works(&self, line: &str) -> bool {
        self.command(line).status().is_ok_and(|status| status.success())
    }

    fn once(&self, status: i32, line: &str) -> Cost {
        let start = Instant::now();
        let ended = self
            .command(line)
            .spawn()
            .and_then(|mut child| child.wait4())
            .expect("the command starts");
        assert_eq!(ended.status.code(), Some(status), "{line}");
        Cost { seconds: start.elapsed().as_secs_f64(), megabytes: ended.rusage.maxrss as f64 / 1e6 }
    }

    /// The median of up to nine runs, or fewer if they take more than three seconds. The command
    /// has to exit with `status`.
    pub fn cost_with(&self, status: i32, line: &str) -> Cost {
        let begun = Instant::now();
        let mut costs = Vec::new();
        while costs.is_empty() || (costs.len() < 9 && begun.elapsed().as_secs() < 3) {
            costs.push(self.once(status, line));
        }
        median(costs)
    }

    /// The medians of 15 runs each, made in turn so that a busy spell slows both alike.
    pub fn costs_of_both(&self, ours: &str, theirs: &str) -> [Cost; 2] {
        self.costs_in_turn(15, ours, theirs)
    }

    pub fn costs_in_turn(&self, runs: usize, first: &str, second: &str) -> [Cost; 2] {
        let pairs = (0..runs).map(|_| (self.once(0, first), self.once(0, second)));
        let (first, second) = pairs.unzip();
        [median(first), median(second)]
    }

    pub fn cost(&self, line: &str) -> Cost {
        self.cost_with(0, line)
    }

    /// Machine instructions in the whole process, if valgrind is installed.
    pub fn instructions(&self, line: &str) -> Option<f64> {
        if !self.works(&format!("valgrind --tool=callgrind --callgrind-out-file=counts {line}")) {
            return None;
        }
        let counts = std::fs::read_to_string(self.0.path().join("counts")).ok()?;
        counts.lines().find_map(|line| line.strip_prefix("summary: ")?.trim().parse().ok())
    }
}

fn median(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    costs[costs.len() / 2]
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            ..1.0 => write!(out, "{:.0} ms, {:.0} MB", self.seconds * 1e3, self.megabytes),
            _ => write!(out, "{:.1} s, {:.0} MB", self.seconds, self.megabytes),
        }
    }
}
