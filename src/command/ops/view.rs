//! `view`. It only says which lines are meant; `run/view` shows them.

use super::common::filter::Filter;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::{AFTER, BEFORE, CONTEXT, Declared, IN, NTH, RECORD, SKIP};
use crate::error::Result;
use crate::pattern::Pattern;
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::page::PageKind;
use crate::protocol::preview::Shown;
use crate::substitute::Tally;

pub const OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP];

struct View {
    filter: Filter,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(View { filter: Filter::parse(arguments, environment)? }))
}

impl Operation for View {
    fn needs(&self) -> Needs {
        self.filter.needs()
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.filter.check(input)?;
        let selected = self.filter.select(input)?;
        Ok(Outcome::of(Summary::quiet(Tally::new(selected.count(), selected.lines()))))
    }

    fn page(&self) -> Option<PageKind> {
        Some(PageKind::View)
    }

    /// As for `keep`, the lines that would be out of sight are struck through.
    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        let selected = self.filter.select(input)?;
        let may_have_any = selected.count() > 0 || input.scope.rows().len() < input.buffer.rows;
        may_have_any.then(|| Ok(selected.inverted().deletion(Shown::Removal)?.0)).transpose()
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        if self.filter.is_plain() {
            self.highlights(input)
        } else {
            self.filter.satisfying(input)?.highlighted()
        }
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.filter.patterns()
    }
}
