//! What a query holds for or not: lines, or records of several lines.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::{Earlier, lines_matching};
use crate::error::Result;
use crate::host::Host;
use crate::pattern::{Order, Pattern, Scan, Wanted};
use crate::text::{Text, is_blank};

/// Which lines start a record.
#[derive(Debug)]
pub enum Records {
    At(Arc<Pattern>),
    /// Those with text in their first column.
    Unindented,
}

/// What `seen` has met in other files, each text with the pattern that it is the match of.
#[derive(Debug, Default)]
pub struct Seen {
    earlier: HashSet<(Vec<u8>, Vec<u8>)>,
    present: Vec<(Vec<u8>, Vec<u8>)>,
}

impl Seen {
    /// Notes a text, and says whether an earlier file has it.
    fn note(&mut self, pattern: Option<&Pattern>, text: &[u8]) -> bool {
        let entry = (pattern.map_or_else(Vec::new, |pattern| pattern.source.clone()), text.into());
        let is_known = self.earlier.contains(&entry);
        self.present.extend((!is_known).then_some(entry));
        is_known
    }

    pub fn end_file(&mut self) {
        self.earlier.extend(self.present.drain(..));
    }
}

pub struct Units {
    pub rows: Range<usize>,
    /// For each row, whether it starts one. Without this every row does.
    starts: Option<Vec<bool>>,
}

impl Units {
    /// `text` holds the rows, and what the pattern of the records needs around them.
    pub fn new(
        records: Option<&Records>,
        text: &Text,
        rows: Range<usize>,
        host: &mut dyn Host,
    ) -> Result<Self> {
        let mut starts = match records {
            None => return Ok(Self { rows, starts: None }),
            Some(Records::At(pattern)) => lines_matching(pattern, text, &rows, host)?,
            Some(Records::Unindented) => {
                let text = text.excerpt(rows.clone());
                text.lines().map(|line| !line.is_empty() && !is_blank(text.bytes()[line.start])).collect()
            }
        };
        starts.iter_mut().take(1).for_each(|first| *first = true);
        Ok(Self { rows, starts: Some(starts) })
    }

    /// How many rows each has.
    fn sizes(&self) -> impl Iterator<Item = usize> {
        let records =
            self.starts.iter().flat_map(|starts| starts.chunk_by(|_, is_start| !is_start).map(<[bool]>::len));
        records.chain(std::iter::repeat_n(1, if self.starts.is_none() { self.rows.len() } else { 0 }))
    }

    /// For each, whether any of its rows holds.
    pub fn of_rows(&self, rows: Vec<bool>) -> Vec<bool> {
        if self.starts.is_none() {
            return rows;
        }
        let mut rows = rows.into_iter();
        self.sizes().map(|size| rows.by_ref().take(size).fold(false, |any, holds| any | holds)).collect()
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
        mut elsewhere: Option<&mut Seen>,
        host: &mut dyn Host,
    ) -> Result<Vec<bool>> {
        let wanted = Wanted { order: Order::FirstOfLine, groups: 0 };
        let mut scan = pattern.map(|pattern| Scan::new(pattern, text, self.rows.clone(), wanted));
        let mut next_match = scan.as_mut().map_or(Ok(None), |scan| scan.next(host))?;
        let mut end = text.offset_of(self.rows.start);
        let (mut seen, mut last) = (HashSet::new(), None);
        let mut repeats = Vec::new();
        for size in self.sizes() {
            let start = end;
            end = (0..size).fold(start, |end, _| text.line_end(end) + 1);
            let mut key = scan.is_none().then_some(start..end);
            while let (Some(scan), Some(span)) = (&mut scan, next_match.take_if(|span| span.start < end)) {
                key.get_or_insert(span);
                next_match = scan.next(host)?;
            }
            let key = key.map(|span| &text.bytes()[span]);
            if repeats.len().is_multiple_of(4096) {
                host.reach(text.row_of(start))?;
                seen.try_reserve(4096)?;
            }
            repeats.push(match which {
                Earlier::Any => key.is_some_and(|key| {
                    !seen.insert(key) || elsewhere.as_mut().is_some_and(|seen| seen.note(pattern, key))
                }),
                Earlier::Last => std::mem::replace(&mut last, key) == key && key.is_some(),
            });
        }
        Ok(repeats)
    }
}
