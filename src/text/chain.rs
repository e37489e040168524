//! Two lists of edits, one after the other, as one list.

use std::iter::Peekable;
use std::ops::Range;

use super::edit::{Edit, Edits, Iter};
use crate::error::Result;
use crate::limit::append;

impl Edits {
    /// One list that does what `self` does to `original`, giving `middle`, and `later` does to that.
    pub fn then(&self, later: &Self, original: &[u8], middle: &[u8]) -> Result<Self> {
        let mut chain = Chain {
            earlier: self.iter().peekable(),
            later: later.iter().peekable(),
            passed_in_original: 0,
            passed_in_middle: 0,
        };
        let starts_line = |offset: usize| offset == 0 || original[offset - 1] == b'\n';
        let mut both = Self::default();
        let mut text = Vec::new();
        while let Some(start) = chain.next_start() {
            if let Some(edit) = chain.take_earlier(|span, edit| span.start == start && edit.drops_lines) {
                both.push(&edit)?;
                continue;
            }
            text.clear();
            let (span, later_drops_lines) = chain.merge_from(start, middle, &mut text)?;
            let is_whole_lines = starts_line(span.start) && starts_line(span.end);
            let drops_lines = later_drops_lines && text.is_empty() && is_whole_lines;
            both.push(&Edit { span, text: &text, drops_lines })?;
        }
        Ok(both)
    }
}

/// Walks both lists in the order of the middle text.
struct Chain<'a> {
    earlier: Peekable<Iter<'a>>,
    later: Peekable<Iter<'a>>,
    /// Where the last earlier edit that was taken ends, in each text.
    passed_in_original: usize,
    passed_in_middle: usize,
}

impl<'a> Chain<'a> {
    fn in_original(&self, offset: usize) -> usize {
        self.passed_in_original + offset - self.passed_in_middle
    }

    /// Where the text of the next earlier edit lies in the middle text.
    fn earlier_span(&mut self) -> Option<Range<usize>> {
        let edit = self.earlier.peek()?;
        let start = self.passed_in_middle + edit.span.start - self.passed_in_original;
        Some(start..start + edit.text.len())
    }

    fn next_start(&mut self) -> Option<usize> {
        let earlier = self.earlier_span().map(|span| span.start);
        let later = self.later.peek().map(|edit| edit.span.start);
        earlier.into_iter().chain(later).min()
    }

    fn take_earlier(&mut self, test: impl Fn(&Range<usize>, &Edit) -> bool) -> Option<Edit<'a>> {
        let span = self.earlier_span()?;
        let edit = self.earlier.next_if(|edit| test(&span, edit))?;
        self.passed_in_original = edit.span.end;
        self.passed_in_middle = span.end;
        Some(edit)
    }

    /// Takes the edits that start at `start` and all that overlap them, and writes what they leave.
    /// Returns their span in the original, and whether a later one drops lines.
    fn merge_from(
        &mut self,
        start: usize,
        middle: &[u8],
        text: &mut Vec<u8>,
    ) -> Result<(Range<usize>, bool)> {
        let original_start = self.in_original(start);
        let mut end = start;
        let mut copied = start;
        let mut drops_lines = false;
        loop {
            let joins = |span: &Range<usize>| span.start < end || span.start == start;
            if self.take_earlier(|span, _| joins(span)).is_some() {
                end = end.max(self.passed_in_middle);
            } else if let Some(edit) = self.later.next_if(|edit| joins(&edit.span)) {
                append(text, &middle[copied..edit.span.start])?;
                append(text, edit.text)?;
                drops_lines |= edit.drops_lines;
                copied = edit.span.end;
                end = end.max(edit.span.end);
            } else {
                append(text, &middle[copied..end])?;
                return Ok((original_start..self.in_original(end), drops_lines));
            }
        }
    }
}
