//! `sub`: the command line of `:s`, with options after it.

mod builtin;
mod parse;
mod repeat;
mod substitution;

use self::parse::Flags;
use self::substitution::Substitution;
use crate::command::operation::{Environment, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::pattern::Refinement;
use crate::substitute::matches::With;
use crate::substitute::replacement::{self, Replacement};

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    let request = environment.request;
    let previous = request.previous_sub.clone().unwrap_or_default();
    let body = repeat::own_or_previous(request, arguments)?;
    let builds_on_previous = body.is_repeat || body.typed.contains(&b'~') || arguments.rest.starts_with(b"&");
    let flags = Flags::parse(arguments, &previous.flags, request.gdefault);
    let line_count = parse::line_count(arguments)?;
    arguments.skip_blanks();
    let is_unfinished = body.is_repeat && arguments.option_name().is_none();
    let options = arguments.finish()?;
    let choice = options.choice(|source| environment.pattern(source, None, &Refinement::default()))?;
    let keeps_refinement = body.is_repeat && options.refinement == Refinement::default();
    let refinement = if keeps_refinement { previous.refinement } else { options.refinement };

    let pattern = environment.pattern(&body.pattern, flags.ignore_case(), &refinement)?;
    let typed = body.replacement.as_deref().unwrap_or_default();
    let (magic, has_fields) = (request.buffer.patterns.magic, body.delimiter != b'#');
    let (with, tilde) = match typed.strip_prefix(b"\\=") {
        Some(expression) => (With::Expression(expression.into()), previous.replacement),
        None => {
            let source = replacement::with_previous(typed, &previous.replacement, magic, has_fields)?;
            (With::Replacement(Replacement::parse(&source, magic, has_fields)?), source.into())
        }
    };
    let asks_no_option = choice.nth.is_none() && refinement == Refinement::default();
    let builtin = (asks_no_option && pattern.for_vim.is_some())
        .then(|| builtin::Spelling::of(&body, &flags, &with, builds_on_previous, request.gdefault))
        .flatten();
    let memory = repeat::memory(&body, &flags, &pattern, &with, tilde, &environment.settings(&refinement));
    Ok(Box::new(Substitution {
        pattern,
        with,
        flags,
        choice,
        line_count,
        has_replacement: body.replacement.is_some(),
        is_repeat: body.is_repeat,
        is_unfinished,
        builtin,
        memory,
    }))
}
