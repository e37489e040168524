//! What the shim is to do for a command; `lua/whittle/command/outcome.lua` does it.

use bstr::BString;
use serde::Serialize;

use super::command::{Previous, Target};
use super::page::{PageKind, PageUpdate, TallyGroup};
use super::pos::Pos;
use super::script::Script;

#[derive(Debug, Default, Serialize)]
#[serde(rename = "CommandReply")]
pub struct Reply {
    /// Of the current buffer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edit: Option<Editing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side_effect: Option<SideEffect>,
    /// With `files=`.
    pub files: Vec<FileReply>,
    /// With `paths=yes`. They come after the edits.
    pub renames: Vec<Rename>,
    /// For a request about a page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<PageUpdate>,
    /// For `execute("tally")`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<TallyGroup>>,
    pub registers: Vec<Register>,
    pub report: Report,
    pub memory: Memory,
    /// For `:verbose`.
    pub notes: Vec<String>,
    /// The Ex command after a `|`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest: Option<BString>,
}

#[derive(Debug, Serialize)]
pub struct Editing {
    pub script: Script,
    pub cursor: CursorAfter,
    /// The rows for `'[` and `']`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marked: Option<(usize, usize)>,
    /// The script goes on from replacements that were made at prompts.
    pub has_asked: bool,
}

/// Where the cursor is after an edit.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum CursorAfter {
    /// Where it is, which may be at the last prompt.
    Stay,
    /// With its text, which the view follows too.
    Follow { pos: Pos, top_row: usize },
    /// As after `:s`, which began on `first_row`.
    Substituted {
        first_row: usize,
        row: usize,
        /// A bare `:s` stays at the line's end after `$`.
        keeps_line_end: bool,
    },
}

/// What is to be done in one file of several.
#[derive(Debug, Serialize)]
pub struct FileReply {
    pub target: Target,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edit: Option<Editing>,
    /// For the quickfix list: where lines are once the edit is made.
    pub places: Vec<Pos>,
    /// The text of each of those lines, if they are only listed.
    pub texts: Vec<BString>,
    /// Of the text that was listed, if no buffer will keep the entries on their lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
}

/// One step in moving files and folders. The paths are absolute.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Rename {
    pub from: BString,
    pub to: BString,
    /// Only a buffer had this name when the step was planned.
    pub may_be_missing: bool,
}

/// What only the editor can do.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum SideEffect {
    /// Go to a line, as a search does.
    Jump { row: usize, has_wrapped: bool },
    /// A real `:s` with these arguments.
    Substitute {
        first: usize,
        end: usize,
        arguments: BString,
        /// They serve for other short lines too, until the last search or `sub` changes.
        is_reusable: bool,
    },
    /// Fill the location list and open it.
    List { title: BString, entries: Vec<(usize, BString)> },
    /// Open a review of the command.
    Review { is_across: bool },
    /// Open the page that the command is for.
    Page {
        page: PageKind,
        /// The first row and the one after the last, unless it is for all.
        #[serde(skip_serializing_if = "Option::is_none")]
        rows: Option<(usize, usize)>,
    },
    /// Open a view of the lines that a row of a tally stands for.
    ViewGroup { keys: Vec<BString>, text: BString },
    /// Show this place in a window other than the page's.
    Visit { target: Target, pos: Pos },
    /// Write this to the file that the user has named.
    Write { bytes: BString },
    /// Do what a key does.
    Act { name: BString, count: usize },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Register {
    pub name: char,
    pub lines: Vec<BString>,
    /// The text was deleted, not copied.
    pub is_removed: bool,
}

/// What the user is told.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    pub tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The flags with which to print the cursor line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub print: Option<String>,
    /// An error after which the rest still counts: the search is set, and `:silent!` goes on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}

/// What the editor keeps for later commands.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Memory {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<BString>,
    /// What `~` is to be for the built-in `:s`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tilde: Option<BString>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sub: Option<Previous>,
    /// The command line, for `find-next`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub find: Option<BString>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub matches: usize,
    pub lines: usize,
    #[serde(skip)]
    pub last_row: Option<usize>,
}
