//! What `search()` runs: `list`, with the place of the first match on each line.

use std::ops::Range;

use super::common::filter::Filter;
use super::list::List;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::pattern::{Order, Pattern, Scan, Wanted};
use crate::plan::Outcome;
use crate::query;
use crate::text::{Pos, Scope};

struct Search(List);

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(Search(List { filter: Filter::parse(arguments, environment)? })))
}

impl Operation for Search {
    fn needs(&self) -> Needs {
        self.0.needs()
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let outcome = self.0.plan(input)?;
        let rows: Vec<_> = outcome.listed.iter().map(|(row, _)| *row).collect();
        Ok(Outcome { found: self.first_matches(&rows, input)?, ..outcome })
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.0.prefilter(bytes)
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.0.patterns()
    }
}

impl Search {
    /// For each row the first match that starts on it, or else the whole line. The rows are in order.
    fn first_matches(&self, rows: &[usize], input: &Input) -> Result<Vec<Range<Pos>>> {
        let query = self.0.filter.query.with_tables(&input.buffer.patterns.tables, input.host.editor)?;
        let text = &query::read(&query.patterns(), &input.scope.rows(), input.host)?;
        let listed: Scope = rows.iter().map(|&row| row..row + 1).collect();
        let mut firsts: Vec<Option<Range<Pos>>> = vec![None; rows.len()];
        for pattern in query.patterns_that(true) {
            let (scope, order) = if pattern.is_local() {
                (&listed, Order::FirstOfLine)
            } else {
                (&input.scope, Order::Search)
            };
            let (mut scan, mut locator) =
                (Scan::new(pattern, text, scope, Wanted { order, groups: 0 }), text.locator());
            while let Some(span) = scan.next(input.host)? {
                let start = locator.pos(span.start);
                let Ok(index) = rows.binary_search(&start.row) else { continue };
                if firsts[index].as_ref().is_none_or(|first| start < first.start) {
                    // No line follows the last line break.
                    let end =
                        span.end.min(text.bytes().len() - usize::from(text.ends_buffer())).max(span.start);
                    firsts[index] = Some(start..start.after(&text.bytes()[span.start..end]));
                }
            }
        }
        let mut locator = text.locator();
        let mut whole_line = |row| {
            let start = locator.offset(Pos::new(row, 0));
            Pos::new(row, 0)..Pos::new(row, text.line_end(start) - start)
        };
        Ok(rows.iter().zip(firsts).map(|(&row, first)| first.unwrap_or_else(|| whole_line(row))).collect())
    }
}
