//! Reads a buffer: a little through the API, much through files.

use std::ops::Range;
use std::sync::Arc;

use bstr::BString;

use super::{dump, slices};
use crate::error::Result;
use crate::host::{Editor, Question, Source};
use crate::limit;
use crate::protocol::command::Buffer;
use crate::route::switch::Switch;
use crate::text::{Store, Text};

const ROWS_PER_QUESTION: usize = 4096;

/// `buffer` must be the one that the editor answers about.
pub struct Reader<'a> {
    pub buffer: &'a Buffer,
    pub switch: Switch,
    pub editor: &'a dyn Editor,
}

impl Reader<'_> {
    pub(super) fn clamped(&self, rows: Range<usize>) -> Range<usize> {
        let start = rows.start.min(self.buffer.rows);
        start..rows.end.clamp(start, self.buffer.rows)
    }

    pub(super) fn lines(&self, runs: &[Range<usize>]) -> Result<Vec<u8>> {
        let runs = runs.iter().map(|rows| (rows.start, rows.end)).collect();
        let mut lines: BString = self.editor.ask(&Question::Lines { runs })?;
        lines.push(b'\n');
        Ok(lines.into())
    }

    fn through_api(&self, rows: Range<usize>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for first in rows.clone().step_by(ROWS_PER_QUESTION) {
            let batch = first..rows.end.min(first + ROWS_PER_QUESTION);
            let lines = self.lines(&[batch])?;
            limit::BUFFER.check(bytes.len() + lines.len())?;
            bytes.try_reserve(lines.len())?;
            bytes.extend_from_slice(&lines);
        }
        Ok(bytes)
    }

    pub(super) fn fetch(&self, rows: Range<usize>) -> Result<Store> {
        if self.switch.should_dump(rows.len()) && !rows.is_empty() {
            limit::BUFFER.check(self.buffer.bytes)?;
            let expected = if rows.len() == self.buffer.rows { self.buffer.bytes } else { 0 };
            if let Some(store) = slices::load(&rows, expected, self.editor)? {
                return Ok(store);
            } else if let Some(store) = dump::load(&rows, expected, self.editor)? {
                return Ok(store);
            }
        }
        self.through_api(rows).map(Store::new)
    }

    /// Whether these many rows have just these bytes.
    pub(super) fn has(&self, rows: Range<usize>, bytes: &[u8]) -> Result<bool> {
        match slices::are_equal(&rows, bytes, self.editor)? {
            Some(are_equal) => Ok(are_equal),
            None => Ok(self.fetch(rows)?.bytes() == bytes),
        }
    }
}

impl Source for Reader<'_> {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        let rows = self.clamped(rows);
        Ok(Text::new(Arc::new(self.fetch(rows.clone())?), rows.start, self.buffer.rows))
    }
}
