//! What `sub` and `rename` share: their flags `c` and `n`, and their reports.

use super::Context;
use super::outcome::{Outcome, Shown};
use crate::error::{Error, Result};
use crate::substitute::{Replaced, Targets, count};
use crate::text::Text;
use crate::text::edit::Edits;

impl Context<'_> {
    /// Whether to prompt, given the flag `c`.
    pub(super) fn may_ask(&self, has_flag: bool) -> Result<bool> {
        if has_flag && !self.recipes.is_empty() {
            return Err(Error::usage("the flag `c` cannot be used in a recipe"));
        }
        Ok(has_flag && self.view.is_none())
    }
}

/// The outcome of the flag `n`.
pub fn counted(context: &mut Context, targets: &mut dyn Targets, text: &Text) -> Result<Outcome> {
    let mut spans = Edits::default();
    let tally = count(targets, context.view.map(|_| &mut spans), context.host)?;
    let report = (tally.matches > 0).then(|| tally.as_matches());
    Ok(Outcome { tally, report, ..Outcome::changing(text.clone(), spans, Shown::Match) })
}

pub fn replaced(result: Replaced, has_asked: bool) -> Outcome {
    let Replaced { text, edits, tally, .. } = result;
    let report = (tally.matches > 0).then(|| tally.as_substitutions());
    Outcome { tally, report, has_asked, ..Outcome::changing(text, edits, Shown::Replacement) }
}
