//! `find`, which reads outward from the cursor no further than it must.

use std::ops::Range;

use super::common::filter::{Filter, Selected};
use crate::command::counters::Counters;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::{AFTER, BEFORE, CONTEXT, Declared, IN, NTH, RECORD, SKIP};
use crate::error::{Error, Result};
use crate::pattern::Pattern;
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::reply::{Memory, SideEffect};
use crate::substitute::Tally;
use crate::word::Direction;

pub const OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP];

const FIRST_BATCH_ROWS: usize = 256;
const BATCH_GROWTH: usize = 8;

struct Find {
    filter: Filter,
    count: usize,
    backward: bool,
    wraps: bool,
    /// A repeated one goes on from the cursor, whatever range it is given.
    is_repeat: bool,
    memory: Memory,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    let (request, filter) = (environment.request, Filter::parse(arguments, environment)?);
    let search = filter.query.for_vim(request.buffer.patterns.ignorecase).filter(|_| {
        filter.is_plain() && filter.query.patterns().iter().all(|pattern| pattern.lies_anywhere())
    });
    let memory =
        Memory { search: search.map(Into::into), find: Some(request.line.clone()), ..Memory::default() };
    Ok(Box::new(Find {
        filter,
        count: 1,
        backward: false,
        wraps: request.wrapscan,
        is_repeat: false,
        memory,
    }))
}

/// The last `find` again.
pub fn again(count: usize, direction: Direction, environment: Environment) -> Result<Box<dyn Operation>> {
    let request = environment.request;
    let line = request.previous_find.as_ref().ok_or_else(|| Error::usage("no previous :Whittle find"))?;
    let mut arguments = Arguments::new(line, &request.buffer.patterns);
    arguments.take_while(u8::is_ascii_alphabetic);
    arguments.allowed_options = OPTIONS;
    Ok(Box::new(Find {
        filter: Filter::parse(&mut arguments, environment)?,
        count: count.max(1),
        backward: direction == Direction::Backward,
        wraps: request.wrapscan,
        is_repeat: true,
        memory: Memory::default(),
    }))
}

impl Operation for Find {
    fn needs(&self) -> Needs {
        self.filter.needs()
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let buffer = input.buffer;
        if self.is_repeat {
            (input.scope, input.has_range) = ((0..buffer.rows).into(), false);
        }
        self.filter.check(input)?;
        let edge = if self.backward { buffer.cursor_rows.0 } else { buffer.cursor_rows.1 }.min(buffer.rows);
        let (above, below) = (0..edge, edge..buffer.rows);
        let (ahead, behind) = match (input.has_range, self.backward) {
            (true, _) => (input.scope.rows(), 0..0),
            (false, true) => (above, below),
            (false, false) => (below, above),
        };

        let mut finder = Finder { find: self, input, found: Vec::new(), whole: None };
        finder.search(ahead)?;
        let found_ahead = finder.found.len();
        finder.search(if self.wraps { behind } else { 0..0 })?;
        // With 'wrapscan' a count goes round as often as it takes.
        let index = if self.wraps { (self.count - 1) % finder.found.len().max(1) } else { self.count - 1 };
        let &row = finder.found.get(index).ok_or_else(|| self.filter.not_found())?;
        let side_effect = Some(SideEffect::Jump { row, has_wrapped: self.count > found_ahead });
        Ok(Outcome { side_effect, ..Outcome::of(Summary::quiet(Tally::new(1, 1))) })
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.filter.select(input)?.highlighted()
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.filter.satisfying(input)?.highlighted()
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.filter.patterns()
    }

    fn memory(&self) -> Memory {
        self.memory.clone()
    }
}

struct Finder<'a> {
    find: &'a Find,
    input: &'a Input<'a>,
    found: Vec<usize>,
    /// For each row in scope whether it is selected, if that cannot be told from nearby rows.
    whole: Option<Vec<bool>>,
}

impl Finder<'_> {
    fn search(&mut self, mut rows: Range<usize>) -> Result<()> {
        let Find { count, backward, .. } = *self.find;
        let mut size = FIRST_BATCH_ROWS;
        while !rows.is_empty() && self.found.len() < count {
            let len = size.min(rows.len());
            let (batch, rest) = match backward {
                true => (rows.end - len..rows.end, rows.start..rows.end - len),
                false => (rows.start..rows.start + len, rows.start + len..rows.end),
            };
            let selected = self.hits(batch.clone())?;
            let hits = batch.zip(selected).filter(|(_, is_selected)| *is_selected).map(|(row, _)| row);
            let missing = count - self.found.len();
            match backward {
                true => self.found.extend(hits.rev().take(missing)),
                false => self.found.extend(hits.take(missing)),
            }
            (rows, size) = (rest, size.saturating_mul(BATCH_GROWTH));
        }
        Ok(())
    }

    fn hits(&mut self, rows: Range<usize>) -> Result<Vec<bool>> {
        let (filter, range) = (&self.find.filter, self.input.scope.rows());
        if let Some(breaks) = filter.query.most_breaks().filter(|_| filter.is_plain()) {
            let first = rows.start.saturating_sub(breaks).max(range.start);
            return Ok(self.select(first..rows.end)?.rows().split_off(rows.start - first));
        }
        let whole =
            self.whole.take().map_or_else(|| self.select(range.clone()).map(|all| all.first_rows()), Ok)?;
        Ok(self.whole.insert(whole)[rows.start - range.start..rows.end - range.start].to_vec())
    }

    fn select(&self, rows: Range<usize>) -> Result<Selected> {
        let counters = &mut Counters::default();
        self.find.filter.select(&mut Input {
            scope: rows.into(),
            ..Input::whole(self.input.buffer, counters, self.input.host)
        })
    }
}
