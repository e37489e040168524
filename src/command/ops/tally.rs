//! `tally`. It adds to the counters' groups; `run/tally.rs` shows them.

use super::common::bare::{Doubtful, parse_pattern};
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::{Error, Result};
use crate::group::Grouping;
use crate::pattern::{Pattern, Refinement, Scan, Wanted};
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::page::PageKind;
use crate::protocol::preview::Shown;
use crate::substitute::Tally;
use crate::text::edit::Edits;

pub struct Tallying {
    pub grouping: Grouping,
    doubtful: Option<Doubtful>,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(Tallying::parse(arguments, environment)?))
}

impl Tallying {
    pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Self> {
        if arguments.rest.starts_with(b"!") {
            return Err(arguments.mistake("`tally` takes no `!`; trailing characters"));
        }
        arguments.skip_blanks();
        if !arguments.is_at_end() && arguments.option_name().is_none() {
            let (pattern, doubtful, _) = parse_pattern(arguments, environment)?;
            return Ok(Self { grouping: Grouping::Matches(pattern), doubtful });
        } else if arguments.finish()?.refinement != Refinement::default() {
            return Err(Error::usage("`in=` and `skip=` need a pattern, as in `tally /\\w\\+/ in=comment`"));
        }
        Ok(Self { grouping: Grouping::Shapes, doubtful: None })
    }
}

impl Operation for Tallying {
    fn needs(&self) -> Needs {
        Needs { earlier_lines: self.patterns().iter().any(|pattern| !pattern.is_local()), ..Needs::default() }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.doubtful.as_ref().map_or(Ok(()), |doubtful| doubtful.check(input))?;
        let pattern = self.grouping.pattern().map(|pattern| input.pattern(pattern)).transpose()?;
        let rows = input.scope.rows();
        let text = input.host.read(pattern.as_ref().map_or(rows.clone(), |pattern| pattern.extent(&rows)))?;
        if pattern.is_none() && input.is_empty()? {
            return Ok(Outcome::failed(Error::usage("there are no lines to count")));
        }
        let grouping = pattern.map_or(Grouping::Shapes, Grouping::Matches);
        let (matches, lines) =
            input.counters.groups.add(&grouping, &input.buffer.name, &text, &input.scope, input.host)?;
        match grouping.pattern() {
            Some(pattern) if matches == 0 => Err(Error::NotFound(pattern.source.clone())),
            Some(_) => Ok(Outcome::of(Summary::saying(Tally::new(matches, lines), Tally::as_matches))),
            None => Ok(Outcome::of(Summary::saying(Tally::new(matches, lines), Tally::as_lines))),
        }
    }

    fn page(&self) -> Option<PageKind> {
        Some(PageKind::Tally)
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        let Some(pattern) = self.grouping.pattern() else { return Ok(None) };
        let pattern = input.pattern(pattern)?;
        let text = input.host.read(pattern.extent(&input.scope.rows()))?;
        let (mut scan, mut matches) =
            (Scan::new(&pattern, &text, &input.scope, Wanted::ALL), Edits::default());
        while let Some(span) = scan.next(input.host)? {
            matches.replace(span, b"")?;
        }
        Ok(Some(Change::new(text.clone(), matches, Shown::Match)))
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.patterns().iter().all(|pattern| pattern.may_match_in(bytes))
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.grouping.pattern().map(AsRef::as_ref).into_iter().collect()
    }
}
