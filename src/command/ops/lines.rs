//! `count` and `yank` with a query, which go by lines and not by matches.

use super::common::filter::Filter;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::*;
use crate::command::syntax::reader::Reader;
use crate::error::Result;
use crate::pattern::Pattern;
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::reply::Register;
use crate::query;
use crate::route::vim_lines;
use crate::substitute::Tally;

struct Lines {
    filter: Filter,
    copies: bool,
}

pub fn count(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    arguments.allowed_options = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP, FILES, HIDDEN];
    Ok(Box::new(Lines { filter: Filter::parse(arguments, environment)?, copies: false }))
}

pub fn yank(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    arguments.allowed_options = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, REG, IN, SKIP, FILES, HIDDEN];
    Ok(Box::new(Lines { filter: Filter::parse(arguments, environment)?, copies: true }))
}

/// Whether a query follows the name. `(` and `!` are delimiters too, and stay so where they are closed as such.
pub fn has_query(arguments: &Arguments, environment: Environment) -> bool {
    let (typed, settings) = (arguments.rest, &environment.request.buffer.patterns);
    let mut reader = Reader::new(typed, settings);
    let start = reader.rest;
    let Ok(delimiter) = reader.delimiter("") else { return false };
    let is_closed = reader.pattern(delimiter).1;
    reader.skip_blanks();
    let is_query = || {
        let query = typed.strip_prefix(b"!").unwrap_or(typed);
        !query::is_bare(query) && query::parse(query, settings, environment.host.editor).is_ok()
    };
    match (start, reader.rest) {
        ([b'/', ..], rest) => matches!(rest.first(), Some(b'&' | b'<' | b'>' | b'=' | b'!')),
        ([b'(' | b'!', ..], []) if is_closed => false,
        ([b'(' | b'!', ..], _) if reader.option_name().is_some() => false,
        // That may be a comment or the next command, or else the middle of a query.
        ([b'(' | b'!', ..], [b'"' | b'|' | b'\n', ..]) => is_query(),
        ([b'(', ..] | [b'!', b'/' | b'"', ..], _) => true,
        ([b'!', ..], _) => typed.starts_with(b"!") || is_query(),
        _ => false,
    }
}

impl Operation for Lines {
    fn needs(&self) -> Needs {
        self.filter.needs()
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.filter.check(input)?;
        let selected = self.filter.select(input)?;
        let summary = Summary::saying(Tally::new(selected.count(), selected.lines()), Tally::as_lines);
        if !self.copies {
            return Ok(Outcome::of(summary));
        } else if summary.tally.lines == 0 {
            return Err(self.filter.not_found());
        }
        let text = &selected.text;
        let spans = text.lines().zip(selected.rows()).filter(|(_, is_selected)| *is_selected);
        let lines = spans.flat_map(|(span, _)| vim_lines(&text.bytes()[span])).collect();
        let register = Register { name: self.filter.register.unwrap_or('"'), lines, is_removed: false };
        Ok(Outcome { registers: vec![register], ..Outcome::of(summary) })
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
