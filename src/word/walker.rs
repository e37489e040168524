//! A cursor that steps through a buffer as Neovim's does, fetching only the pages that it enters.

use std::collections::HashMap;
use std::rc::Rc;

use bstr::BString;

use super::Direction;
use super::split::{CONTEXT_BYTES, Cell, Splitter};
use crate::error::{Error, Result};
use crate::host::{Host, Question};
pub use crate::protocol::answer::Page;
use crate::text::Pos;
use crate::text::class::Class;

/// A long line is cut into pages on a fixed grid, so that it splits alike from either direction.
pub const PAGE_BYTES: usize = 512;
const LARGEST_BATCH: usize = 2048;

#[derive(Debug)]
struct Sheet {
    row: usize,
    index: usize,
    offset: usize,
    text: BString,
    cells: Vec<Cell>,
}

/// What one step of the cursor did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Within,
    OntoLineEnd,
    AcrossLines,
    Stuck,
}

/// Equal for the characters of one subword, and for all blanks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Run(Class, isize);

pub const BLANK: Run = Run(Class::BLANK, 0);

pub struct Walker<'a> {
    pub pos: Pos,
    /// Whether it has met anything that Neovim's own motions would read otherwise.
    pub met_subwords: bool,
    /// As in Insert and Visual mode. 'virtualedit' does not count here.
    pub may_rest_on_line_end: bool,
    humps: isize,
    rows: usize,
    splitter: &'a Splitter,
    host: Host<'a>,
    pages: HashMap<(usize, usize), Page>,
    lines: HashMap<usize, (usize, Option<(usize, usize)>)>,
    /// The two latest, since motions step back and forth over a page's edge.
    sheets: [Option<Rc<Sheet>>; 2],
    batch: usize,
    heading: Direction,
}

impl<'a> Walker<'a> {
    pub fn new(pos: Pos, rows: usize, pages: Vec<Page>, splitter: &'a Splitter, host: Host<'a>) -> Self {
        let mut walker = Self {
            pos,
            met_subwords: false,
            may_rest_on_line_end: false,
            humps: 0,
            rows,
            splitter,
            host,
            pages: HashMap::new(),
            lines: HashMap::new(),
            sheets: [None, None],
            batch: 4,
            heading: Direction::Forward,
        };
        walker.keep(pages);
        walker
    }

    fn keep(&mut self, pages: Vec<Page>) {
        for page in pages {
            self.lines.insert(page.row, (page.line_len, page.fold));
            self.pages.insert((page.row, page.index), page);
        }
    }

    fn fetch(&mut self, pos: Pos) -> Result<()> {
        self.host.reach(pos.row)?;
        if self.pages.len() > 2 * LARGEST_BATCH {
            self.pages.clear();
            self.lines.clear();
        }
        self.batch = LARGEST_BATCH.min(self.batch * 2);
        let backward = self.heading == Direction::Backward;
        let pages = self.host.ask(&Question::Pages { pos, count: self.batch, backward })?;
        self.keep(pages);
        Ok(())
    }

    fn line(&mut self, row: usize) -> Result<(usize, Option<(usize, usize)>)> {
        if !self.lines.contains_key(&row) {
            self.fetch(Pos::new(
                row,
                if self.heading == Direction::Backward { i32::MAX as usize } else { 0 },
            ))?;
        }
        self.lines.get(&row).copied().ok_or_else(missing)
    }

    /// The cells of some other text, by the same rules.
    pub fn split(&mut self, text: &[u8]) -> Result<Vec<Cell>> {
        self.splitter.split(text, self.host)
    }

    pub fn split_in_buffer(&mut self, text: &[u8], start: Pos) -> Result<Vec<Cell>> {
        self.splitter.split_in_buffer(text, start, self.host)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn line_len(&mut self, row: usize) -> Result<usize> {
        Ok(self.line(row)?.0)
    }

    pub fn fold(&mut self, row: usize) -> Result<Option<(usize, usize)>> {
        Ok(self.line(row)?.1)
    }

    fn sheet(&mut self, pos: Pos) -> Result<Rc<Sheet>> {
        let key = (pos.row, pos.col / PAGE_BYTES);
        if let Some(sheet) = self.sheets.iter().flatten().find(|sheet| (sheet.row, sheet.index) == key) {
            return Ok(sheet.clone());
        }
        if !self.pages.contains_key(&key) {
            self.fetch(pos)?;
        }
        let text = self.pages.get(&key).ok_or_else(missing)?.text.clone();
        let offset = (key.1 * PAGE_BYTES).saturating_sub(CONTEXT_BYTES);
        let cells = self.split_in_buffer(&text, Pos::new(pos.row, offset))?;
        let sheet = Rc::new(Sheet { row: key.0, index: key.1, offset, text, cells });
        self.sheets = [Some(sheet.clone()), self.sheets[0].take()];
        Ok(sheet)
    }

    /// The cell that holds the byte at `pos`, with columns for offsets; none at a line's end.
    pub fn cell_at(&mut self, pos: Pos) -> Result<Option<Cell>> {
        if pos.col >= self.line_len(pos.row)? {
            return Ok(None);
        }
        let sheet = self.sheet(pos)?;
        let cell = sheet.cells.get(sheet.cells.partition_point(|cell| sheet.offset + cell.end <= pos.col));
        let cell = cell.ok_or_else(missing)?;
        Ok(Some(Cell { start: sheet.offset + cell.start, end: sheet.offset + cell.end, ..*cell }))
    }

    pub fn cell(&mut self) -> Result<Option<Cell>> {
        self.cell_at(self.pos)
    }

    /// The cell that ends at `pos`; none at a line's start.
    pub fn cell_before(&mut self, pos: Pos) -> Result<Option<Cell>> {
        pos.col.checked_sub(1).map_or(Ok(None), |col| self.cell_at(Pos::new(pos.row, col)))
    }

    /// The bytes of the cluster at `pos`; none at a line's end.
    pub fn cluster_at(&mut self, pos: Pos) -> Result<Vec<u8>> {
        let Some(cell) = self.cell_at(pos)? else { return Ok(Vec::new()) };
        let sheet = self.sheet(pos)?;
        Ok(sheet.text[cell.start - sheet.offset..cell.end - sheet.offset].to_vec())
    }

    pub fn run(&mut self) -> Result<Run> {
        let Some(cell) = self.cell()? else { return Ok(BLANK) };
        self.met_subwords |= cell.is_recast;
        Ok(if cell.class == Class::BLANK { BLANK } else { Run(cell.class, self.humps) })
    }

    pub fn is_on_empty_line(&mut self) -> Result<bool> {
        Ok(self.line_len(self.pos.row)? == 0)
    }

    /// One cluster on. The end of a line is a place of its own.
    pub fn step(&mut self, direction: Direction) -> Result<Step> {
        self.heading = direction;
        let Pos { row, col } = self.pos;
        match direction {
            Direction::Forward => match self.cell()? {
                Some(cell) => {
                    self.pos.col = cell.end;
                    let Some(entered) = self.cell()? else { return Ok(Step::OntoLineEnd) };
                    self.cross(entered, 1);
                    Ok(Step::Within)
                }
                None if row + 1 >= self.rows => Ok(Step::Stuck),
                None => {
                    self.pos = Pos::new(row + 1, 0);
                    Ok(Step::AcrossLines)
                }
            },
            Direction::Backward if col > 0 => {
                if let Some(left) = self.cell()? {
                    self.cross(left, -1);
                }
                self.pos.col = self.cell_before(self.pos)?.map_or(col - 1, |cell| cell.start);
                Ok(Step::Within)
            }
            Direction::Backward if row == 0 => Ok(Step::Stuck),
            Direction::Backward => {
                self.pos = Pos::new(row - 1, self.line_len(row - 1)?);
                Ok(Step::AcrossLines)
            }
        }
    }

    fn cross(&mut self, cell: Cell, way: isize) {
        if cell.is_hump {
            (self.humps, self.met_subwords) = (self.humps + way, true);
        }
    }

    /// One cluster on, but not onto the end of a line that has text.
    pub fn step_over_line_end(&mut self, direction: Direction) -> Result<Step> {
        let step = self.step(direction)?;
        if matches!(step, Step::OntoLineEnd | Step::AcrossLines) && self.pos.col > 0 {
            return self.step(direction);
        }
        Ok(step)
    }

    /// Steps back within the line, if it can.
    pub fn step_left(&mut self) -> Result<bool> {
        Ok(self.pos.col > 0 && self.step(Direction::Backward)? == Step::Within)
    }

    /// The position one step from `pos`.
    pub fn beside(&mut self, pos: Pos, direction: Direction) -> Result<Pos> {
        let here = std::mem::replace(&mut self.pos, pos);
        self.step(direction)?;
        Ok(std::mem::replace(&mut self.pos, here))
    }

    /// How far the cells that pass `test` reach from `pos` within its line.
    pub fn extent(
        &mut self,
        mut pos: Pos,
        direction: Direction,
        test: impl Fn(&Cell) -> bool,
    ) -> Result<Pos> {
        self.heading = direction;
        loop {
            let next = match direction {
                Direction::Forward => self.cell_at(pos)?.filter(&test).map(|cell| cell.end),
                Direction::Backward => self.cell_before(pos)?.filter(&test).map(|cell| cell.start),
            };
            let Some(col) = next else { return Ok(pos) };
            pos.col = col;
        }
    }

    /// How far spaces and tabs reach from `pos` within its line.
    pub fn blanks(&mut self, pos: Pos, direction: Direction) -> Result<Pos> {
        self.extent(pos, direction, |cell| matches!(cell.base, ' ' | '\t') && cell.end == cell.start + 1)
    }
}

fn missing() -> Error {
    Error::Editor("the buffer changed while it was being read".into())
}
