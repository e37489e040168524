//! Shows the lines of a buffer that some queries leave, and follows the buffer as it changes.
//!
//! Each request names all the queries, so what is kept here only saves work, and a new engine can take over.

mod source;
mod step;

use std::ops::Range;

use self::step::{Lines, Step, Update};
use crate::error::{Error, Result, shown_path};
use crate::host::Host;
use crate::page::{self, Canvas, Page};
use crate::pattern::{Order, Scan, Wanted};
use crate::plan::report::counted;
use crate::protocol::command::Buffer;
use crate::protocol::page::{LineNumbers, PageContent, PageRequest, PageUpdate, ViewRequest};
use crate::protocol::reply::{Reply, Report};
use crate::route::switch::Switch;
use crate::text::{Scope, Text};

/// More than any screen shows; only very long lines have as many.
const MOST_HIGHLIGHTS: usize = 20_000;

#[derive(Default)]
pub struct View {
    source: Option<Text>,
    /// With those that `u` has taken back, until the source changes.
    steps: Vec<Step>,
    /// The id of the step whose lines the shim has.
    shown: Option<u64>,
}

impl Page for View {
    fn act(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        let asked = request.view.as_ref().ok_or_else(|| Error::usage("a view has no such action"))?;
        let buffer = &request.command.buffer;
        let known =
            self.steps.iter().zip(&asked.steps).take_while(|(own, wanted)| own.id == wanted.id).count();
        let (source, update) =
            self.follow(asked, known, buffer, host).inspect_err(|_| *self = Self::default())?;
        let shown = self.shown.filter(|_| update.is_none());
        let shown_before = std::mem::replace(&mut self.shown, shown);

        let mut reply = Reply::default();
        for (index, wanted) in asked.steps.iter().enumerate().skip(known) {
            let input = Lines::left_by(&self.steps[..index], &source);
            let mut step = Step::parse(wanted, host)?;
            if index > 0 && step.needs_selection() {
                return Err(Error::usage("`in=selection` cannot narrow a view; give it the range `'<,'>`"));
            }
            step.update(wanted, input, 0, buffer, host)?;
            if asked.is_new && index + 1 == asked.steps.len() {
                reply.report =
                    Report { tally: step.checked(wanted, input, buffer, host)?, ..Report::default() };
                reply.rest = step.next_command.take();
            }
            self.steps.truncate(index);
            self.steps.push(step);
        }

        let steps = &self.steps[..asked.steps.len()];
        let (lines, last) = (Lines::left_by(steps, &source), steps.last().map(|step| step.id));
        let count = lines.text.buffer_rows();
        let update = (shown_before == last).then(|| update.unwrap_or(Update::none(count)));
        let mut content = content(lines, update, request, switch);
        let highlighted: Scope = around(&asked.around, asked.reach, lines);
        let highlights = highlights(steps, lines, &highlighted, host)?.decorations();
        (content.highlights, content.groups) = (highlights.highlights, highlights.groups);
        content.highlighted = Some(highlighted.spans().iter().map(|rows| (rows.start, rows.end)).collect());
        let file = buffer.name.rsplit(|&byte| byte == b'/').next().filter(|name| !name.is_empty());
        let name = buffer.name.strip_prefix(b"whittle://").or(file).map_or("[No Name]".into(), shown_path);
        content.title = format!("{name}: {count} of {}", counted(buffer.rows, "line"));
        content.label = steps.iter().map(|step| step.label.as_str()).collect::<Vec<_>>().join(" › ");
        self.shown = last;
        Ok(Reply { page: Some(PageUpdate { content: Some(content), cursor: None }), ..reply })
    }
}

impl View {
    /// Brings the source and the first `known` steps up to date. Says what that has done to the last of them.
    fn follow(
        &mut self,
        asked: &ViewRequest,
        known: usize,
        buffer: &Buffer,
        host: Host,
    ) -> Result<(Text, Option<Update>)> {
        let (source, changed) = source::updated(self.source.take(), asked.change.as_ref(), buffer, host)?;
        let mut update = None;
        if let Some(mut changed) = changed {
            self.steps.truncate(known);
            for (index, wanted) in asked.steps.iter().enumerate().take(known) {
                let (earlier, rest) = self.steps.split_at_mut(index);
                let own = rest[0].update(wanted, Lines::left_by(earlier, &source), changed, buffer, host)?;
                changed = own.first;
                update = Some(own);
            }
        }
        self.source = Some(source.clone());
        Ok((source, update))
    }
}

/// Without an update, all lines are sent.
fn content(lines: Lines, update: Option<Update>, request: &PageRequest, switch: Switch) -> PageContent {
    let count = lines.text.buffer_rows();
    // A buffer without lines still has one, which no row stands for.
    let update = update.filter(|update| count > 0 && count + update.old.len() > update.new.len());
    let (kept, rows) = update.as_ref().map_or((0, 0..count), |update| (update.first, update.new.clone()));
    let packed = (kept..count).flat_map(|row| (lines.source_row(row) as u32).to_le_bytes()).collect();
    PageContent {
        rows: update.map(|update| (update.old.start, update.old.end)),
        numbers: Some(LineNumbers { kept, packed }),
        ..page::content_of(lines.text.excerpt(rows).bytes(), request, switch)
    }
}

/// The rows of the view that lie within `reach` of these rows of the source.
fn around(source_rows: &[usize], reach: usize, lines: Lines) -> Scope {
    let mut rows: Vec<_> = source_rows.iter().map(|&row| lines.rows_above(row)).collect();
    rows.sort_unstable();
    rows.iter().map(|row| row.saturating_sub(reach)..lines.text.buffer_rows().min(row + reach)).collect()
}

/// The matches are looked for in the source, where regions and marks have their meaning.
fn highlights(steps: &[Step], lines: Lines, rows: &Scope, host: Host) -> Result<Canvas> {
    let source_rows = rows.spans().iter().flat_map(Range::clone).map(|row| lines.source_row(row));
    let scope: Scope = source_rows.map(|row| row..row + 1).collect();
    let (source, host) = (lines.source, Host { source: lines.source, ..host });
    let mut found = Vec::new();
    for pattern in steps.iter().flat_map(Step::wanted_patterns) {
        let mut scan = Scan::new(pattern, source, &scope, Wanted { order: Order::Search, groups: 0 });
        let mut locator = source.locator();
        for _ in 0..MOST_HIGHLIGHTS {
            let span = match scan.next(host) {
                Ok(Some(span)) => span,
                Err(Error::Stopped) => return Err(Error::Stopped),
                // The lines are right without their highlights.
                Ok(None) | Err(_) => break,
            };
            let mut pos = locator.pos(span.start);
            for part in source.bytes()[span].split(|&byte| byte == b'\n') {
                if !part.is_empty() && scope.contains(pos.row) {
                    found.push((lines.rows_above(pos.row), pos.col, pos.col + part.len()));
                }
                (pos.row, pos.col) = (pos.row + 1, 0);
            }
        }
    }
    found.sort_unstable();
    let mut canvas = Canvas::default();
    found.into_iter().for_each(|(row, start, end)| canvas.highlight_in(row, start..end, "WhittleMatch"));
    Ok(canvas)
}
