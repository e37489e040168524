//! `list`, `keep` and `drop`, and the query that they share with `find`.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::Context;
use super::arguments::Arguments;
use super::outcome::{Change, Errand, Outcome, Register, Report, Shown};
use crate::error::{Error, Result};
use crate::query::{self, Query, Selection};
use crate::route::vim_lines;
use crate::substitute::Tally;
use crate::text::Text;
use crate::text::edit::Edits;
use crate::text::utf8::cluster_start;

/// A location list shows no more of a line than fits a wide screen.
const LONGEST_ENTRY: usize = 500;

pub struct Filter {
    pub query: Query,
    pub selection: Selection,
    register: Option<char>,
    /// As typed, for messages.
    source: BString,
}

impl Filter {
    pub fn parse(context: &mut Context, arguments: &mut Arguments) -> Result<Self> {
        let is_negated = arguments.take(b'!');
        arguments.skip_blanks();
        let typed = arguments.rest;
        let query;
        (query, arguments.rest) = query::parse(typed, &context.request.patterns, context.host)?;
        if arguments.option_name().is_none() && !arguments.is_at_end() {
            return Err(arguments.mistake("trailing characters (text with a `/` goes in quotes)"));
        }
        let options = arguments.finish()?;
        if arguments.next_command.take().is_some() {
            return Err(Error::usage("after a query `|` means \"or\"; for another command use :execute"));
        }
        let typed = if typed.is_empty() { context.request.patterns.last_search.as_slice() } else { typed };
        Ok(Self {
            query: if is_negated { Query::Not(Box::new(query)) } else { query },
            selection: options.selection(),
            register: options.register,
            source: [typed, if is_negated { b" (negated)" } else { b"" }].concat().into(),
        })
    }

    pub fn not_found(&self) -> Error {
        Error::NotFound(self.source.to_vec())
    }

    /// The text of `rows`, and for each whether it is selected.
    pub fn select(&self, context: &mut Context, rows: Range<usize>) -> Result<(Text, Vec<bool>)> {
        let text = self.query.read(&rows, context.host)?;
        self.query.patterns().into_iter().for_each(|pattern| context.note_matcher(pattern));
        let mut selected = self.query.test(&text, &rows, context.host)?;
        if !context.is_rough() {
            self.selection.apply(&mut selected);
        }
        Ok((text.excerpt(rows), selected))
    }

    /// The same for the command's range, or for what a preview needs of it.
    fn select_range(&self, context: &mut Context) -> Result<(Text, Vec<bool>)> {
        let Selection { nth, before, after } = &self.selection;
        let needs_earlier = nth.is_some() || *after > 0 || self.query.most_breaks() != Some(0);
        let needs_later = nth.as_ref().is_some_and(|set| set.counts_from_end()) || *before > 0;
        self.select(context, context.narrowed(context.rows(), needs_earlier, needs_later))
    }

    /// The lines that would be found, for a preview.
    pub fn highlighted(&self, context: &mut Context) -> Result<Outcome> {
        let (text, selected) = self.select_range(context)?;
        marking(text, &selected)
    }
}

fn marking(text: Text, selected: &[bool]) -> Result<Outcome> {
    let edits = dropping(&text, selected, true)?;
    Ok(Outcome::new(Change::new(text, edits, Shown::Match), Report::default()))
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
    if context.view.is_some() {
        return filter.highlighted(context);
    }
    let (text, selected) = filter.select_range(context)?;
    let lines = text.rows().zip(text.lines()).zip(selected).filter(|(_, is_selected)| *is_selected);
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
    context.will_edit()?;
    let (text, selected) = filter.select_range(context)?;
    let matches = selected.iter().filter(|&&is_selected| is_selected).count();
    // A preview that has seen part of the range cannot know that nothing matches.
    if matches == 0 && text.rows() == context.rows() {
        return Err(filter.not_found());
    }
    if context.is_rough() && filter.selection != Selection::default() {
        return marking(text, &selected);
    }
    let (edits, gone) =
        (dropping(&text, &selected, which)?, if which { matches } else { selected.len() - matches });
    let register = filter.register.filter(|_| gone > 0 && context.view.is_none()).map(|name| {
        let lines =
            edits.iter().flat_map(|edit| vim_lines(&text.bytes()[edit.span.start..edit.span.end - 1]));
        Register { name, lines: lines.collect(), is_removed: true }
    });
    let message = if gone == 1 { "1 line less".into() } else { format!("{gone} fewer lines") };
    let change =
        Change { registers: register.into_iter().collect(), ..Change::new(text, edits, Shown::Removal) };
    Ok(Outcome::new(change, Report::saying(Tally::new(matches, gone), message)))
}
