//! The steps in which `lua/whittle/edit` changes a buffer.

use bstr::BString;
use serde::Serialize;

use super::pos::Pos;

/// The steps of one edit, with what the shim must know of them as a whole.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Script {
    pub steps: Vec<Step>,
    /// No step touches a row before this one, or from `end` on.
    pub first: usize,
    pub end: usize,
    /// It does more than delete lines.
    pub rewrites_lines: bool,
    /// Diff mode would compare the buffers too often.
    pub leaves_diff_mode: bool,
    /// The step that is taken last stays within one line, so `U` can go back on it.
    pub suits_line_undo: bool,
}

/// Steps come in the order of the text and are taken from the last to the first, so that each
/// finds its rows where they were.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Step {
    /// Replaces a span, and moves extmarks with their text.
    Splice {
        start: Pos,
        end: Pos,
        lines: Vec<BString>,
    },
    /// Rewrites lines that have no extmarks. A NUL is `\n` here and in `Insert`, as Vim wants it.
    Set {
        rows: Vec<usize>,
        /// Each is ended by a NUL. The shim would take far longer to decode a list.
        lines: BString,
    },
    Insert {
        first: usize,
        lines: Vec<BString>,
    },
    Delete {
        /// For each run of rows in order, its first one and the one after its last.
        bounds: Vec<usize>,
    },
    /// Deletes rows whose text has gone into the row above.
    Join {
        first: usize,
        end: usize,
    },
    /// Replaces rows that nothing but folds is tied to with the lines of a file, one for one. It is
    /// slower than a swap, but undo takes it for a change within lines too.
    Rewrite {
        first: usize,
        end: usize,
        path: BString,
    },
    /// Replaces rows that nothing is tied to with the `rows` lines of a file. An empty line comes
    /// before them, since `:read` would drop a byte order mark from the first.
    Swap {
        first: usize,
        end: usize,
        path: BString,
        rows: usize,
        /// Where the new rows start once all steps are taken.
        new_first: usize,
        /// As msgpack, four numbers for each hunk that adds or removes rows: where it starts and how
        /// many rows it has, before and after. They count from `first` and from `new_first`.
        resized: BString,
    },
}
