//! Works out what a `sub` changes.

use std::ops::Range;

use super::parse::{Body, Flags};
use crate::command::Context;
use crate::command::carry::Counted;
use crate::command::outcome::{Change, Cursor, Landing, Outcome, Report};
use crate::command::replacing::{counted, replaced, shown_matches};
use crate::error::Result;
use crate::pattern::{Order, Pattern, Wanted};
use crate::substitute::choice::{Choice, Search};
use crate::substitute::matches::{Matches, Start, With, replace_in_pieces};
use crate::substitute::{Replaced, replace};
use crate::text::edit::Edits;
use crate::word::split::Splitter;

pub struct Plan<'a> {
    pub body: &'a Body,
    pub flags: &'a Flags,
    pub pattern: &'a Pattern,
    pub with: &'a With,
    pub choice: Choice,
    pub rows: Range<usize>,
    /// By `in=` or `skip=`.
    pub is_refined: bool,
    /// By `~`, the flag `&` or having no pattern.
    pub builds_on_previous: bool,
    pub ends_with_flags: bool,
}

/// With whether anything matched, which a declined match does too.
type Planned = ((Change, Report), bool);

impl Plan<'_> {
    pub fn run(&self, context: &mut Context) -> Result<Outcome> {
        if self.is_for_neovim(context) { self.by_neovim(context) } else { self.by_engine(context) }
    }

    pub(super) fn is_expression(&self) -> bool {
        matches!(self.with, With::Expression(_))
    }

    fn by_engine(&self, context: &mut Context) -> Result<Outcome> {
        let Self { flags, pattern, .. } = *self;
        let needs = self.with.needs();
        let needs_earlier = needs.earlier_matches || self.choice.needs_earlier_lines() || !pattern.is_local();
        let needs_later = needs.total || self.choice.needs_later_lines();
        let rows = context.narrowed(self.rows.clone(), needs_earlier, needs_later);
        let text = context.host.read(pattern.extent(&rows))?;
        context.note_matcher(pattern);

        // A rough preview drops the choice, but still shows every match that it is among.
        let order = if self.choice.nth.is_some() { Order::Every } else { flags.order() };
        let choice = if context.is_rough() { &Choice::default() } else { &self.choice };
        let search =
            Search { pattern, text: &text, rows, wanted: Wanted { order, groups: needs.groups }, choice };
        let choice = &context.choice_among_files(&search)?;
        let search = Search { choice, ..search };
        let splitter = context.splitter()?;
        let has_nothing_to_show =
            context.is_rough() || self.body.replacement.is_none() || self.is_expression();
        let ((change, mut report), has_match) =
            if flags.has(b'n') || (context.view.is_some() && has_nothing_to_show) {
                self.count(context, &search, &splitter)?
            } else {
                self.replace(context, &search, &splitter)?
            };
        report.print = flags.print().filter(|_| report.tally.matches > 0);
        report.failure = (!has_match && !flags.has(b'e')).then(|| choice.not_found(pattern).to_string());
        Ok(Outcome::new(change, report))
    }

    fn landing(&self, first_row: usize, row: usize) -> Cursor {
        Cursor::Lands(Landing::Substituted { first_row, row, keeps_line_end: self.body.is_repeat })
    }

    fn count(&self, context: &mut Context, search: &Search, splitter: &Splitter) -> Result<Planned> {
        let ((mut change, report), is_past_end) = if search.is_divisible() && context.view.is_none() {
            (shown_matches(search.text, Edits::default(), search.tally(context.host)?), false)
        } else {
            let targets = &mut Matches::new(search, self.with, splitter, Start::default(), context.host)?;
            (counted(context, targets, search.text)?, targets.has_matched_past_end())
        };
        let has_match = report.tally.matches > 0 || is_past_end;
        if has_match {
            let row = context.request.cursor.row;
            change.cursor = self.landing(row, row);
            change.marked = Some((self.rows.start, self.rows.end - 1));
        }
        Ok(((change, report), has_match))
    }

    fn start<'a>(&self, context: &mut Context<'a>, search: &Search) -> Result<Start<'a>> {
        let needs_total = context.carry.is_some() && self.with.needs().total;
        let own_total = if needs_total { search.tally(context.host)?.matches } else { 0 };
        Ok(Start {
            file: &context.request.name,
            earlier: context.among_files(Counted::Replaced, 0, false).0,
            total: context.among_files(Counted::Chosen, own_total, needs_total).1,
            ledger: context
                .carry()
                .and_then(|mut carry| carry.ledgers.remove(&context.step))
                .unwrap_or_default(),
        })
    }

    fn replace_in_order(
        &self,
        context: &mut Context,
        search: &Search,
        splitter: &Splitter,
        start: Start,
        asks: bool,
    ) -> Result<Replaced> {
        if asks && !self.is_expression() && context.carry.is_none() {
            // A field that will fail should do so before the first question.
            let start = Start { file: start.file, ..Start::default() };
            let targets = &mut Matches::new(search, self.with, splitter, start, context.host)?;
            replace(targets, search.text, false, context.host)?;
        }
        let targets = &mut Matches::new(search, self.with, splitter, start, context.host)?;
        let result = replace(targets, search.text, asks, context.host)?;
        if let Some(mut carry) = context.carry() {
            carry.ledgers.insert(context.step.clone(), std::mem::take(&mut targets.ledger));
        }
        Ok(Replaced { has_match: result.has_match || targets.has_matched_past_end(), ..result })
    }

    fn replace(&self, context: &mut Context, search: &Search, splitter: &Splitter) -> Result<Planned> {
        let asks = context.may_ask(self.flags.has(b'c'))?;
        let start = self.start(context, search)?;
        let has_threads = context.host.threads_for(search.text.span_of(&search.rows).len()) > 1;
        let result = if has_threads && search.is_divisible() && !asks && !self.with.needs().order {
            replace_in_pieces(search, self.with, splitter, &start, context.host)?
        } else {
            self.replace_in_order(context, search, splitter, start, asks)?
        };
        if let Some(mut carry) = context.carry() {
            carry.add(&context.step, Counted::Replaced, result.tally.matches);
        }
        let has_match = result.has_match;
        let cursor = match result.rows {
            Some((first_row, row)) if !result.ends_asking => self.landing(first_row, row),
            _ => Cursor::Lands(Landing::Stay),
        };
        let last_row = self.rows.end.saturating_add_signed(result.added_rows - 1).max(self.rows.start);
        let marked = result.rows.map(|_| (self.rows.start, last_row));
        let (change, report) = replaced(result, asks);
        let rival = self.rival(context, report.tally);
        Ok(((Change { cursor, marked, rival, ..change }, report), has_match))
    }
}
