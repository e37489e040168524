//! `find`, which reads outward from the cursor no further than it must.

use std::ops::Range;

use serde::Deserialize;

use super::Context;
use super::arguments::Arguments;
use super::lines::Filter;
use super::outcome::{Landing, Outcome};
use crate::error::Result;
use crate::query::Selection;
use crate::substitute::Tally;

const FIRST_BATCH_ROWS: usize = 256;
const BATCH_GROWTH: usize = 8;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Again {
    count: usize,
    backward: bool,
}

pub fn find(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let filter = Filter::parse(context, arguments)?;
    if context.view.is_some() {
        return filter.highlighted(context);
    }
    let request = context.request;
    let Again { count, backward } = request.again.unwrap_or(Again { count: 1, backward: false });
    let edge = if backward { request.cursor_rows.0 } else { request.cursor_rows.1 }.min(context.rows);
    let (above, below) = (0..edge, edge..context.rows);
    let (ahead, behind) = if backward { (above, below) } else { (below, above) };
    let (ahead, behind) = match context.range.clone() {
        Some(range) => (range, 0..0),
        None => (ahead, if request.wrapscan { behind } else { 0..0 }),
    };

    let mut finder =
        Finder { filter: &filter, backward, wanted: count.max(1), found: Vec::new(), whole: None };
    finder.search(context, ahead)?;
    let found_ahead = finder.found.len();
    finder.search(context, behind.clone())?;
    // With 'wrapscan' a count goes round as often as it takes.
    let index = if behind.is_empty() && !request.wrapscan {
        finder.wanted - 1
    } else {
        (finder.wanted - 1) % finder.found.len().max(1)
    };
    let landing =
        finder.found.get(index).map(|&row| Landing::Found { row, has_wrapped: finder.wanted > found_ahead });

    let is_new = request.again.is_none();
    let is_plain = filter.selection == Selection::default();
    Ok(Outcome {
        search: filter
            .query
            .for_vim(request.patterns.ignorecase)
            .filter(|_| is_new && is_plain)
            .map(Into::into),
        previous_find: is_new.then(|| request.line.clone()),
        failure: landing.is_none().then(|| filter.not_found().to_string()),
        tally: Tally::new(landing.iter().len(), landing.iter().len()),
        landing,
        ..Outcome::default()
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
        if let Some(breaks) =
            self.filter.query.most_breaks().filter(|_| self.filter.selection == Selection::default())
        {
            let first = rows.start.saturating_sub(breaks).max(range.start);
            return Ok(self.filter.select(context, first..rows.end)?.1.split_off(rows.start - first));
        }
        let whole = match &mut self.whole {
            Some(whole) => whole,
            unknown => unknown.insert(self.filter.select(context, range.clone())?.1),
        };
        Ok(whole[rows.start - range.start..rows.end - range.start].to_vec())
    }
}
