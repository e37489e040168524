//! `rename`.

use super::Context;
use super::arguments::Arguments;
use super::outcome::{Cursor, Landing, Memory, Outcome};
use super::replacing::{counted, replaced};
use crate::error::{Error, Result};
use crate::substitute::listed::{Listed, find_all};
use crate::substitute::rename::{Names, Renaming};
use crate::substitute::replace;
use crate::text::Pos;
use crate::word::split::Splitter;

/// The text up to `delimiter`, and whether that was there.
fn name<'a>(arguments: &mut Arguments<'a>, delimiter: u8) -> (&'a [u8], bool) {
    let is_escaped = std::cell::Cell::new(false);
    let name = arguments
        .take_while(|&byte| is_escaped.replace(byte == b'\\' && !is_escaped.get()) || byte != delimiter);
    (name, arguments.take(delimiter))
}

/// The identifier under the cursor or the next on its line, escaped as it would be typed.
fn name_at_cursor(context: &mut Context, splitter: &Splitter) -> Result<Vec<u8>> {
    let cursor = context.request.cursor;
    let text = context.host.read(cursor.row..cursor.row + 1)?;
    let line = &text.bytes()[..text.line_end(0)];
    let reach = crate::limit::NAME.most;
    let start = cursor.col.saturating_sub(reach).min(line.len());
    let near = &line[start..line.len().min(cursor.col + reach)];
    let cells = splitter.split_in_buffer(near, Pos::new(cursor.row, start), context.host)?;
    let mut runs = cells.chunk_by(|a, b| a.is_in_name() == b.is_in_name());
    let name = runs.find(|run| run[0].is_in_name() && start + run[run.len() - 1].end > cursor.col);
    let name = name.ok_or_else(|| Error::usage("no name under the cursor; write `/OLD/NEW/`"))?;
    Ok(near[name[0].start..name[name.len() - 1].end].iter().flat_map(|&byte| [b'\\', byte]).collect())
}

pub fn rename(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let delimiter = arguments.delimiter("two names, as in `/OLD/NEW/`")?;
    let ((old, _), (new, is_closed)) = (name(arguments, delimiter), name(arguments, delimiter));
    let is_unfinished = new.is_empty() && !is_closed;
    if is_unfinished && context.view.is_none() {
        return Err(arguments.mistake("expected the new name"));
    }
    // `g` is what it does anyway, and fingers add it.
    let flags = arguments.take_while(|flag| b"wceng".contains(flag));
    let options = arguments.finish()?;
    let splitter = context.splitter()?;
    let old = &match (old, &context.request.cursor_name) {
        ([], _) if context.request.turn.is_none() || context.view.is_some() => {
            name_at_cursor(context, &splitter)?
        }
        ([], name) => name.to_vec(),
        _ => old.to_vec(),
    };
    let mut renaming = Renaming::new(old, new, &splitter, context.host)?;
    renaming.whole_words = flags.contains(&b'w');
    if let Some(outcome) = context.fan_out(&options, || renaming.sieve())? {
        return Ok(Outcome {
            memory: Memory { cursor_name: Some(old.clone().into()), ..Memory::default() },
            ..outcome
        });
    }

    let text = context.host.read(context.narrowed(context.rows(), false, false))?;
    let found = find_all(
        &mut Names::new(&renaming, &splitter, &text),
        &options.refinement.regions,
        &text,
        context.host,
    )?;
    let names = &mut Listed::new(&found, &text);
    let (outcome, has_match) = if flags.contains(&b'n') || is_unfinished {
        let (change, report) = counted(context, names, &text)?;
        let has_match = report.tally.matches > 0;
        (Outcome::new(change, report), has_match)
    } else {
        context.will_edit()?;
        let asks = context.may_ask(flags.contains(&b'c'))?;
        let result = replace(names, &text, asks, context.host)?;
        let (has_match, rows) = (result.has_match, result.rows);
        let (mut change, report) = replaced(result, asks);
        if asks {
            change.cursor = Cursor::Lands(Landing::Stay);
            change.marked = rows;
        }
        (Outcome::new(change, report), has_match)
    };
    if has_match || flags.contains(&b'e') { Ok(outcome) } else { Err(Error::NotFound(old.clone())) }
}
