//! The text as a pattern sees it.
//!
//! `:s` replaces as it goes, so a pattern that looks back from a later line, or from a line that has
//! been joined, sees the new text. For such a pattern the subject is a copy in which what was replaced
//! is written anew so as to end where it ended. All that follows keeps its offset, but for a margin.

use std::ops::Range;

use crate::error::Result;
use crate::limit::append;
use crate::text::{Pos, Text};

#[derive(Debug)]
pub struct Subject<'a> {
    pub text: &'a Text,
    /// Empty until something is rewritten.
    copy: Vec<u8>,
    /// What is added to an offset of the text to give that in the copy.
    pub margin: usize,
    /// What lies before the start is left over from earlier; from the end on, the text is the original.
    rewritten: Range<usize>,
    starts_buffer: bool,
}

impl<'a> Subject<'a> {
    pub fn new(text: &'a Text) -> Self {
        Self { text, copy: Vec::new(), margin: 0, rewritten: 0..0, starts_buffer: text.rows().start == 0 }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        if self.is_original() { self.text.bytes() } else { &self.copy }
    }

    #[inline]
    pub fn is_original(&self) -> bool {
        self.copy.is_empty()
    }

    pub fn starts_buffer(&self, at: usize) -> bool {
        self.starts_buffer && at == self.rewritten.start
    }

    #[inline]
    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.bytes()[at - 1] == b'\n'
    }

    pub fn line_start(&self, at: usize) -> usize {
        memchr::memrchr(b'\n', &self.bytes()[..at]).map_or(0, |at| at + 1)
    }

    #[inline]
    pub fn line_end(&self, at: usize) -> usize {
        let rest = &self.bytes()[at..];
        at + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    /// The start of the line that is `rows` above that of `at`, as far as the text is known.
    pub fn start_above(&self, at: usize, rows: usize) -> usize {
        let above = |start: usize, _| self.line_start(start.max(self.rewritten.start + 1) - 1);
        (0..rows).fold(self.line_start(at), above)
    }

    /// The end of the line that is `rows` below that of `at`.
    pub fn end_below(&self, at: usize, rows: usize) -> usize {
        let len = self.bytes().len();
        (0..rows).fold(self.line_end(at.min(len)), |end, _| self.line_end(len.min(end + 1)))
    }

    /// The text of a group. In Neovim, one that starts above the line that was tried has none.
    #[inline]
    pub fn group(&self, span: Range<usize>, tried: usize) -> &[u8] {
        let bytes = self.bytes();
        let is_above = span.start < tried && bytes[span.start..tried].contains(&b'\n');
        bytes.get(span).filter(|_| !is_above).unwrap_or_default()
    }

    /// In the original text.
    pub fn row_of(&self, at: usize) -> usize {
        let settled = at.max(self.rewritten.end);
        self.text
            .row_of(settled - self.margin)
            .saturating_sub(crate::text::count_breaks(&self.bytes()[at..settled]))
    }

    /// The place of `at`, given that of an offset near it.
    pub fn pos(&self, at: usize, (known, pos): (usize, Pos)) -> Pos {
        match at.checked_sub(known) {
            Some(..4096) => pos.after(&self.bytes()[known..at]),
            None if known - at <= pos.col => Pos::new(pos.row, pos.col - (known - at)),
            _ => Pos::new(self.row_of(at), at - self.line_start(at)),
        }
    }

    /// Makes replacements, which are in order, and keeps the text from `kept` on. Offsets from the end
    /// of the last one on grow by what is returned.
    pub fn rewrite(&mut self, kept: usize, replacements: &[(Range<usize>, Vec<u8>)]) -> Result<usize> {
        let (mut new, mut end) = (Vec::new(), kept);
        for (span, text) in replacements {
            append(&mut new, &self.bytes()[end..span.start])?;
            append(&mut new, text)?;
            end = span.end;
        }
        self.starts_buffer = self.starts_buffer(kept);
        // A line break stands before the new text.
        let lack = (new.len() + 1).saturating_sub(end);
        let growth = if lack > 0 { 2 * lack + self.margin + 4096 } else { 0 };
        if self.is_original() || growth > 0 {
            let mut copy = Vec::new();
            copy.try_reserve_exact(growth + self.bytes().len())?;
            copy.resize(growth, b'\n');
            copy.extend_from_slice(self.bytes());
            (self.copy, self.margin) = (copy, self.margin + growth);
        }
        self.rewritten = end + growth - new.len()..end + growth;
        self.copy[self.rewritten.start - 1] = b'\n';
        self.copy[self.rewritten.clone()].copy_from_slice(&new);
        Ok(growth)
    }
}
