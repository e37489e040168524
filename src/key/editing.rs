//! The keys that delete or rewrite text.

use super::operator::operate_exactly;
use super::{Effect, Mode, Request, typing};
use crate::blank::is_unicode_blank;
use crate::error::Result;
use crate::limit;
use crate::route::{Script, Step};
use crate::text::Pos;
use crate::text::utf8::cluster_start;
use crate::text::width::next_tab_stop;
use crate::word::Direction::{self, Backward, Forward};
use crate::word::split::Cell;
use crate::word::style::{Style, joined, pieces};
use crate::word::walker::{BLANK, Walker};

pub fn delete_to_word(walker: &mut Walker, request: &Request) -> Result<Effect> {
    for _ in 0..request.times() {
        let before = walker.pos;
        walker.next_text()?;
        if walker.pos == before {
            break;
        }
    }
    let end = walker.pos;
    match request.mode {
        Mode::Insert => typing::replace(walker, request, request.cursor, end, b""),
        _ => operate_exactly(walker, request, end),
    }
}

pub fn delete_back(walker: &mut Walker, request: &Request) -> Result<Effect> {
    for _ in 0..request.times().min(request.cursor.col) {
        while walker.step_left()? && walker.run()? == BLANK {}
        walker.run_start()?;
    }
    let start = walker.pos;
    if !walker.met_subwords {
        // In a prompt buffer, CTRL-W without Shift starts a window command.
        typing::builtin(if request.mode == Mode::Insert { "<C-S-w>" } else { "<C-w>" }, request)
    } else if request.is_replacing {
        typing::back_over(walker, start, request.cursor)
    } else {
        typing::replace(walker, request, start, request.cursor, b"")
    }
}

pub fn backspace(walker: &mut Walker, request: &Request) -> Result<Effect> {
    let (cursor, width) = (request.cursor, request.shiftwidth.max(1));
    let is_indent = walker.blanks(cursor, Backward)?.col == 0;
    let spaces = cursor.col
        - walker.extent(cursor, Backward, |cell| cell.base == ' ' && cell.end == cell.start + 1)?.col;
    if cursor.col == 0
        || request.is_replacing
        || (is_indent && request.smarttab)
        || (!is_indent && spaces == 0)
    {
        return typing::builtin("<BS>", request);
    }
    let back = width.saturating_mul(request.times());
    if !is_indent {
        return typing::replace(
            walker,
            request,
            Pos::new(cursor.row, cursor.col - spaces.min(back)),
            cursor,
            b"",
        );
    }
    // The screen column after each character of the indent.
    let mut columns = vec![0];
    for col in 0..cursor.col {
        let is_tab = walker.cluster_at(Pos::new(cursor.row, col))? == b"\t";
        columns.push(if is_tab { next_tab_stop(columns[col], &request.tabstops) } else { columns[col] + 1 });
    }
    let stop = columns[cursor.col].next_multiple_of(width).saturating_sub(back);
    let kept = columns.partition_point(|&column| column <= stop) - 1;
    typing::replace(walker, request, Pos::new(cursor.row, kept), cursor, &b" ".repeat(stop - columns[kept]))
}

fn is_blank_row(walker: &mut Walker, row: usize, heading: Direction) -> Result<bool> {
    // Fetching follows the direction of the last step.
    walker.beside(walker.pos, heading)?;
    Ok(walker.line_len(row)? == walker.blanks(Pos::new(row, 0), Forward)?.col)
}

pub fn squeeze_here(walker: &mut Walker, request: &Request) -> Result<Effect> {
    let cursor = request.cursor;
    let is_on_blank = is_blank_row(walker, cursor.row, Forward)?;
    let (mut first, mut end) = (cursor.row + usize::from(!is_on_blank), cursor.row + 1);
    while is_on_blank && first > 0 && is_blank_row(walker, first - 1, Backward)? {
        first -= 1;
    }
    while end < request.rows && is_blank_row(walker, end, Forward)? {
        end += 1;
    }
    let usually_kept = usize::from(is_on_blank && (end - first > 1 || request.rows == 1));
    let kept = (end - first).min(if request.count > 0 { request.count } else { usually_kept });

    if request.mode == Mode::Insert {
        let line_end = |walker: &mut Walker, row| walker.line_len(row).map(|len| Pos::new(row, len));
        let (start, stop, breaks) = match (is_on_blank, kept) {
            (true, 0) if end < request.rows => (Pos::new(first, 0), Pos::new(end, 0), 0),
            (true, 1..) => (Pos::new(first, 0), line_end(walker, end - 1)?, kept - 1),
            _ => (line_end(walker, first - 1)?, line_end(walker, end - 1)?, kept),
        };
        return typing::replace(walker, request, start, stop, &b"\n".repeat(breaks));
    }
    let mut steps = Vec::new();
    for row in first..first + kept {
        let end = Pos::new(row, walker.line_len(row)?);
        steps.extend((end.col > 0).then(|| Step::splice(Pos::new(row, 0), end, b"")));
    }
    steps.extend((first + kept < end).then(|| Step::Delete { bounds: vec![first + kept, end] }));
    Ok(Effect::Edit {
        script: Script::new(steps),
        cursor: if is_on_blank { Pos::new(first, 0) } else { cursor },
    })
}

fn text_between(walker: &mut Walker, mut start: Pos, end: Pos) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    while let Some(cell) = walker.cell_at(start)?.filter(|_| start < end) {
        limit::append(&mut text, &walker.cluster_at(start)?)?;
        start.col = cell.end;
    }
    Ok(text)
}

/// No step if the text is there already.
fn splice(walker: &mut Walker, start: Pos, end: Pos, text: &[u8]) -> Result<Vec<Step>> {
    Ok((text_between(walker, start, end)? != text)
        .then(|| Step::splice(start, end, text))
        .into_iter()
        .collect())
}

pub fn one_space(walker: &mut Walker, request: &Request) -> Result<Effect> {
    let blanks = |walker: &mut Walker, pos, direction| match request.unicode_blanks {
        true => walker.extent(pos, direction, |cell| {
            is_unicode_blank(cell.base) && cell.end == cell.start + cell.base.len_utf8()
        }),
        false => walker.blanks(pos, direction),
    };
    let (mut start, mut end) =
        (blanks(walker, request.cursor, Backward)?, blanks(walker, request.cursor, Forward)?);
    // In Normal mode the blanks just after the cursor's character are around it too.
    if let Some(cell) = walker.cell()?.filter(|_| start == end && request.mode == Mode::Normal) {
        let after = Pos::new(start.row, cell.end);
        let blanks_end = blanks(walker, after, Forward)?;
        if blanks_end > after {
            (start, end) = (after, blanks_end);
        }
    }
    let once = request.text.as_ref().map_or(&b" "[..], |text| text);
    limit::KEY.check(once.len().saturating_mul(request.times()))?;
    let text = once.repeat(request.times());
    if request.mode == Mode::Insert {
        return typing::replace(walker, request, start, end, &text);
    }
    let last_cluster = text.len().checked_sub(1).map_or(0, |last| cluster_start(&text, last));
    Ok(Effect::Edit {
        script: Script::new(splice(walker, start, end, &text)?),
        cursor: start.after(&text[..last_cluster]),
    })
}

/// Restyles the identifier under the cursor or the next on its line, and with a count more of them.
pub fn restyle(walker: &mut Walker, request: &Request, style: Style) -> Result<Effect> {
    if !request.selected.is_empty() {
        return restyle_selected(walker, request, style);
    }
    let is_inside = Cell::is_in_name;
    let inside = walker.extent(request.cursor, Forward, |cell| !is_inside(cell))?;
    if walker.cell_at(inside)?.is_none() {
        return Ok(Effect::failure(request.cursor));
    }
    let (mut start, mut steps) = (walker.extent(inside, Backward, is_inside)?, Vec::new());
    let cursor = start;
    for _ in 0..request.times() {
        let end = walker.extent(start, Forward, is_inside)?;
        if end == start {
            break;
        }
        let name = text_between(walker, start, end)?;
        let styled = style.written(&pieces(&name, &walker.split(&name)?));
        steps.extend(splice(walker, start, end, &styled)?);
        start = walker.extent(end, Forward, |cell| !is_inside(cell))?;
    }
    Ok(Effect::Edit { script: Script::new(steps), cursor })
}

/// Makes one name of each line's selected text.
fn restyle_selected(walker: &mut Walker, request: &Request, style: Style) -> Result<Effect> {
    let mut steps = Vec::new();
    for (start, text) in &request.selected {
        limit::RESTYLED.check(text.len())?;
        let styled = style.written(&joined(text, &pieces(text, &walker.split_in_buffer(text, *start)?)));
        steps.extend((styled != *text).then(|| Step::splice(*start, start.after(text), &styled)));
    }
    Ok(Effect::Edit { script: Script::new(steps), cursor: request.cursor })
}
