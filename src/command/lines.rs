//! `list`, `keep` and `drop`.

use bstr::ByteSlice;

use super::Context;
use super::arguments::Arguments;
use super::filter::{Filter, Selected};
use super::outcome::{Change, Errand, Outcome, Register, Report, Shown};
use crate::error::Result;
use crate::route::vim_lines;
use crate::substitute::Tally;
use crate::text::Text;
use crate::text::edit::Edits;
use crate::text::utf8::cluster_start;

/// A location list shows no more of a line than fits a wide screen.
const LONGEST_ENTRY: usize = 500;

/// The lines that would be found, for a preview.
pub fn highlighted(selected: Selected) -> Result<Outcome> {
    let edits = dropping(&selected.text, &selected.rows(), true)?;
    Ok(Outcome::new(Change::new(selected.text, edits, Shown::Match), Report::default()))
}

/// Edits that drop the lines for which `selected` is `which`.
fn dropping(text: &Text, selected: &[bool], which: bool) -> Result<Edits> {
    let (mut edits, mut lines, mut start) = (Edits::default(), text.lines(), 0);
    for run in selected.chunk_by(|a, b| a == b) {
        let end = lines.nth(run.len() - 1).map_or(start, |line| line.end + 1);
        if run[0] == which {
            edits.drop_lines(start..end)?;
        }
        start = end;
    }
    Ok(edits)
}

pub fn list(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let filter = Filter::parse(context, arguments)?;
    if let Some(outcome) = context.fan_out(&filter.options, || filter.sieve())? {
        return Ok(outcome);
    }
    let selected = filter.select_range(context)?;
    if context.view.is_some() {
        return highlighted(selected);
    }
    let text = &selected.text;
    let lines = text.rows().zip(text.lines()).zip(selected.first_rows()).filter(|(_, is_listed)| *is_listed);
    let entries = lines.map(|((row, line), _)| {
        let line = &text.bytes()[line];
        let len = if line.len() > LONGEST_ENTRY { cluster_start(line, LONGEST_ENTRY) } else { line.len() };
        (row, line[..len].replace(b"\0", b"\n").into())
    });
    let entries: Vec<_> = entries.collect();
    if entries.is_empty() {
        return Err(filter.not_found());
    }
    let report = Report::quiet(Tally::new(entries.len(), entries.len()));
    let title = [b":Whittle ", context.request.line.as_slice()].concat().into();
    Ok(Outcome::new(Errand::List { title, entries }, report))
}

pub fn keep(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    delete(context, arguments, false)
}

pub fn drop(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    delete(context, arguments, true)
}

fn delete(context: &mut Context, arguments: &mut Arguments, which: bool) -> Result<Outcome> {
    let filter = Filter::parse(context, arguments)?;
    if let Some(outcome) = context.fan_out(&filter.options, || filter.sieve())? {
        return Ok(outcome);
    }
    context.will_edit()?;
    let selected = filter.select_range(context)?;
    let matches = selected.count();
    // A preview that has seen part of the range cannot know that nothing matches.
    // Nor can some of the lines of the quickfix list.
    let is_part = context.request.turn.is_some_and(|turn| turn.is_part);
    if matches == 0 && selected.text.rows() == context.rows() && !is_part {
        return Err(filter.not_found());
    }
    if context.is_rough() && !filter.is_plain() {
        return highlighted(selected);
    }
    let (rows, text) = (selected.rows(), selected.text);
    let edits = dropping(&text, &rows, which)?;
    let gone = rows.iter().filter(|&&is_selected| is_selected == which).count();
    let register = filter.options.register.filter(|_| gone > 0 && context.view.is_none()).map(|name| {
        let lines =
            edits.iter().flat_map(|edit| vim_lines(&text.bytes()[edit.span.start..edit.span.end - 1]));
        Register { name, lines: lines.collect(), is_removed: true }
    });
    let failure = (matches == 0 && is_part).then(|| filter.not_found().to_string());
    let change =
        Change { registers: register.into_iter().collect(), ..Change::new(text, edits, Shown::Removal) };
    Ok(Outcome::new(
        change,
        Report { failure, ..Report::saying(Tally::new(matches, gone), Tally::as_deletions) },
    ))
}
