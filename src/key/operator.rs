//! Hands an operator the text that a built-in motion would.
//!
//! A mapping can only move the cursor, which is exclusive, or select, which disturbs Visual state.
//! So the motion is worked out to the text it stands for, and selected only if no move gives that.

use super::{Effect, Request, Shape};
use crate::error::Result;
use crate::text::Pos;
use crate::word::Direction::{Backward, Forward};
use crate::word::walker::Walker;

#[derive(Debug, Clone, Copy)]
pub struct Motion {
    pub from: Pos,
    pub to: Pos,
    pub is_inclusive: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// Up to but not including `end`.
    Chars { start: Pos, end: Pos },
    /// Some operators leave the cursor at the column of `start`.
    Lines { start: Pos, last_row: usize },
}

/// An operator takes a closed fold whole; see `:help fold-behavior`.
fn with_folds(walker: &mut Walker, request: &Request, motion: Motion) -> Result<Motion> {
    let (mut start, mut end) = (motion.from.min(motion.to), motion.from.max(motion.to));
    let is_inclusive = motion.is_inclusive != (request.shape == Some(Shape::Chars));
    let is_linewise = request.shape == Some(Shape::Lines);
    let is_forward = motion.from < motion.to;
    if let Some((first, _)) = walker.fold(start.row)?.filter(|_| is_forward || is_linewise) {
        start = Pos::new(first, 0);
    }
    if let Some((_, last)) =
        walker.fold(end.row)?.filter(|_| is_linewise || (is_forward && (is_inclusive || end.col > 0)))
    {
        end = Pos::new(last, walker.line_len(last)?);
    }
    Ok(Motion { from: start, to: end, ..motion })
}

/// Neovim's rules: `:help forced-motion`, `exclusive-linewise` and `d-special`.
fn region(walker: &mut Walker, request: &Request, motion: Motion) -> Result<Region> {
    let Motion { from: start, to: mut end, .. } = with_folds(walker, request, motion)?;
    let mut is_inclusive = motion.is_inclusive != (request.shape == Some(Shape::Chars));
    let mut is_linewise = request.shape == Some(Shape::Lines);
    if !is_linewise && !is_inclusive && end.col == 0 && end.row > start.row {
        end = Pos::new(end.row - 1, walker.line_len(end.row - 1)?);
        is_linewise = walker.blanks(start, Backward)?.col == 0;
        is_inclusive = false;
    }
    if is_inclusive {
        end.col = walker.cell_at(end)?.map_or(end.col, |cell| cell.end);
    }
    if request.operator == "d" && request.shape.is_none() && end.row > start.row {
        let ends_line = walker.blanks(end, Forward)?.col == walker.line_len(end.row)?;
        is_linewise |= ends_line && walker.blanks(start, Backward)?.col == 0;
    }
    Ok(if is_linewise { Region::Lines { start, last_row: end.row } } else { Region::Chars { start, end } })
}

pub fn operate(walker: &mut Walker, request: &Request, motion: Motion) -> Result<Effect> {
    let (effect, mut is_exact) = match request.shape {
        Some(Shape::Block) if motion.from == request.cursor => (Effect::Move { cursor: motion.to }, false),
        Some(Shape::Block) => {
            (Effect::Visual { anchor: motion.from, cursor: motion.to, shape: Shape::Block }, false)
        }
        _ => {
            let region = region(walker, request, motion)?;
            hand_over(walker, request, region, motion.to)?
        }
    };
    // Around closed folds the text is the same, but the cursor may end in another column.
    is_exact &= walker.fold(motion.from.row)?.or(walker.fold(motion.to.row)?).is_none();
    // An empty line counts as text only for an inclusive motion.
    is_exact &= motion.from != motion.to || walker.cell_at(motion.to)?.is_some();
    is_exact &= !(request.is_all_virtual() && matches!(effect, Effect::Visual { .. }));
    for pos in [motion.from, motion.to, request.cursor].into_iter().filter(|_| request.is_all_virtual()) {
        is_exact &= walker.cell_at(pos)?.is_some_and(|cell| cell.base.is_ascii_graphic() || cell.base == ' ');
    }
    Ok(if is_exact { effect } else { Effect::Nearly { effect: Box::new(effect) } })
}

/// Takes the text between two places as it is: with its line breaks, and no more of a closed fold.
pub fn operate_exactly(walker: &mut Walker, request: &Request, to: Pos) -> Result<Effect> {
    if request.shape.is_some() {
        return operate(walker, request, Motion { from: request.cursor, to, is_inclusive: false });
    }
    let wanted = Region::Chars { start: request.cursor.min(to), end: request.cursor.max(to) };
    Ok(hand_over(walker, request, wanted, to)?.0)
}

/// Also says whether the operator will act exactly as it would on `wanted`.
fn hand_over(walker: &mut Walker, request: &Request, wanted: Region, near: Pos) -> Result<(Effect, bool)> {
    let (start, last) = match wanted {
        Region::Chars { start, end } if start == end => (start, start),
        Region::Chars { start, end } => (start, walker.beside(end, Backward)?),
        Region::Lines { start, last_row } => (start, Pos::new(last_row, 0)),
    };
    let mut on_same_lines = None;
    for to in [near, walker.beside(near, Forward)?, walker.beside(near, Backward)?, start] {
        let given = region(walker, request, Motion { from: request.cursor, to, is_inclusive: false })?;
        if given == wanted {
            return Ok((Effect::Move { cursor: to }, true));
        }
        if let (Region::Lines { start: first, last_row }, Region::Lines { .. }) = (given, wanted) {
            on_same_lines = on_same_lines.or(((first.row, last_row) == (start.row, last.row)).then_some(to));
        }
    }
    // After a selection, these would take the count for their own or start a command line.
    let works_on_lines = ["<", ">", "!"].iter().any(|name| request.operator == *name);
    Ok(match (wanted, on_same_lines) {
        (_, Some(cursor)) => (Effect::Move { cursor }, false),
        _ if works_on_lines => (Effect::Move { cursor: near }, false),
        (Region::Chars { start, end }, _) if start == end => (Effect::failure(start), false),
        (Region::Chars { .. }, _) => {
            (Effect::Visual { anchor: start, cursor: last, shape: Shape::Chars }, true)
        }
        (Region::Lines { .. }, _) => {
            (Effect::Visual { anchor: start, cursor: last, shape: Shape::Lines }, false)
        }
    })
}
