//! `\%V`, `\%#`, marks, lines and columns: what a pattern may ask about where it is.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::subject::Subject;
use super::tree::Place;
use crate::error::Result;
use crate::host::{Editor, Question};
pub use crate::protocol::answer::{Visual, Whereabouts};
use crate::text::Pos;
use crate::text::utf8::clusters;
use crate::text::width::next_tab_stop;

impl Visual {
    /// Where a match may start, if it is in the block's cells too.
    fn area(&self) -> Range<Pos> {
        let (start, end) = (self.ends.0.min(self.ends.1), self.ends.0.max(self.ends.1));
        if self.is_linewise || self.columns.is_some() {
            return Pos::new(start.row, 0)..Pos::new(end.row + 1, 0);
        }
        start..Pos::new(end.row, end.col + usize::from(!self.is_exclusive))
    }

    /// For a block: how many cells lie before its first column, and before the one after its last.
    fn cells(&self) -> Option<(usize, usize)> {
        let (one, other) = self.columns?;
        let right = one.1.max(other.1).saturating_sub(usize::from(self.is_exclusive));
        Some((one.0.min(other.0).saturating_sub(1), if self.is_stretched { WHOLE_LINE } else { right }))
    }
}

#[derive(Debug, Default)]
pub struct Places {
    /// Those that the pattern has.
    wanted: Vec<Place>,
    known: Option<Whereabouts>,
    /// Where `:s` has taken the cursor since. The places that count from the cursor stay.
    moved_cursor: Option<Pos>,
    /// The offset last asked about, and its place.
    last: Option<(usize, Pos)>,
    /// A line's start, and for its first bytes how many cells lie before each.
    line: Option<(usize, Vec<usize>)>,
    widths: HashMap<BString, usize>,
}

impl Places {
    pub fn new(wanted: Vec<Place>) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// The subject has been rewritten.
    pub fn forget(&mut self) {
        (self.last, self.line) = (None, None);
    }

    /// `:s` takes the cursor to the line of each match.
    pub fn move_cursor(&mut self, row: impl FnOnce() -> usize) {
        if self.wanted.contains(&Place::Cursor) {
            self.moved_cursor = Some(Pos::new(row(), 0));
        }
    }

    fn known(&mut self, editor: &dyn Editor) -> Result<&Whereabouts> {
        let known = match self.known.take() {
            Some(known) => known,
            None => {
                let marks = self.wanted.iter().filter_map(|place| match place {
                    Place::Mark(_, name) => Some(*name),
                    _ => None,
                });
                let visual = self.wanted.contains(&Place::Visual);
                let columns = visual || self.wanted.iter().any(|place| matches!(place, Place::Column(..)));
                editor.ask(&Question::Places { marks: marks.collect(), visual, columns })?
            }
        };
        Ok(self.known.insert(known))
    }

    pub fn hold(&mut self, place: Place, subject: &Subject, at: usize, editor: &dyn Editor) -> Result<bool> {
        let pos = match self.last {
            Some(last) => subject.pos(at, last),
            None => Pos::new(subject.row_of(at), at - subject.line_start(at)),
        };
        self.last = Some((at, pos));
        Ok(match place {
            Place::Line(order, Some(line)) => (pos.row + 1).cmp(&line) == order,
            Place::Byte(order, Some(byte)) => (pos.col + 1).cmp(&byte) == order,
            Place::Line(order, None) => pos.row.cmp(&self.known(editor)?.cursor.row) == order,
            Place::Byte(order, None) => pos.col.cmp(&self.known(editor)?.cursor.col) == order,
            Place::Cursor => {
                pos == self.moved_cursor.map_or_else(|| self.known(editor).map(|known| known.cursor), Ok)?
            }
            Place::Mark(order, name) => {
                let mark = self.known(editor)?.marks.iter().find(|(known, _)| *known == name);
                mark.is_some_and(|(_, mark)| pos.cmp(mark) == order)
            }
            Place::Column(order, column) => {
                let column =
                    column.map_or_else(|| self.known(editor).map(|known| known.cursor_column), Ok)?;
                let cells = self.cells_before(subject, at, pos, editor)?;
                cells.map_or(Ordering::Greater, |cells| (cells + 1).cmp(&column)) == order
            }
            Place::Visual => match self.known(editor)?.visual {
                Some(visual) if visual.area().contains(&pos) => match visual.cells() {
                    Some((left, right)) => match self.cells_before(subject, at, pos, editor)? {
                        Some(cells) => (left..right).contains(&cells),
                        None => right == WHOLE_LINE,
                    },
                    None => true,
                },
                _ => false,
            },
        })
    }

    /// Nothing if they are more than any place of the pattern compares them with.
    fn cells_before(
        &mut self,
        subject: &Subject,
        at: usize,
        pos: Pos,
        editor: &dyn Editor,
    ) -> Result<Option<usize>> {
        let start = at - pos.col;
        if self.line.as_ref().is_none_or(|(known, _)| *known != start) {
            let line = &subject.bytes()[start..subject.line_end(at)];
            self.line = Some((start, self.measure(line, pos.row, editor)?));
        }
        Ok(self.line.as_ref().and_then(|(_, cells)| cells.get(pos.col).copied()))
    }

    fn most_cells(&self, known: &Whereabouts) -> usize {
        let block = known.visual.as_ref().and_then(Visual::cells);
        let edge = block.map(|(left, right)| if right == WHOLE_LINE { left } else { right });
        let columns = self.wanted.iter().filter_map(|place| match place {
            Place::Column(_, column) => Some(column.unwrap_or(known.cursor_column)),
            _ => None,
        });
        columns.chain(edge).max().unwrap_or(0)
    }

    fn measure(&mut self, line: &[u8], row: usize, editor: &dyn Editor) -> Result<Vec<usize>> {
        self.known(editor)?;
        let Some(known) = &self.known else { return Ok(Vec::new()) };
        let most = self.most_cells(known);
        let (mut before, mut cells) = (vec![0], 0);
        for cluster in clusters(line) {
            if cells > most {
                break;
            }
            cells = match (cluster, self.widths.get(cluster.as_bstr())) {
                ([b' '..=b'~'], _) => cells + 1,
                (b"\t", _) if !known.tabstops.is_empty() => next_tab_stop(cells, &known.tabstops),
                (_, Some(width)) => cells + width,
                _ => {
                    let width = editor.ask(&Question::Width { text: cluster.as_bstr() })?;
                    self.widths.insert(cluster.into(), width);
                    cells + width
                }
            };
            before.resize(before.len() + cluster.len(), cells);
        }
        // What the window adds depends on too much to work out here.
        let wraps = known
            .wrap_width
            .is_some_and(|width| cells >= width || (known.pads_wraps && before.len() <= line.len()));
        let is_padded = (wraps && (known.pads_wraps || !line.is_ascii()))
            || known.padded_rows.binary_search(&row).is_ok();
        // Neovim shows a combining mark with the stray byte before it, though it matches them apart.
        if is_padded || str::from_utf8(line).is_err() {
            return editor.ask(&Question::Columns { row, cols: before.len() });
        }
        Ok(before)
    }
}

/// The right edge of a block that `$` has stretched.
const WHOLE_LINE: usize = i32::MAX as usize;
