//! A command with `files=`, as its subcommand sees it: first it only says which files it may concern,
//! and then `tour.rs` runs it in each.

use std::cell::{RefCell, RefMut};

use super::Context;
use super::carry::{Carry, Counted};
use super::options::Options;
use super::outcome::{Outcome, Report, Work};
use crate::error::{Error, Result};
use crate::files::Sieve;
use crate::pattern::{Pattern, Wanted};
use crate::substitute::choice::{Choice, Search};

/// One file's turn.
#[derive(Debug, Clone, Copy, Default)]
pub struct Turn {
    /// It is for some of the file's rows.
    pub is_part: bool,
    /// Otherwise the flag `c` is only noted.
    pub may_ask: bool,
}

pub fn sieve_of(pattern: &std::sync::Arc<Pattern>) -> Sieve {
    let pattern = pattern.clone();
    Box::new(move |bytes| pattern.may_match_in(bytes))
}

impl Context<'_> {
    /// The outcome that stands for a command with `files=`, unless this is already one file's turn.
    pub(super) fn fan_out(
        &mut self,
        options: &Options,
        sieve: impl FnOnce() -> Sieve,
    ) -> Result<Option<Outcome>> {
        if !options.files.values.is_empty() && !self.recipes.is_empty() {
            return Err(Error::usage("`files=` goes after `run`, not in a step"));
        } else if (options.files.values.is_empty() && !self.is_sieving) || self.request.turn.is_some() {
            return Ok(None);
        } else if self.request.range.is_some() {
            return Err(Error::usage("`files=` takes whole files, not a range"));
        }
        let needs_buffers = !options.refinement.regions.is_empty();
        let work = Work::Files { set: options.files.clone(), sieve: sieve(), needs_buffers };
        Ok(Some(Outcome::new(work, Report::default())))
    }

    pub(super) fn carry(&self) -> Option<RefMut<'_, Carry>> {
        self.carry.map(RefCell::borrow_mut)
    }

    /// Adds this file's count, and gives that of the earlier files, and of all if that is needed and known.
    pub(super) fn among_files(
        &self,
        what: Counted,
        count: usize,
        needs_total: bool,
    ) -> (usize, Option<usize>) {
        let Some(mut carry) = self.carry() else { return (0, None) };
        (carry.add(&self.step, what, count), needs_total.then(|| carry.total(&self.step, what)).flatten())
    }

    /// The search's choice, with `nth=` going on from the earlier files.
    pub(super) fn choice_among_files(&mut self, search: &Search) -> Result<Choice> {
        let choice = search.choice.clone();
        if self.carry.is_none() || !choice.needs_earlier_lines() {
            return Ok(choice);
        }
        let all = Search { choice: &Choice::default(), wanted: Wanted::ALL, ..search.clone() };
        let count = all.tally(self.host)?.matches;
        let (earlier, total) = self.among_files(Counted::Candidates, count, choice.needs_later_lines());
        Ok(Choice { earlier, total, ..choice })
    }
}
