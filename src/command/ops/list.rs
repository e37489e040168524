//! `list`.

use bstr::ByteSlice;

use super::common::filter::Filter;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::files::entries::shortened;
use crate::pattern::Pattern;
use crate::plan::{Change, Outcome, Summary};
use crate::substitute::Tally;
use crate::text::Pos;

pub struct List {
    pub filter: Filter,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(List { filter: Filter::parse(arguments, environment)? }))
}

impl Operation for List {
    fn needs(&self) -> Needs {
        self.filter.needs()
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.filter.check(input)?;
        let selected = self.filter.select(input)?;
        let text = &selected.text;
        let mut locator = text.locator();
        let rows = text.rows().zip(selected.first_rows()).filter(|(_, is_listed)| *is_listed);
        let entries = rows.map(|(row, _)| {
            let start = locator.offset(Pos::new(row, 0));
            (row, shortened(&text.bytes()[start..text.line_end(start)]).replace(b"\0", b"\n").into())
        });
        let listed: Vec<_> = entries.collect();
        if listed.is_empty() {
            return Err(self.filter.not_found());
        }
        let summary = Summary::quiet(Tally::new(listed.len(), listed.len()));
        Ok(Outcome { listed, ..Outcome::of(summary) })
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.filter.select(input)?.highlighted()
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.filter.satisfying(input)?.highlighted()
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.filter.prefilter(bytes)
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.filter.patterns()
    }
}
