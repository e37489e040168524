//! `iw` and `aw`. On text without subwords they select what Neovim's do.

use std::cmp::Ordering;

use super::Direction::{Backward, Forward};
use super::walker::{BLANK, Step, Walker};
use crate::error::Result;
use crate::text::Pos;

/// What an object covers. It ends at the walker's position.
#[derive(Debug, Clone, Copy)]
pub struct Object {
    pub start: Pos,
    pub is_inclusive: bool,
    /// The text ended before the count did.
    pub has_failed: bool,
}

impl Walker<'_> {
    /// Selects `count` objects; a Visual selection from `anchor` is extended by as many.
    /// In virtual space the cursor may be on one `side` of the anchor, though both are on the same byte.
    pub fn object(
        &mut self,
        mut count: usize,
        around: bool,
        anchor: Option<Pos>,
        side: Ordering,
    ) -> Result<Object> {
        let mut object = Object { start: anchor.unwrap_or(self.pos), is_inclusive: true, has_failed: false };
        let mut wants_blanks = false;
        if object.start == self.pos && side.is_eq() {
            self.run_start()?;
            object.start = self.pos;
            if (self.run()? == BLANK) == around {
                if !self.far_edge(Forward, 1, true, true)? {
                    return Ok(Object { start: anchor.unwrap_or(object.start), has_failed: true, ..object });
                }
            } else {
                self.next_start(1, true)?;
                self.step_over_line_end(Backward)?;
                wants_blanks = around;
            }
            count -= 1;
        }
        for left in (0..count).rev() {
            let extended = if anchor.is_some() && self.pos.cmp(&object.start).then(side).is_lt() {
                self.extend_backward(around)?
            } else {
                self.extend_forward(around, left == 0, &mut object)?
            };
            if !extended {
                return Ok(Object { has_failed: true, ..object });
            }
        }
        if wants_blanks {
            self.settle_blanks(&mut object)?;
        }
        Ok(object)
    }

    fn extend_backward(&mut self, around: bool) -> Result<bool> {
        if self.step_over_line_end(Backward)? == Step::Stuck {
            return Ok(false);
        }
        if around == (self.run()? == BLANK) {
            return self.far_edge(Backward, 1, true, true);
        }
        let moved = self.previous_end(1, true)?;
        if moved {
            self.step_over_line_end(Forward)?;
        }
        Ok(moved)
    }

    fn extend_forward(&mut self, around: bool, is_last: bool, object: &mut Object) -> Result<bool> {
        object.is_inclusive = true;
        if self.step_over_line_end(Forward)? == Step::Stuck {
            return Ok(false);
        }
        if around == (self.run()? == BLANK) {
            return self.far_edge(Forward, 1, true, true);
        }
        if !self.next_start(1, true)? && !is_last {
            return Ok(false);
        }
        object.is_inclusive = self.step_left()?;
        Ok(true)
    }

    /// `aw` takes the blanks before it if it has none after it. Part of an identifier takes only
    /// a separator, never the blanks that keep the rest apart from its neighbours.
    fn settle_blanks(&mut self, object: &mut Object) -> Result<()> {
        let before = self.cell_before(object.start)?;
        let follows_gap = before.is_some_and(|cell| cell.is_gap);
        let starts_inside = follows_gap || self.cell_at(object.start)?.is_some_and(|cell| cell.is_hump);
        let is_on_blank = self.run()? == BLANK;
        if starts_inside && is_on_blank && self.cell()?.is_some_and(|cell| !cell.is_gap) {
            self.run_start()?;
            self.step_left()?;
        }
        let after = self.beside(self.pos, Forward)?;
        let ends_inside = self.cell_at(after)?.is_some_and(|cell| cell.is_hump);
        let lacks_blanks = self.run()? != BLANK || (self.pos.col == 0 && !object.is_inclusive);
        if lacks_blanks && (follows_gap || !ends_inside) {
            let end = std::mem::replace(&mut self.pos, object.start);
            if self.step_left()? && self.run()? == BLANK {
                self.run_start()?;
                if self.pos.col > 0 {
                    object.start = self.pos;
                }
            }
            self.pos = end;
        }
        Ok(())
    }
}
