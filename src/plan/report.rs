//! What the user is told of a plan.

use super::outcome::Summary;
use crate::error::{shown, shown_path};
use crate::files::PassedOver;
use crate::protocol::reply::Report;
use crate::substitute::Tally;

pub fn of_buffer(summary: &Summary) -> Report {
    Report {
        tally: summary.tally,
        message: summary.wording.map(|wording| wording(&summary.tally)),
        print: summary.print.clone(),
        failure: summary.failure.as_ref().map(ToString::to_string),
    }
}

pub fn of_files(summaries: &[&Summary], passed_over: &PassedOver) -> Report {
    let tally = summaries.iter().fold(Tally::default(), |sum, own| sum.then(own.tally));
    let concerned = summaries.iter().filter(|own| own.tally.matches + own.tally.lines > 0).count();
    let spoken = summaries.iter().rfind(|own| own.tally.matches > 0 || own.wording.is_some());
    let message = spoken
        .map(|own| format!("{} in {}", own.wording.unwrap_or(Tally::as_lines)(&tally), files(concerned)));
    let has_failed = summaries.iter().all(|own| own.failure.is_some());
    let failure = summaries.last().and_then(|own| own.failure.as_ref()).filter(|_| has_failed);
    let with_remarks = |line: Option<String>| {
        let parts: Vec<_> = line.into_iter().chain(remarks(passed_over)).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    };
    match failure {
        Some(failure) => Report { failure: with_remarks(Some(failure.to_string())), ..Report::default() },
        None => Report { tally, message: with_remarks(message), ..Report::default() },
    }
}

fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}

fn remarks(PassedOver { globs, folders, without_regions }: &PassedOver) -> impl Iterator<Item = String> {
    let globs = globs.iter().map(|glob| format!("no file in `{}`", shown(glob)));
    let folders = folders.iter().map(|folder| format!("{}/ cannot be read", shown_path(folder)));
    let regions = without_regions.first().map(|first| {
        let others = if without_regions.len() > 1 { ", …" } else { "" };
        format!("passed over {} without syntax ({}{others})", files(without_regions.len()), shown_path(first))
    });
    globs.chain(folders).chain(regions)
}
