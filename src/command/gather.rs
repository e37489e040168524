//! `count`, `cut` and `yank`.

use bstr::BString;

use super::across::sieve_of;
use super::arguments::Arguments;
use super::outcome::{Change, Outcome, Register, Report, Shown};
use super::{Context, bare};
use crate::error::Result;
use crate::host::Host;
use crate::pattern::Wanted;
use crate::route::vim_lines;
use crate::substitute::Tally;
use crate::substitute::choice::Search;
use crate::text::edit::Edits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Count,
    Cut,
    Yank,
}

/// Whether the pattern has no delimiters.
pub fn starts_bare(input: &[u8]) -> bool {
    input.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'\\')
}

pub fn count(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    gather(context, arguments, Purpose::Count)
}

pub fn cut(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    gather(context, arguments, Purpose::Cut)
}

pub fn yank(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    gather(context, arguments, Purpose::Yank)
}

/// The matches as a count, as edits that remove them, and as lines; the last two if they are needed.
type Gathered = (Tally, Edits, Vec<BString>);

fn gathered(search: &Search, purpose: Purpose, is_preview: bool, host: &mut dyn Host) -> Result<Gathered> {
    let (bytes, mut chosen) = (search.text.bytes(), search.start(host)?);
    let (mut tally, mut edits, mut lines) = Gathered::default();
    while let Some((span, pos)) = chosen.next(host)? {
        tally.add(pos.row, None);
        if purpose != Purpose::Count && !is_preview {
            lines.extend(vim_lines(&bytes[span.clone()]));
        }
        if purpose == Purpose::Cut || is_preview {
            edits.replace(span.start..span.end.min(bytes.len() - 1), b"")?;
        }
    }
    Ok((tally, edits, lines))
}

fn gather(context: &mut Context, arguments: &mut Arguments, purpose: Purpose) -> Result<Outcome> {
    arguments.skip_blanks();
    let is_bare = starts_bare(arguments.rest);
    let source = if is_bare {
        std::mem::take(&mut arguments.rest).to_vec()
    } else {
        let delimiter = arguments.delimiter("a pattern, as in `/PAT/`")?;
        arguments.pattern(delimiter).0
    };
    let options = arguments.finish()?;
    let pattern = context.pattern(&source, None, &options.refinement)?;
    if is_bare {
        bare::check(context, &source, &pattern)?;
    }
    if let Some(outcome) = context.fan_out(&options, || sieve_of(&pattern))? {
        return Ok(outcome);
    }
    if purpose == Purpose::Cut {
        context.will_edit()?;
    }

    let is_rough = context.is_rough() && options.choice().nth.is_some();
    let choice = if is_rough { Default::default() } else { options.choice() };
    let rows = context.narrowed(
        context.rows(),
        choice.needs_earlier_lines() || !pattern.is_local(),
        choice.needs_later_lines(),
    );
    let text = context.host.read(pattern.extent(&rows))?;
    context.note_matcher(&pattern);

    let search = Search { pattern: &pattern, text: &text, rows, wanted: Wanted::ALL, choice: &choice };
    let own_choice = context.choice_among_files(&search)?;
    let is_preview = context.view.is_some();
    let pieces = Search { choice: &own_choice, ..search.clone() }
        .in_pieces(context.host, |piece, host| gathered(piece, purpose, is_preview, host))?;
    let (mut tally, mut edits, mut lines) = Gathered::default();
    for piece in pieces {
        tally = tally.then(piece.0);
        edits.extend(&piece.1)?;
        lines.extend(piece.2);
    }
    if tally.matches == 0 && purpose != Purpose::Count {
        return Err(choice.not_found(&pattern));
    }
    let register = (!lines.is_empty()).then(|| Register {
        name: options.register.unwrap_or('"'),
        lines,
        is_removed: purpose == Purpose::Cut,
    });
    let shown_as = if purpose == Purpose::Cut && !is_rough { Shown::Removal } else { Shown::Match };
    let change =
        Change { registers: register.into_iter().collect(), ..Change::new(text.clone(), edits, shown_as) };
    Ok(Outcome::new(change, Report::saying(tally, Tally::as_matches)))
}
