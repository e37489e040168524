//! `find`, which reads outward from the cursor no further than it must.

use std::ops::Range;

use super::Context;
use super::arguments::Arguments;
use super::filter::Filter;
use super::lines::highlighted;
use super::outcome::{Errand, Memory, Outcome, Report, Work};
use crate::error::{Error, Result};
use crate::substitute::Tally;
use crate::word::Direction;

const FIRST_BATCH_ROWS: usize = 256;
const BATCH_GROWTH: usize = 8;

pub fn find(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let filter = Filter::parse(context, arguments)?;
    if context.view.is_some() {
        return highlighted(filter.select_range(context)?);
    }
    let request = context.request;
    let search = filter.query.for_vim(request.patterns.ignorecase).filter(|_| {
        filter.is_plain() && filter.query.patterns().iter().all(|pattern| pattern.lies_anywhere())
    });
    let memory =
        Memory { search: search.map(Into::into), find: Some(request.line.clone()), ..Memory::default() };
    Ok(Outcome { memory, ..jump(context, &filter, 1, false)? })
}

/// Repeats the last `find`, which goes on from the cursor whatever its range was.
pub fn again(context: &mut Context, count: usize, direction: Direction) -> Result<Outcome> {
    let line =
        context.request.previous_find.as_ref().ok_or_else(|| Error::usage("no previous :Whittle find"))?;
    let mut arguments = Arguments::new(line, &context.request.patterns);
    arguments.subcommand()?;
    context.range = None;
    let filter = Filter::parse(context, &mut arguments)?;
    jump(context, &filter, count, direction == Direction::Backward)
}

fn jump(context: &mut Context, filter: &Filter, count: usize, backward: bool) -> Result<Outcome> {
    let request = context.request;
    let edge = if backward { request.cursor_rows.0 } else { request.cursor_rows.1 }.min(context.rows);
    let (above, below) = (0..edge, edge..context.rows);
    let (ahead, behind) = if backward { (above, below) } else { (below, above) };
    let (ahead, behind) = match context.range.clone() {
        Some(range) => (range, 0..0),
        None => (ahead, if request.wrapscan { behind } else { 0..0 }),
    };

    let mut finder = Finder { filter, backward, wanted: count.max(1), found: Vec::new(), whole: None };
    finder.search(context, ahead)?;
    let found_ahead = finder.found.len();
    finder.search(context, behind.clone())?;
    // With 'wrapscan' a count goes round as often as it takes.
    let index = if behind.is_empty() && !request.wrapscan {
        finder.wanted - 1
    } else {
        (finder.wanted - 1) % finder.found.len().max(1)
    };
    Ok(match finder.found.get(index) {
        Some(&row) => Outcome::new(
            Errand::Jump { row, has_wrapped: finder.wanted > found_ahead },
            Report::quiet(Tally::new(1, 1)),
        ),
        None => Outcome::new(
            Work::None,
            Report { failure: Some(filter.not_found().to_string()), ..Report::default() },
        ),
    })
}

struct Finder<'a> {
    filter: &'a Filter,
    backward: bool,
    wanted: usize,
    found: Vec<usize>,
    /// For each row of the range whether it is selected, if that cannot be told from nearby rows.
    whole: Option<Vec<bool>>,
}

impl Finder<'_> {
    fn search(&mut self, context: &mut Context, mut rows: Range<usize>) -> Result<()> {
        let mut size = FIRST_BATCH_ROWS;
        while !rows.is_empty() && self.found.len() < self.wanted {
            let len = size.min(rows.len());
            let (batch, rest) = match self.backward {
                true => (rows.end - len..rows.end, rows.start..rows.end - len),
                false => (rows.start..rows.start + len, rows.start + len..rows.end),
            };
            let selected = self.select(context, batch.clone())?;
            let hits = batch.zip(selected).filter(|(_, is_selected)| *is_selected).map(|(row, _)| row);
            let missing = self.wanted - self.found.len();
            match self.backward {
                true => self.found.extend(hits.rev().take(missing)),
                false => self.found.extend(hits.take(missing)),
            }
            (rows, size) = (rest, size.saturating_mul(BATCH_GROWTH));
        }
        Ok(())
    }

    fn select(&mut self, context: &mut Context, rows: Range<usize>) -> Result<Vec<bool>> {
        let range = context.rows();
        if let Some(breaks) = self.filter.query.most_breaks().filter(|_| self.filter.is_plain()) {
            let first = rows.start.saturating_sub(breaks).max(range.start);
            return Ok(self.filter.select(context, first..rows.end)?.rows().split_off(rows.start - first));
        }
        let whole = match &mut self.whole {
            Some(whole) => whole,
            unknown => unknown.insert(self.filter.select(context, range.clone())?.first_rows()),
        };
        Ok(whole[rows.start - range.start..rows.end - range.start].to_vec())
    }
}
