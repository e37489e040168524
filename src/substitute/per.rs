//! `per=`: the units of lines in each of which `nth=` and the field `k` count anew.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::host::Host;
use crate::pattern::Pattern;
use crate::query;
use crate::text::{Text, is_blank};

/// `P` is a pattern: as typed at first, and then compiled.
#[derive(Debug, Clone, Default)]
pub enum Per<P = Arc<Pattern>> {
    /// Without the option `nth=` counts through all files, and `k` on each line.
    #[default]
    Unset,
    Line,
    Paragraph,
    File,
    /// A unit starts at each line that matches.
    Match(P),
}

impl<P> Per<P> {
    pub fn try_map<Q>(&self, map: impl FnOnce(&P) -> Result<Q>) -> Result<Per<Q>> {
        Ok(match self {
            Self::Unset => Per::Unset,
            Self::Line => Per::Line,
            Self::Paragraph => Per::Paragraph,
            Self::File => Per::File,
            Self::Match(pattern) => Per::Match(map(pattern)?),
        })
    }
}

impl Per {
    pub fn pattern(&self) -> Option<&Pattern> {
        if let Self::Match(pattern) = self { Some(pattern) } else { None }
    }

    /// The first unit starts with `rows`, which `text` holds.
    pub(super) fn units(&self, text: &Text, rows: Range<usize>, host: Host) -> Result<Units> {
        let starts = match self {
            Self::Unset | Self::File => return Ok(Units::One),
            Self::Line => return Ok(Units::Lines),
            Self::Paragraph => paragraph_edges(&text.excerpt(rows.clone())),
            Self::Match(pattern) => {
                let text = query::read(&[pattern], &rows, host)?;
                query::lines_matching(pattern, &text, &rows.clone().into(), host)?
            }
        };
        let numbers = starts.into_iter().scan(0, |number, is_start| {
            *number += u32::from(is_start);
            Some(*number)
        });
        let has_gaps = matches!(self, Self::Paragraph);
        Ok(Units::Numbered { first_row: rows.start, numbers: numbers.collect(), has_gaps })
    }
}

/// For each line, whether a paragraph or a run of blank lines starts there. A paragraph comes first.
fn paragraph_edges(text: &Text) -> Vec<bool> {
    let mut was_blank = false;
    let edges = text.lines().map(|line| {
        let blank = text.bytes()[line].iter().all(|&byte| is_blank(byte));
        std::mem::replace(&mut was_blank, blank) != blank
    });
    edges.collect()
}

#[derive(Debug, Clone)]
pub(super) enum Units {
    One,
    Lines,
    /// With the unit of each row. If it `has_gaps`, the odd ones are the blank lines between paragraphs.
    Numbered {
        first_row: usize,
        numbers: Arc<[u32]>,
        has_gaps: bool,
    },
}

impl Units {
    /// A number that the rows of one unit share.
    #[inline]
    pub fn of(&self, row: usize) -> usize {
        match self {
            Self::One => 0,
            Self::Lines => row,
            // After `\zs`, a match may start below the range.
            Self::Numbered { first_row, numbers, .. } => numbers
                .get(row.saturating_sub(*first_row))
                .or(numbers.last())
                .map_or(0, |&unit| unit as usize),
        }
    }

    pub fn is_gap(&self, row: usize) -> bool {
        matches!(self, Self::Numbered { has_gaps: true, .. }) && self.of(row) % 2 == 1
    }
}
