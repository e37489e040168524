//! `squeeze` and `trim`.

use super::Context;
use super::arguments::Arguments;
use super::outcome::{Change, Cursor, Outcome, Report, Shown};
use crate::blank;
use crate::error::Result;
use crate::files::Sieve;
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Text, count_breaks};

pub fn squeeze(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let most = match arguments.number() {
        None if !arguments.is_at_end() && arguments.option_name().is_none() => {
            return Err(arguments.mistake("expected a number of lines"));
        }
        most => most.unwrap_or(1),
    };
    let options = arguments.finish()?;
    if let Some(outcome) = context.fan_out(&options, || sieve(Some(most), false))? {
        return Ok(outcome);
    }
    context.will_edit()?;
    let text = context.host.read(context.narrowed(context.rows(), true, false))?;
    let edits = blank::squeeze(&text, most, context.request.blanks.unicode)?;

    // From a blank line that goes, the cursor steps to the last one of its run that stays.
    let cursor = text.offset_of(context.request.cursor.row);
    let is_inside = most > 0 && text.rows().contains(&context.request.cursor.row);
    let dropped = edits.iter().find(|edit| is_inside && edit.drops_lines && edit.span.contains(&cursor));
    let followed = dropped.map(|edit| Pos::new(text.row_of(edit.span.start) - 1, 0));
    Ok(removing(text, edits, followed.map_or(Cursor::FollowsItsText, Cursor::Follows)))
}

pub fn trim(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let options = arguments.finish()?;
    if let Some(outcome) = context.fan_out(&options, || sieve(None, true))? {
        return Ok(outcome);
    }
    context.will_edit()?;
    let text = context.host.read(context.narrowed(context.rows(), false, false))?;
    let is_whole = context.range.is_none();
    let edits = blank::trim(
        &text,
        is_whole && text.rows().start == 0,
        is_whole && text.ends_buffer(),
        context.request.blanks.unicode,
    )?;
    Ok(removing(text, edits, Cursor::FollowsItsText))
}

/// Reports nothing, so that it can run on every save.
pub fn removing(text: Text, edits: Edits, cursor: Cursor) -> Outcome {
    let lines = edits.iter().map(|edit| count_breaks(&text.bytes()[edit.span]).max(1)).sum();
    let report = Report::quiet(Tally::new(edits.len(), lines));
    Outcome::new(Change { cursor, ..Change::new(text, edits, Shown::Removal) }, report)
}

/// Keeps a text with more than `most` blank lines in a row, or with something to trim.
pub fn sieve(most: Option<usize>, trims: bool) -> Sieve {
    Box::new(move |bytes| {
        let text = Text::from_bytes(bytes);
        let edits = [
            most.map(|most| blank::squeeze(&text, most, true)),
            trims.then(|| blank::trim(&text, true, true, true)),
        ];
        edits.into_iter().flatten().any(|edits| !edits.is_ok_and(|edits| edits.is_empty()))
    })
}
