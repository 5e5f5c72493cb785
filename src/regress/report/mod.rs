//! A suite's results as text, as a page and as JUnit XML.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::container::format_of;
use super::vector::unpack;
use super::{Case, SuiteReport, Verdict};
use crate::api::Error;
use crate::export::markup::{escaped, fill, xml_safe};
use crate::files::{Claim, Omission, remove_claimed, write_claimed};
use crate::settings::Options;

impl SuiteReport {
    fn totals(&self) -> String {
        let [passed, updated, failed] = [Verdict::Passed, Verdict::Updated, Verdict::Failed]
            .map(|verdict| self.with(verdict).count());
        let updated = if updated > 0 { format!(", {updated} updated") } else { String::new() };
        format!("{passed} passed, {failed} failed{updated}")
    }

    /// One self-contained page with each failure's pictures: before, after, their difference, and
    /// the two under a slider.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let (head, tail) = include_str!("report.html").split_once("{{cases}}").unwrap_or_default();
        fill(
            head,
            &[
                ("style", include_str!("report.css")),
                ("totals", &self.totals()),
                ("advice", self.advice),
            ],
            out,
        )?;
        self.with(Verdict::Failed).try_for_each(|case| write_failure(case, out))?;
        for leftover in &self.leftovers {
            writeln!(
                out,
                "<p>Leftover reference: <code>{}</code></p>",
                escaped(&leftover.display().to_string())
            )?;
        }
        self.omissions().try_for_each(|line| writeln!(out, "<p>{}</p>", escaped(&line)))?;
        fill(tail, &[("script", include_str!("report.js"))], out)
    }

    /// Saves the HTML report at a path that the user did not choose. The only file that it will replace is an
    /// earlier report.
    pub fn save_html_over_own(&self, path: &Path) -> Result<(), Error> {
        write_claimed(path, Claim::Report, |out| self.write_html(out))
    }

    /// Removes the file at `path` if it is one of our HTML reports, and leaves any other file.
    pub fn remove_own_html(path: &Path) -> Result<(), Error> {
        match Claim::Report.holds_for(path) && !path.is_symlink() {
            true => remove_claimed(path, Claim::Report),
            false => Ok(()),
        }
    }

    /// A line for each thing that was left alone or left out.
    fn omissions(&self) -> impl Iterator<Item = String> {
        let left_alone = self
            .left_alone
            .iter()
            .map(|omission| format!("left alone {}: {}", omission.path.display(), omission.reason));
        left_alone.chain(self.left_out.iter().map(Omission::as_left_out))
    }

    /// The results in the XML format that CI services read.
    pub fn write_junit(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut suite = TestSuite::new("penrose");
        suite.add_test_cases(self.cases.iter().map(junit_case));
        suite.add_test_cases(self.left_out.iter().map(junit_skipped));
        let mut report = Report::new("penrose");
        let time = self.cases.iter().map(|case| case.time).sum();
        suite.set_time(time);
        report.set_time(time).add_test_suite(suite).serialize(out).map_err(io::Error::other)
    }
}

fn junit_case(case: &Case) -> TestCase {
    let mut status = TestCaseStatus::success();
    if let Some(first) = case.messages.first().and_then(|message| message.lines().next()) {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(xml_safe(first)).set_description(xml_safe(&case.messages.join("\n")));
    }
    let mut entry = TestCase::new(xml_safe(&case.name), status);
    entry.set_classname("penrose").set_time(case.time);
    entry
}

fn junit_skipped(left_out: &Omission) -> TestCase {
    let mut status = TestCaseStatus::skipped();
    status.set_message(xml_safe(&left_out.as_left_out()));
    let mut entry = TestCase::new(xml_safe(&left_out.path.to_string_lossy()), status);
    entry.set_classname("penrose").set_time(Duration::ZERO);
    entry
}

fn write_failure(case: &Case, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<section>\n<h2>{}</h2>\n<pre>{}</pre>",
        escaped(&case.name),
        escaped(&case.messages.join("\n"))
    )?;
    writeln!(out, r#"<div class="pictures">"#)?;
    let evidence = &case.evidence;
    // State each picture's size, since an SVG may have no size of its own or have been compared at another
    // size.
    let [before, after] = case.difference.as_ref().map_or_else(Default::default, |difference| {
        difference.sizes.map(|(width, height)| format!(r#" width="{width}" height="{height}""#))
    });
    for (label, file, size) in [
        ("Before", &evidence.before, before),
        ("After", &evidence.after, after),
        ("Difference", &evidence.difference, String::new()),
    ] {
        let Some(file) = file else { continue };
        // Inside `img`, an SVG runs no script.
        let kind = format_of(file).map_or("image/svg+xml", |format| format.to_mime_type());
        // A browser unpacks an SVGZ only when a server tells it to.
        let unpacked = unpack(file, &Options::default()).ok().flatten();
        let data = STANDARD.encode(unpacked.as_ref().unwrap_or(file));
        writeln!(
            out,
            r#"<figure><figcaption>{label}</figcaption><img alt="{label}"{size} src="data:{kind};base64,{data}"></figure>"#
        )?;
    }
    writeln!(out, "</div>\n</section>")
}

impl fmt::Display for SuiteReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(Verdict::Updated).try_for_each(|case| writeln!(out, "updated {}", case.name))?;
        for case in self.with(Verdict::Failed) {
            writeln!(out, "FAILED {}", case.name)?;
            case.messages
                .iter()
                .flat_map(|message| message.lines())
                .try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        self.leftovers.iter().try_for_each(|path| {
            writeln!(out, "leftover {} belongs to no program", path.display())
        })?;
        self.removed.iter().try_for_each(|path| writeln!(out, "removed {}", path.display()))?;
        self.omissions().try_for_each(|line| writeln!(out, "{line}"))?;
        out.write_str(&self.totals())
    }
}
