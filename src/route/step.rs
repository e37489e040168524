//! Makes the steps of a script, and works out what the shim must know of them as a whole.

use std::ops::Range;

use bstr::{BString, ByteSlice};

pub use crate::protocol::script::{Script, Step};
use crate::text::Pos;

/// The most rows that one change may save for undo; `lua/whittle/nvim/undocumented.lua` says why.
pub const MOST_ROWS_PER_CHANGE: usize = 7000;

/// For more, the window leaves diff mode meanwhile, at the price of closing its folds again.
const MOST_COMPARISONS: usize = 20;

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
