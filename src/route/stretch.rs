//! Hunks that may be swapped as one: nothing is tied to their rows or to those between them.

use std::iter::Peekable;
use std::ops::Range;

use bstr::BString;
use serde::Deserialize;

use super::hunk::Hunk;
use super::switch::Switch;
use crate::text::edit::Edit;

/// What the editor says of rows that may be swapped. Without a `path`, none may.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Anchors {
    /// In order.
    pub rows: Vec<usize>,
    /// What the names of temporary files start with.
    path: Option<BString>,
}

impl Anchors {
    pub fn leave_none_free(&self) -> bool {
        self.path.is_none()
    }

    fn leave_free(&self, rows: Range<usize>) -> bool {
        let next = self.rows.get(self.rows.partition_point(|&row| row < rows.start));
        self.path.is_some() && next.is_none_or(|&row| row >= rows.end)
    }
}

/// A hunk that is tied down is a stretch of its own.
pub struct Stretch<H> {
    pub rows: Range<usize>,
    pub span: Range<usize>,
    pub new_rows: usize,
    is_free: bool,
    /// Its own hunks and all later ones.
    hunks: H,
    count: usize,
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
        while let Some(hunk) = rest.next_if(|hunk| {
            stretch.is_free
                && switch.may_bridge(hunk.rows.start - stretch.rows.end)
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

    /// For [`super::Step::Swap`]. The shim unpacks it only if undo has a mark to move.
    pub fn resized(&self) -> BString {
        rmp_serde::to_vec(self.resized.as_flattened()).unwrap_or_default().into()
    }

    pub fn hunks(&self) -> impl Iterator<Item = Hunk<E>> {
        self.hunks.clone().take(self.count)
    }

    pub fn edits(&self) -> impl Iterator<Item = Edit<'a>> {
        self.hunks().take(1).flat_map(|hunk| hunk.edits).take_while(|edit| edit.span.start < self.span.end)
    }

    /// The file for its new rows, if a swap is possible and worth it.
    pub fn swap_path(&self, anchors: &Anchors, switch: Switch) -> Option<BString> {
        let is_worth_it =
            self.is_free && self.new_rows > 0 && switch.should_swap(self.count, self.rows.len());
        let start = anchors.path.as_ref().filter(|_| is_worth_it)?;
        Some([start.as_slice(), self.rows.start.to_string().as_bytes()].concat().into())
    }
}
