//! What a subcommand comes to. The preview shows it, and `reply.rs` turns it into orders for the shim.

use bstr::BString;
use serde::Serialize;

use super::sub::Previous;
use crate::files::{FileSet, Sieve};
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Text};

#[derive(Default)]
pub struct Outcome {
    pub work: Work,
    pub report: Report,
    pub memory: Memory,
}

#[derive(Default)]
pub enum Work {
    #[default]
    None,
    Change(Box<Change>),
    Errand(Errand),
    /// The same command is to run on each file that the values of `files=` name and the sieve keeps.
    Files {
        set: FileSet,
        sieve: Sieve,
        needs_buffers: bool,
    },
}

#[derive(Debug, Clone)]
pub struct Change {
    pub text: Text,
    pub edits: Edits,
    pub shown_as: Shown,
    pub cursor: Cursor,
    /// The rows for `'[` and `']`, if not those that change.
    pub marked: Option<(usize, usize)>,
    pub registers: Vec<Register>,
    /// The edits go on from replacements that were made at prompts.
    pub has_asked: bool,
    /// A real `:s` that makes the same edits, and sooner if they would go line by line.
    pub rival: Option<Errand>,
}

/// How a preview shows edits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Shown {
    Replacement,
    Removal,
    /// The edits only stand for what was found, and are never made.
    Match,
}

#[derive(Debug, Clone)]
pub enum Cursor {
    FollowsItsText,
    Follows(Pos),
    Lands(Landing),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Landing {
    /// Where it is, which may be at the last prompt.
    Stay,
    /// With its text, which the view follows too.
    Follow { cursor: Pos, top_row: usize },
    /// As after `:s`, which began on `first_row`.
    Substituted {
        first_row: usize,
        row: usize,
        /// A bare `:s` stays at the line's end after `$`.
        keeps_line_end: bool,
    },
}

/// What only the editor can do.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Errand {
    /// Go to a line, as a search does.
    Jump {
        row: usize,
        has_wrapped: bool,
    },
    /// A real `:s` with these arguments.
    Substitute {
        first: usize,
        end: usize,
        arguments: BString,
        /// They serve for other short lines too, until the last search or `sub` changes.
        is_reusable: bool,
    },
    List {
        title: BString,
        entries: Vec<(usize, BString)>,
    },
    /// Send the command again, with `is_across`.
    Files,
    Act {
        name: BString,
        count: usize,
    },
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
    /// How `message` came of the tally.
    #[serde(skip)]
    pub words: Option<fn(&Tally) -> String>,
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
#[derive(Debug, Default, Serialize)]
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
    /// What an empty OLD stands for in the turns of a `rename` across files.
    #[serde(skip)]
    pub cursor_name: Option<BString>,
}

impl Change {
    pub fn new(text: Text, edits: Edits, shown_as: Shown) -> Self {
        let cursor = Cursor::FollowsItsText;
        Self {
            text,
            edits,
            shown_as,
            cursor,
            marked: None,
            registers: Vec::new(),
            has_asked: false,
            rival: None,
        }
    }
}

impl From<Change> for Work {
    fn from(change: Change) -> Self {
        Self::Change(Box::new(change))
    }
}

impl From<Errand> for Work {
    fn from(errand: Errand) -> Self {
        Self::Errand(errand)
    }
}

impl Report {
    pub fn quiet(tally: Tally) -> Self {
        Self { tally, ..Self::default() }
    }

    pub fn saying(tally: Tally, words: fn(&Tally) -> String) -> Self {
        Self { message: Some(words(&tally)), words: Some(words), ..Self::quiet(tally) }
    }

    /// Says nothing if there was no match.
    pub fn of_any(tally: Tally, words: fn(&Tally) -> String) -> Self {
        if tally.matches > 0 { Self::saying(tally, words) } else { Self::quiet(tally) }
    }
}

impl Outcome {
    pub fn new(work: impl Into<Work>, report: Report) -> Self {
        Self { work: work.into(), report, memory: Memory::default() }
    }

    pub fn into_change(self) -> Option<Change> {
        if let Work::Change(change) = self.work { Some(*change) } else { None }
    }
}
