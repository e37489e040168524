//! `count`, `cut` and `yank`.

use std::ops::Range;
use std::sync::Arc;

use bstr::BString;

use super::common::bare::{Doubtful, parse_pattern};
use super::lines;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::pattern::{Pattern, Refinement, Wanted};
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::preview::Shown;
use crate::protocol::reply::Register;
use crate::route::vim_lines;
use crate::substitute::Tally;
use crate::substitute::choice::{Choice, Search};
use crate::text::Text;
use crate::text::edit::Edits;

struct Gather {
    pattern: Arc<Pattern>,
    choice: Choice,
    doubtful: Option<Doubtful>,
    /// Without one, the matches are only counted.
    register: Option<char>,
    removes: bool,
}

pub fn count(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    if lines::has_query(arguments, environment) {
        return lines::count(arguments, environment);
    }
    Ok(Box::new(Gather { register: None, ..Gather::parse(arguments, environment)? }))
}

pub fn cut(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    Ok(Box::new(Gather { removes: true, ..Gather::parse(arguments, environment)? }))
}

pub fn yank(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    if lines::has_query(arguments, environment) {
        return lines::yank(arguments, environment);
    }
    Ok(Box::new(Gather::parse(arguments, environment)?))
}

/// What is kept of the matches in some lines.
#[derive(Default)]
struct Gathered {
    tally: Tally,
    removals: Edits,
    lines: Vec<BString>,
}

impl Gathered {
    fn remove(&mut self, span: Range<usize>, bytes: &[u8]) -> Result<()> {
        // The buffer's last line break cannot go.
        self.removals.replace(span.start..span.end.min(bytes.len() - 1), b"")
    }
}

impl Gather {
    fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Self> {
        let (pattern, doubtful, options) = parse_pattern(arguments, environment)?;
        let register = Some(options.register.unwrap_or('"'));
        let choice = options.choice(|source| environment.pattern(source, None, &Refinement::default()))?;
        Ok(Self { pattern, choice, doubtful, register, removes: false })
    }

    /// Counts the chosen matches, and hands each to `take`.
    fn gather(
        &self,
        choice: &Choice,
        input: &mut Input,
        take: impl Fn(&mut Gathered, Range<usize>, &[u8]) -> Result<()> + Sync,
    ) -> Result<(Text, Gathered)> {
        let (pattern, choice) = (&input.pattern(&self.pattern)?, &input.choice(choice)?);
        let text = input.host.read(pattern.extent(&input.scope.rows()))?;
        let search = Search { pattern, text: &text, scope: input.scope.clone(), wanted: Wanted::ALL, choice };
        let pieces = search.in_pieces(input.host, |piece, host| {
            let (bytes, mut chosen, mut own) = (piece.text.bytes(), piece.start(host)?, Gathered::default());
            while let Some((span, pos)) = chosen.next(host)? {
                own.tally.add(pos.row, None);
                take(&mut own, span, bytes)?;
            }
            Ok((own, chosen.candidates()))
        })?;
        let mut all = Gathered::default();
        for (piece, candidates) in pieces {
            all.tally = all.tally.then(piece.tally);
            all.removals.extend(&piece.removals)?;
            all.lines.extend(piece.lines);
            input.counters.candidates.add(candidates);
        }
        Ok((text, all))
    }

    fn marked(&self, choice: &Choice, shown_as: Shown, input: &mut Input) -> Result<Option<Change>> {
        let (text, gathered) = self.gather(choice, input, Gathered::remove)?;
        Ok(Some(Change::new(text, gathered.removals, shown_as)))
    }
}

impl Operation for Gather {
    fn needs(&self) -> Needs {
        Needs {
            modifiable: self.removes,
            earlier_lines: self.choice.needs_earlier_lines() || !self.pattern.is_local(),
            later_lines: self.choice.needs_later_lines(),
            ..Needs::default()
        }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.doubtful.as_ref().map_or(Ok(()), |doubtful| doubtful.check(input))?;
        let (text, Gathered { tally, removals, lines }) =
            self.gather(&self.choice, input, |own, span, bytes| {
                if self.register.is_some() {
                    own.lines.extend(vim_lines(&bytes[span.clone()]));
                }
                if self.removes { own.remove(span, bytes) } else { Ok(()) }
            })?;
        if tally.matches == 0 && self.register.is_some() {
            return Err(self.choice.not_found(&self.pattern));
        }
        let register = self.register.map(|name| Register { name, lines, is_removed: self.removes });
        Ok(Outcome {
            change: self.removes.then(|| Change::new(text, removals, Shown::Removal)),
            registers: register.into_iter().collect(),
            ..Outcome::of(Summary::saying(tally, Tally::as_matches))
        })
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.pattern.may_match_in(bytes)
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.marked(&self.choice, if self.removes { Shown::Removal } else { Shown::Match }, input)
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        match self.choice.nth {
            Some(_) => self.marked(&Choice::default(), Shown::Match, input),
            None => self.highlights(input),
        }
    }

    fn patterns(&self) -> Vec<&Pattern> {
        [&*self.pattern].into_iter().chain(self.choice.per.pattern()).collect()
    }
}
