//! Text as bytes: lines, positions and edits.

mod chain;
pub mod class;
pub mod edit;
pub mod learned;
mod scope;
mod store;
pub mod utf8;
pub mod width;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
pub use crate::protocol::pos::Pos;
pub use scope::{LeftOut, Scope};
pub use store::Store;

impl Pos {
    pub fn new(row: usize, col: usize) -> Self {
        Self { row, col }
    }

    /// Where `bytes` end when they start here.
    pub fn after(self, bytes: &[u8]) -> Self {
        match memchr::memrchr(b'\n', bytes) {
            Some(last) => Self::new(self.row + 1 + count_breaks(&bytes[..last]), bytes.len() - last - 1),
            None => Self::new(self.row, self.col + bytes.len()),
        }
    }
}

#[inline]
pub fn count_breaks(bytes: &[u8]) -> usize {
    // The call to choose a vector routine costs more than a short text does.
    if let [byte] = bytes {
        usize::from(*byte == b'\n')
    } else if bytes.len() < 256 {
        bytes.iter().fold(0, |count: u8, &byte| count + u8::from(byte == b'\n')).into()
    } else {
        memchr::memchr_iter(b'\n', bytes).count()
    }
}

pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Consecutive lines of a buffer, each ended by `\n`. A clone or an excerpt shares the bytes.
#[derive(Debug, Clone)]
pub struct Text {
    store: Arc<Store>,
    span: Range<usize>,
    /// The row in the buffer of the store's first line.
    store_row: usize,
    rows: Range<usize>,
    buffer_rows: usize,
}

impl Text {
    /// The lines of `store`, which start at `first_row` of a buffer of `buffer_rows` lines.
    pub fn new(store: Arc<Store>, first_row: usize, buffer_rows: usize) -> Self {
        let (span, rows) = (0..store.bytes().len(), first_row..first_row + store.rows());
        Self { store, span, store_row: first_row, rows, buffer_rows }
    }

    /// A whole buffer.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Self {
        let store = Store::new(bytes.into());
        let rows = store.rows();
        Self::new(Arc::new(store), 0, rows)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.store.bytes()[self.span.clone()]
    }

    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    pub fn buffer_rows(&self) -> usize {
        self.buffer_rows
    }

    pub fn ends_buffer(&self) -> bool {
        self.rows.end == self.buffer_rows
    }

    /// True only for ASCII; it may be false for ASCII too.
    pub fn is_known_ascii(&self) -> bool {
        self.store.is_ascii()
    }

    /// Where a row starts. Rows outside the text give its nearer end.
    pub fn offset_of(&self, row: usize) -> usize {
        self.store.offset_of(row.clamp(self.rows.start, self.rows.end) - self.store_row) - self.span.start
    }

    pub fn row_of(&self, offset: usize) -> usize {
        self.store_row + self.store.row_of(self.span.start + offset)
    }

    pub fn span_of(&self, rows: &Range<usize>) -> Range<usize> {
        let start = self.offset_of(rows.start);
        start..self.offset_of(rows.end).max(start)
    }

    pub fn excerpt(&self, rows: Range<usize>) -> Self {
        let span = self.span_of(&rows);
        let start = rows.start.clamp(self.rows.start, self.rows.end);
        Self {
            span: self.span.start + span.start..self.span.start + span.end,
            rows: start..rows.end.clamp(start, self.rows.end),
            ..self.clone()
        }
    }

    /// Replaces rows of a whole buffer. Its clones keep their text, at the cost of a copy.
    pub fn splice(&mut self, rows: Range<usize>, lines: &[u8]) -> Result<()> {
        Arc::make_mut(&mut self.store).splice(rows, lines)?;
        *self = Self::new(self.store.clone(), 0, self.store.rows());
        Ok(())
    }

    /// How many lines both start with, and how many of the others both end with.
    pub fn rows_shared_with(&self, other: &Self) -> (usize, usize) {
        fn lines(text: &Text) -> impl DoubleEndedIterator<Item = &[u8]> {
            bstr::ByteSlice::lines_with_terminator(text.bytes())
        }
        let is_same = |(own, others): &(&[u8], &[u8])| own == others;
        let above = lines(self).zip(lines(other)).take_while(is_same).count();
        let left = self.rows.len().min(other.rows.len()) - above;
        (above, lines(self).rev().zip(lines(other).rev()).take(left).take_while(is_same).count())
    }

    /// Where the line that holds `offset` starts.
    pub fn line_start(&self, offset: usize) -> usize {
        memchr::memrchr(b'\n', &self.bytes()[..offset]).map_or(0, |at| at + 1)
    }

    /// Where the line that holds `offset` has its line break.
    #[inline]
    pub fn line_end(&self, offset: usize) -> usize {
        let rest = &self.bytes()[offset..];
        offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    /// The span of each line, without its break.
    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        memchr::memchr_iter(b'\n', self.bytes()).map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// A hash of its bytes, to tell later whether a text is still the same.
    pub fn fingerprint(&self) -> String {
        format!("{:x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(self.bytes()))
    }

    pub fn locator(&self) -> Locator<'_> {
        Locator { text: self, offset: 0, pos: Pos::new(self.rows.start, 0), line_end: 0 }
    }
}

/// Turns offsets into positions and back, at the cost of the distance from the one before.
#[derive(Debug, Clone)]
pub struct Locator<'a> {
    text: &'a Text,
    offset: usize,
    pos: Pos,
    /// No line break lies from `offset` to here. It is looked for once a line has had two offsets.
    line_end: usize,
}

impl Locator<'_> {
    #[inline]
    pub fn pos(&mut self, offset: usize) -> Pos {
        if (self.offset..=self.line_end).contains(&offset) {
            self.pos.col += offset - self.offset;
        } else {
            self.seek(offset);
        }
        self.offset = offset;
        self.pos
    }

    fn seek(&mut self, offset: usize) {
        let (text, row) = (self.text, self.pos.row);
        if offset < self.offset || offset - self.offset > store::BLOCK_BYTES {
            self.pos = Pos::new(text.row_of(offset), offset - text.line_start(offset));
        } else {
            self.pos = self.pos.after(&text.bytes()[self.offset..offset]);
        }
        self.line_end =
            if self.pos.row == row && offset > self.offset { text.line_end(offset) } else { offset };
    }

    /// Goes on to `offset`, which is known to start `row`.
    pub fn pass_to(&mut self, offset: usize, row: usize) {
        (self.offset, self.pos, self.line_end) = (offset, Pos::new(row, 0), offset);
    }

    /// The offset of `pos`, or of the text's end if it lies beyond.
    pub fn offset(&mut self, pos: Pos) -> usize {
        let (text, near) = (self.text, self.pos.row..self.pos.row + 64);
        let mut start = self.offset - self.pos.col;
        if near.contains(&pos.row) {
            (self.pos.row..pos.row).for_each(|_| start = text.bytes().len().min(text.line_end(start) + 1));
        } else {
            start = text.offset_of(pos.row);
        }
        self.pass_to(start, pos.row.clamp(text.rows.start, text.rows.end));
        text.bytes().len().min(start + pos.col)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_keeps_the_rows_of_the_buffer() {
        let text = Text::from_bytes("a\nbb\nccc\nd\n").excerpt(1..3);
        assert_eq!(text.bytes(), b"bb\nccc\n");
        assert_eq!(text.locator().pos(4), Pos::new(2, 1));
        assert_eq!(text.locator().offset(Pos::new(2, 1)), 4);
        assert!(!text.ends_buffer());
    }

    #[test]
    fn a_locator_jumps_both_ways_in_large_text() {
        let text = Text::from_bytes("123456789\n".repeat(50_000));
        let mut locator = text.locator();
        for offset in [499_999, 3, 5, 9, 10, 12, 65_536, 65_537, 250_000, 0] {
            let pos = Pos::new(offset / 10, offset % 10);
            assert_eq!(locator.pos(offset), pos);
            assert_eq!(locator.clone().offset(pos), offset);
        }
    }
}
