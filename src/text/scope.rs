//! Which lines of a text a command works on.

use std::ops::Range;
use std::sync::Arc;

/// Spans of rows, in order and apart. There is at least one, which is empty only if it is alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scope {
    spans: Arc<[Range<usize>]>,
}

impl From<Range<usize>> for Scope {
    fn from(rows: Range<usize>) -> Self {
        Self { spans: [rows].into() }
    }
}

/// The spans must start in order. Those that touch become one.
impl FromIterator<Range<usize>> for Scope {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(spans: I) -> Self {
        let (mut merged, mut empty) = (Vec::<Range<usize>>::new(), 0..0);
        for span in spans {
            match merged.last_mut() {
                _ if span.is_empty() => empty = span.start..span.start,
                Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
                _ => merged.push(span),
            }
        }
        if merged.is_empty() { empty.into() } else { Self { spans: merged.into() } }
    }
}

impl Scope {
    pub fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// From its first row to its last, with the gaps between its spans.
    pub fn rows(&self) -> Range<usize> {
        self.spans[0].start..self.spans[self.spans.len() - 1].end
    }

    pub fn has_gaps(&self) -> bool {
        self.spans.len() > 1
    }

    pub fn contains(&self, row: usize) -> bool {
        self.spans
            .get(self.spans.partition_point(|span| span.end <= row))
            .is_some_and(|span| span.start <= row)
    }

    /// The part of it that lies in those rows.
    pub fn within(&self, rows: &Range<usize>) -> Self {
        let clamped = |row: usize| row.min(rows.end).max(rows.start);
        self.spans.iter().map(|span| clamped(span.start)..clamped(span.end)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_that_touch_are_one_and_a_part_keeps_the_gaps() {
        let scope: Scope = [1..2, 2..4, 3..4, 6..6, 7..9].into_iter().collect();
        assert_eq!((scope.spans(), scope.rows()), (&[1..4, 7..9][..], 1..9));
        assert_eq!((0..10).filter(|&row| scope.contains(row)).collect::<Vec<_>>(), [1, 2, 3, 7, 8]);
        assert_eq!(scope.within(&(3..8)).spans(), [3..4, 7..8]);
        assert!(scope.within(&(4..7)).rows().is_empty());
    }
}
