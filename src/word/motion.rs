//! The word motions. On text without subwords each ends where Neovim's does, and fails when it does.
//!
//! Each returns whether it succeeded; like Neovim's, one that fails may still have moved.

use super::Direction::{self, Backward, Forward};
use super::walker::{BLANK, Run, Step, Walker};
use crate::error::Result;
use crate::text::Pos;
use crate::text::class::Class;

/// What ended a pass over characters.
#[derive(Debug, PartialEq, Eq)]
enum Halt {
    Other,
    EmptyLine,
    LineEdge,
    BufferEdge,
}

#[derive(Debug, Clone, Copy, Default)]
struct Stops {
    at_empty_line: bool,
    at_line_edge: bool,
}

impl Walker<'_> {
    fn pass(&mut self, run: Run, direction: Direction, stops: Stops) -> Result<Halt> {
        while self.run()? == run {
            if stops.at_empty_line && self.is_on_empty_line()? {
                return Ok(Halt::EmptyLine);
            }
            match self.step(direction)? {
                Step::Stuck => return Ok(Halt::BufferEdge),
                Step::OntoLineEnd | Step::AcrossLines if stops.at_line_edge => return Ok(Halt::LineEdge),
                _ => {}
            }
        }
        Ok(Halt::Other)
    }

    /// Passes what is left of `run` and the blanks after it, up to the next word or empty line.
    fn pass_to_word(&mut self, run: Run, direction: Direction, at_line_edge: bool) -> Result<bool> {
        let stops = Stops { at_empty_line: true, at_line_edge };
        Ok((run == BLANK || self.pass(run, direction, stops)? == Halt::Other)
            && matches!(self.pass(BLANK, direction, stops)?, Halt::Other | Halt::EmptyLine))
    }

    /// A closed fold counts as one word: go to its far end first.
    fn leave_fold(&mut self, direction: Direction) -> Result<()> {
        match (self.fold(self.pos.row)?, direction) {
            (None, _) => {}
            (Some((first, _)), Backward) => self.pos = Pos::new(first, 0),
            (Some((_, last)), Forward) => {
                self.pos = Pos::new(last, self.line_len(last)?);
                if !self.may_rest_on_line_end {
                    self.step_left()?;
                }
            }
        }
        Ok(())
    }

    /// `w`. Under an operator the last word ends with its line.
    pub fn next_start(&mut self, count: usize, ends_with_line: bool) -> Result<bool> {
        for left in (0..count).rev() {
            self.leave_fold(Forward)?;
            let (run, at_line_edge) = (self.run()?, ends_with_line && left == 0);
            let is_last_row = self.pos.row + 1 == self.rows();
            let step = self.step(Forward)?;
            if step != Step::Within && is_last_row {
                return Ok(false);
            }
            if (step != Step::Within && at_line_edge) || !self.pass_to_word(run, Forward, at_line_edge)? {
                break;
            }
        }
        Ok(true)
    }

    /// `ge`.
    pub fn previous_end(&mut self, count: usize, at_line_edge: bool) -> Result<bool> {
        for _ in 0..count {
            let run = self.run()?;
            let step = self.step(Backward)?;
            if step == Step::Stuck {
                return Ok(false);
            }
            if (step == Step::AcrossLines && at_line_edge)
                || !self.pass_to_word(run, Backward, at_line_edge)?
            {
                break;
            }
        }
        Ok(true)
    }

    /// `e` forward, `b` backward. With `stays`, a cursor already on a word's far edge stays there.
    pub fn far_edge(
        &mut self,
        direction: Direction,
        count: usize,
        mut stays: bool,
        at_empty_line: bool,
    ) -> Result<bool> {
        let back = if direction == Forward { Backward } else { Forward };
        // Running into the buffer's start is success for `b`; running into its end is failure for `e`.
        let at_buffer_edge = Ok(direction == Backward);
        for _ in 0..count {
            self.leave_fold(direction)?;
            let run = self.run()?;
            if self.step(direction)? == Step::Stuck {
                return Ok(false);
            }
            if !std::mem::take(&mut stays) || run == BLANK || run == self.run()? {
                match self.pass(BLANK, direction, Stops { at_empty_line, at_line_edge: false })? {
                    Halt::EmptyLine => continue,
                    Halt::BufferEdge => return at_buffer_edge,
                    _ => {}
                }
                let word = self.run()?;
                if self.pass(word, direction, Stops::default())? == Halt::BufferEdge {
                    return at_buffer_edge;
                }
            }
            self.step(back)?;
        }
        Ok(true)
    }

    /// To the next place between characters where a subword or a run of punctuation starts or ends.
    pub fn edge(&mut self, direction: Direction) -> Result<bool> {
        let start = self.pos;
        self.leave_fold(direction)?;
        while self.step(direction)? != Step::Stuck {
            let before = self.cell_before(self.pos)?.map(|cell| cell.class);
            let after = self.cell()?;
            if before.unwrap_or(Class::BLANK) != after.map_or(Class::BLANK, |cell| cell.class)
                || after.is_some_and(|cell| cell.is_hump)
            {
                break;
            }
        }
        Ok(self.pos != start)
    }

    /// To where `w` would stop if line breaks and empty lines were blanks, or to the text's end.
    pub fn next_text(&mut self) -> Result<()> {
        let run = self.run()?;
        self.pass(run, Forward, Stops::default())?;
        self.pass(BLANK, Forward, Stops::default()).map(drop)
    }

    /// Back to the start of the subword, or run of blanks, that the cursor is on.
    pub fn run_start(&mut self) -> Result<()> {
        let run = self.run()?;
        while self.step_left()? {
            if self.run()? != run {
                self.step(Forward)?;
                break;
            }
        }
        Ok(())
    }
}
