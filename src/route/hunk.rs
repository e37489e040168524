//! Edits gathered by the whole lines that they touch.

use std::ops::Range;

use crate::text::edit::{Edit, Edits};
use crate::text::{Text, count_breaks};

/// Lines that go, or a line with those that its edits join to it.
#[derive(Debug, Clone)]
pub struct Hunk<I> {
    pub rows: Range<usize>,
    pub span: Range<usize>,
    pub new_rows: usize,
    /// This hunk's edits and all later ones.
    pub edits: I,
    count: usize,
}

impl<'a, I: Iterator<Item = Edit<'a>> + Clone> Hunk<I> {
    pub fn edits(&self) -> impl Iterator<Item = Edit<'a>> {
        self.edits.clone().take(self.count)
    }

    /// Whether the next edit starts right where these lines end.
    pub fn touches_next(&self) -> bool {
        self.edits.clone().nth(self.count).is_some_and(|next| next.span.start == self.span.end)
    }
}

pub fn hunks<'a>(
    text: &'a Text,
    edits: &'a Edits,
) -> impl Iterator<Item = Hunk<impl Iterator<Item = Edit<'a>> + Clone>> + Clone {
    let (bytes, mut locator, mut rest) = (text.bytes(), text.locator(), edits.changes(text));
    std::iter::from_fn(move || {
        let edits = rest.clone();
        let mut edit = rest.next()?;
        let start = locator.pos(edit.span.start);
        let mut hunk =
            Hunk { rows: start.row..start.row, span: edit.span.clone(), new_rows: 0, edits, count: 1 };
        if edit.drops_lines {
            hunk.rows.end = locator.pos(edit.span.end).row;
            return Some(hunk);
        }
        (hunk.span, hunk.new_rows) = (edit.span.start - start.col..0, 1);
        loop {
            hunk.new_rows += count_breaks(edit.text);
            if edit.span.end >= hunk.span.end {
                hunk.rows.end += count_breaks(&bytes[edit.span.clone()]);
                hunk.span.end = bytes.len().min(text.line_end(edit.span.end) + 1);
            }
            let mut later = rest.clone();
            let Some(next) = later.next().filter(|next| next.span.start < hunk.span.end) else { break };
            (edit, rest, hunk.count) = (next, later, hunk.count + 1);
        }
        hunk.rows.end = text.rows().end.min(hunk.rows.end + 1);
        locator.pass_to(hunk.span.end, hunk.rows.end);
        Some(hunk)
    })
}
