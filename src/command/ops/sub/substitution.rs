//! Works out what a `sub` changes.

use std::sync::Arc;

use super::builtin::Spelling;
use super::parse::Flags;
use crate::command::operation::{Builtin, DefaultRange, Input, Needs, Operation, splitter};
use crate::command::ops::common::replacing::{change_of, highlighted, substituted};
use crate::error::Result;
use crate::pattern::{Order, Pattern, Wanted};
use crate::plan::{Change, Cursor, Outcome, Summary};
use crate::protocol::preview::Shown;
use crate::protocol::reply::{CursorAfter, Memory};
use crate::substitute::choice::{Choice, Search};
use crate::substitute::matches::{Matches, Start, With, replace_in_pieces};
use crate::substitute::{Replaced, Tally, count, replace};
use crate::text::edit::Edits;
use crate::word::split::Splitter;

pub struct Substitution {
    pub pattern: Arc<Pattern>,
    pub with: With,
    pub flags: Flags,
    pub choice: Choice,
    pub line_count: Option<usize>,
    /// Its delimiter has been typed.
    pub has_replacement: bool,
    /// It is a bare `sub`.
    pub is_repeat: bool,
    /// A bare `sub` without options is most often the start of a longer one, so it has no preview.
    pub is_unfinished: bool,
    pub builtin: Option<Spelling>,
    pub memory: Memory,
}

impl Operation for Substitution {
    fn needs(&self) -> Needs {
        let (fields, replaces) = (self.with.needs(), !self.flags.has(b'n'));
        Needs {
            modifiable: replaces,
            earlier_lines: fields.earlier_matches
                || self.choice.needs_earlier_lines()
                || !self.pattern.is_local(),
            later_lines: fields.total || self.choice.needs_later_lines(),
            prompts: replaces && self.flags.has(b'c'),
            evaluation: matches!(self.with, With::Expression(_)),
            ..Needs::default()
        }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let (mut outcome, has_match) = self.searching(&self.choice, input, |search, splitter, input| {
            if self.flags.has(b'n') {
                self.count(search, splitter, input)
            } else {
                self.replace(search, splitter, input)
            }
        })?;
        let summary = &mut outcome.summary;
        summary.print = self.flags.print().filter(|_| summary.tally.matches > 0);
        summary.failure = (!has_match && !self.flags.has(b'e')).then(|| self.choice.not_found(&self.pattern));
        Ok(outcome)
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.pattern.may_match_in(bytes)
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        match self.needs() {
            Needs { modifiable: true, evaluation: false, .. }
                if self.has_replacement && !self.is_unfinished =>
            {
                Ok(self.plan(input)?.change)
            }
            _ => self.matches(&self.choice, input),
        }
    }

    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.matches(&Choice::default(), input)
    }

    fn default_range(&self) -> DefaultRange {
        if self.pattern.refinement().in_selection {
            DefaultRange::Selection
        } else {
            DefaultRange::CursorLine
        }
    }

    fn line_count(&self) -> Option<usize> {
        self.line_count
    }

    fn patterns(&self) -> Vec<&Pattern> {
        [&*self.pattern].into_iter().chain(self.choice.per.pattern()).collect()
    }

    fn memory(&self) -> Memory {
        self.memory.clone()
    }

    fn builtin(&self) -> Option<Builtin<'_>> {
        self.builtin.as_ref().map(|spelling| Builtin {
            arguments: spelling.arguments.clone(),
            pattern: &self.pattern,
            order: self.flags.order(),
            only_counts: self.flags.has(b'n'),
            is_join: spelling.is_join,
            is_plain: spelling.is_plain,
        })
    }
}

impl Substitution {
    fn searching<T>(
        &self,
        choice: &Choice,
        input: &mut Input,
        work: impl FnOnce(&Search, &Splitter, &mut Input) -> Result<T>,
    ) -> Result<T> {
        let (pattern, choice) = (&input.pattern(&self.pattern)?, &input.choice(choice)?);
        let text = &input.host.read(pattern.extent(&input.scope.rows()))?;
        let order = if self.choice.nth.is_some() { Order::Every } else { self.flags.order() };
        let wanted = Wanted { order, groups: self.with.needs().groups };
        let search = Search { pattern, text, scope: input.scope.clone(), wanted, choice };
        work(&search, &splitter(input.buffer, input.host.editor)?, input)
    }

    fn matches(&self, choice: &Choice, input: &mut Input) -> Result<Option<Change>> {
        if self.is_unfinished {
            return Ok(None);
        }
        self.searching(choice, input, |search, splitter, input| {
            let targets = &mut Matches::new(search, &self.with, splitter, Start::default(), input.host)?;
            highlighted(targets, search.text, input.host)
        })
    }

    fn cursor(&self, first_row: usize, row: usize) -> Cursor {
        Cursor::Placed(CursorAfter::Substituted { first_row, row, keeps_line_end: self.is_repeat })
    }

    /// The flag `n`. It also says whether anything matched.
    fn count(&self, search: &Search, splitter: &Splitter, input: &mut Input) -> Result<(Outcome, bool)> {
        let (tally, is_past_end) = if search.is_divisible() {
            (search.tally(input.host)?, false)
        } else {
            let targets = &mut Matches::new(search, &self.with, splitter, Start::default(), input.host)?;
            let tally = count(targets, None, input.host)?;
            input.counters.candidates.add(targets.candidates());
            (tally, targets.has_matched_past_end())
        };
        let (has_match, rows, row) =
            (tally.matches > 0 || is_past_end, input.scope.rows(), input.buffer.cursor.row);
        // As `:s` does, it adds a jump and sets the marks of a change.
        let change = has_match.then(|| Change {
            cursor: self.cursor(row, row),
            marked: Some((rows.start, rows.end - 1)),
            ..Change::new(search.text.clone(), Edits::default(), Shown::Replacement)
        });
        Ok((Outcome { change, ..Outcome::of(Summary::of_any(tally, Tally::as_matches)) }, has_match))
    }

    /// It also says whether anything matched, which a declined match does too.
    fn replace(&self, search: &Search, splitter: &Splitter, input: &mut Input) -> Result<(Outcome, bool)> {
        let (asks, rows) = (input.prompts.is_some(), input.scope.rows());
        let result = self.replacements(search, splitter, input)?;
        input.counters.replaced.add(result.tally.matches);
        let cursor = match result.rows {
            Some((first_row, row)) if !result.ends_asking => self.cursor(first_row, row),
            _ => Cursor::Placed(CursorAfter::Stay),
        };
        let last_row = rows.end.saturating_add_signed(result.added_rows - 1).max(rows.start);
        let (marked, tally, has_match) =
            (result.rows.map(|_| (rows.start, last_row)), result.tally, result.has_match);
        Ok((substituted(Change { cursor, marked, ..change_of(result, asks) }, tally), has_match))
    }

    fn replacements(&self, search: &Search, splitter: &Splitter, input: &mut Input) -> Result<Replaced> {
        let (fields, host, counters) = (self.with.needs(), input.host, &mut *input.counters);
        let mut start = Start {
            file: &input.buffer.name,
            earlier: counters.replaced.earlier(),
            total: fields.total.then(|| counters.replaced.total()).flatten(),
            ..Start::default()
        };
        let has_threads = (host.threads)(search.text.span_of(&search.scope.rows()).len()) > 1;
        if has_threads && search.is_divisible() && input.prompts.is_none() && !fields.order {
            return replace_in_pieces(search, &self.with, splitter, &start, host);
        }
        start.ledger = std::mem::take(&mut counters.ledger);
        let targets = &mut Matches::new(search, &self.with, splitter, start, host)?;
        let result = replace(targets, search.text, input.prompts.as_deref_mut(), host)?;
        counters.ledger = std::mem::take(&mut targets.ledger);
        counters.candidates.add(targets.candidates());
        Ok(Replaced { has_match: result.has_match || targets.has_matched_past_end(), ..result })
    }
}
