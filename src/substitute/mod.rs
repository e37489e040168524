//! Replacing: one driver that counts, asks and collects edits, for `sub`, `rename` and `cut`.

mod alternatives;
pub mod choice;
mod evaluate;
pub mod field;
mod imitation;
pub mod matches;
pub mod rename;
pub mod replacement;

use std::ops::Range;

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::host::{Host, Question};
use crate::text::edit::{Edits, Shift};
use crate::text::{Pos, Text, count_breaks};

/// Things to replace, in order and without overlap.
pub trait Targets {
    fn next(&mut self, host: &mut dyn Host) -> Result<Option<(Range<usize>, Pos)>>;

    /// Writes what the last one becomes.
    fn write(&mut self, out: &mut Vec<u8>, host: &mut dyn Host) -> Result<()>;

    /// The last one stays as it is, after all.
    fn decline(&mut self) {}

    /// Whether it counts as on the same line as the one before, if their rows cannot tell.
    fn shares_line(&self) -> Option<bool> {
        None
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub matches: usize,
    pub lines: usize,
    #[serde(skip)]
    last_row: Option<usize>,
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

    pub fn as_matches(&self) -> String {
        self.worded("match", "matches")
    }

    pub fn as_substitutions(&self) -> String {
        self.worded("substitution", "substitutions")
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
pub fn count(targets: &mut dyn Targets, mut spans: Option<&mut Edits>, host: &mut dyn Host) -> Result<Tally> {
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Answer {
    Yes,
    No,
    All,
    Last,
    Quit,
}

#[derive(Debug)]
pub struct Replaced {
    /// The text that `edits` apply to. Replacements that the user confirmed are in it already.
    pub text: Text,
    pub edits: Edits,
    pub tally: Tally,
    pub has_match: bool,
    /// The row of the first replacement, and the row where the last one ends afterwards.
    pub rows: Option<(usize, usize)>,
    pub added_rows: isize,
    /// Whether the last word was the user's, at a prompt.
    pub ends_asking: bool,
}

pub fn replace(
    targets: &mut dyn Targets,
    text: &Text,
    mut asks: bool,
    host: &mut dyn Host,
) -> Result<Replaced> {
    let (bytes, mut new) = (text.bytes(), Vec::new());
    let (mut edits, mut tally, mut rows, mut added_rows) = (Edits::default(), Tally::default(), None, 0);
    let (mut confirmed, mut shift, mut grown, mut has_match) = (Edits::default(), Shift::default(), 0, false);
    while let Some((mut span, pos)) = targets.next(host)? {
        has_match = true;
        // The buffer's last line break cannot go.
        span.end = span.end.min(bytes.len() - 1);
        let old = &bytes[span.clone()];
        new.clear();
        targets.write(&mut new, host).map_err(|error| error.within(format!("line {}", pos.row + 1)))?;

        let mut answer = Answer::Yes;
        if asks {
            let start = shift.moved(pos);
            answer = host.ask(&Question::Confirm {
                start,
                end: start.after(old),
                text: new.as_bstr(),
                changes: new != old,
            })?;
            match answer {
                Answer::Quit => break,
                Answer::No => {
                    targets.decline();
                    continue;
                }
                _ => asks = answer != Answer::All,
            }
            shift.pass(pos, old, &new);
            grown += new.len() as isize - old.len() as isize;
            confirmed.replace(span, &new)?;
        } else {
            edits.replace(
                span.start.saturating_add_signed(grown)..span.end.saturating_add_signed(grown),
                &new,
            )?;
        }
        let end_row = pos.row + count_breaks(old);
        tally.add(pos.row, targets.shares_line());
        added_rows += count_breaks(&new) as isize - (end_row - pos.row) as isize;
        rows = Some((rows.map_or(pos.row, |(first, _)| first), end_row.saturating_add_signed(added_rows)));
        if answer == Answer::Last {
            break;
        }
    }
    let text = if confirmed.is_empty() { text.clone() } else { confirmed.applied(text)? };
    Ok(Replaced { text, edits, tally, has_match, rows, added_rows, ends_asking: asks })
}
