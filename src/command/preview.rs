//! The preview: the command's own plan, as far as it shows and as far as time allows.

use std::ops::Range;
use std::time::{Duration, Instant};

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::across::Turn;
use super::arguments::Arguments;
use super::listing::{Listing, Span};
use super::options::SKIP;
use super::outcome::{Change, Shown, Work};
use super::{Context, Kind, Request};
use crate::error::{Error, Result};
use crate::files::disk::Unloaded;
use crate::files::{self, Target};
use crate::host::{Host, Question};
use crate::route::switch::Switch;
use crate::route::{self, Script};
use crate::text::Text;
use crate::text::edit::{Edit, Edits, Shift};

const TIME_FOR_PLAN: Duration = Duration::from_millis(30);
const TIME_FOR_ROUGH_PLAN: Duration = Duration::from_millis(12);
const TIME_FOR_FILES: Duration = Duration::from_millis(100);
/// How many bytes of a half-typed end are dropped in search of a command that can be read.
const LONGEST_UNFINISHED: usize = 32;
/// How far around the window to look, for the preview window or if the window has nothing to show.
const NEARBY_ROWS: usize = 5000;
/// More than a screen holds; only a very long line has as many.
const MOST_SPANS: usize = 2000;
const MOST_NEW_BYTES: usize = 2 << 20;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct View {
    /// The rows that are in the window.
    first: usize,
    end: usize,
    /// How many lines the preview window has; 0 without one.
    listed: usize,
    /// There was no time for what lies outside the window.
    #[serde(skip)]
    pub is_rough: bool,
    #[serde(skip)]
    needs_everything: bool,
    /// The window has nothing to show.
    #[serde(skip)]
    looks_around: bool,
    /// Where the window has gone for that reason.
    #[serde(skip)]
    cursor_row: Option<usize>,
}

impl View {
    pub fn narrowed(self, rows: Range<usize>, needs_earlier: bool, needs_later: bool) -> Range<usize> {
        let margin = if (self.listed > 0 || self.looks_around) && !self.is_rough { NEARBY_ROWS } else { 0 };
        let takes = |needs: bool| (needs || self.needs_everything) && !self.is_rough;
        let start = if takes(needs_earlier) {
            rows.start
        } else {
            self.first.saturating_sub(margin).clamp(rows.start, rows.end)
        };
        start..if takes(needs_later) { rows.end } else { (self.reach().end + margin).clamp(start, rows.end) }
    }

    /// Lines that are joined bring others into the window.
    fn reach(self) -> Range<usize> {
        self.first..2 * self.end - self.first
    }

    /// The rows that the window may show with its cursor on `row`.
    fn at(self, row: usize) -> Self {
        let height = self.end - self.first;
        Self { first: row.saturating_sub(height), end: row + height, ..self }
    }

    fn shows(self, change: &Change) -> bool {
        change.edits_in(change.text.span_of(&(self.first..self.end))).next().is_some()
    }

    /// For a step of a recipe, whose result the next one reads.
    pub fn of_everything(self) -> Self {
        Self { needs_everything: true, ..self }
    }
}

#[derive(Debug, Default, Serialize)]
pub struct Preview {
    script: Script,
    /// What to mark after the steps.
    spans: Vec<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cursor_row: Option<usize>,
    listing: Listing,
}

/// Stops work that has used its time. Reading is not counted: it happens once for a buffer.
struct Timed<'a> {
    host: &'a mut dyn Host,
    deadline: Instant,
}

impl<'a> Timed<'a> {
    fn new(host: &'a mut dyn Host, time: Duration) -> Self {
        Self { host, deadline: Instant::now() + time }
    }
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
    let mut arguments = Arguments::new(&request.line, &request.patterns);
    let subcommand = arguments.subcommand().ok();
    let has_preview = subcommand.is_some_and(|subcommand| subcommand.kind != Kind::Control);
    let takes_pattern =
        subcommand.is_some_and(|subcommand| subcommand.options.iter().any(|option| option.name == SKIP.name));
    // An empty query is the last search, but showing that for a bare `drop` would alarm.
    let is_empty_query = arguments.rest.trim_ascii().iter().all(|&byte| byte == b'!') && takes_pattern;
    if !has_preview || is_empty_query {
        return Preview::default();
    }
    if let Some(preview) = across_files(request, view, host) {
        return preview;
    }
    let spare_bytes = LONGEST_UNFINISHED.min(arguments.rest.trim_ascii_start().len().saturating_sub(1));
    let mut plan = |view, time| planned(request, spare_bytes, view, &mut Timed::new(host, time));
    let (change, view) = match plan(view, TIME_FOR_PLAN) {
        Err(Error::Stopped | Error::Within { .. } | Error::OverLimit { .. }) => {
            (plan(View { is_rough: true, ..view }, TIME_FOR_ROUGH_PLAN).ok().flatten(), view)
        }
        Ok(Some(change)) if view.shows(&change) => (Some(change), view),
        Ok(_) => {
            // As for `:s`, the window goes to where there is something to see.
            let row = request.range.map_or(view.first, |(first, end)| view.first.min(end).max(first));
            let change =
                plan(View { looks_around: true, ..view.at(row) }, TIME_FOR_ROUGH_PLAN).ok().flatten();
            let row = change.as_ref().and_then(|change| change.nearest_row(view.first));
            (change, row.map_or(view, |row| View { cursor_row: Some(row), ..view.at(row) }))
        }
        Err(_) => (None, view),
    };
    change.and_then(|change| shown(&change, view, host).ok()).unwrap_or_default()
}

/// For a command with `files=`. Its numbers would take all files, so it marks what it concerns: in
/// this buffer, and for the preview window in the files that are found in time.
fn across_files(request: &Request, view: View, host: &mut dyn Host) -> Option<Preview> {
    request.line.find("files=")?;
    let view = View { is_rough: true, ..view };
    let outcome = Context::new(request, &mut Timed::new(host, TIME_FOR_ROUGH_PLAN), Some(view))
        .run(&request.line)
        .ok()?
        .0;
    let Work::Files { set, sieve, needs_buffers } = outcome.work else { return None };
    let marked = |request: &Request, view, host: &mut dyn Host| {
        let request = Request { turn: Some(Turn::default()), ..request.clone() };
        planned(&request, 0, view, &mut Timed::new(host, TIME_FOR_ROUGH_PLAN)).ok().flatten()
    };
    let change = marked(request, view, host);
    let mut preview = change.and_then(|change| shown(&change, view, host).ok()).unwrap_or_default();
    let others =
        (view.listed > 0).then(|| files::targets(&set, &sieve, true, &mut Timed::new(host, TIME_FOR_FILES)));
    let is_on_disk = |target: &Target| target.stays_on_disk && !needs_buffers;
    for target in
        others.into_iter().flatten().flat_map(|found| found.targets).filter(is_on_disk).take(view.listed)
    {
        let Ok(mut file) = Unloaded::new(&target, host) else { continue };
        let (rows, name) = (file.text.buffer_rows(), crate::error::shown(&target.name));
        let room = view.listed.saturating_sub(preview.listing.lines.len());
        if let Some(change) =
            marked(&Request { rows, ..request.clone() }, View { first: 0, end: rows, ..view }, &mut file)
        {
            preview.listing.add(&name, &change, room);
        }
    }
    Some(preview)
}

/// Drops up to `spare_bytes` from the end of a line that cannot be read yet.
fn planned(request: &Request, spare_bytes: usize, view: View, host: &mut dyn Host) -> Result<Option<Change>> {
    let mut attempts = (0..=spare_bytes).map(|dropped| {
        Context::new(request, host, Some(view)).run(&request.line[..request.line.len() - dropped])
    });
    let readable = attempts
        .find(|result| !matches!(result, Err(Error::Syntax { .. } | Error::Usage(_) | Error::Editor(_))));
    match readable.unwrap_or(Err(Error::usage("the command cannot be read"))) {
        Err(Error::NotFound(_)) => Ok(None),
        outcome => outcome.map(|(outcome, _)| outcome.into_change()),
    }
}

fn shown(change: &Change, view: View, host: &mut dyn Host) -> Result<Preview> {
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
    listing.add("", change, view.listed);
    let script = route::plan(text, &replacements, Switch::NeverFile, host)?.script;
    Ok(Preview { script, spans, cursor_row: view.cursor_row, listing })
}

impl Change {
    fn edits_in(&self, span: Range<usize>) -> impl Iterator<Item = Edit<'_>> {
        let edits = self.edits.iter();
        let edits = edits.skip_while(move |edit| edit.span.end <= span.start && edit.span.start < span.start);
        edits.take_while(move |edit| edit.span.start < span.end)
    }

    /// The row of the first edit from `row` on, or else of the first of all.
    fn nearest_row(&self, row: usize) -> Option<usize> {
        let later = self.edits_in(self.text.span_of(&(row..usize::MAX))).next();
        later.or(self.edits.iter().next()).map(|edit| self.text.row_of(edit.span.start))
    }

    /// Lines that go stay in view, marked.
    pub(super) fn look_of(&self, edit: &Edit) -> Shown {
        if edit.drops_lines && self.shown_as == Shown::Replacement { Shown::Removal } else { self.shown_as }
    }
}
