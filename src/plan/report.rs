//! What the user is told of a plan.

use super::outcome::Summary;
use crate::error::{shown, shown_path};
use crate::files::PassedOver;
use crate::protocol::reply::Report;
use crate::substitute::Tally;

pub fn of_buffer(summary: &Summary) -> Report {
    let report = Report {
        tally: summary.tally,
        message: summary.wording.map(|wording| wording(&summary.tally)),
        print: summary.print.clone(),
        failure: summary.failure.as_ref().map(ToString::to_string),
    };
    with_remarks(report, other_forms(&[summary]))
}

/// `moves` is the number of files and folders that get another name.
pub fn of_files(summaries: &[&Summary], moves: usize, passed_over: &PassedOver) -> Report {
    let tally = summaries.iter().fold(Tally::default(), |sum, own| sum.then(own.tally));
    let concerned = summaries.iter().filter(|own| own.tally.matches + own.tally.lines > 0).count();
    let spoken = summaries.iter().rfind(|own| own.tally.matches > 0 || own.wording.is_some());
    let message = spoken.map(|own| {
        format!("{} in {}", own.wording.unwrap_or(Tally::as_lines)(&tally), counted(concerned, "file"))
    });
    let has_failed = moves == 0 && summaries.iter().all(|own| own.failure.is_some());
    let report = match summaries.last().and_then(|own| own.failure.as_ref()).filter(|_| has_failed) {
        Some(failure) => Report { failure: Some(failure.to_string()), ..Report::default() },
        None => Report { tally, message, ..Report::default() },
    };
    let rest = if tally.matches > 0 { ", :wall saves the rest" } else { "" };
    let moved = (moves > 0).then(|| format!("moved {} on disk{rest}", counted(moves, "path")));
    with_remarks(report, moved.into_iter().chain(remarks(passed_over)).chain(other_forms(summaries)))
}

fn with_remarks(mut report: Report, remarks: impl IntoIterator<Item = String>) -> Report {
    let line = if report.failure.is_some() { &mut report.failure } else { &mut report.message };
    let parts: Vec<_> = line.take().into_iter().chain(remarks).collect();
    *line = (!parts.is_empty()).then(|| parts.join("; "));
    report
}

pub fn other_forms(summaries: &[&Summary]) -> Option<String> {
    match summaries.iter().map(|own| own.other_forms.len()).sum() {
        0 => None,
        1 => Some("1 line has other forms".into()),
        lines => Some(format!("{lines} lines have other forms")),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn remarks(PassedOver { globs, folders, without_regions }: &PassedOver) -> impl Iterator<Item = String> {
    let globs = globs.iter().map(|glob| format!("no file in `{}`", shown(glob)));
    let folders = folders.iter().map(|folder| format!("{}/ cannot be read", shown_path(folder)));
    let regions = without_regions.first().map(|first| {
        let others = if without_regions.len() > 1 { ", …" } else { "" };
        format!(
            "passed over {} without syntax ({}{others})",
            counted(without_regions.len(), "file"),
            shown_path(first)
        )
    });
    globs.chain(folders).chain(regions)
}
