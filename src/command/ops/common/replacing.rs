//! What `sub` and `rename` share.

use crate::error::Result;
use crate::host::Host;
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::preview::Shown;
use crate::substitute::{Replaced, Tally, Targets, count};
use crate::text::Text;
use crate::text::edit::Edits;

/// The targets themselves, where there is nothing to replace them with.
pub fn highlighted(targets: &mut dyn Targets, text: &Text, host: Host) -> Result<Option<Change>> {
    let mut spans = Edits::default();
    count(targets, Some(&mut spans), host)?;
    Ok(Some(Change::new(text.clone(), spans, Shown::Match)))
}

pub fn change_of(result: Replaced, has_asked: bool) -> Change {
    Change { has_asked, ..Change::new(result.text, result.edits, Shown::Replacement) }
}

pub fn substituted(change: Change, tally: Tally) -> Outcome {
    Outcome::new(change, Summary::of_any(tally, Tally::as_substitutions))
}
