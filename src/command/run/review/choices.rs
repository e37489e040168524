//! What the user has left out of a review, one step at a time so that `u` can take it back.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use bstr::BString;
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

use super::snapshot::{Kept, Snapshot};
use crate::text::{LeftOut, Pos, Text};

/// After this long, the lines that have not been compared count as changed.
const TIME_TO_COMPARE: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Default)]
pub struct Choice {
    /// Each with the index of its file in the snapshot.
    pub spans: Vec<(usize, Range<Pos>)>,
    /// The paths that are not to move.
    pub moves: Vec<BString>,
}

impl Choice {
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty() && self.moves.is_empty()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Choices {
    all: Vec<Choice>,
    /// How many of them hold; the others have been taken back.
    made: usize,
}

impl Choices {
    pub fn with(&self, choice: Choice) -> Self {
        Self { all: [&self.all[..self.made], &[choice]].concat(), made: self.made + 1 }
    }

    /// So many steps later or earlier, as far as there are any. None if there is not one.
    pub fn stepped(&self, steps: isize) -> Option<Self> {
        let made = self.made.saturating_add_signed(steps).min(self.all.len());
        (made != self.made).then(|| Self { made, ..self.clone() })
    }

    /// The earliest that holds in one of the two and not in the other.
    pub fn first_difference(&self, other: &Self) -> Option<&Choice> {
        self.all.get(self.made.min(other.made))
    }

    pub fn left_out(&self, files: usize) -> Vec<LeftOut> {
        let mut spans = vec![Vec::new(); files];
        for (file, span) in self.all[..self.made].iter().flat_map(|choice| &choice.spans) {
            spans[*file].push(span.clone());
        }
        spans.into_iter().map(LeftOut::from_iter).collect()
    }

    pub fn unmoved(&self) -> HashSet<&BString> {
        self.all[..self.made].iter().flat_map(|choice| &choice.moves).collect()
    }

    /// Those that still apply in a later snapshot, because their lines are still there.
    pub fn transferred(&self, from: &Snapshot, to: &Snapshot) -> Self {
        let chosen: HashSet<_> =
            self.all.iter().flat_map(|choice| &choice.spans).map(|(file, _)| *file).collect();
        let successor = |(index, old): (usize, &Kept)| {
            let new = chosen
                .contains(&index)
                .then(|| to.files.iter().position(|new| new.is(&old.file.target)))??;
            Some((new, new_rows(&old.document.text, &to.files[new].document.text)))
        };
        let successors: Vec<_> = from.files.iter().enumerate().map(successor).collect();
        let moved = |(file, span): &(usize, Range<Pos>)| {
            let (file, rows) = successors[*file].as_ref()?;
            if *span == WHOLE_FILE {
                return Some((*file, WHOLE_FILE));
            }
            let row = (*rows.get(span.start.row)?)?;
            Some((
                *file,
                Pos::new(row, span.start.col)..Pos::new(row + span.end.row - span.start.row, span.end.col),
            ))
        };
        let each = self.all[..self.made].iter().map(|choice| Choice {
            spans: choice.spans.iter().filter_map(moved).collect(),
            moves: choice.moves.clone(),
        });
        let all: Vec<_> = each.filter(|choice| !choice.is_empty()).collect();
        Self { made: all.len(), all }
    }
}

pub const WHOLE_FILE: Range<Pos> = Pos { row: 0, col: 0 }..Pos { row: usize::MAX, col: 0 };

/// For each old row, the new one that has the same line.
fn new_rows(old: &Text, new: &Text) -> Vec<Option<usize>> {
    let [old, new] = [old, new].map(|text| text.lines().map(|line| &text.bytes()[line]).collect::<Vec<_>>());
    let mut rows = vec![None; old.len()];
    for part in
        capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + TIME_TO_COMPARE))
    {
        if let DiffOp::Equal { .. } = part {
            part.old_range().zip(part.new_range()).for_each(|(old, new)| rows[old] = Some(new));
        }
    }
    rows
}
