//! What the engine asks the editor while it works. `lua/whittle/read/answers.lua` answers.

use bstr::BStr;
use serde::Serialize;

use super::command::Target;
use super::pos::Pos;
use super::script::Script;

#[derive(Debug, Serialize)]
#[serde(tag = "name", rename_all = "snake_case")]
pub enum Question<'a> {
    /// Up to `count` pages, from the one that holds `pos` on.
    Pages { pos: Pos, count: usize, backward: bool },
    /// The lines of some runs of rows, joined by line breaks.
    Lines { runs: Vec<(usize, usize)> },
    /// A name for a temporary file, if there is a place for one.
    TemporaryPath,
    /// Overwrites the start of a file with about `bytes` of the rows, as Neovim keeps them in memory: each
    /// line ends with a NUL, and has `\n` for a NUL of the text.
    Slice { first: usize, end: usize, bytes: usize, path: &'a BStr },
    /// Has `:write` put the rows into a file.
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
    /// Says what follows `|`. Under `:silent!` that runs even if a later answer fails.
    NextCommand { text: &'a BStr },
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
