//! Sorts matches by their text, or lines by their shape, and counts each group.

mod merge;
mod shape;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use bstr::BString;

use crate::error::Result;
use crate::host::Host;
use crate::pattern::{Pattern, Scan, Wanted};
use crate::text::{Scope, Text};
use crate::{limit, pieces};

const ROWS_PER_REPORT: usize = 4096;

/// What is counted. The text that two of them must share to count as the same is their key.
#[derive(Debug, Clone)]
pub enum Grouping {
    Matches(Arc<Pattern>),
    Shapes,
}

impl Grouping {
    pub fn pattern(&self) -> Option<&Arc<Pattern>> {
        if let Self::Matches(pattern) = self { Some(pattern) } else { None }
    }

    /// Hands `take` each row and key in scope, in order. Each piece of the rows has a state of its own.
    fn fold<T: Default + Send>(
        &self,
        text: &Text,
        scope: &Scope,
        host: Host,
        take: impl Fn(&mut T, usize, &[u8]) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let of_rows = |rows: Range<usize>, host: Host| {
            let (scope, mut state) = (scope.within(&rows), T::default());
            if let Self::Matches(pattern) = self {
                let (mut scan, mut locator) = (Scan::new(pattern, text, &scope, Wanted::ALL), text.locator());
                while let Some(span) = scan.next(host)? {
                    take(&mut state, locator.pos(span.start).row, &text.bytes()[span])?;
                }
                return Ok(state);
            }
            let mut key = Vec::new();
            for rows in scope.spans() {
                let own = text.excerpt(rows.clone());
                for (row, line) in own.rows().zip(own.lines()) {
                    if row.is_multiple_of(ROWS_PER_REPORT) {
                        host.reach(row)?;
                    }
                    shape::write(&own.bytes()[line], &mut key);
                    take(&mut state, row, &key)?;
                }
            }
            Ok(state)
        };
        match self.pattern().is_none_or(|pattern| pattern.is_divisible()) {
            true => pieces::each(text, &scope.rows(), host, of_rows),
            false => Ok(vec![of_rows(scope.rows(), host)?]),
        }
    }

    /// For each of [`Scope::rows`], whether it has one of these keys.
    pub fn rows_with(
        &self,
        keys: &HashSet<BString>,
        text: &Text,
        scope: &Scope,
        host: Host,
    ) -> Result<Vec<bool>> {
        let pieces = self.fold(text, scope, host, |found: &mut Vec<usize>, row, key| {
            found.extend(keys.contains(bstr::BStr::new(key)).then_some(row));
            Ok(())
        })?;
        let (rows, found) = (scope.rows(), pieces.into_iter().flatten());
        let mut holding = vec![false; rows.len()];
        found.filter(|row| rows.contains(row)).for_each(|row| holding[row - rows.start] = true);
        Ok(holding)
    }
}

/// A line of one of the counted texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// An index into [`Counts::files`].
    pub file: u32,
    pub row: u32,
}

#[derive(Debug, Clone)]
struct Entry {
    /// How many other keys appeared before it.
    order: usize,
    count: usize,
    places: Vec<Place>,
}

/// How often each key has occurred so far, and where.
#[derive(Debug, Clone, Default)]
pub struct Counts {
    entries: HashMap<Vec<u8>, Entry>,
    key_bytes: usize,
    pub files: Vec<BString>,
}

/// A row of a tally.
#[derive(Debug)]
pub struct Group {
    pub text: BString,
    pub count: usize,
    /// Several, if similar shapes have been merged.
    pub keys: Vec<BString>,
    /// In order, and each once.
    pub places: Vec<Place>,
}

impl Counts {
    /// Counts one more text. Gives how many keys it has, and on how many lines.
    pub fn add(
        &mut self,
        grouping: &Grouping,
        name: &BString,
        text: &Text,
        scope: &Scope,
        host: Host,
    ) -> Result<(usize, usize)> {
        #[derive(Default)]
        struct Piece {
            counts: Counts,
            lines: usize,
            last_row: Option<usize>,
        }
        let file = self.files.len() as u32;
        let pieces = grouping.fold(text, scope, host, |piece: &mut Piece, row, key| {
            piece.lines += usize::from(piece.last_row.replace(row) != Some(row));
            piece.counts.note(key, 1, &[Place { file, row: row as u32 }])
        })?;
        self.files.push(name.clone());
        let (mut keys, mut lines) = (0, 0);
        for piece in pieces {
            lines += piece.lines;
            keys += piece.counts.entries.values().map(|entry| entry.count).sum::<usize>();
            if self.entries.is_empty() {
                (self.entries, self.key_bytes) = (piece.counts.entries, piece.counts.key_bytes);
                continue;
            }
            for (key, entry) in piece.counts.in_order() {
                self.note(&key, entry.count, &entry.places)?;
            }
        }
        Ok((keys, lines))
    }

    fn note(&mut self, key: &[u8], count: usize, places: &[Place]) -> Result<()> {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.count += count;
            if entry.places.last() != places.last() {
                entry.places.try_reserve(places.len())?;
                entry.places.extend_from_slice(places);
            }
            return Ok(());
        }
        self.key_bytes += key.len();
        limit::GROUPS.check(self.entries.len() + 1)?;
        limit::GROUP_TEXT.check(self.key_bytes)?;
        self.entries.try_reserve(1)?;
        self.entries.insert(key.into(), Entry { order: self.entries.len(), count, places: places.into() });
        Ok(())
    }

    fn in_order(self) -> Vec<(Vec<u8>, Entry)> {
        let mut entries: Vec<_> = self.entries.into_iter().collect();
        entries.sort_unstable_by_key(|(_, entry)| entry.order);
        entries
    }

    /// The most frequent first, and ties in the order of their first appearance.
    pub fn into_groups(self, grouping: &Grouping, host: Host) -> Result<Vec<Group>> {
        let entries = self.in_order();
        let keys: Vec<_> = entries.iter().map(|(key, _)| key.as_slice()).collect();
        let (texts, group_of) = match grouping {
            Grouping::Shapes => merge::similar(&keys, host)?,
            Grouping::Matches(_) => (keys.iter().map(|&key| key.into()).collect(), (0..keys.len()).collect()),
        };
        let mut groups: Vec<_> = texts
            .into_iter()
            .map(|text| Group { text, count: 0, keys: Vec::new(), places: Vec::new() })
            .collect();
        for ((key, entry), index) in entries.into_iter().zip(group_of) {
            groups[index].count += entry.count;
            groups[index].keys.push(key.into());
            groups[index].places.extend(entry.places);
        }
        groups.iter_mut().filter(|group| group.keys.len() > 1).for_each(|group| group.places.sort_unstable());
        groups.sort_by_key(|group| std::cmp::Reverse(group.count));
        Ok(groups)
    }
}
