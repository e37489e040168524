//! What the pure code may ask of whoever runs it. `lua/whittle/answers.lua` gives the answers.

use std::ops::Range;

use bstr::{BStr, BString};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::text::{Pos, Text};

pub trait Host {
    /// Lines of the buffer. Rows past its end are left out.
    fn read(&mut self, rows: Range<usize>) -> Result<Text>;

    /// Reports that work has come as far as `row`. An error means that it should stop.
    fn reach(&mut self, row: usize) -> Result<()>;

    /// The answer, as msgpack.
    fn answer(&mut self, question: &Question) -> Result<Vec<u8>>;
}

impl dyn Host + '_ {
    pub fn ask<T: DeserializeOwned>(&mut self, question: &Question) -> Result<T> {
        rmp_serde::from_slice(&self.answer(question)?)
            .map_err(|error| Error::Editor(format!("unreadable answer from the editor: {error}")))
    }
}

#[derive(Debug, Serialize)]
#[serde(tag = "name", rename_all = "snake_case")]
pub enum Question<'a> {
    /// Up to `count` pages, from the one that holds `pos` on.
    Pages { pos: Pos, count: usize, backward: bool },
    /// The lines of some runs of rows, joined by line breaks.
    Lines { runs: Vec<(usize, usize)> },
    /// The rows, written to a temporary file.
    Dump { first: usize, end: usize },
    /// What has changed since the engine's copy of the buffer was made; tracking starts anew.
    Changes,
    /// Neovim's complaint about a pattern, or nothing.
    Complaint { pattern: &'a BStr },
    /// Neovim's matches that start in the rows, each with `groups` groups.
    Search {
        pattern: &'a BStr,
        ignore_case: Option<bool>,
        first: usize,
        end: usize,
        every: bool,
        groups: usize,
    },
    /// Later searches look at this text, not at the buffer.
    Draft { text: &'a BStr },
    /// The spans of Neovim's matches in one line.
    Spans { pattern: &'a BStr, text: &'a BStr },
    /// The value of a `\=` expression for a match.
    Evaluate { expression: &'a BStr, pos: Pos, groups: Vec<&'a BStr> },
    /// Asks the user about a replacement, and makes it if they agree.
    Confirm { start: Pos, end: Pos, text: &'a BStr, changes: bool },
    /// Where extmarks start and end in the rows.
    Extmarks { first: usize, end: usize },
    /// The rows that hold anything else that must follow its line.
    Anchors,
}

/// A match of Neovim's, with the text of the whole and of each group.
#[derive(Debug, Deserialize)]
pub struct Found {
    pub pos: Pos,
    pub groups: Vec<BString>,
}

/// Serves a text alone, for work that needs no editor.
impl Host for Text {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        Ok(self.excerpt(rows))
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        Ok(())
    }

    fn answer(&mut self, _question: &Question) -> Result<Vec<u8>> {
        Err(Error::Editor("this needs Neovim".into()))
    }
}
