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
use crate::source::words::counted;

impl SuiteReport {
    fn totals(&self) -> String {
        let [passed, updated, failed] = [Verdict::Passed, Verdict::Updated, Verdict::Failed]
            .map(|verdict| self.with(verdict).count());
        let updated = if updated > 0 { format!(", {updated} updated") } else { String::new() };
        format!("{passed} passed, {failed} failed{updated}")
    }

    /// One self-contained page that lists the cases. For each failure it shows what changed in the program, and
    /// the pictures: before, after, their difference, and the two under a slider.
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
        self.write_contents(out)?;
        let mut shown = self.cases.iter().enumerate().filter(|(_, case)| has_section(case));
        shown.try_for_each(|(number, case)| write_section(number, case, out))?;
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

    /// The list of all cases, with the failures first.
    fn write_contents(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut cases = Vec::from_iter(self.cases.iter().enumerate());
        cases.sort_by_key(|(_, case)| case.verdict != Verdict::Failed);
        writeln!(out, "<table>\n<tr><th>Case</th><th>Result</th><th>Why</th></tr>")?;
        for (number, case) in cases {
            let name = match has_section(case) {
                true => format!(r##"<a href="#case-{number}">{}</a>"##, escaped(&case.name)),
                false => escaped(&case.name).to_string(),
            };
            let result = ["passed", "updated", "failed"][case.verdict as usize];
            let why = escaped(&gist(case)).to_string();
            writeln!(
                out,
                r#"<tr><td>{name}</td><td class="{result}">{result}</td><td>{why}</td></tr>"#
            )?;
        }
        writeln!(out, "</table>")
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

fn has_section(case: &Case) -> bool {
    case.verdict == Verdict::Failed || !case.uncovered.is_empty()
}

/// One line on a case, for the list of cases.
fn gist(case: &Case) -> String {
    let first_line = |text: &String| text.lines().next().unwrap_or_default().to_owned();
    let fault = case.evidence.fault.as_ref().filter(|_| case.change.is_none());
    let fault = fault.map(first_line).map(|line| {
        format!("The program faults: {}", line.split_once("error: ").map_or(&*line, |it| it.1))
    });
    let gaps = (!case.uncovered.is_empty())
        .then(|| format!("{} in its coverage", counted(case.uncovered.len() as u64, "gap")));
    let parts = [fault.or(case.messages.first().map(first_line)), gaps];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}

fn write_section(number: usize, case: &Case, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<section id=\"case-{number}\">\n<h2>{}</h2>", escaped(&case.name))?;
    let (comparison, messages) = case.messages.split_at(usize::from(case.change.is_some()));
    comparison.iter().try_for_each(|text| write_comparison(text, out))?;
    if let Some(fault) = &case.evidence.fault {
        writeln!(
            out,
            "<p class=\"failed\">The program faults:</p>\n<pre>{}</pre>",
            escaped(fault)
        )?;
    }
    if let Some(svg) = &case.evidence.programs {
        let data = STANDARD.encode(svg);
        writeln!(
            out,
            r#"<img alt="The old and the new program" src="data:image/svg+xml;base64,{data}">"#
        )?;
    }
    if !case.uncovered.is_empty() {
        writeln!(
            out,
            "<h3>Not covered by any input</h3>\n<pre>{}</pre>",
            escaped(&case.uncovered.join("\n"))
        )?;
    }
    if !messages.is_empty() {
        writeln!(out, "<pre>{}</pre>", escaped(&messages.join("\n")))?;
    }
    write_pictures(case, out)?;
    writeln!(out, "</section>")
}

/// The verdict stands out, and the changed statements are tinted.
fn write_comparison(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let (verdict, details) = text.split_once('\n').unwrap_or((text, ""));
    writeln!(out, "<p><strong>{}</strong></p>", escaped(verdict))?;
    let lines = details.lines().map(|line| match line.as_bytes() {
        [b'-', b'-', b'-', b' ', ..] | [b'+', b'+', b'+', b' ', ..] => escaped(line).to_string(),
        [b'-', ..] => format!("<del>{}</del>", escaped(line)),
        [b'+', ..] => format!("<ins>{}</ins>", escaped(line)),
        _ => escaped(line).to_string(),
    });
    writeln!(out, "<pre>{}</pre>", Vec::from_iter(lines).join("\n"))
}

fn write_pictures(case: &Case, out: &mut dyn Write) -> io::Result<()> {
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
    writeln!(out, "</div>")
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
        for case in self.cases.iter().filter(|case| !case.uncovered.is_empty()) {
            writeln!(out, "not covered in {}", case.name)?;
            case.uncovered.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        self.leftovers.iter().try_for_each(|path| {
            writeln!(out, "leftover {} belongs to no program", path.display())
        })?;
        self.removed.iter().try_for_each(|path| writeln!(out, "removed {}", path.display()))?;
        self.omissions().try_for_each(|line| writeln!(out, "{line}"))?;
        out.write_str(&self.totals())
    }
}
