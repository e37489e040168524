//! The sizes past which the engine refuses. `:help whittle-limits` lists the same.

use crate::error::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub amount: &'static str,
    pub most: usize,
}

pub const COMMAND: Limit = Limit { name: "the command's length", amount: "1 MiB", most: 1 << 20 };
pub const PATTERN: Limit = Limit { name: "the pattern's length", amount: "128 KiB", most: 128 << 10 };
pub const EXPANDED: Limit =
    Limit { name: "the unrolled pattern", amount: "1,000,000 items", most: 1_000_000 };
pub const NESTING: Limit = Limit { name: "the nesting of parentheses", amount: "200 levels", most: 200 };
pub const BRACKETS: Limit = Limit { name: "the depth under \\%b", amount: "1000 levels", most: 1000 };
pub const STEPS: Limit = Limit { name: "the backtracking", amount: "300,000,000 steps", most: 300_000_000 };
pub const CHOICES: Limit = Limit { name: "the memory for one match", amount: "1 GiB", most: 1 << 30 };
pub const NAME: Limit = Limit { name: "a name to rename", amount: "16 KiB", most: 16 << 10 };
pub const NAMES: Limit = Limit { name: "the number of names to rename", amount: "1000", most: 1000 };
pub const FIELD: Limit = Limit { name: "a field's value", amount: "64 MiB", most: 64 << 20 };
pub const RESTYLED: Limit = Limit { name: "a text to restyle", amount: "1 MiB", most: 1 << 20 };
pub const KEY: Limit = Limit { name: "what one key types", amount: "64 MiB", most: 64 << 20 };
pub const IDS: Limit = Limit { name: "what id() and tally() hold", amount: "1 GiB", most: 1 << 30 };
pub const GROWTH: Limit = Limit { name: "the new text", amount: "1 GiB", most: 1 << 30 };
pub const GROUPS: Limit =
    Limit { name: "the number of different texts to tally", amount: "1,000,000", most: 1_000_000 };
pub const GROUP_TEXT: Limit =
    Limit { name: "the different texts to tally", amount: "256 MiB", most: 256 << 20 };
pub const FILES: Limit = Limit { name: "the number of files", amount: "200,000", most: 200_000 };
pub const LOADED: Limit = Limit { name: "the number of files to load", amount: "10,000", most: 10_000 };
pub const REVIEWED: Limit = Limit { name: "the number of lines to review", amount: "100,000", most: 100_000 };
pub const REVIEW: Limit = Limit { name: "the review's text", amount: "64 MiB", most: 64 << 20 };
pub const FILE: Limit = Limit { name: "the file's size", amount: "256 MiB", most: 256 << 20 };
pub const BUFFER: Limit = Limit { name: "the text to read", amount: "2 GiB", most: 2 << 30 };

/// For a thread: enough for [`NESTING`], in a debug build too.
pub const STACK_BYTES: usize = 16 << 20;

impl Limit {
    pub fn check(&self, size: usize) -> Result<()> {
        if size > self.most { Err(self.refusal()) } else { Ok(()) }
    }

    pub fn refusal(&self) -> Error {
        Error::OverLimit { name: self.name, amount: self.amount }
    }
}

/// Appends to new text, so that too much of it ends in a refusal rather than an abort.
#[inline]
pub fn append(text: &mut Vec<u8>, more: &[u8]) -> Result<()> {
    if text.capacity() - text.len() < more.len() {
        grow(text, more.len())?;
    }
    match more {
        [byte] => text.push(*byte),
        _ => text.extend_from_slice(more),
    }
    Ok(())
}

#[cold]
fn grow(text: &mut Vec<u8>, more: usize) -> Result<()> {
    GROWTH.check(text.len() + more)?;
    Ok(text.try_reserve_exact((text.len() / 2).min(GROWTH.most - text.len()).max(more).max(64))?)
}
