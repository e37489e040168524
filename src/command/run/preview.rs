//! The preview: an operation's highlights, as far as they show and as far as time allows.

use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::buffer;
use super::files::{self, Candidates, Document};
use crate::command::counters::Counters;
use crate::command::operation::{Input, Needs, Operation};
use crate::command::ops::{self, Kind, Takes};
use crate::command::parse::{Command, parse};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::SKIP;
use crate::error::{Error, Result};
use crate::files::FileSet;
use crate::host::{Host, Progress, Source};
use crate::plan::{Change, add_to_listing};
use crate::protocol::command::{Buffer, Request};
use crate::protocol::preview::{Listing, Preview, Shown, Span, Window};
use crate::route::{self, switch::Switch};
use crate::sync::lock;
use crate::text::edit::{Edits, Shift};
use crate::text::{Scope, Text};

const TIME_FOR_PLAN: Duration = Duration::from_millis(30);
const TIME_FOR_SECOND_TRY: Duration = Duration::from_millis(12);
const TIME_FOR_FILES: Duration = Duration::from_millis(100);
/// How many bytes of a half-typed end are dropped in search of a command that can be read.
const LONGEST_UNFINISHED: usize = 32;
/// How far around the window to look, for the preview window or if the window has nothing to show.
const NEARBY_ROWS: usize = 5000;
/// More than a screen holds; only a very long line has as many.
const MOST_SPANS: usize = 2000;
const MOST_NEW_BYTES: usize = 2 << 20;

/// The window, where it is or where it is to go.
#[derive(Debug, Clone, Copy)]
struct View {
    window: Window,
    /// Set if it goes elsewhere, because it has nothing to show.
    cursor_row: Option<usize>,
}

impl View {
    /// Lines that are joined bring others into the window.
    fn reach(self) -> Range<usize> {
        self.window.first..2 * self.window.end - self.window.first
    }

    /// The rows that the window may show with its cursor on `row`.
    fn at(self, row: usize) -> Self {
        let height = self.window.end - self.window.first;
        Self {
            window: Window { first: row.saturating_sub(height), end: row + height, ..self.window },
            cursor_row: Some(row),
        }
    }

    fn shows(self, change: &Change) -> bool {
        change.edits_in(change.text.span_of(&(self.window.first..self.window.end))).next().is_some()
    }

    /// The part of the scope that decides what is in view, or within `margin` rows of it.
    fn narrowed(self, scope: &Scope, margin: usize, needs: Needs) -> Scope {
        let start = if needs.earlier_lines { 0 } else { self.window.first.saturating_sub(margin) };
        let end = if needs.later_lines { usize::MAX } else { self.reach().end + margin };
        let rows = scope.rows();
        let start = start.clamp(rows.start, rows.end);
        scope.within(&(start..end.clamp(start, rows.end)))
    }
}

/// Stops work that has used its time. Reading is not counted: it happens once for a buffer.
struct Timed<'a> {
    host: Host<'a>,
    deadline: Mutex<Instant>,
}

impl Source for Timed<'_> {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        let start = Instant::now();
        let text = self.host.read(rows);
        *lock(&self.deadline) += start.elapsed();
        text
    }
}

impl Progress for Timed<'_> {
    fn reach(&self, row: usize) -> Result<()> {
        if Instant::now() > *lock(&self.deadline) { Err(Error::Stopped) } else { self.host.reach(row) }
    }
}

fn within<T>(time: Duration, host: Host, work: impl FnOnce(Host) -> T) -> T {
    let timed = &Timed { host, deadline: Mutex::new(Instant::now() + time) };
    work(Host { source: timed, progress: timed, ..host })
}

/// Never fails: what cannot be read or worked out shows less, or nothing.
pub fn preview(request: &Request, window: Window, host: Host) -> Preview {
    let view = View { window, cursor_row: None };
    match readable(request, host) {
        Some(command) => match &command.files {
            Some(set) => of_files(&command, set, request, view, host),
            None => of_buffer(command.operation.as_ref(), request, view, host).unwrap_or_default(),
        },
        None => Preview::default(),
    }
}

/// The command, without a half-typed end that cannot be read yet.
fn readable(request: &Request, host: Host) -> Option<Command> {
    let mut arguments = Arguments::new(&request.line, &request.buffer.patterns);
    let mut subcommand = ops::subcommand(&mut arguments).ok()?;
    if subcommand.takes == Takes::Command {
        arguments.skip_blanks();
        subcommand = ops::subcommand(&mut arguments).ok()?;
    }
    if subcommand.kind == Kind::Control {
        return None;
    }
    let takes_pattern = subcommand.options.iter().any(|option| option.name == SKIP.name);
    // An empty query is the last search, but showing that for a bare `drop` would alarm.
    if takes_pattern && arguments.rest.trim_ascii().iter().all(|&byte| byte == b'!') {
        return None;
    }
    let spare_bytes = LONGEST_UNFINISHED.min(arguments.rest.trim_ascii_start().len().saturating_sub(1));
    let mut attempts = (0..=spare_bytes)
        .map(|dropped| parse(&request.line[..request.line.len() - dropped], request, host).command);
    attempts
        .find(|command| !matches!(command, Err(Error::Syntax { .. } | Error::Usage(_) | Error::Editor(_))))?
        .ok()
}

fn of_buffer(operation: &dyn Operation, request: &Request, view: View, host: Host) -> Option<Preview> {
    buffer::check_modifiable(operation, request).ok()?;
    let (buffer, (scope, has_range)) =
        (&request.buffer, buffer::scope(operation, request, host.editor).ok()?);
    let exact = |view: View, margin, time| {
        let (scope, counters) = (view.narrowed(&scope, margin, operation.needs()), &mut Counters::default());
        within(time, host, |host| {
            operation.highlights(&mut Input { buffer, scope, has_range, counters, prompts: None, host })
        })
    };
    let (change, view) =
        match exact(view, if view.window.listed > 0 { NEARBY_ROWS } else { 0 }, TIME_FOR_PLAN) {
            Err(Error::Stopped | Error::Within { .. } | Error::OverLimit { .. }) => (
                approximate(operation, buffer, view.narrowed(&scope, 0, Needs::default()), has_range, host)?,
                view,
            ),
            Ok(Some(change)) if view.shows(&change) => (change, view),
            Ok(_) | Err(Error::NotFound(_)) => {
                // As for `:s`, the window goes to where there is something to see.
                let top = view.window.first;
                let row = request.range.map_or(top, |(first, end)| top.min(end).max(first));
                let change = exact(view.at(row), NEARBY_ROWS, TIME_FOR_SECOND_TRY).ok()??;
                let row = nearest_row(&change, top);
                (change, row.map_or(view, |row| view.at(row)))
            }
            Err(_) => return None,
        };
    shown(&change, view, host).ok()
}

fn approximate(
    operation: &dyn Operation,
    buffer: &Buffer,
    scope: Scope,
    has_range: bool,
    host: Host,
) -> Option<Change> {
    let counters = &mut Counters::default();
    let work = |host: Host| {
        operation.approximate_highlights(&mut Input {
            buffer,
            scope,
            has_range,
            counters,
            prompts: None,
            host,
        })
    };
    within(TIME_FOR_SECOND_TRY, host, work).ok()?
}

/// Its numbers would take all files, so it marks what the command concerns: in this buffer, and for
/// the preview window in the files that are found in time.
fn of_files(command: &Command, set: &FileSet, request: &Request, view: View, host: Host) -> Preview {
    let (operation, most) = (command.operation.as_ref(), view.window.listed);
    let scope = view.narrowed(&(0..request.buffer.rows).into(), 0, Needs::default());
    let change = buffer::check_modifiable(operation, request)
        .ok()
        .and_then(|()| approximate(operation, &request.buffer, scope, false, host));
    let mut preview = change.and_then(|change| shown(&change, view, host).ok()).unwrap_or_default();
    let others = (most > 0)
        .then(|| within(TIME_FOR_FILES, host, |host| files::find(command, set, true, request, host)));
    let Some(Ok(Candidates { found, on_disk, .. })) = others else { return preview };
    for file in
        found.files.iter().filter(|file| file.stays_on_disk && !file.target.path.is_empty()).take(most)
    {
        let Ok(Document { buffer, text }) = Document::from_disk(file, &on_disk) else { continue };
        if let Some(change) =
            approximate(operation, &buffer, text.rows().into(), false, Host { source: &text, ..host })
        {
            let room = most.saturating_sub(preview.listing.lines.len());
            add_to_listing(&mut preview.listing, &crate::error::shown(&buffer.name), &change, room);
        }
    }
    preview
}

/// The row of the first edit from `row` on, or else of the first of all.
fn nearest_row(change: &Change, row: usize) -> Option<usize> {
    let later = change.edits_in(change.text.span_of(&(row..usize::MAX))).next();
    later.or(change.edits.iter().next()).map(|edit| change.text.row_of(edit.span.start))
}

fn shown(change: &Change, view: View, host: Host) -> Result<Preview> {
    let (text, visible) = (&change.text, change.text.span_of(&view.reach()));
    let (mut locator, mut shift, mut new_bytes) = (text.locator(), Shift::default(), 0);
    let (mut replacements, mut spans, mut line_end) = (Edits::default(), Vec::new(), 0);
    for edit in change.edits_in(visible.clone()).take(MOST_SPANS) {
        let shown_as = change.look_of(&edit);
        let is_replacement = shown_as == Shown::Replacement;
        let span = match is_replacement {
            true => edit.span.clone(),
            false => edit.span.start.max(visible.start)..edit.span.end.min(visible.end),
        };
        let (old_start, old) = (locator.pos(span.start), &text.bytes()[span]);
        let start = shift.moved(old_start);
        if is_replacement {
            // Each line with a replacement goes to the editor whole.
            if edit.span.end > line_end || replacements.is_empty() {
                line_end = text.line_end(edit.span.end);
                new_bytes += line_end - edit.span.start + old_start.col;
            }
            new_bytes += edit.text.len();
            if new_bytes > MOST_NEW_BYTES {
                break;
            }
            shift.pass(old_start, old, edit.text);
            replacements.push(&edit)?;
        }
        let end = start.after(if is_replacement { edit.text } else { old });
        spans.push(Span { start, end, shown_as });
    }
    let mut listing = Listing::default();
    add_to_listing(&mut listing, "", change, view.window.listed);
    let script = route::plan(text, &replacements, Switch::NeverFile, host)?.script;
    Ok(Preview { script, spans, cursor_row: view.cursor_row, listing })
}
