//! A change as the text edits of the Language Server Protocol, with columns in bytes.

use std::ops::Range;

use bstr::BString;

use super::outcome::Change;
use crate::error::{Error, Result};
use crate::text::{Locator, Pos, Text};

/// The protocol takes a column past the end of a line for that end.
const LINE_END: usize = i32::MAX as usize;

/// Each has its start, its end and its new text.
pub fn of(change: &Change) -> Result<Vec<(Pos, Pos, BString)>> {
    let mut merged = Vec::<(Range<usize>, BString)>::new();
    for edit in change.edits.changes(&change.text) {
        match merged.last_mut() {
            Some((span, new)) if span.end == edit.span.start => {
                span.end = edit.span.end;
                new.extend_from_slice(edit.text);
            }
            _ => merged.push((edit.span, edit.text.into())),
        }
    }
    let mut locator = change.text.locator();
    merged.into_iter().map(|(span, new)| text_edit(span, new, &change.text, &mut locator)).collect()
}

fn text_edit(
    mut span: Range<usize>,
    mut new: BString,
    text: &Text,
    locator: &mut Locator,
) -> Result<(Pos, Pos, BString)> {
    let bytes = text.bytes();
    // The buffer's last line break cannot be edited, and a CR in new text would be taken for a line break.
    let reaches_end = |span: &Range<usize>| text.ends_buffer() && span.end == bytes.len();
    while new.last().is_some_and(|&last| last == b'\r' || (last == b'\n' && reaches_end(&span)))
        && new.last() == bytes[span.clone()].last()
    {
        new.pop();
        span.end -= 1;
    }
    let mut start = locator.pos(span.start);
    if new.contains(&b'\r') {
        return Err(Error::usage(format!(
            "line {}: an LSP edit cannot write a carriage return",
            start.row + 1
        )));
    } else if !reaches_end(&span) {
        return Ok((start, start.after(&bytes[span]), new));
    }
    // Lines that come or go at the end take the line break before them instead.
    let end = Pos::new(text.rows().end - 1, bytes.len() - 1 - text.line_start(bytes.len() - 1));
    if start.col == 0 && start.row > 0 {
        let above = span.start.checked_sub(1).map(|end| end - text.line_start(end));
        start = Pos::new(start.row - 1, above.unwrap_or(LINE_END));
        if new.pop_if(|last| *last == b'\n').is_some() || !new.is_empty() {
            new.insert(0, b'\n');
        }
    }
    Ok((start, end, new))
}
