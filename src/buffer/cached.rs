//! Reads a large buffer from the engine's copy of it, which it makes or brings up to date first.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::copies::{BufferCopy, Copies, patches};
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::host::{Question, Source};
use crate::protocol::answer::Changes;
use crate::sync::lock;
use crate::text::{Store, Text};

/// Each patch moves the rest of the copy, so past some number reading anew is quicker.
const MOST_PATCHES: usize = 32;

/// A moment in the buffer's history, with the copy that shows it if there is one.
type Snapshot = (u64, Option<Arc<Store>>);

pub struct Cached<'a> {
    reader: Reader<'a>,
    copies: &'a Mutex<Copies>,
    /// Rather than make a copy of more bytes than this, it stops the work.
    most_bytes: usize,
    /// Known from the first large read on.
    present: Mutex<Option<Snapshot>>,
    /// The copy, if it is from an earlier command. Not every change is announced, so it may be wrong.
    unproven: Mutex<Option<Arc<Store>>>,
}

impl<'a> Cached<'a> {
    pub fn new(reader: Reader<'a>, copies: &'a Mutex<Copies>, most_bytes: usize) -> Self {
        Self { reader, copies, most_bytes, present: Mutex::default(), unproven: Mutex::default() }
    }

    /// The copy is out of the shared list meanwhile, so that nobody meets it half patched.
    fn refreshed_copy(&self) -> Result<Snapshot> {
        let buffer = self.reader.buffer;
        let copy = lock(self.copies).take(buffer.number);
        let Changes { since, stamp, changes } = self.reader.editor.ask(&Question::Changes)?;
        let patches = patches(&changes);
        let stale_rows: usize = patches.iter().map(|patch| patch.new.len()).sum();
        let is_worth_it = patches.len() <= MOST_PATCHES && stale_rows <= buffer.rows / 2;
        let Some(BufferCopy { mut store, .. }) = copy.filter(|copy| copy.stamp == since && is_worth_it)
        else {
            return Ok((stamp, None));
        };
        for patch in patches.into_iter().rev() {
            if patch.old.end > store.rows() || patch.new.end > buffer.rows {
                return Ok((stamp, None));
            }
            Arc::make_mut(&mut store).splice(patch.old, self.reader.fetch(patch.new)?.bytes())?;
        }
        let is_true = (store.rows(), store.bytes().len()) == (buffer.rows, buffer.bytes);
        let store = is_true.then(|| self.kept(stamp, store));
        lock(&self.unproven).clone_from(&store);
        Ok((stamp, store))
    }

    fn kept(&self, stamp: u64, store: Arc<Store>) -> Arc<Store> {
        lock(self.copies).keep(BufferCopy { buffer: self.reader.buffer.number, stamp, store: store.clone() });
        store
    }
}

impl Source for Cached<'_> {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        let (rows, all) = (self.reader.clamped(rows), self.reader.buffer.rows);
        if self.reader.switch.should_dump(rows.len()) {
            let mut present = lock(&self.present);
            let (stamp, mut store) = present.take().map_or_else(|| self.refreshed_copy(), Ok)?;
            let is_refused = store.is_none() && self.reader.buffer.bytes > self.most_bytes;
            if store.is_none() && !is_refused && rows.len() >= all / 4 {
                store = Some(self.kept(stamp, Arc::new(self.reader.fetch(0..all)?)));
            }
            *present = Some((stamp, store.clone()));
            match store {
                Some(store) => return Ok(Text::new(store, 0, all).excerpt(rows)),
                None if is_refused => return Err(Error::Stopped),
                None => {}
            }
        }
        self.reader.read(rows)
    }

    fn verify(&self, runs: &[Range<usize>]) -> Result<()> {
        let (Some(first), Some(last)) = (runs.first(), runs.last()) else { return Ok(()) };
        let Some(copy) = lock(&self.unproven).take() else { return Ok(()) };
        let planned_on =
            |rows: &Range<usize>| &copy.bytes()[copy.offset_of(rows.start)..copy.offset_of(rows.end)];
        let is_true = if self.reader.switch.should_dump(runs.iter().map(Range::len).sum()) {
            let all = first.start..last.end;
            self.reader.has(all.clone(), planned_on(&all))?
        } else {
            self.reader.lines(runs)? == bstr::concat(runs.iter().map(planned_on))
        };
        if !is_true {
            lock(self.copies).take(self.reader.buffer.number);
            *lock(&self.present) = None;
            return Err(Error::Stale);
        }
        Ok(())
    }
}
