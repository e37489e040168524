//! Turns edits into the steps that `lua/whittle/edit` takes, by the cheapest route that
//! disturbs nothing.

mod hunk;
mod step;
mod stretch;
pub mod switch;

use std::ops::Range;

use self::hunk::{Hunk, hunks};
pub use self::step::{MOST_ROWS_PER_CHANGE, Script, Step, lines_of, vim_lines};
use self::stretch::{Anchors, Stretch};
use self::switch::Switch;
use crate::error::Result;
use crate::host::{Host, Question};
use crate::limit::append;
use crate::text::edit::{Edit, Edits, Shift, write_edited};
use crate::text::{Pos, Text};

/// Between two steps the shim shows progress and looks for CTRL-C.
const MOST_ROWS_PER_SET: usize = 128;
/// Fewer, since folds are computed anew after each run.
const MOST_RUNS_PER_DELETE: usize = 16;

/// Each splice copies its whole line.
const LONGEST_TO_SPLICE: usize = 4096;

#[derive(Debug, Default)]
pub struct Route {
    pub script: Script,
    /// The first and last row that the steps change, as they are afterwards.
    pub changed: Option<(usize, usize)>,
    /// The rows that they replace, as they are before.
    pub replaced: Vec<Range<usize>>,
    pub added_rows: isize,
}

pub fn plan(text: &Text, edits: &Edits, switch: Switch, host: Host) -> Result<Route> {
    Ok(plan_unless_slower(text, edits, switch, false, host)?.unwrap_or_default())
}

/// None if it `has_fallback`, a real `:s`, and that would be done sooner.
pub fn plan_unless_slower(
    text: &Text,
    edits: &Edits,
    switch: Switch,
    has_fallback: bool,
    host: Host,
) -> Result<Option<Route>> {
    let Some(first) = edits.changes(text).next() else { return Ok(Some(Route::default())) };
    let (first, end) = (text.row_of(first.span.start), text.row_of(edits.end()) + 2);

    let mut extmarks: Vec<Pos> = host.ask(&Question::Extmarks { first, end })?;
    extmarks.sort_unstable();
    let mut anchors = Anchors::default();
    if switch.may_swap(edits.len()) {
        let has_folds = host.ask(&Question::LockableFolds)? && edits.stay_within_lines(text);
        anchors = host.ask(&Question::Anchors { ignores_folds: has_folds })?;
        anchors.has_folds = has_folds;
        anchors.rows.extend(extmarks.iter().map(|pos| pos.row));
        anchors.rows.sort_unstable();
    }
    let mut planner =
        Planner { text, extmarks, prefers_splices: switch.should_splice(edits.len()), steps: Vec::new() };
    let mut rest = hunks(text, edits).peekable();
    let mut route = Route::default();
    let (mut one_by_one, mut through_files) = (0, 0);
    while let Some(stretch) = Stretch::next(&mut rest, &anchors, switch) {
        host.reach(stretch.rows.start)?;
        if let Some(step) = stretch.through_file(text, &anchors, switch, route.added_rows) {
            planner.steps.push(step);
            through_files += stretch.count;
        } else {
            one_by_one += stretch.count;
            if has_fallback
                && switch.is_outrun(one_by_one, through_files, stretch.rows.end - text.rows().start)
            {
                return Ok(None);
            }
            stretch.hunks().try_for_each(|hunk| planner.add(&hunk))?;
        }
        route.take_in(stretch.rows, stretch.new_rows);
    }
    let changed = route.changed.filter(|_| !planner.steps.is_empty());
    Ok(Some(Route { changed, script: Script::new(planner.steps), ..route }))
}

impl Route {
    fn take_in(&mut self, rows: Range<usize>, new_rows: usize) {
        self.added_rows += new_rows as isize - rows.len() as isize;
        let last = rows.end.saturating_add_signed(self.added_rows).saturating_sub(usize::from(new_rows > 0));
        self.changed = Some((self.changed.map_or(rows.start, |(first, _)| first), last));
        self.replaced.push(rows);
    }
}

struct Planner<'a> {
    text: &'a Text,
    extmarks: Vec<Pos>,
    prefers_splices: bool,
    steps: Vec<Step>,
}

impl Planner<'_> {
    fn has_extmark(&self, from: Pos, to: Pos) -> bool {
        self.extmarks.get(self.extmarks.partition_point(|&pos| pos < from)).is_some_and(|&pos| pos <= to)
    }

    fn add<'a>(&mut self, hunk: &Hunk<impl Iterator<Item = Edit<'a>> + Clone>) -> Result<()> {
        let Range { start: first, end } = hunk.rows;
        if hunk.new_rows == 0 {
            // A buffer cannot have less than one empty line.
            let is_empty_buffer = self.text.buffer_rows() == 1 && hunk.span.len() == 1;
            match self.steps.last_mut() {
                _ if is_empty_buffer => {}
                Some(Step::Delete { bounds })
                    if bounds.len() < 2 * MOST_RUNS_PER_DELETE && end - bounds[0] <= MOST_ROWS_PER_CHANGE =>
                {
                    bounds.extend([first, end]);
                }
                _ => self.steps.push(Step::Delete { bounds: vec![first, end] }),
            }
            return Ok(());
        }
        // New rows go in at the start of the next one, where an extmark could stay above them. If
        // an edit starts there, any extmark further down may have slid to that place.
        let last = match hunk.new_rows {
            1 => Pos::new(end - 1, usize::MAX),
            _ if hunk.touches_next() => Pos::new(usize::MAX, 0),
            _ => Pos::new(end, 0),
        };
        let is_exact = self.prefers_splices && hunk.span.len() <= LONGEST_TO_SPLICE;
        if is_exact || self.has_extmark(Pos::new(first, 0), last) {
            return self.add_splices(hunk, is_exact);
        }

        let (mut new, span) = (Vec::new(), hunk.span.start..hunk.span.end - 1);
        new.try_reserve(
            hunk.edits().fold(hunk.span.len(), |len, edit| len - edit.span.len() + edit.text.len()),
        )?;
        write_edited(self.text.bytes(), span.clone(), hunk.edits(), |part| new.extend_from_slice(part));
        if new == self.text.bytes()[span] {
            return Ok(());
        }
        let others = memchr::memchr(b'\n', &new).map(|at| vim_lines(&new.split_off(at)[1..]));
        new.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b'\n');
        new.push(0);
        // The topmost row is changed last and alone, so that `'.` ends there.
        match self.steps.get_mut(1..).and_then(<[Step]>::last_mut) {
            Some(Step::Set { rows, lines }) if rows.len() < MOST_ROWS_PER_SET => {
                rows.push(first);
                append(lines, &new)?;
            }
            _ => self.steps.push(Step::Set { rows: vec![first], lines: new.into() }),
        }
        // As in `:s`, the rows that were joined go after the new ones have come.
        let joined = Step::Join { first: first + hunk.new_rows, end: end + hunk.new_rows - 1 };
        self.steps.extend((end > first + 1).then_some(joined));
        self.steps.extend(others.map(|lines| Step::Insert { first: first + 1, lines }));
        Ok(())
    }

    /// One splice for each edit if `is_exact`, else for each run of them without an extmark. They are
    /// taken from left to right, so that an extmark between two matches slides as under `:s`.
    fn add_splices<'a>(
        &mut self,
        hunk: &Hunk<impl Iterator<Item = Edit<'a>> + Clone>,
        is_exact: bool,
    ) -> Result<()> {
        let (bytes, first_step) = (self.text.bytes(), self.steps.len());
        let (mut offset, mut pos) = (hunk.span.start, Pos::new(hunk.rows.start, 0));
        let (mut edits, mut shift) = (hunk.edits().peekable(), Shift::default());
        while let Some(edit) = edits.next() {
            let may_have_slid = edit.span.start == offset && self.steps.len() > first_step;
            let start = pos.after(&bytes[offset..edit.span.start]);
            let mut new = edit.text.to_vec();
            (pos, offset) = (start.after(&bytes[edit.span.clone()]), edit.span.end);
            while let Some(next) = edits.next_if(|next| {
                !is_exact
                    && !self.has_extmark(start, pos.after(&bytes[offset..next.span.end]))
                    && (!may_have_slid || next.span.start == offset)
            }) {
                append(&mut new, &bytes[offset..next.span.start])?;
                append(&mut new, next.text)?;
                (pos, offset) = (pos.after(&bytes[offset..next.span.end]), next.span.end);
            }
            let old = &bytes[edit.span.start..offset];
            let (from, mut rest) = (shift.moved(start), old);
            while let Some(at) = memchr::memchr_iter(b'\n', rest).nth(MOST_ROWS_PER_CHANGE) {
                self.steps.push(Step::splice(from, from.after(&rest[..at]), b""));
                rest = &rest[at..];
            }
            self.steps.push(Step::splice(from, from.after(rest), &new));
            shift.pass(start, old, &new);
        }
        self.steps[first_step..].reverse();
        Ok(())
    }
}
