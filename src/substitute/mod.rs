//! Replacing: one driver that counts, asks and collects edits, for `sub`, `rename` and `cut`.

mod alternatives;
pub mod choice;
mod evaluate;
pub mod field;
mod format;
mod imitation;
pub mod ledger;
pub mod listed;
pub mod matches;
mod number;
pub mod per;
pub mod rename;
mod replace;
pub mod replacement;
mod revise;

use std::ops::Range;

pub use self::replace::{Consent, Prompts, Replaced, replace};
use crate::error::Result;
use crate::host::Host;
use crate::pattern::Revision;
pub use crate::protocol::reply::Tally;
use crate::text::Pos;
use crate::text::edit::Edits;

/// Things to replace, in order and without overlap.
pub trait Targets {
    fn next(&mut self, host: Host) -> Result<Option<(Range<usize>, Pos)>>;

    /// Writes what the last one becomes.
    fn write(&mut self, out: &mut Vec<u8>, host: Host) -> Result<()>;

    /// The last one stays as it is, after all.
    fn decline(&mut self) {}

    /// Lets one reach back into what was replaced before it. Says whether any could.
    fn allow_revisions(&mut self) -> bool {
        false
    }

    fn revision(&self) -> Revision<'_> {
        Revision::default()
    }

    /// Whether it counts as on the same line as the one before, if their rows cannot tell.
    fn shares_line(&self) -> Option<bool> {
        None
    }
}

impl Tally {
    pub fn new(matches: usize, lines: usize) -> Self {
        Self { matches, lines, last_row: None }
    }

    /// Counts a match that starts on `row`. `shares_line` overrules what the rows say.
    pub fn add(&mut self, row: usize, shares_line: Option<bool>) {
        let is_same_row = self.last_row.replace(row) == Some(row);
        self.lines += usize::from(self.matches == 0 || !shares_line.unwrap_or(is_same_row));
        self.matches += 1;
    }

    /// With those of later lines.
    pub fn then(self, later: Self) -> Self {
        Self::new(self.matches + later.matches, self.lines + later.lines)
    }

    pub fn as_matches(&self) -> String {
        self.worded("match", "matches")
    }

    pub fn as_substitutions(&self) -> String {
        self.worded("substitution", "substitutions")
    }

    pub fn as_lines(&self) -> String {
        format!("{} line{}", self.lines, if self.lines == 1 { "" } else { "s" })
    }

    pub fn as_deletions(&self) -> String {
        if self.lines == 1 { "1 line less".into() } else { format!("{} fewer lines", self.lines) }
    }

    fn worded(&self, one: &str, many: &str) -> String {
        let Self { matches, lines, .. } = *self;
        format!(
            "{matches} {} on {lines} line{}",
            if matches == 1 { one } else { many },
            if lines == 1 { "" } else { "s" }
        )
    }
}

/// Counts the targets. `spans`, if given, gets an edit for each, for a preview to mark.
pub fn count(targets: &mut dyn Targets, mut spans: Option<&mut Edits>, host: Host) -> Result<Tally> {
    let mut tally = Tally::default();
    while let Some((span, pos)) = targets.next(host)? {
        tally.add(pos.row, None);
        match &mut spans {
            Some(spans) => spans.replace(span, b"")?,
            None => targets.decline(),
        }
    }
    Ok(tally)
}
