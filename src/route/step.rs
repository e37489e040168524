//! The steps in which `lua/whittle/edit` changes a buffer.

use std::ops::Range;

use bstr::{BString, ByteSlice};
use serde::Serialize;

use crate::text::Pos;

/// The most rows that one change may save for undo; `lua/whittle/nvim/undocumented.lua` says why.
pub const MOST_ROWS_PER_CHANGE: usize = 7000;

/// For more, the window leaves diff mode meanwhile, at the price of closing its folds again.
const MOST_COMPARISONS: usize = 20;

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

impl Step {
    pub fn splice(start: Pos, end: Pos, text: &[u8]) -> Self {
        Self::Splice { start, end, lines: lines_of(text) }
    }

    /// The rows that it touches, as they are when it is taken.
    fn rows(&self) -> Range<usize> {
        match *self {
            Self::Splice { start, end, .. } => start.row..end.row + 1,
            Self::Set { ref rows, .. } => rows[0]..rows[rows.len() - 1] + 1,
            Self::Insert { first, .. } => first..first,
            Self::Delete { ref bounds } => bounds[0]..bounds[bounds.len() - 1],
            Self::Join { first, end } | Self::Rewrite { first, end, .. } | Self::Swap { first, end, .. } => {
                first..end
            }
        }
    }

    /// Whether diff mode compares the buffers anew after it.
    fn upsets_diff(&self) -> bool {
        match self {
            Self::Splice { start, end, lines } => lines.len() != end.row + 1 - start.row,
            _ => matches!(self, Self::Insert { .. }),
        }
    }
}

/// The steps of one edit, with what the shim must know of them as a whole.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Script {
    pub steps: Vec<Step>,
    /// No step touches a row before this one, or from `end` on.
    first: usize,
    end: usize,
    /// It does more than delete lines.
    rewrites_lines: bool,
    /// Diff mode would compare the buffers too often.
    leaves_diff_mode: bool,
    /// The step that is taken last stays within one line, so `U` can go back on it.
    suits_line_undo: bool,
}

impl Script {
    pub fn new(steps: Vec<Step>) -> Self {
        let top = steps.first();
        Self {
            first: steps.iter().map(|step| step.rows().start).min().unwrap_or(0),
            end: steps.iter().map(|step| step.rows().end).max().unwrap_or(0),
            rewrites_lines: steps.iter().any(|step| !matches!(step, Step::Delete { .. })),
            leaves_diff_mode: steps.iter().filter(|step| step.upsets_diff()).count() > MOST_COMPARISONS,
            suits_line_undo: matches!(top, Some(Step::Splice { start, end, lines }) if start.row == end.row && lines.len() == 1),
            steps,
        }
    }
}

pub fn lines_of(text: &[u8]) -> Vec<BString> {
    text.split(|&byte| byte == b'\n').map(BString::from).collect()
}

/// Text as Vim's functions take it: a list of lines, with `\n` for NUL.
pub fn vim_lines(text: &[u8]) -> Vec<BString> {
    text.split(|&byte| byte == b'\n').map(|line| line.replace(b"\0", b"\n").into()).collect()
}
