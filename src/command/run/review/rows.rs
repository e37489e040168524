//! What the keys of a review mean on each of its rows.

use std::ops::Range;

use super::choices::{Choice, WHOLE_FILE};
use super::render::{Diff, Row};
use crate::plan::diff::Match;
use crate::text::Pos;

impl Diff {
    fn rows_in(&self, rows: &Range<usize>) -> impl Iterator<Item = &Row> {
        self.rows.iter().take(rows.end).skip(rows.start)
    }

    /// The blocks that have a line among the rows, each once.
    pub fn blocks_in(&self, rows: &Range<usize>) -> Vec<usize> {
        let mut blocks: Vec<_> = self.rows_in(rows).filter_map(Row::block).collect();
        blocks.dedup();
        blocks
    }

    pub fn without_blocks(&self, blocks: impl IntoIterator<Item = usize>) -> Choice {
        let lines = blocks.into_iter().map(|index| {
            let (file, block) = &self.blocks[index];
            (*file, Pos::new(block.rows.start, 0)..Pos::new(block.rows.end, 0))
        });
        Choice { spans: lines.collect(), moves: Vec::new() }
    }

    /// For `dd`. An `@@` line stands for its whole hunk only if none of that hunk's changes is among the rows, so
    /// that a selection may run from one hunk into the next.
    pub fn without_rows(&self, rows: &Range<usize>) -> Choice {
        let mut blocks = self.blocks_in(rows);
        let mut choice = Choice::default();
        for row in self.rows_in(rows) {
            match row {
                Row::Hunk { blocks: own } if !blocks.iter().rev().any(|block| own.contains(block)) => {
                    blocks.extend(own.clone())
                }
                Row::Header { file, path, .. } => {
                    choice.spans.extend(file.map(|file| (file, WHOLE_FILE)));
                    choice.moves.push(path.clone());
                }
                _ => {}
            }
        }
        choice.spans.extend(self.without_blocks(blocks).spans);
        choice
    }

    /// The match under the cursor, or the line's only one; with its file.
    fn match_at(&self, cursor: Pos) -> Option<(usize, &Match)> {
        let (block, row, side): (_, _, fn(&Match) -> &Range<Pos>) = match *self.rows.get(cursor.row)? {
            Row::Old { block, row } => (block, row, |found| &found.old),
            Row::New { block, row } => (block, row, |found| &found.new),
            _ => return None,
        };
        let ((file, block), pos) = (&self.blocks[block], Pos::new(row, cursor.col.saturating_sub(1)));
        let is_under = |found: &&Match| side(found).contains(&pos) || side(found).start == pos;
        let only = block.matches.first().filter(|_| block.matches.len() == 1);
        Some((*file, block.matches.iter().find(is_under).or(only)?))
    }

    /// For `x`.
    pub fn without_match(&self, cursor: Pos) -> Choice {
        let span = self.match_at(cursor).map(|(file, Match { old, .. })| {
            (file, old.start..old.end.max(Pos::new(old.start.row, old.start.col + 1)))
        });
        Choice { spans: span.into_iter().collect(), moves: Vec::new() }
    }

    /// The file and the place that the cursor's row shows.
    pub fn place(&self, cursor: Pos) -> Option<(usize, Pos)> {
        let first_match =
            |block: usize| self.blocks.get(block).map(|(file, block)| (*file, block.matches[0].old.start));
        match self.rows.get(cursor.row)? {
            Row::Other => None,
            Row::Header { file, .. } => {
                file.and_then(|_| first_match(self.rows[cursor.row..].iter().find_map(Row::block)?))
            }
            Row::Hunk { blocks } => first_match(blocks.start),
            Row::Unchanged { file, row } => Some((*file, Pos::new(*row, 0))),
            Row::Old { block, .. } | Row::New { block, .. } => {
                self.match_at(cursor).map(|(file, found)| (file, found.old.start)).or(first_match(*block))
            }
        }
    }

    /// The start of each file's header.
    pub fn file_stops(&self) -> Vec<Pos> {
        let rows =
            self.rows.iter().enumerate().filter(|(_, row)| matches!(row, Row::Header { is_first: true, .. }));
        rows.map(|(index, _)| Pos::new(index, 0)).collect()
    }

    /// The first match of each block.
    pub fn change_stops(&self) -> Vec<Pos> {
        let stops = self.rows.iter().enumerate().filter_map(|(index, row)| {
            let Row::Old { block, row } = *row else { return None };
            let start = self.blocks[block].1.matches[0].old.start;
            (start.row == row).then_some(Pos::new(index, start.col + 1))
        });
        stops.collect()
    }

    /// Where the first thing that a choice concerns is shown, or would be.
    pub fn row_of(&self, choice: &Choice) -> Option<Pos> {
        let Some((file, span)) = choice.spans.first() else {
            let is_moved = |row: &Row| matches!(row, Row::Header { path, .. } if choice.moves.contains(path));
            return self.rows.iter().position(is_moved).map(|row| Pos::new(row, 0));
        };
        let block =
            self.blocks.partition_point(|(own, block)| (*own, block.rows.end) <= (*file, span.start.row));
        let stops = self.change_stops();
        stops.get(block).or(stops.last()).copied()
    }
}

impl Row {
    fn block(&self) -> Option<usize> {
        if let Self::Old { block, .. } | Self::New { block, .. } = self { Some(*block) } else { None }
    }
}
