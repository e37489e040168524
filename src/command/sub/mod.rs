//! `sub`: the command line of `:s`, with options after it.

mod builtin;
mod parse;
mod plan;
mod repeat;

use self::parse::Flags;
use self::plan::Plan;
pub use self::repeat::Previous;
use super::Context;
use super::across::sieve_of;
use super::arguments::Arguments;
use super::outcome::Outcome;
use crate::error::Result;
use crate::pattern::Refinement;
use crate::substitute::matches::With;
use crate::substitute::replacement::{self, Replacement};

pub fn sub(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let request = context.request;
    let previous = request.previous_sub.clone().unwrap_or_default();
    let body = repeat::own_or_previous(context, arguments)?;
    let builds_on_previous = body.is_repeat || body.typed.contains(&b'~') || arguments.rest.starts_with(b"&");
    let flags = Flags::parse(arguments, &previous.flags, request.gdefault);
    let ends_with_flags = arguments.is_at_end();
    let rows = parse::rows(context, arguments)?;
    let options = arguments.finish()?;
    let choice = options.choice();
    let keeps_refinement = body.is_repeat && options.refinement == Refinement::default();
    let refinement = if keeps_refinement { previous.refinement } else { options.refinement.clone() };

    let pattern = context.pattern(&body.pattern, flags.ignore_case(), &refinement)?;
    let typed = body.replacement.as_deref().unwrap_or_default();
    let (magic, has_fields) = (request.patterns.magic, body.delimiter != b'#');
    let (with, tilde) = match typed.strip_prefix(b"\\=") {
        Some(expression) => (With::Expression(expression.into()), previous.replacement),
        None => {
            let source = replacement::with_previous(typed, &previous.replacement, magic, has_fields)?;
            (With::Replacement(Replacement::parse(&source, magic, has_fields)?), source.into())
        }
    };
    if let Some(outcome) = context.fan_out(&options, || sieve_of(&pattern))? {
        return Ok(outcome);
    }
    if !flags.has(b'n') {
        context.will_edit()?;
    }
    let is_refined = refinement != Refinement::default();
    let outcome = Plan {
        body: &body,
        flags: &flags,
        pattern: &pattern,
        with: &with,
        choice,
        rows,
        is_refined,
        builds_on_previous,
        ends_with_flags,
    }
    .run(context)?;
    Ok(Outcome {
        memory: repeat::memory(body, flags, &pattern, &with, tilde, &context.settings(&refinement)),
        ..outcome
    })
}
