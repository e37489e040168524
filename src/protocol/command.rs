//! What the shim says of a command, of buffers and of files.

use bstr::BString;
use serde::{Deserialize, Serialize};

use super::pos::Pos;
use super::settings::{Blanks, Refinement, Settings, Words};

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, rename = "CommandRequest")]
pub struct Request {
    /// What follows `:Whittle`.
    pub line: BString,
    /// The first row and the one after the last, if a range was given.
    pub range: Option<(usize, usize)>,
    /// The current one.
    pub buffer: Buffer,
    pub recipes: Vec<(BString, Vec<BString>)>,
    pub gdefault: bool,
    pub wrapscan: bool,
    pub verbose: bool,
    pub previous_sub: Option<Previous>,
    /// The command line of the last `find`.
    pub previous_find: Option<BString>,
    /// Only if the lines are short.
    pub given: Option<Given>,
    /// It runs under `:global`, whose report may count what a real `:s` changes.
    pub may_join_global: bool,
}

/// All of a buffer that a command may depend on, but for its text.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct Buffer {
    pub number: i64,
    /// The path of its file from the current directory.
    pub name: BString,
    pub rows: usize,
    pub bytes: usize,
    /// 'modifiable' is off.
    pub is_locked: bool,
    pub is_modified: bool,
    /// Saving it puts no line break after its last line.
    pub lacks_final_newline: bool,
    pub cursor: Pos,
    /// The cursor's row and the next, or those of the closed fold around it.
    pub cursor_rows: (usize, usize),
    pub top_row: usize,
    pub patterns: Settings,
    pub words: Words,
    pub blanks: Blanks,
}

/// The lines of the range or of the cursor, and where extmarks start and end on them and the next.
#[derive(Debug, Clone, Deserialize)]
pub struct Given {
    pub lines: BString,
    pub extmarks: Vec<Pos>,
}

/// What one `sub` leaves for the next.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Previous {
    /// From the first delimiter to the end of the replacement, as typed.
    pub typed: BString,
    /// Its pattern, also if that was left empty.
    pub pattern: BString,
    /// What `~` stands for.
    pub replacement: BString,
    /// The flags that were in effect, as they are typed without 'gdefault'.
    pub flags: BString,
    pub refinement: Refinement,
}

/// Asks what `tidy` would remove from some runs of rows.
#[derive(Debug, Deserialize)]
pub struct SurplusRequest {
    pub buffer: Buffer,
    pub runs: Vec<(usize, usize)>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct CompletionRequest {
    /// What stands between `:Whittle` and the cursor.
    pub line: BString,
    pub recipes: Vec<BString>,
    pub directory: BString,
}

/// A file or a buffer.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Target {
    /// Absolute; empty for a buffer without a name.
    pub path: BString,
    /// From the current directory.
    pub name: BString,
    /// If it is loaded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<i64>,
}
