//! Regions by Vim's syntax, which can be asked only one place at a time.

use bstr::{BString, ByteSlice};

use super::kind::Region;
use crate::error::Result;
use crate::host::{Host, Question};
use crate::text::Pos;

/// About 30 ms of the editor's time, between which it looks for CTRL-C.
const PLACES_PER_QUESTION: usize = 200;

/// What the editor gives for a place past 'synmaxcol'.
const UNKNOWN: &[u8] = b"?";

pub struct Syntax {
    /// How many rows the syntax has followed from the top of the text, if it is to.
    followed: Option<usize>,
    /// An interpolation counts as the string around it, since a guess by names may be wrong.
    ignores_interpolations: bool,
}

impl Syntax {
    /// Right however long a string is, for the time that it takes to highlight all lines above.
    pub fn from_top() -> Self {
        Self { followed: Some(0), ignores_interpolations: false }
    }

    /// As on the screen, for which the syntax looks back only so far.
    pub fn as_shown() -> Self {
        Self { followed: None, ignores_interpolations: false }
    }

    pub fn without_interpolations(self) -> Self {
        Self { ignores_interpolations: true, ..self }
    }

    pub fn at(&mut self, mut places: &[Pos], host: Host) -> Result<Vec<Option<Region>>> {
        let mut regions = Vec::new();
        while !places.is_empty() {
            let last_row = self.followed.map_or(usize::MAX, |row| row + PLACES_PER_QUESTION);
            let batch;
            (batch, places) = places
                .split_at(places.partition_point(|place| place.row <= last_row).min(PLACES_PER_QUESTION));
            if batch.is_empty() {
                self.ask(&[Pos::new(last_row, 0)], host)?;
            } else {
                let stacks = self.ask(batch, host)?;
                regions.extend(stacks.iter().map(|stack| (stack != UNKNOWN).then(|| self.of_stack(stack))));
            }
        }
        Ok(regions)
    }

    fn ask(&mut self, places: &[Pos], host: Host) -> Result<Vec<BString>> {
        host.reach(places[0].row)?;
        let from = self.followed;
        self.followed = from.and(places.last()).map(|place| place.row + 1);
        host.ask(&Question::Syntax { places: places.into(), from })
    }

    fn of_stack(&self, stack: &[u8]) -> Region {
        let stack = stack.to_lowercase();
        let regions = stack.split_str(" ").filter_map(of_item);
        regions
            .filter(|&region| !self.ignores_interpolations || region != Region::Code)
            .fold(Region::Code, Region::around)
    }
}

/// `names` are an item's own and those that it links to, with `>` between.
fn of_item(names: &[u8]) -> Option<Region> {
    let own = names.split_str(">").next()?;
    let links_to = |group: &str| names.split_str(">").any(|name| name == group.as_bytes());
    let has = |parts: &[&str]| parts.iter().any(|part| own.contains_str(part));
    let is_quoted = ["string", "quote", "quotes", "stringdelimiter"].iter().any(|end| own.ends_with_str(end));
    if has(&["interpolation", "substitution", "scriptembed", "commandsub", "shderef"]) {
        Some(Region::Code)
    } else if links_to("comment") || own.ends_with(b"comment") {
        Some(Region::Comment)
    } else if links_to("string")
        || links_to("character")
        || has(&["heredoc", "nowdoc"])
        || (is_quoted && !has(&["blockquote"]))
    {
        Some(Region::String)
    } else {
        None
    }
}
