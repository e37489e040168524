//! One query of a view, and the lines that it leaves of those before it.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use crate::command::counters::Counters;
use crate::command::operation::{Environment, Input};
use crate::command::ops::{self, Filter, Incremental, Tallying, VIEW_OPTIONS};
use crate::command::syntax::arguments::Arguments;
use crate::error::{Result, shown};
use crate::host::Host;
use crate::pattern::Pattern;
use crate::protocol::command::Buffer;
use crate::protocol::page::ViewStep;
use crate::substitute::Tally;
use crate::text::Text;

/// Some of the source's lines, as a text of their own.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub text: &'a Text,
    pub source: &'a Text,
    /// Without these it has them all.
    source_rows: Option<&'a [u32]>,
}

impl<'a> Lines<'a> {
    pub fn left_by(steps: &'a [Step], source: &'a Text) -> Self {
        let last = steps.last();
        Self {
            text: last.map_or(source, |step| &step.text),
            source,
            source_rows: last.map(|step| &*step.source_rows),
        }
    }

    pub fn source_row(self, row: usize) -> usize {
        self.source_rows.map_or(row, |rows| rows[row] as usize)
    }

    /// How many of them come before this row of the source.
    pub fn rows_above(self, source_row: usize) -> usize {
        let all = source_row.min(self.text.buffer_rows());
        self.source_rows.map_or(all, |rows| rows.partition_point(|&row| (row as usize) < source_row))
    }

    fn range_of(self, step: &ViewStep) -> Range<usize> {
        let start = self.rows_above(step.first);
        start..self.rows_above(step.end.unwrap_or(usize::MAX)).max(start)
    }
}

/// What has become of a step's lines.
pub struct Update {
    /// Above this row they have the same text and the same rows in the source.
    pub first: usize,
    /// The rows whose text is gone, and those that have taken their place.
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl Update {
    pub fn none(rows: usize) -> Self {
        Self { first: rows, old: rows..rows, new: rows..rows }
    }
}

/// The end of a row of a tally says the most, and the earlier queries need room too.
fn last_words(text: &[u8]) -> String {
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth_back(MOST_CHARACTERS) {
        Some((_, end, _)) => format!("…{}", shown(&text[end..])),
        None => shown(text),
    }
}

pub struct Step {
    pub id: u64,
    pub label: String,
    pub next_command: Option<BString>,
    filter: Filter,
    drops: bool,
    /// As in a buffer, `keep` and `drop` leave the lines outside their range.
    leaves_the_rest: bool,
    incremental: Incremental,
    /// How many rows the filter selected in the last update.
    selected: usize,
    text: Text,
    source_rows: Vec<u32>,
}

impl Step {
    pub fn parse(step: &ViewStep, host: Host) -> Result<Self> {
        let request = &step.command;
        let mut arguments = Arguments::new(&request.line, &request.buffer.patterns);
        let (name, environment) = (ops::subcommand(&mut arguments)?.name, Environment { request, host });
        let typed = arguments.rest;
        let (filter, label) = match &step.group {
            Some(group) => {
                let grouping = Tallying::parse(&mut arguments, environment)?.grouping;
                (
                    Filter::of_group(grouping, &group.keys, &group.text),
                    format!("tally: {}", last_words(&group.text)),
                )
            }
            None => {
                arguments.allowed_options = VIEW_OPTIONS;
                let filter = Filter::parse(&mut arguments, environment)?;
                let query = typed[..typed.len() - arguments.rest.len()].trim_end();
                let search = shown(&request.buffer.patterns.last_search);
                let is_empty = matches!(query, b"" | b"!");
                (
                    filter,
                    format!(
                        "{name}{}{}",
                        shown(query),
                        if is_empty { format!(" {search}") } else { "".into() }
                    ),
                )
            }
        };
        Ok(Self {
            id: step.id,
            label,
            next_command: arguments.next_command.filter(|_| step.group.is_none()),
            filter,
            drops: name == "drop",
            leaves_the_rest: matches!(name, "keep" | "drop"),
            incremental: Incremental::default(),
            selected: 0,
            text: Text::from_bytes(""),
            source_rows: Vec::new(),
        })
    }

    /// Those whose matches are a reason for a line to be shown.
    pub fn wanted_patterns(&self) -> Vec<&Pattern> {
        self.filter.query.patterns_that(!self.drops)
    }

    pub fn needs_selection(&self) -> bool {
        self.filter.patterns().iter().any(|pattern| pattern.refinement().in_selection)
    }

    /// After its first update: fails where `keep` would.
    pub fn checked(&self, step: &ViewStep, input: Lines, buffer: &Buffer, host: Host) -> Result<Tally> {
        let (buffer, counters) =
            (&Buffer { rows: input.text.buffer_rows(), ..buffer.clone() }, &mut Counters::default());
        let whole = Input::whole(buffer, counters, Host { source: input.text, ..host });
        self.filter.check(&mut Input { scope: input.range_of(step).into(), ..whole })?;
        counters.check_times()?;
        if self.selected == 0 {
            Err(self.filter.not_found())
        } else {
            Ok(Tally::new(self.selected, self.selected))
        }
    }

    /// The rows of `input` above `changed` are as they were.
    pub fn update(
        &mut self,
        step: &ViewStep,
        input: Lines,
        changed: usize,
        buffer: &Buffer,
        host: Host,
    ) -> Result<Update> {
        let range = input.range_of(step);
        let (from, selected) = self.select(range.clone(), input, changed, buffer, host)?;
        self.selected = selected.iter().filter(|&&is_selected| is_selected).count();
        let first =
            if selected.is_empty() { changed } else { changed.min(from) }.min(input.text.buffer_rows());
        let is_shown = |row: usize| match range.contains(&row) {
            true => selected[row - from] != self.drops,
            false => self.leaves_the_rest,
        };
        let rest = input.text.excerpt(first..if self.leaves_the_rest { usize::MAX } else { range.end });
        let (mut bytes, mut source_rows) = (Vec::new(), Vec::new());
        bytes.try_reserve_exact(rest.bytes().len())?;
        for (row, line) in rest.rows().zip(rest.lines()).filter(|(row, _)| is_shown(*row)) {
            bytes.extend_from_slice(&rest.bytes()[line.start..=line.end]);
            source_rows.push(input.source_row(row) as u32);
        }
        bytes.shrink_to_fit();
        let last_kept = first.checked_sub(1).map(|row| input.source_row(row));
        let kept = self.source_rows.partition_point(|&row| Some(row as usize) <= last_kept);
        self.replace_from(kept, Text::from_bytes(bytes), source_rows)
    }

    /// A row of the range, and from there to its end whether each is selected. Nothing differs above that row.
    fn select(
        &mut self,
        range: Range<usize>,
        input: Lines,
        changed: usize,
        buffer: &Buffer,
        host: Host,
    ) -> Result<(usize, Vec<bool>)> {
        if range.is_empty() || !self.filter.patterns().iter().any(|pattern| pattern.needs_buffer()) {
            let buffer = &Buffer { rows: input.text.buffer_rows(), ..buffer.clone() };
            return self.incremental.update(
                &self.filter,
                buffer,
                range,
                changed,
                Host { source: input.text, ..host },
            );
        }
        // Regions and marks are known only in the source, and a change anywhere may bear on them.
        let source_rows = || range.clone().map(|row| input.source_row(row));
        let counters = &mut Counters::default();
        let whole = Input::whole(buffer, counters, Host { source: input.source, ..host });
        let scope = source_rows().map(|row| row..row + 1).collect();
        let selected = self.filter.select(&mut Input { scope, ..whole })?.rows();
        Ok((range.start, source_rows().map(|row| selected[row - input.source_row(range.start)]).collect()))
    }

    fn replace_from(&mut self, kept: usize, lines: Text, source_rows: Vec<u32>) -> Result<Update> {
        let old_end = self.source_rows.len();
        let (above, below) = self.text.excerpt(kept..old_end).rows_shared_with(&lines);
        let unmoved = self.source_rows[kept..].iter().zip(&source_rows).take_while(|(old, new)| old == new);
        let update = Update {
            first: kept + unmoved.take(above).count(),
            old: kept + above..old_end - below,
            new: kept + above..kept + source_rows.len() - below,
        };
        if kept == 0 {
            (self.text, self.source_rows) = (lines, source_rows);
        } else {
            self.text.splice(kept..old_end, lines.bytes())?;
            self.source_rows.splice(kept.., source_rows);
        }
        Ok(update)
    }
}
