//! The keys that move or select, with the special cases that each mode has for them.

use std::cmp::Ordering;

use super::operator::{Motion, operate, operate_exactly};
use super::{Effect, Mode, Request, Selection, Shape};
use crate::error::Result;
use crate::text::Pos;
use crate::text::utf8::decode;
use crate::word::Direction::{self, Backward, Forward};
use crate::word::walker::{Step, Walker};

/// Ends a motion at the walker's position.
fn arrive(walker: &mut Walker, request: &Request, succeeded: bool, is_inclusive: bool) -> Result<Effect> {
    if !succeeded {
        return Ok(Effect::failure(walker.pos));
    }
    if request.mode == Mode::Operator {
        return operate(walker, request, Motion { from: request.cursor, to: walker.pos, is_inclusive });
    }
    Ok(Effect::Move { cursor: walker.pos })
}

fn must_leave_line_end(walker: &mut Walker, request: &Request) -> Result<bool> {
    Ok(!walker.may_rest_on_line_end && !request.is_virtual() && walker.cell()?.is_none())
}

/// Ends `w` or `e`, which do not fail under an operator and do not rest on a line's end.
fn arrive_forward(
    walker: &mut Walker,
    request: &Request,
    succeeded: bool,
    mut is_inclusive: bool,
) -> Result<Effect> {
    if request.cursor < walker.pos && must_leave_line_end(walker, request)? {
        is_inclusive |= walker.step_left()?;
    }
    if succeeded && is_inclusive {
        include_cursor(walker, request)?;
    }
    arrive(walker, request, succeeded || request.mode == Mode::Operator, is_inclusive)
}

fn ends_past_selection(request: &Request, cursor: Pos) -> bool {
    request.selection == Selection::Exclusive && request.anchor.is_some_and(|anchor| anchor < cursor)
}

/// An exclusive selection takes in the character under the cursor by moving past it.
fn include_cursor(walker: &mut Walker, request: &Request) -> Result<()> {
    if ends_past_selection(request, walker.pos) && walker.cell()?.is_some() {
        walker.step(Forward)?;
    }
    Ok(())
}

pub fn word_start(walker: &mut Walker, request: &Request, direction: Direction) -> Result<Effect> {
    if direction == Backward {
        let succeeded = walker.far_edge(Backward, request.times(), false, true)?;
        return arrive(walker, request, succeeded, false);
    }
    let is_on_text = walker.cell()?.is_some_and(|cell| !cell.is_gap && !matches!(cell.base, ' ' | '\t'));
    if request.operator == "c" && request.cpoptions.contains('_') && is_on_text {
        let succeeded = walker.far_edge(Forward, request.times(), true, false)?;
        return arrive_forward(walker, request, succeeded, true);
    }
    let succeeded = walker.next_start(request.times(), request.mode == Mode::Operator)?;
    arrive_forward(walker, request, succeeded, false)
}

pub fn word_end(walker: &mut Walker, request: &Request, direction: Direction) -> Result<Effect> {
    if direction == Backward {
        let succeeded = walker.previous_end(request.times(), false)?;
        return arrive(walker, request, succeeded, true);
    }
    if request.mode == Mode::Insert {
        if walker.far_edge(Forward, request.times(), true, false)? {
            walker.step(Forward)?;
        }
        return Ok(Effect::Move { cursor: walker.pos });
    }
    // The built-in may or may not step back first, so subwords on either way rule it out.
    if request.shape == Some(Shape::Chars) && ends_past_selection(request, walker.pos) {
        walker.far_edge(Forward, request.times(), false, false)?;
        walker.pos = request.cursor;
        walker.step_left()?;
    }
    let succeeded = walker.far_edge(Forward, request.times(), false, false)?;
    arrive_forward(walker, request, succeeded, true)
}

pub fn object(walker: &mut Walker, request: &Request, around: bool) -> Result<Effect> {
    if ends_past_selection(request, walker.pos) {
        walker.step(Backward)?;
    }
    let is_on_anchor = request.anchor == Some(request.cursor);
    let side = if is_on_anchor { request.cursor_offset.cmp(&request.anchor_offset) } else { Ordering::Equal };
    let object = walker.object(request.times(), around, request.anchor, side)?;
    if object.has_failed {
        if must_leave_line_end(walker, request)? {
            walker.step_left()?;
        }
        return Ok(Effect::Fail { cursor: walker.pos, anchor: request.anchor.and(Some(object.start)) });
    }
    if request.mode == Mode::Operator {
        let motion = Motion { from: object.start, to: walker.pos, is_inclusive: object.is_inclusive };
        return operate(walker, request, motion);
    }
    if request.selection == Selection::Exclusive && object.is_inclusive && object.start <= walker.pos {
        walker.step(Forward)?;
    }
    let shape = request.shape.filter(|&shape| shape == Shape::Block).unwrap_or(Shape::Chars);
    Ok(Effect::Visual { anchor: object.start, cursor: walker.pos, shape })
}

pub fn edge(walker: &mut Walker, request: &Request, direction: Direction) -> Result<Effect> {
    // Where the cursor cannot rest on a line's end, the last character stands for that edge.
    let stays_on_text = matches!(request.mode, Mode::Normal | Mode::Visual)
        && !request.is_virtual()
        && !(request.mode == Mode::Visual && request.selection == Selection::Exclusive);
    let mut cursor = request.cursor;
    for _ in 0..request.times() {
        let before = cursor;
        while cursor == before && walker.edge(direction)? {
            let is_off_text = stays_on_text && walker.pos.col > 0 && walker.cell()?.is_none();
            cursor = if is_off_text { walker.beside(walker.pos, Backward)? } else { walker.pos };
        }
        if cursor == before {
            break;
        }
    }
    if request.mode == Mode::Operator
        && cursor.row > request.cursor.row
        && cursor.col > 0
        && walker.fold(cursor.row)?.is_some()
    {
        return operate_exactly(walker, request, cursor);
    }
    walker.pos = cursor;
    arrive(walker, request, cursor != request.cursor, false)
}

/// Works with the places between characters, and turns them into a selection at the end.
pub fn select(walker: &mut Walker, request: &Request, direction: Direction) -> Result<Effect> {
    let is_exclusive = request.selection == Selection::Exclusive;
    let mut fixed = request.anchor.unwrap_or(request.cursor);
    if request.anchor.is_some() && !is_exclusive {
        if request.cursor < fixed || (request.cursor == fixed && request.is_leftward) {
            fixed = walker.beside(fixed, Forward)?;
        } else {
            walker.step(Forward)?;
        }
    }
    let before = walker.pos;
    for _ in 0..request.times() {
        if !walker.edge(direction)? {
            break;
        }
    }
    let (mut anchor, mut cursor, is_leftward) = (fixed, walker.pos, walker.pos < fixed);
    if cursor == before {
        return Ok(Effect::failure(request.cursor));
    } else if cursor == fixed {
        return Ok(Effect::Deselect { cursor });
    } else if !is_exclusive {
        let later = if is_leftward { &mut anchor } else { &mut cursor };
        *later = walker.beside(*later, Backward)?;
    }
    Ok(Effect::Select { anchor, cursor, is_leftward })
}

pub fn till(walker: &mut Walker, request: &Request, direction: Direction) -> Result<Effect> {
    let wanted = request.text.as_ref().map_or(&[][..], |text| text);
    let (base, len) = decode(wanted);
    let mut left = request.times();
    while left > 0 {
        if walker.step(direction)? == Step::Stuck {
            return Ok(Effect::failure(request.cursor));
        }
        // As for `t`, combining marks count only if some were typed.
        let is_candidate = walker.cell()?.is_some_and(|cell| cell.base == base);
        left -=
            usize::from(is_candidate && (len == wanted.len() || walker.cluster_at(walker.pos)? == wanted));
    }
    let back = if direction == Forward { Backward } else { Forward };
    if request.mode == Mode::Operator && walker.pos.row != request.cursor.row {
        let to = if direction == Forward { walker.pos } else { walker.beside(walker.pos, Forward)? };
        return operate_exactly(walker, request, to);
    }
    if request.mode == Mode::Visual && walker.may_rest_on_line_end {
        walker.step(back)?;
    } else {
        walker.step_over_line_end(back)?;
    }
    if direction == Forward && ends_past_selection(request, walker.pos) {
        walker.step(Forward)?;
    }
    arrive(walker, request, true, direction == Forward)
}
