//! What the pure code may ask of whoever runs it: text, answers, leave to go on, and threads.

use std::ops::Range;

use serde::de::DeserializeOwned;

pub use crate::editor::Editor;
use crate::error::{Error, Result};
pub use crate::protocol::question::Question;
use crate::text::{Pos, Text};

/// The lines of one buffer or file.
pub trait Source: Sync {
    /// Rows past the end are left out.
    fn read(&self, rows: Range<usize>) -> Result<Text>;

    /// Fails with [`Error::Stale`] if what it has served of these rows is not what the buffer holds.
    fn verify(&self, _runs: &[Range<usize>]) -> Result<()> {
        Ok(())
    }

    /// Where a place of the text that it serves is in the editor's buffer. They differ in a recipe.
    fn in_buffer(&self, pos: Pos) -> Pos {
        pos
    }

    /// Whether `files=` took it. Then it may be anything if it has no filetype, and not just plain text.
    fn is_among_files(&self) -> bool {
        false
    }
}

/// Hears how far work has come, and may cancel it.
pub trait Progress: Sync {
    /// Reports that work has come as far as `row`. An error means that it should stop.
    fn reach(&self, row: usize) -> Result<()>;
}

/// All four together, for code that needs several. Any one can be replaced with `Host { source, ..host }`.
#[derive(Clone, Copy)]
pub struct Host<'a> {
    pub source: &'a dyn Source,
    pub editor: &'a dyn Editor,
    pub progress: &'a dyn Progress,
    /// How many threads should share the work on so many bytes.
    pub threads: fn(usize) -> usize,
}

impl<'a> Host<'a> {
    /// Stops whatever needs text or an editor.
    pub const ABSENT: Self = Self { source: &Absent, editor: &Absent, progress: &Absent, threads: |_| 1 };

    /// Serves a text without Neovim. Letters and digits are its word characters.
    pub fn of(text: &'a Text) -> Self {
        Self { source: text, editor: &Standalone, progress: &Standalone, ..Self::ABSENT }
    }

    pub fn read(self, rows: Range<usize>) -> Result<Text> {
        self.source.read(rows)
    }

    pub fn in_buffer(self, pos: Pos) -> Pos {
        self.source.in_buffer(pos)
    }

    pub fn ask<T: DeserializeOwned>(self, question: &Question) -> Result<T> {
        self.editor.ask(question)
    }

    pub fn reach(self, row: usize) -> Result<()> {
        self.progress.reach(row)
    }
}

impl Source for Text {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        Ok(self.excerpt(rows))
    }
}

struct Absent;

impl Source for Absent {
    fn read(&self, _rows: Range<usize>) -> Result<Text> {
        Err(Error::Stopped)
    }
}

impl Editor for Absent {
    fn answer(&self, _question: &Question) -> Result<Vec<u8>> {
        Err(Error::Stopped)
    }
}

impl Progress for Absent {
    fn reach(&self, _row: usize) -> Result<()> {
        Err(Error::Stopped)
    }
}

struct Standalone;

impl Editor for Standalone {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        let Question::Characters { first, end, .. } = *question else {
            return Err(Error::Editor("this needs Neovim".into()));
        };
        let is_word = |code| char::from_u32(code as u32).is_some_and(char::is_alphanumeric);
        let classes: Vec<u8> = (first..end).map(|code| 1 + u8::from(is_word(code))).collect();
        rmp_serde::to_vec(&classes).map_err(|_| Error::OutOfMemory)
    }
}

impl Progress for Standalone {
    fn reach(&self, _row: usize) -> Result<()> {
        Ok(())
    }
}
