//! What a query holds for or not: lines, or records of several lines.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::{Earlier, lines_matching};
use crate::error::Result;
use crate::host::Host;
use crate::pattern::{Order, Pattern, Scan, Wanted};
use crate::text::{Scope, Text, is_blank};

/// Which lines start a record.
#[derive(Debug, Clone)]
pub enum Records {
    At(Arc<Pattern>),
    /// Those with text in their first column.
    Unindented,
}

impl Records {
    pub fn pattern(&self) -> Option<&Pattern> {
        if let Self::At(pattern) = self { Some(pattern) } else { None }
    }
}

/// What `seen` has met in other files, each text with the pattern that it is the match of.
#[derive(Debug, Default)]
pub struct Seen {
    earlier: HashSet<(Vec<u8>, Vec<u8>)>,
    /// For each term of the present file: its pattern, and where its new texts are. They are copied only
    /// if another file follows.
    present: Vec<(Vec<u8>, Text, Vec<Range<usize>>)>,
}

impl Seen {
    pub fn start_file(&mut self) {
        for (source, text, spans) in self.present.drain(..) {
            self.earlier.extend(spans.into_iter().map(|span| (source.clone(), text.bytes()[span].into())));
        }
    }

    /// Ends the present text at this row, as if a file ended there.
    pub fn keep_above(&mut self, row: usize) {
        for (_, text, spans) in &mut self.present {
            let end = text.offset_of(row);
            spans.retain(|span| span.start < end);
        }
        self.start_file();
    }

    fn has(&self, source: &[u8], text: &[u8]) -> bool {
        !self.earlier.is_empty() && self.earlier.contains(&(source.into(), text.into()))
    }
}

/// The lines or records from the first row of a scope to its last. None reaches over the edge of a gap.
pub struct Units {
    pub scope: Scope,
    /// For each row, whether it starts one. Without this every row does.
    starts: Option<Vec<bool>>,
}

impl Units {
    /// `text` holds the rows, and what the pattern of the records needs around them.
    pub fn new(records: Option<&Records>, text: &Text, scope: Scope, host: Host) -> Result<Self> {
        let rows = scope.rows();
        let mut starts = match records {
            None => return Ok(Self { scope, starts: None }),
            Some(Records::At(pattern)) => lines_matching(pattern, text, &scope, host)?,
            Some(Records::Unindented) => {
                let text = text.excerpt(rows.clone());
                text.lines().map(|line| !line.is_empty() && !is_blank(text.bytes()[line.start])).collect()
            }
        };
        for edge in scope.spans().iter().flat_map(|span| [span.start, span.end]) {
            starts.get_mut(edge - rows.start).into_iter().for_each(|is_start| *is_start = true);
        }
        Ok(Self { scope, starts: Some(starts) })
    }

    /// Makes those in the scope's gaps false.
    pub fn clear_gaps(&self, units: &mut [bool]) {
        if self.scope.has_gaps() {
            let mut row = self.scope.rows().start;
            for (holds, size) in units.iter_mut().zip(self.sizes()) {
                *holds &= self.scope.contains(row);
                row += size;
            }
        }
    }

    /// How many rows each has.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        let records =
            self.starts.iter().flat_map(|starts| starts.chunk_by(|_, is_start| !is_start).map(<[bool]>::len));
        records.chain(std::iter::repeat_n(1, if self.starts.is_none() { self.scope.rows().len() } else { 0 }))
    }

    /// For each, whether any of its rows holds.
    pub fn of_rows(&self, rows: Vec<bool>) -> Vec<bool> {
        if self.starts.is_none() {
            return rows;
        }
        let mut rows = rows.into_iter();
        self.sizes().map(|size| rows.by_ref().take(size).fold(false, |any, holds| any | holds)).collect()
    }

    /// For each, the first value that one of its rows has.
    pub fn first_of_rows<T>(&self, rows: Vec<Option<T>>) -> impl Iterator<Item = Option<T>> {
        let mut rows = rows.into_iter();
        self.sizes().map(move |size| rows.by_ref().take(size).fold(None, Option::or))
    }

    /// For each row, whether its unit holds. With `only_first`, no later row of a record does.
    pub fn to_rows(&self, units: Vec<bool>, only_first: bool) -> Vec<bool> {
        if self.starts.is_none() {
            return units;
        }
        let rows_of =
            |(size, holds): (usize, bool)| (0..size).map(move |index| holds && (index == 0 || !only_first));
        self.sizes().zip(units).flat_map(rows_of).collect()
    }

    /// For each, whether an earlier one has the same text, or the same first match of `pattern`.
    pub fn repeats(
        &self,
        which: Earlier,
        pattern: Option<&Pattern>,
        text: &Text,
        elsewhere: &mut Seen,
        host: Host,
    ) -> Result<Vec<bool>> {
        let wanted = Wanted { order: Order::FirstOfLine, groups: 0 };
        let mut scan = pattern.map(|pattern| Scan::new(pattern, text, &self.scope, wanted));
        let mut next_match = scan.as_mut().map_or(Ok(None), |scan| scan.next(host))?;
        let mut row = self.scope.rows().start;
        let mut end = text.offset_of(row);
        let source = pattern.map_or_else(Vec::new, |pattern| pattern.source.clone());
        let (mut seen, mut new, mut last) = (foldhash::HashSet::default(), Vec::new(), None);
        let mut repeats = Vec::new();
        for size in self.sizes() {
            let start = end;
            end = (0..size).fold(start, |end, _| text.line_end(end) + 1);
            let mut span = (scan.is_none() && self.scope.contains(row)).then_some(start..end);
            row += size;
            while let (Some(scan), Some(found)) = (&mut scan, next_match.take_if(|found| found.start < end)) {
                span.get_or_insert(found);
                next_match = scan.next(host)?;
            }
            let key = span.clone().map(|span| &text.bytes()[span]);
            if repeats.len().is_multiple_of(4096) {
                host.reach(row)?;
                seen.try_reserve(4096)?;
                new.try_reserve(4096)?;
            }
            repeats.push(match which {
                Earlier::Any => key.is_some_and(|key| {
                    let is_new = seen.insert(key) && !elsewhere.has(&source, key);
                    new.extend(span.filter(|_| is_new));
                    !is_new
                }),
                Earlier::Last => std::mem::replace(&mut last, key) == key && key.is_some(),
            });
        }
        elsewhere.present.push((source, text.clone(), new));
        Ok(repeats)
    }
}
