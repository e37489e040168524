//! What the pure code may ask of whoever runs it: text, answers, leave to go on, and threads.

use std::ops::Range;

use bstr::BStr;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::protocol::command::Target;
use crate::route::Script;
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
}

/// Answers questions. In Neovim, `lua/whittle/read/answers.lua` does.
pub trait Editor: Sync {
    /// The answer, as msgpack.
    fn answer(&self, question: &Question) -> Result<Vec<u8>>;
}

impl dyn Editor + '_ {
    pub fn ask<T: DeserializeOwned>(&self, question: &Question) -> Result<T> {
        rmp_serde::from_slice(&self.answer(question)?)
            .map_err(|error| Error::Editor(format!("unreadable answer from the editor: {error}")))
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
    /// The state of this file's buffer, which is loaded if need be. Later questions are about it.
    Enter {
        target: &'a Target,
        /// Prompts follow, so the user must see it.
        shows: bool,
        /// How many of the files come before it.
        percent: usize,
    },
    /// Later questions are about this buffer again.
    Reenter { target: &'a Target },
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
