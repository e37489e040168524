//! A plan as a unified diff, with what each of its rows stands for.

use std::collections::HashSet;
use std::ops::Range;

use bstr::{BString, ByteSlice};

use super::snapshot::Snapshot;
use crate::error::{Result, shown_path};
use crate::files::entries::shortened;
use crate::limit;
use crate::page::Canvas;
use crate::plan::Plan;
use crate::plan::diff::{self, Block, CONTEXT_ROWS, hunk_header, quoted};
use crate::plan::report::{self, counted};
use crate::protocol::page::Section;
use crate::text::{Locator, Pos, Text};

const FILE: &str = "WhittleFile";
const HUNK: &str = "WhittleHunk";
/// For the whole line, and for the part of it that changes.
const OLD: [&str; 2] = ["WhittleOld", "WhittleOldText"];
const NEW: [&str; 2] = ["WhittleNew", "WhittleNewText"];

/// `file` is an index into the snapshot, and `block` into [`Diff::blocks`].
#[derive(Debug, Clone)]
pub enum Row {
    Other,
    /// The first or the second line of a header. A file that only moves may not be in the snapshot.
    Header {
        file: Option<usize>,
        path: BString,
        is_first: bool,
    },
    Hunk {
        blocks: Range<usize>,
    },
    Unchanged {
        file: usize,
        row: usize,
    },
    Old {
        block: usize,
        row: usize,
    },
    /// `row` counts from the block's first new line.
    New {
        block: usize,
        row: usize,
    },
}

#[derive(Default)]
pub struct Diff {
    pub canvas: Canvas,
    pub rows: Vec<Row>,
    /// Each with its file.
    pub blocks: Vec<(usize, Block)>,
}

impl Diff {
    /// `origins` has, for each file of the plan, its index in the snapshot.
    pub fn of(plan: &Plan, origins: &[usize], snapshot: &Snapshot) -> Result<Self> {
        let (mut diff, mut changed) = (Self::default(), HashSet::new());
        for (path, _) in plan.moves.all().iter().filter(|(_, moved)| moved.is_folder) {
            let line: [&[u8]; 5] = [
                b"move ",
                &quoted("", path),
                "/ → ".as_bytes(),
                &quoted("", &plan.moves.destination(path)),
                b"/",
            ];
            diff.push(Row::Header { file: None, path: path.clone(), is_first: true }, &line, Some(FILE));
        }
        for (file, &index) in plan.files.iter().zip(origins) {
            let Some(change) = file.alteration() else { continue };
            let (first_row, first_block, name) = (diff.rows.len(), diff.blocks.len(), &file.target.name);
            for block in diff::blocks(change) {
                limit::REVIEWED.check(diff.blocks.len() + 1)?;
                diff.blocks.push((index, block));
            }
            diff.add_header(Some(index), name, &plan.moves.destination(name));
            diff.add_hunks(index, first_block, &snapshot.files[index].document.text)?;
            diff.end_section(first_row, shown_path(name));
            changed.insert(name);
        }
        for (path, _) in
            plan.moves.all().iter().filter(|(path, moved)| !moved.is_folder && !changed.contains(path))
        {
            diff.add_header(None, path, &plan.moves.destination(path));
            diff.end_section(diff.rows.len() - 2, shown_path(path));
        }
        diff.canvas.title = diff.totals(plan);
        if diff.rows.is_empty() {
            diff.push(Row::Other, &[b"Nothing is left to change. u takes the last choice back."], Some(HUNK));
        }
        diff.add_other_forms(plan, origins, snapshot);
        Ok(diff)
    }

    fn push(&mut self, row: Row, parts: &[&[u8]], group: Option<&'static str>) {
        self.rows.push(row);
        self.canvas.push(parts, group);
    }

    fn end_section(&mut self, first: usize, label: String) {
        self.canvas.sections.push(Section { first, end: self.rows.len(), label });
    }

    fn totals(&self, plan: &Plan) -> String {
        let changes = self.blocks.iter().map(|(_, block)| block.matches.len()).sum();
        let files = plan.files.iter().filter(|file| file.alteration().is_some()).count();
        let moves = plan.moves.all().len();
        let moves = if moves > 0 { format!(", {}", counted(moves, "move")) } else { String::new() };
        format!("{} in {}{moves}", counted(changes, "change"), counted(files, "file"))
    }

    fn add_header(&mut self, file: Option<usize>, path: &BString, new_path: &[u8]) {
        for (sign, prefix, name) in [(b"--- ", "a/", path.as_slice()), (b"+++ ", "b/", new_path)] {
            let row = Row::Header { file, path: path.clone(), is_first: prefix == "a/" };
            self.push(
                row,
                &[sign, &quoted(prefix, if name.is_empty() { b"[No Name]" } else { name })],
                Some(FILE),
            );
        }
        if path != new_path {
            self.canvas.highlight(4..self.canvas.line(self.rows.len() - 1).len(), NEW[1]);
        }
    }

    /// For the blocks from `first` on, which are those of this file.
    fn add_hunks(&mut self, file: usize, mut first: usize, text: &Text) -> Result<()> {
        let blocks = std::mem::take(&mut self.blocks);
        let (mut added, mut locator) = (0, text.locator());
        for hunk in blocks[first..]
            .chunk_by(|(_, one), (_, other)| other.rows.start - one.rows.end <= 2 * CONTEXT_ROWS)
        {
            let (start, end) = (hunk[0].1.rows.start, hunk[hunk.len() - 1].1.rows.end);
            let rows = start.saturating_sub(CONTEXT_ROWS)..text.rows().end.min(end + CONTEXT_ROWS);
            let new_start = rows.start.saturating_add_signed(added);
            added += hunk
                .iter()
                .map(|(_, block)| block.new_rows() as isize - block.rows.len() as isize)
                .sum::<isize>();
            let header = hunk_header(&rows, &(new_start..rows.end.saturating_add_signed(added)));
            self.push(Row::Hunk { blocks: first..first + hunk.len() }, &[header.as_bytes()], Some(HUNK));
            let mut next = rows.start;
            for ((_, block), index) in hunk.iter().zip(first..) {
                self.add_unchanged(file, next..block.rows.start, text, &mut locator);
                for row in block.rows.clone() {
                    let spans =
                        block.matches.iter().map(|found| &found.old).filter(|_| !block.new.is_empty());
                    self.add_changed(
                        Row::Old { block: index, row },
                        b"-",
                        line(row, text, &mut locator),
                        row,
                        spans,
                        OLD,
                    );
                }
                for (row, line) in block.new_lines().enumerate() {
                    self.add_changed(
                        Row::New { block: index, row },
                        b"+",
                        line,
                        row,
                        block.matches.iter().map(|found| &found.new),
                        NEW,
                    );
                }
                next = block.rows.end;
                limit::REVIEW.check(self.canvas.size())?;
            }
            self.add_unchanged(file, next..rows.end, text, &mut locator);
            first += hunk.len();
        }
        self.blocks = blocks;
        Ok(())
    }

    fn add_unchanged(&mut self, file: usize, rows: Range<usize>, text: &Text, locator: &mut Locator) {
        rows.for_each(|row| self.push(Row::Unchanged { file, row }, &[b" ", line(row, text, locator)], None));
    }

    /// `spans` are in order, and count their rows as `number` does.
    fn add_changed<'a>(
        &mut self,
        row: Row,
        sign: &[u8],
        line: &[u8],
        number: usize,
        spans: impl Iterator<Item = &'a Range<Pos>>,
        [whole, part]: [&'static str; 2],
    ) {
        self.push(row, &[sign, line], Some(whole));
        for span in spans.skip_while(|span| span.end.row < number).take_while(|span| span.start.row <= number)
        {
            let start = if span.start.row < number { 0 } else { span.start.col };
            let end = if span.end.row > number { line.len() } else { span.end.col };
            self.canvas.highlight(sign.len() + start..sign.len() + end, part);
        }
    }

    fn add_other_forms(&mut self, plan: &Plan, origins: &[usize], snapshot: &Snapshot) {
        let summaries: Vec<_> = plan.files.iter().map(|file| &file.outcome.summary).collect();
        let Some(count) = report::other_forms(&summaries) else { return };
        self.push(Row::Other, &[], None);
        let first = self.rows.len();
        self.push(Row::Other, &[count.as_bytes(), b", which are not renamed:"], Some(FILE));
        for (summary, &file) in summaries.iter().zip(origins) {
            let (name, text) = (&snapshot.files[file].file.target.name, &snapshot.files[file].document.text);
            let mut locator = text.locator();
            for &row in
                summary.other_forms.iter().take(limit::REVIEWED.most.saturating_sub(self.rows.len() - first))
            {
                let place =
                    format!("{}{}{}: ", shown_path(name), if name.is_empty() { "" } else { ":" }, row + 1);
                let shown = shortened(line(row, text, &mut locator).trim_start());
                self.push(Row::Unchanged { file, row }, &[place.as_bytes(), shown], None);
                self.canvas.highlight(0..place.len(), HUNK);
            }
        }
        self.end_section(first, "other forms".into());
    }
}

fn line<'a>(row: usize, text: &'a Text, locator: &mut Locator) -> &'a [u8] {
    let start = locator.offset(Pos::new(row, 0));
    &text.bytes()[start..text.line_end(start)]
}
