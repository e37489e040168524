//! `keep` and `drop`.

use super::common::filter::Filter;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::pattern::Pattern;
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::preview::Shown;
use crate::protocol::reply::Register;
use crate::route::vim_lines;
use crate::substitute::Tally;

struct Delete {
    filter: Filter,
    /// The selected lines stay, and the others go.
    keeps: bool,
}

pub fn keep(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(Delete { filter: Filter::parse(arguments, environment)?, keeps: true }))
}

pub fn drop(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(Delete { filter: Filter::parse(arguments, environment)?, keeps: false }))
}

impl Delete {
    fn deletion(&self, input: &mut Input) -> Result<(Change, Tally)> {
        let selected = self.filter.select(input)?;
        let matches = selected.count();
        let deleted = if self.keeps { selected.inverted() } else { selected };
        let (mut change, mut lines) = deleted.deletion(Shown::Removal)?;
        if !input.scope.left_out.is_empty() {
            change.edits = input.chosen(change.edits, &change.text)?;
            lines = change.edits.by_line(&change.text).count();
        }
        Ok((change, Tally::new(matches, lines)))
    }
}

impl Operation for Delete {
    fn needs(&self) -> Needs {
        Needs { modifiable: true, unmatched_lines: self.keeps, ..self.filter.needs() }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.filter.check(input)?;
        let (change, tally) = self.deletion(input)?;
        let register = self.filter.register.filter(|_| tally.lines > 0).map(|name| {
            let runs =
                change.edits.iter().map(|edit| &change.text.bytes()[edit.span.start..edit.span.end - 1]);
            Register { name, lines: runs.flat_map(vim_lines).collect(), is_removed: true }
        });
        // The change goes with the failure, since other lines than those in scope may yet match.
        let failure = (tally.matches == 0).then(|| self.filter.not_found());
        let summary = Summary { failure, ..Summary::saying(tally, Tally::as_deletions) };
        Ok(Outcome { registers: register.into_iter().collect(), ..Outcome::new(change, summary) })
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        let (change, tally) = self.deletion(input)?;
        Ok(Some(change).filter(|_| tally.matches > 0 || input.scope.rows().len() < input.buffer.rows))
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        if self.filter.is_plain() {
            self.highlights(input)
        } else {
            self.filter.satisfying(input)?.highlighted()
        }
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.filter.prefilter(bytes)
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.filter.patterns()
    }
}
