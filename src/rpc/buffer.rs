//! Reads a buffer: a little through the API, much through a file, and again from the engine's copy.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bstr::BString;
use serde::Deserialize;

use super::copies::{BufferCopy, Copies, patches};
use super::{dump, lock};
use crate::command::Request;
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::limit;
use crate::route::switch::Switch;
use crate::text::{Store, Text};

const ROWS_PER_QUESTION: usize = 4096;
/// A preview does without a buffer that would take more than about half a second to read.
const MOST_BYTES_FOR_PREVIEW: usize = 128 << 20;
/// Each patch moves the rest of the copy, so past some number reading anew is quicker.
const MOST_PATCHES: usize = 32;

#[derive(Debug, Deserialize)]
struct Changes {
    /// The stamp at which `changes` begin; 0 if they are not known.
    since: u64,
    stamp: u64,
    changes: Vec<(usize, usize, usize)>,
}

pub struct Buffer<'a> {
    request: &'a Request,
    rows: usize,
    bytes: usize,
    /// It is one file of many, and so not worth a copy.
    is_entered: bool,
    switch: Switch,
    copies: &'a Mutex<Copies>,
    host: &'a mut dyn Host,
    /// The present stamp, with the copy if there is one; known from the first large read on.
    present: Option<(u64, Option<Arc<Store>>)>,
    /// The copy, if it is from an earlier command. Not every change is announced, so it may be wrong.
    unproven: Option<Arc<Store>>,
}

impl<'a> Buffer<'a> {
    pub fn new(
        request: &'a Request,
        switch: Switch,
        copies: &'a Mutex<Copies>,
        host: &'a mut dyn Host,
    ) -> Self {
        let (rows, bytes) = (request.rows, request.buffer_bytes);
        Self { request, rows, bytes, is_entered: false, switch, copies, host, present: None, unproven: None }
    }

    /// Makes sure that the rows which an edit replaces are in the buffer as they were planned on.
    pub fn prove(&mut self, runs: &[Range<usize>]) -> Result<()> {
        let (Some(first), Some(last)) = (runs.first(), runs.last()) else { return Ok(()) };
        let Some(copy) = self.unproven.take() else { return Ok(()) };
        let planned_on =
            |rows: &Range<usize>| &copy.bytes()[copy.offset_of(rows.start)..copy.offset_of(rows.end)];
        let is_true = if self.switch.should_dump(runs.iter().map(Range::len).sum()) {
            let all = first.start..last.end;
            self.fetch(all.clone())?.bytes() == planned_on(&all)
        } else {
            self.lines(runs)? == bstr::concat(runs.iter().map(planned_on))
        };
        if !is_true {
            lock(self.copies).take(self.request.buffer);
            self.present = None;
            return Err(Error::Stale);
        }
        Ok(())
    }

    fn lines(&mut self, runs: &[Range<usize>]) -> Result<Vec<u8>> {
        let runs = runs.iter().map(|rows| (rows.start, rows.end)).collect();
        let mut lines: BString = self.host.ask(&Question::Lines { runs })?;
        lines.push(b'\n');
        Ok(lines.into())
    }

    fn through_api(&mut self, rows: Range<usize>) -> Result<Vec<u8>> {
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

    fn fetch(&mut self, rows: Range<usize>) -> Result<Store> {
        if self.switch.should_dump(rows.len()) && !rows.is_empty() {
            limit::BUFFER.check(self.bytes)?;
            let expected = if rows.len() == self.rows { self.bytes } else { 0 };
            if let Some(store) = dump::load(&rows, expected, self.host)? {
                return Ok(store);
            }
        }
        self.through_api(rows).map(Store::new)
    }

    /// The copy is out of the shared list meanwhile, so that nobody meets it half patched.
    fn refreshed_copy(&mut self) -> Result<(u64, Option<Arc<Store>>)> {
        let copy = lock(self.copies).take(self.request.buffer);
        let Changes { since, stamp, changes } = self.host.ask(&Question::Changes)?;
        let patches = patches(&changes);
        let stale_rows: usize = patches.iter().map(|patch| patch.new.len()).sum();
        let is_worth_it = patches.len() <= MOST_PATCHES && stale_rows <= self.rows / 2;
        let Some(BufferCopy { mut store, .. }) = copy.filter(|copy| copy.stamp == since && is_worth_it)
        else {
            return Ok((stamp, None));
        };
        for patch in patches.into_iter().rev() {
            if patch.old.end > store.rows() || patch.new.end > self.rows {
                return Ok((stamp, None));
            }
            Arc::make_mut(&mut store).splice(patch.old, self.fetch(patch.new)?.bytes())?;
        }
        let is_true = (store.rows(), store.bytes().len()) == (self.rows, self.bytes);
        self.unproven = is_true.then(|| self.kept(stamp, store));
        Ok((stamp, self.unproven.clone()))
    }

    fn kept(&self, stamp: u64, store: Arc<Store>) -> Arc<Store> {
        lock(self.copies).keep(BufferCopy { buffer: self.request.buffer, stamp, store: store.clone() });
        store
    }
}

impl Host for Buffer<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        let all = self.rows;
        let rows = rows.start.min(all)..rows.end.clamp(rows.start.min(all), all);
        if self.switch.should_dump(rows.len()) && !self.is_entered {
            let (stamp, mut store) = self.present.take().map_or_else(|| self.refreshed_copy(), Ok)?;
            let is_refused =
                store.is_none() && self.request.view.is_some() && self.bytes > MOST_BYTES_FOR_PREVIEW;
            if store.is_none() && !is_refused && rows.len() >= all / 4 {
                let whole = Arc::new(self.fetch(0..all)?);
                store = Some(self.kept(stamp, whole));
            }
            self.present = Some((stamp, store.clone()));
            match store {
                Some(store) => return Ok(Text::new(store, 0, all).excerpt(rows)),
                None if is_refused => return Err(Error::Stopped),
                None => {}
            }
        }
        Ok(Text::new(Arc::new(self.fetch(rows.clone())?), rows.start, all))
    }

    fn enter(&mut self, rows: usize, bytes: usize) {
        (self.rows, self.bytes, self.is_entered, self.unproven) = (rows, bytes, true, None);
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        self.host.reach(row)
    }

    fn threads_for(&self, bytes: usize) -> usize {
        self.switch.threads_for(bytes)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        // From the first prompt on, the buffer changes.
        if matches!(question, Question::Confirm { .. }) {
            let all = 0..self.rows;
            self.prove(&[all])?;
        }
        self.host.answer(question)
    }
}
