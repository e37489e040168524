//! Hunks that may go through one file: nothing is tied to their rows or to those between them.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::iter::Peekable;
use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::hunk::Hunk;
use super::step::{MOST_ROWS_PER_CHANGE, Step};
use super::switch::Switch;
pub use crate::protocol::answer::Anchors;
use crate::text::Text;
use crate::text::edit::{Edit, write_edited};

impl Anchors {
    fn leave_free(&self, rows: Range<usize>) -> bool {
        // A rewrite would pull up an extmark from the start of the next row.
        let end = rows.end + usize::from(self.has_folds);
        let next = self.rows.get(self.rows.partition_point(|&row| row < rows.start));
        self.path.is_some() && next.is_none_or(|&row| row >= end)
    }

    fn most_rows(&self) -> usize {
        if self.has_folds { MOST_ROWS_PER_CHANGE } else { usize::MAX }
    }
}

/// A hunk that is tied down is a stretch of its own.
pub struct Stretch<H> {
    pub rows: Range<usize>,
    span: Range<usize>,
    pub new_rows: usize,
    is_free: bool,
    /// Its own hunks and all later ones.
    hunks: H,
    pub count: usize,
    resized: Vec<[usize; 4]>,
}

impl<'a, E: Iterator<Item = Edit<'a>> + Clone, H: Iterator<Item = Hunk<E>> + Clone> Stretch<Peekable<H>> {
    pub fn next(rest: &mut Peekable<H>, anchors: &Anchors, switch: Switch) -> Option<Self> {
        let hunks = rest.clone();
        let first = rest.next()?;
        let mut stretch = Self {
            is_free: anchors.leave_free(first.rows.clone()),
            rows: first.rows.start..first.rows.start,
            span: first.span.clone(),
            new_rows: 0,
            hunks,
            count: 0,
            resized: Vec::new(),
        };
        stretch.take_in(&first);
        let mut rows_in_gaps = 0;
        while let Some(hunk) = rest.next_if(|hunk| {
            let gap = hunk.rows.start - stretch.rows.end;
            rows_in_gaps += if switch.may_bridge(gap) { 0 } else { gap };
            stretch.is_free
                && switch.may_have_gaps(stretch.rows.len(), rows_in_gaps)
                && hunk.rows.end - stretch.rows.start <= anchors.most_rows()
                && anchors.leave_free(stretch.rows.end..hunk.rows.end)
        }) {
            stretch.take_in(&hunk);
        }
        Some(stretch)
    }

    fn take_in(&mut self, hunk: &Hunk<E>) {
        let unchanged_rows = hunk.rows.start - self.rows.end;
        if self.is_free && hunk.new_rows != hunk.rows.len() {
            let (start, new_start) = (hunk.rows.start - self.rows.start, self.new_rows + unchanged_rows);
            self.resized.push([start, hunk.rows.len(), new_start, hunk.new_rows]);
        }
        self.new_rows += unchanged_rows + hunk.new_rows;
        self.rows.end = hunk.rows.end;
        self.span.end = hunk.span.end;
        self.count += 1;
    }

    pub fn hunks(&self) -> impl Iterator<Item = Hunk<E>> {
        self.hunks.clone().take(self.count)
    }

    /// The one step for all its hunks, if that is possible and worth it. `added` rows come above it.
    pub fn through_file(&self, text: &Text, anchors: &Anchors, switch: Switch, added: isize) -> Option<Step> {
        let Range { start: first, end } = self.rows;
        let is_worth_it = switch.should_use_file(self.count, self.rows.len(), anchors.has_folds);
        let start = anchors.path.as_ref().filter(|_| self.is_free && self.new_rows > 0 && is_worth_it)?;
        let path = BString::from([start.as_slice(), first.to_string().as_bytes()].concat());
        if anchors.has_folds {
            self.write(&path, b"", text).ok()?;
            return Some(Step::Rewrite { first, end, path });
        }
        self.write(&path, b"\n", text).ok()?;
        // The shim unpacks it only if undo has a mark to move.
        let resized = rmp_serde::to_vec(self.resized.as_flattened()).ok()?.into();
        let new_first = first.saturating_add_signed(added);
        Some(Step::Swap { first, end, path, rows: self.new_rows, new_first, resized })
    }

    fn write(&self, path: &[u8], lead: &[u8], text: &Text) -> io::Result<()> {
        let Some(Hunk { edits: later_edits, .. }) = self.hunks().next() else { return Ok(()) };
        let edits = later_edits.take_while(|edit| edit.span.start < self.span.end);
        let path = path.to_path().map_err(io::Error::other)?;
        let mut file = BufWriter::with_capacity(1 << 18, File::create_new(path)?);
        let mut written = file.write_all(lead);
        write_edited(text.bytes(), self.span.clone(), edits, |part| {
            if written.is_ok() {
                written = file.write_all(part);
            }
        });
        written.and_then(|()| file.flush()).inspect_err(|_| drop(std::fs::remove_file(path)))
    }
}
