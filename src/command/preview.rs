//! The preview: the command's own plan, as far as it shows and as far as time allows.

use std::ops::Range;
use std::time::{Duration, Instant};

use bstr::BString;
use serde::{Deserialize, Serialize};

use super::arguments::Arguments;
use super::outcome::{Change, Shown};
use super::{Context, Kind, Request};
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::route::lines_of;
use crate::text::edit::Edit;
use crate::text::{Pos, Text};

const TIME_FOR_PLAN: Duration = Duration::from_millis(30);
const TIME_FOR_ROUGH_PLAN: Duration = Duration::from_millis(12);
/// How many bytes of a half-typed end are dropped in search of a command that can be read.
const LONGEST_UNFINISHED: usize = 32;
/// How far around the window the preview window's lines are looked for.
const LISTED_ROWS: usize = 5000;
/// More than a screen holds; only a very long line has as many.
const MOST_SPANS: usize = 2000;
const MOST_NEW_BYTES: usize = 1 << 20;
const LONGEST_LISTED: usize = 1000;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct View {
    /// The rows that are in the window, or may come into it.
    first: usize,
    end: usize,
    /// How many lines the preview window has; 0 without one.
    listed: usize,
    /// There was no time for what lies outside the window.
    #[serde(skip)]
    pub is_rough: bool,
    #[serde(skip)]
    needs_everything: bool,
}

impl View {
    pub fn narrowed(self, rows: Range<usize>, needs_earlier: bool, needs_later: bool) -> Range<usize> {
        let margin = if self.listed > 0 && !self.is_rough { LISTED_ROWS } else { 0 };
        let takes = |needs: bool| (needs || self.needs_everything) && !self.is_rough;
        let start = if takes(needs_earlier) {
            rows.start
        } else {
            self.first.saturating_sub(margin).clamp(rows.start, rows.end)
        };
        start..if takes(needs_later) { rows.end } else { (self.end + margin).clamp(start, rows.end) }
    }

    /// For a step of a recipe, whose result the next one reads.
    pub fn of_everything(self) -> Self {
        Self { needs_everything: true, ..self }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Span {
    start: Pos,
    end: Pos,
    shown_as: Shown,
    /// What a replacement puts there.
    lines: Vec<BString>,
}

#[derive(Debug, Default, Serialize)]
pub struct Preview {
    spans: Vec<Span>,
    /// For the preview window: pieces of the original text, each with its first row and its spans.
    listed: Vec<(usize, Vec<BString>, Vec<Span>)>,
}

/// Stops work that has used its time. Reading is not counted: it happens once for a buffer.
struct Timed<'a> {
    host: &'a mut dyn Host,
    deadline: Instant,
}

impl Host for Timed<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        let start = Instant::now();
        let text = self.host.read(rows);
        self.deadline += start.elapsed();
        text
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        if Instant::now() > self.deadline { Err(Error::Stopped) } else { self.host.reach(row) }
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        self.host.answer(question)
    }
}

/// Never fails: what cannot be read or worked out shows less, or nothing.
pub fn preview(request: &Request, view: View, host: &mut dyn Host) -> Preview {
    let mut arguments = Arguments::new(&request.line);
    if !arguments.subcommand().is_ok_and(|subcommand| subcommand.kind != Kind::Control) {
        return Preview::default();
    }
    let mut plan = |view, time| {
        let host = &mut Timed { host, deadline: Instant::now() + time };
        let mut attempt = |dropped| {
            Context::new(request, host, Some(view)).run(&request.line[..request.line.len() - dropped])
        };
        let mut attempts = (0..=LONGEST_UNFINISHED
            .min(arguments.rest.trim_ascii_start().len().saturating_sub(1)))
            .map(&mut attempt);
        attempts
            .find(|result| !matches!(result, Err(Error::Syntax { .. } | Error::Usage(_) | Error::Editor(_))))
    };
    let outcome = match plan(view, TIME_FOR_PLAN) {
        Some(Err(Error::Stopped | Error::Within { .. } | Error::OverLimit(_))) => {
            plan(View { is_rough: true, ..view }, TIME_FOR_ROUGH_PLAN)
        }
        outcome => outcome,
    };
    // An empty query is the last search, but showing that for a bare `drop` would alarm.
    let is_bare =
        arguments.rest.trim_ascii().iter().all(|&byte| byte == b'!') && !arguments.allowed_options.is_empty();
    outcome
        .and_then(Result::ok)
        .and_then(|outcome| outcome.change)
        .filter(|_| !is_bare)
        .map_or_else(Preview::default, |change| shown(&change, view))
}

fn shown(change: &Change, view: View) -> Preview {
    let (text, mut preview) = (&change.text, Preview::default());
    let visible = text.span_of(&(view.first..view.end));
    let (mut locator, mut new_bytes) = (text.locator(), 0);
    let edits = change
        .edits
        .iter()
        .skip_while(|edit| edit.span.end <= visible.start && edit.span.start < visible.start);
    for mut edit in edits.take_while(|edit| edit.span.start < visible.end).take(MOST_SPANS) {
        let shown_as = change.look_of(&edit);
        if shown_as != Shown::Replacement {
            edit.span = edit.span.start.max(visible.start)..edit.span.end.min(visible.end);
        }
        // Each replacement copies its whole line.
        let start = locator.pos(edit.span.start);
        new_bytes += if shown_as == Shown::Replacement {
            edit.text.len() + (text.line_end(edit.span.end) - edit.span.start + start.col) / 16
        } else {
            0
        };
        if new_bytes > MOST_NEW_BYTES {
            break;
        }
        preview.spans.push(Span {
            start,
            end: locator.pos(edit.span.end),
            shown_as,
            lines: lines_of(edit.text),
        });
    }
    preview.listed = listed(change, view.listed);
    preview
}

impl Change {
    /// Lines that go stay in view, marked.
    fn look_of(&self, edit: &Edit) -> Shown {
        if edit.drops_lines && self.shown_as == Shown::Replacement { Shown::Removal } else { self.shown_as }
    }
}

fn listed(change: &Change, most: usize) -> Vec<(usize, Vec<BString>, Vec<Span>)> {
    let (text, mut edits, mut listed) = (&change.text, change.edits.iter().peekable(), Vec::new());
    while let Some(first) = edits.peek().filter(|_| listed.len() < most) {
        let (start, mut spans) = (text.line_start(first.span.start), Vec::new());
        let (limit, mut end) = (start + LONGEST_LISTED, text.line_end(start));
        while let Some(edit) = edits.next_if(|edit| edit.span.start <= end) {
            let last = edit.span.end - usize::from(edit.drops_lines);
            if last > end {
                end = text.line_end(last);
            }
            if edit.span.start < limit {
                let place = |offset: usize| Pos::default().after(&text.bytes()[start..offset.min(limit)]);
                let lines = lines_of(&edit.text[..edit.text.len().min(LONGEST_LISTED)]);
                spans.push(Span {
                    start: place(edit.span.start),
                    end: place(last),
                    shown_as: change.look_of(&edit),
                    lines,
                });
            }
        }
        listed.push((text.row_of(start), lines_of(&text.bytes()[start..end.min(limit)]), spans));
    }
    listed
}
