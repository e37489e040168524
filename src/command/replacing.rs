//! What `sub` and `rename` share: their flags `c` and `n`, and their reports.

use super::Context;
use super::outcome::{Change, Report, Shown};
use crate::error::{Error, Result};
use crate::substitute::{Replaced, Tally, Targets, count};
use crate::text::Text;
use crate::text::edit::Edits;

impl Context<'_> {
    /// Whether to prompt, given the flag `c`.
    pub(super) fn may_ask(&self, has_flag: bool) -> Result<bool> {
        if has_flag && !self.recipes.is_empty() {
            return Err(Error::usage("the flag `c` cannot be used in a recipe"));
        }
        if let Some(mut carry) = self.carry() {
            carry.asks |= has_flag;
        }
        Ok(has_flag && self.view.is_none() && self.request.turn.is_none_or(|turn| turn.may_ask))
    }
}

/// What the flag `n` comes to.
pub fn counted(context: &mut Context, targets: &mut dyn Targets, text: &Text) -> Result<(Change, Report)> {
    let mut spans = Edits::default();
    let tally = count(targets, context.view.map(|_| &mut spans), context.host)?;
    Ok(shown_matches(text, spans, tally))
}

pub fn shown_matches(text: &Text, spans: Edits, tally: Tally) -> (Change, Report) {
    (Change::new(text.clone(), spans, Shown::Match), Report::of_any(tally, Tally::as_matches))
}

pub fn replaced(result: Replaced, has_asked: bool) -> (Change, Report) {
    let change = Change { has_asked, ..Change::new(result.text, result.edits, Shown::Replacement) };
    (change, Report::of_any(result.tally, Tally::as_substitutions))
}
