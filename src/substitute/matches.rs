//! The matches of a pattern as things to replace.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::choice::{Chosen, Search};
use super::evaluate::{Counters, Scope};
use super::ledger::Ledger;
use super::replacement::{Needs, Replacement};
use super::{Replaced, Targets, replace};
use crate::error::Result;
use crate::host::{Host, Question};
use crate::limit::append;
use crate::pattern::{Revision, Scan};
use crate::pieces;
use crate::text::Pos;
use crate::word::split::Splitter;

#[derive(Debug)]
pub enum With {
    Replacement(Replacement),
    /// What follows `\=`, for Neovim to evaluate.
    Expression(Vec<u8>),
}

impl With {
    pub fn needs(&self) -> Needs {
        match self {
            Self::Replacement(replacement) => replacement.needs(),
            Self::Expression(_) => Needs { groups: (1 << 10) - 1, order: true, ..Needs::default() },
        }
    }
}

/// Where the fields start in one file.
#[derive(Debug, Default)]
pub struct Start<'a> {
    pub file: &'a [u8],
    /// How many replacements earlier files have, and all files together.
    pub earlier: usize,
    pub total: Option<usize>,
    pub ledger: Ledger,
}

pub struct Matches<'a> {
    chosen: Chosen<'a>,
    with: &'a With,
    /// What `with` gives every match, if it has no groups or fields.
    fixed_text: Option<&'a [u8]>,
    splitter: &'a Splitter,
    /// The matches were counted in the original text, so replacements must not change them.
    is_counted_ahead: bool,
    pos: Pos,
    counters: Counters,
    file: &'a [u8],
    pub ledger: Ledger,
    /// The counters before the last match.
    earlier: Counters,
}

impl<'a> Matches<'a> {
    pub fn new(
        search: &Search<'a>,
        with: &'a With,
        splitter: &'a Splitter,
        start: Start<'a>,
        host: Host,
    ) -> Result<Self> {
        let total = match start.total {
            None if with.needs().total => search.tally(host)?.matches,
            total => total.unwrap_or(0),
        };
        let counters = Counters { total, number: start.earlier, ..Counters::default() };
        let is_counted_ahead = with.needs().total || search.choice.nth.is_some();
        Ok(Self {
            chosen: search.start(host)?,
            with,
            fixed_text: if let With::Replacement(text) = with { text.fixed_text() } else { None },
            splitter,
            is_counted_ahead,
            pos: Pos::default(),
            counters,
            file: start.file,
            ledger: start.ledger,
            earlier: counters,
        })
    }

    fn work_out(&mut self, out: &mut Vec<u8>, host: Host) -> Result<()> {
        let (earlier, line, scan) = (self.counters, self.pos.row + 1, &self.chosen.scan);
        let unit = self.chosen.unit_of(self.pos.row);
        let number_in_unit = if earlier.unit == unit { earlier.number_in_unit + 1 } else { 1 };
        let counters = Counters { number: earlier.number + 1, number_in_unit, unit, line, ..earlier };
        (self.earlier, self.counters) = (earlier, counters);
        self.ledger.go_on();
        match self.with {
            With::Replacement(replacement) => replacement.write(
                &mut Scope {
                    counters,
                    scan,
                    splitter: self.splitter,
                    file: self.file,
                    ledger: &mut self.ledger,
                    host,
                },
                out,
            ),
            With::Expression(expression) => append(out, &evaluated(expression, scan, self.pos, host)?),
        }
    }

    /// See [`Chosen::candidates`].
    pub fn candidates(&self) -> usize {
        self.chosen.candidates()
    }

    pub fn has_matched_past_end(&self) -> bool {
        self.chosen.scan.has_matched_past_end()
    }
}

impl Targets for Matches<'_> {
    #[inline]
    fn next(&mut self, host: Host) -> Result<Option<(Range<usize>, Pos)>> {
        Ok(self.chosen.next(host)?.inspect(|(_, pos)| self.pos = *pos))
    }

    #[inline]
    fn write(&mut self, out: &mut Vec<u8>, host: Host) -> Result<()> {
        match self.fixed_text {
            Some(text) => append(out, text)?,
            None => self.work_out(out, host)?,
        }
        if !self.is_counted_ahead {
            self.chosen.scan.replaced(out);
        }
        Ok(())
    }

    fn allow_revisions(&mut self) -> bool {
        !self.is_counted_ahead && self.chosen.scan.allow_revisions()
    }

    fn revision(&self) -> Revision<'_> {
        self.chosen.scan.revision()
    }

    fn shares_line(&self) -> Option<bool> {
        self.chosen.scan.shares_line()
    }

    fn decline(&mut self) {
        self.counters = self.earlier;
        self.ledger.take_back();
        self.chosen.scan.decline();
    }
}

/// Replaces all matches of a search that is divisible, with a replacement that needs no order.
pub fn replace_in_pieces(
    search: &Search,
    with: &With,
    splitter: &Splitter,
    start: &Start,
    host: Host,
) -> Result<Replaced> {
    let (needs, all, mut counts) = (with.needs(), search.scope.rows(), Vec::new());
    for rows in pieces::of(search.text, &all, host) {
        if (needs.total && start.total.is_none()) || (needs.earlier_matches && rows.end < all.end) {
            counts.push((rows.end, search.within(&rows).tally(host)?.matches));
        }
    }
    let count_before =
        |row| counts.iter().filter(|(end, _)| *end <= row).map(|(_, count)| count).sum::<usize>();
    let total = start.total.or(Some(count_before(all.end)));
    let mut results = search.in_pieces(host, |piece, host| {
        let earlier = start.earlier + count_before(piece.scope.rows().start);
        let start = Start { file: start.file, earlier, total, ..Start::default() };
        replace(&mut Matches::new(piece, with, splitter, start, host)?, piece.text, None, host)
    })?;
    let first = results.remove(0);
    results.into_iter().try_fold(first, Replaced::then)
}

/// `submatch()` works only inside a substitution, so one is staged on a string made of the groups.
fn evaluated(expression: &[u8], scan: &Scan, pos: Pos, host: Host) -> Result<Vec<u8>> {
    let (mut subject, mut pattern) = (BString::default(), String::from("^"));
    for index in 0..=9 {
        // A control character keeps a group's combining marks from joining the one before.
        subject.push(1);
        append(&mut subject, &scan.group(index).replace(b"\0", b"\n"))?;
        let (opening, closing) = if index == 0 { (r"\zs", r"\ze") } else { (r"\(", r"\)") };
        pattern += &format!(r".{opening}.\{{-}}\%{}c{closing}", subject.len() + 1);
    }
    let bytes_after = subject.len() - 1 - scan.group(0).len();
    let question = Question::Evaluate {
        expression: expression.as_bstr(),
        pos,
        subject: subject.as_bstr(),
        pattern: &pattern,
    };
    let result: BString = host.ask(&question)?;
    let value = result.get(1..result.len().saturating_sub(bytes_after)).unwrap_or_default();
    Ok(value.replace(b"\r", b"\n"))
}
