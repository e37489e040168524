//! Matching by Neovim, for the patterns whose exact meaning only it knows.

use std::collections::VecDeque;
use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::{Pattern, Wanted, source};
use crate::error::Result;
use crate::host::{Found, Host, Question};
use crate::text::{Locator, Pos, Text};

/// Small at first, for a search that ends early; never so large that Neovim seems to hang.
const FIRST_BATCH_ROWS: usize = 16;
const LARGEST_BATCH_ROWS: usize = 4096;

pub struct Foreign<'a> {
    pattern: &'a Pattern,
    wanted: Wanted,
    locator: Locator<'a>,
    /// The rows that Neovim has not been asked about.
    rows: Range<usize>,
    batch_rows: usize,
    found: VecDeque<Found>,
    /// The last match, by which overlaps are told.
    last: Option<Range<Pos>>,
    pub groups: Vec<BString>,
}

impl<'a> Foreign<'a> {
    pub fn new(pattern: &'a Pattern, text: &'a Text, rows: Range<usize>, wanted: Wanted) -> Self {
        let (locator, found) = (text.locator(), VecDeque::new());
        Self {
            pattern,
            wanted,
            locator,
            rows,
            batch_rows: FIRST_BATCH_ROWS,
            found,
            last: None,
            groups: Vec::new(),
        }
    }

    pub fn next(&mut self, host: &mut dyn Host) -> Result<Option<Range<usize>>> {
        if let Some(last) = self.last.clone().filter(|last| last.end.row > last.start.row) {
            self.resume_at(last.end, host)?;
        }
        loop {
            let Some(found) = self.found.pop_front() else {
                if self.rows.is_empty() {
                    return Ok(None);
                }
                host.reach(self.rows.start)?;
                let batch = self.rows.start..self.rows.end.min(self.rows.start + self.batch_rows);
                (self.rows.start, self.batch_rows) = (batch.end, LARGEST_BATCH_ROWS.min(self.batch_rows * 4));
                self.found = self.ask(batch, 0, self.wanted.every, host)?;
                continue;
            };
            let whole = found.groups.first().map_or(&[][..], |whole| whole);
            let (span, len) = (found.pos..found.pos.after(whole), whole.len());
            if self.last.as_ref().is_none_or(|last| span.start >= last.end && span.end > last.end) {
                (self.last, self.groups) = (Some(span), found.groups);
                let start = self.locator.offset(found.pos);
                return Ok(Some(start..start + len));
            }
        }
    }

    /// Forgets the last match, so that others may overlap it.
    pub fn decline(&mut self) {
        self.last = None;
    }

    /// Neovim tries each line from its start, also one that a match has run into.
    fn resume_at(&mut self, pos: Pos, host: &mut dyn Host) -> Result<()> {
        self.last = Some(pos..pos);
        while self.found.front().is_some_and(|found| found.pos.row <= pos.row) {
            self.found.pop_front();
        }
        self.rows.start = self.rows.start.max(pos.row + 1);
        if pos.row < self.rows.end {
            let mut rest = self.ask(pos.row..pos.row + 1, pos.col, true, host)?;
            rest.retain(|found| {
                found.pos > pos || found.groups.first().is_some_and(|whole| !whole.is_empty())
            });
            rest.truncate(if self.wanted.every { usize::MAX } else { 1 });
            rest.into_iter().rev().for_each(|found| self.found.push_front(found));
        }
        Ok(())
    }

    fn ask(
        &self,
        rows: Range<usize>,
        col: usize,
        every: bool,
        host: &mut dyn Host,
    ) -> Result<VecDeque<Found>> {
        let whole = self.pattern.for_vim.as_deref().unwrap_or_default();
        let pattern = match (col, self.pattern.ignore_case) {
            (0, None) => Vec::new(),
            (0, _) => whole.to_vec(),
            _ => source::grouped(whole, &format!("\\%>{col}c")),
        };
        host.ask(&Question::Search {
            pattern: pattern.as_bstr(),
            ignore_case: self.pattern.ignore_case,
            first: rows.start,
            end: rows.end,
            every,
            groups: self.wanted.groups,
        })
    }
}
