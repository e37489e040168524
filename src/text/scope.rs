//! Which lines of a text a command works on.

use std::ops::Range;
use std::sync::Arc;

use super::Pos;

/// Spans of rows, in order and apart. There is at least one, which is empty only if it is alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scope {
    spans: Arc<[Range<usize>]>,
    pub left_out: LeftOut,
}

/// Places at which a match counts, as for `nth=`, but is not changed. The user picks them in a review.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LeftOut {
    /// In order and apart.
    spans: Arc<[Range<Pos>]>,
}

impl FromIterator<Range<Pos>> for LeftOut {
    fn from_iter<I: IntoIterator<Item = Range<Pos>>>(spans: I) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort_unstable_by_key(|span| span.start);
        spans.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
            touches
        });
        Self { spans: spans.into() }
    }
}

impl LeftOut {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// `pos` is a place in the buffer, and not in the text that a recipe's earlier steps have left.
    pub fn contains(&self, pos: Pos) -> bool {
        self.spans
            .get(self.spans.partition_point(|span| span.end <= pos))
            .is_some_and(|span| span.start <= pos)
    }
}

impl From<Range<usize>> for Scope {
    fn from(rows: Range<usize>) -> Self {
        Self { spans: [rows].into(), left_out: LeftOut::default() }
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
        if merged.is_empty() {
            empty.into()
        } else {
            Self { spans: merged.into(), left_out: LeftOut::default() }
        }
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
        self.with_spans(self.spans.iter().map(|span| clamped(span.start)..clamped(span.end)))
    }

    /// Other rows, with the same places left out.
    pub fn with_spans(&self, spans: impl IntoIterator<Item = Range<usize>>) -> Self {
        Self::from_iter(spans).leaving_out(self.left_out.clone())
    }

    pub fn leaving_out(self, left_out: LeftOut) -> Self {
        Self { left_out, ..self }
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
