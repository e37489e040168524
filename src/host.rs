//! What the pure code may ask of whoever runs it. `lua/whittle/read/answers.lua` gives the answers.

use std::ops::Range;

use bstr::BStr;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::files::Target;
use crate::route::Script;
use crate::text::{Pos, Text};

pub trait Host: Send {
    /// Lines of the buffer. Rows past its end are left out.
    fn read(&mut self, rows: Range<usize>) -> Result<Text>;

    /// Reports that work has come as far as `row`. An error means that it should stop.
    fn reach(&mut self, row: usize) -> Result<()>;

    /// The answer, as msgpack.
    fn answer(&mut self, question: &Question) -> Result<Vec<u8>>;

    /// How many threads should share the work on this much text.
    fn threads_for(&self, _bytes: usize) -> usize {
        1
    }

    /// From now on it is to read another buffer, which has so many rows and bytes.
    fn enter(&mut self, _rows: usize, _bytes: usize) {}

    /// Where a place of the text that it serves is in the editor's buffer. They differ in a recipe.
    fn in_buffer(&mut self, pos: Pos) -> Pos {
        pos
    }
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
    /// A name for a temporary file, if there is a place for one.
    TemporaryPath,
    /// Writes the rows to it.
    Dump { first: usize, end: usize, path: &'a BStr },
    /// What has changed since the engine's copy of the buffer was made; tracking starts anew.
    Changes,
    /// For each code point, 1 or 0 as it matches the atom of a pattern, or else its `charclass()`.
    Characters {
        first: usize,
        end: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        atom: Option<&'a str>,
    },
    /// The cursor, these marks, the Visual area if it is wanted, and what decides screen columns.
    Places { marks: Vec<char>, visual: bool, columns: bool },
    /// How many screen cells a character takes.
    Width { text: &'a BStr },
    /// How many screen cells lie before each of the first `cols` bytes of a row.
    Columns { row: usize, cols: usize },
    /// Whether the last search finds this text as `n` would repeat it, but not as if typed anew.
    ExemptSearch { text: &'a BStr },
    /// What `~` stands for in the built-in `:s`; nothing if it has had no replacement.
    Tilde,
    /// What `substitute()` makes of the subject with this `\=` expression, with the cursor at `pos`.
    Evaluate { expression: &'a BStr, pos: Pos, subject: &'a BStr, pattern: &'a str },
    /// Asks the user about a replacement, and makes it if they agree.
    Confirm { start: Pos, end: Pos, text: &'a BStr, script: Script, last_row: usize },
    /// The buffer's filetype, and whether it has a parser or syntax.
    Highlighting,
    /// What the buffer's parser captures as comments, strings and interpolations on the rows.
    Captures { first: usize, end: usize },
    /// For each place its syntax items from the outermost on, with blanks between; `?` if not known.
    Syntax {
        places: Vec<Pos>,
        /// The syntax is to read every row from this one on, instead of looking back from each place.
        #[serde(skip_serializing_if = "Option::is_none")]
        from: Option<usize>,
    },
    /// The buffer's file on disk, in UTF-8.
    Saved,
    /// The current directory, the loaded buffers, and the files of these lists.
    Files { lists: Vec<&'a BStr> },
    /// The command's request as it is in this file's buffer, which later questions are about.
    Enter {
        target: &'a Target,
        /// Prompts follow, so the user must see it.
        shows: bool,
        /// How many of the files come before it.
        percent: usize,
    },
    /// Fails if one of these buffers cannot be changed and changed back.
    Changeable { targets: Vec<&'a Target> },
    /// Where extmarks start and end in the rows.
    Extmarks { first: usize, end: usize },
    /// Whether there are folds, and a rewrite could leave them alone.
    LockableFolds,
    /// The rows that hold anything else that must follow its line.
    Anchors {
        /// The rows would be rewritten, so that folds have nothing to follow.
        ignores_folds: bool,
    },
}

/// Stops whatever needs an editor.
pub struct Absent;

impl Host for Absent {
    fn read(&mut self, _rows: Range<usize>) -> Result<Text> {
        Err(Error::Stopped)
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        Err(Error::Stopped)
    }

    fn answer(&mut self, _question: &Question) -> Result<Vec<u8>> {
        Err(Error::Stopped)
    }
}

/// Serves a text alone, for work that needs no editor. Letters and digits are its word characters.
impl Host for Text {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        Ok(self.excerpt(rows))
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        Ok(())
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        let Question::Characters { first, end, .. } = *question else {
            return Err(Error::Editor("this needs Neovim".into()));
        };
        let is_word = |code| char::from_u32(code as u32).is_some_and(char::is_alphanumeric);
        let classes: Vec<u8> = (first..end).map(|code| 1 + u8::from(is_word(code))).collect();
        rmp_serde::to_vec(&classes).map_err(|_| Error::OutOfMemory)
    }
}
