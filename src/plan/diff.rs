//! A change as old lines and the new ones that they become.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::outcome::Change;
use crate::text::{Pos, count_breaks};

/// How many unchanged lines a diff shows around a change.
pub const CONTEXT_ROWS: usize = 3;

/// One line that changes, or several that an edit ties together.
#[derive(Debug)]
pub struct Block {
    pub rows: Range<usize>,
    /// Whole lines, each with its line break.
    pub new: Vec<u8>,
    pub matches: Vec<Match>,
}

/// One edit in a block.
#[derive(Debug)]
pub struct Match {
    /// In the buffer.
    pub old: Range<Pos>,
    /// In the block's new lines, of which the first has row 0.
    pub new: Range<Pos>,
}

impl Block {
    pub fn new_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.new.split_inclusive(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\n").unwrap_or(line))
    }

    pub fn new_rows(&self) -> usize {
        count_breaks(&self.new)
    }
}

pub fn blocks(change: &Change) -> impl Iterator<Item = Block> {
    let (text, bytes) = (&change.text, change.text.bytes());
    let mut edits =
        change.edits.by_line(text).filter(|edit| bytes[edit.span.clone()] != *edit.text).peekable();
    let mut locator = text.locator();
    std::iter::from_fn(move || {
        let start = text.line_start(edits.peek()?.span.start);
        let (mut new, mut matches) = (Vec::new(), Vec::new());
        let (first_row, mut copied, mut end, mut new_end) =
            (locator.pos(start).row, start, text.line_end(start) + 1, Pos::default());
        while let Some(edit) = edits.next_if(|edit| edit.span.start < end) {
            let is_whole_line = edit.drops_lines && matches.is_empty();
            if !is_whole_line && edit.span.end >= end {
                end = bytes.len().min(text.line_end(edit.span.end) + 1);
            }
            let kept = &bytes[copied..edit.span.start];
            let new_start = new_end.after(kept);
            (copied, new_end) = (edit.span.end, new_start.after(edit.text));
            new.extend_from_slice(kept);
            new.extend_from_slice(edit.text);
            matches.push(Match {
                old: locator.pos(edit.span.start)..locator.pos(edit.span.end),
                new: new_start..new_end,
            });
        }
        new.extend_from_slice(&bytes[copied..end]);
        new.extend(new.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
        Some(Block { rows: first_row..first_row + count_breaks(&bytes[start..end]), new, matches })
    })
}

/// As in `@@ -12,3 +12,4 @@`.
pub fn hunk_header(old: &Range<usize>, new: &Range<usize>) -> String {
    let side = |rows: &Range<usize>| format!("{},{}", rows.start + usize::from(!rows.is_empty()), rows.len());
    format!("@@ -{} +{} @@", side(old), side(new))
}

/// A path after its prefix, in quotes if git would need those to read it.
pub fn quoted(prefix: &str, path: &[u8]) -> BString {
    let is_plain = |byte: &u8| !byte.is_ascii_control() && !b"\"\\".contains(byte);
    if path.iter().all(is_plain) {
        return [prefix.as_bytes(), path].concat().into();
    }
    let escaped = path
        .bytes()
        .flat_map(|byte| if is_plain(&byte) { vec![byte] } else { format!("\\{byte:03o}").into_bytes() });
    format!("\"{prefix}").bytes().chain(escaped).chain([b'"']).collect::<Vec<_>>().into()
}
