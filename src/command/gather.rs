//! `count`, `cut` and `yank`.

use super::across::sieve_of;
use super::arguments::Arguments;
use super::outcome::{Change, Outcome, Register, Report, Shown};
use super::{Context, bare};
use crate::error::Result;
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
    let mut chosen = Search { choice: &own_choice, ..search.clone() }.start(context.host)?;
    let (mut tally, mut edits, mut lines) = (Tally::default(), Edits::default(), Vec::new());
    while let Some((span, pos)) = chosen.next(context.host)? {
        tally.add(pos.row, None);
        if purpose != Purpose::Count && context.view.is_none() {
            lines.extend(vim_lines(&text.bytes()[span.clone()]));
        }
        if purpose == Purpose::Cut || context.view.is_some() {
            edits.replace(span.start..span.end.min(text.bytes().len() - 1), b"")?;
        }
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
