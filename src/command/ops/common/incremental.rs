//! Applies a filter to a text again and again, and each time looks only at what a change can bear on.

use std::ops::Range;

use super::filter::Filter;
use crate::command::counters::Counters;
use crate::command::operation::Input;
use crate::error::Result;
use crate::host::Host;
use crate::pattern::{Order, Scan, Wanted};
use crate::protocol::command::Buffer;
use crate::query::units::Seen;

/// What is known of the lines or records, here called units, from the last time.
#[derive(Default)]
pub struct Incremental {
    rows: Range<usize>,
    /// The first row of each unit.
    starts: Vec<usize>,
    satisfies: Vec<bool>,
    /// How many do.
    count: usize,
    /// What `seen` has met in the units before `seen_units`.
    seen: Seen,
    seen_units: usize,
}

impl Incremental {
    /// The rows above `changed` are as they were. Gives a row above which the selection is as it was too,
    /// and from there to the end of `rows` whether each is selected. It is of no use after an error.
    pub fn update(
        &mut self,
        filter: &Filter,
        buffer: &Buffer,
        rows: Range<usize>,
        changed: usize,
        host: Host,
    ) -> Result<(usize, Vec<bool>)> {
        let is_repeat = !self.starts.is_empty() && rows.start == self.rows.start;
        let is_below = filter.most_breaks().is_some_and(|breaks| changed > rows.end + breaks);
        if rows.is_empty() {
            *self = Self::default();
            return Ok((rows.start, Vec::new()));
        } else if is_repeat && is_below && rows == self.rows {
            return Ok((rows.end, Vec::new()));
        }
        let changed = if is_repeat { changed.min(rows.end).min(self.rows.end) } else { 0 };
        let (mut resumed, mut first) = self.affected_by(changed, filter, buffer, host)?;
        if filter.query.has_seen() && resumed < self.seen_units {
            (self.seen, self.seen_units, first) = (Seen::default(), 0, 0);
        }
        if filter.query.has_seen() {
            resumed = self.seen_units;
        }

        let mut row = if resumed == 0 { rows.start } else { self.starts[resumed] };
        let counters = &mut Counters { seen: std::mem::take(&mut self.seen), ..Counters::default() };
        let input = &mut Input { scope: (row..rows.end).into(), ..Input::whole(buffer, counters, host) };
        let selected = filter.satisfying(input)?;
        self.count -= self.satisfies.drain(first..).filter(|&holds| holds).count();
        self.starts.truncate(first);
        for (unit, (size, holds)) in (resumed..).zip(selected.units()) {
            if unit >= first {
                self.starts.push(row);
                self.satisfies.push(holds);
                self.count += usize::from(holds);
            }
            row += size;
        }
        self.rows = rows;
        // Keeping the texts means copying them, which is worth it only once the text is seen to change.
        if is_repeat && filter.query.has_seen() {
            self.seen_units = self.affected_by(self.rows.end - 1, filter, buffer, host)?.0.max(resumed);
            self.seen = std::mem::take(&mut counters.seen);
            self.seen.keep_above(self.starts[self.seen_units]);
        }
        Ok(self.selection_from(first, filter))
    }

    /// The unit from which to test again after a change at this row, and the first whose result may differ.
    fn affected_by(
        &self,
        row: usize,
        filter: &Filter,
        buffer: &Buffer,
        host: Host,
    ) -> Result<(usize, usize)> {
        let Some(breaks) = filter.most_breaks() else { return Ok((0, 0)) };
        // The record above may grow or end, and `same` needs the unit above that.
        let first = self.starts.partition_point(|&start| start + breaks < row).saturating_sub(1);
        let (mut resumed, mut distance) = (first.saturating_sub(1), 1);
        while resumed > 0 && may_match_across(self.starts[resumed], filter, buffer, host)? {
            (resumed, distance) = (resumed.saturating_sub(distance), distance * 2);
        }
        Ok((resumed, first))
    }

    fn selection_from(&self, first: usize, filter: &Filter) -> (usize, Vec<bool>) {
        let selection = &filter.selection;
        let first = if filter.counts_from_end() { 0 } else { first.saturating_sub(selection.before) };
        let context = first.saturating_sub(selection.after);
        let mut chosen = self.satisfies[context..].to_vec();
        let earlier = self.count - chosen.iter().filter(|&&holds| holds).count();
        selection.apply(&mut chosen, earlier, self.count);

        let starts = &self.starts[first..];
        let (mut rows, ends) = (Vec::new(), starts.iter().skip(1).chain([&self.rows.end]));
        for (end, &holds) in ends.zip(&chosen[first - context..]) {
            rows.resize(end - starts[0], holds);
        }
        (self.rows.end - rows.len(), rows)
    }
}

/// Whether a match from above may run into this row, so that searching cannot start there.
fn may_match_across(row: usize, filter: &Filter, buffer: &Buffer, host: Host) -> Result<bool> {
    for pattern in filter.patterns().into_iter().filter(|pattern| pattern.most_breaks != Some(0)) {
        let above = row.saturating_sub(pattern.most_breaks.unwrap_or(row))..row;
        let text = host.read(pattern.extent(&above))?;
        let wanted = Wanted { order: Order::Search, groups: 0 };
        let is_as_compiled = pattern.has_tables(&buffer.patterns.tables);
        if !is_as_compiled || Scan::new(pattern, &text, &above.into(), wanted).next(host)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
