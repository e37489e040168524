//! What one `sub` leaves for the next, and for `n` and `g&`.

use bstr::BString;

use super::parse::{Body, FLAGS, Flags};
use crate::command::syntax::arguments::Arguments;
use crate::error::{Error, Result};
use crate::pattern::{Flavor, Pattern, Settings};
use crate::protocol::command::{Previous, Request};
use crate::protocol::reply::Memory;
use crate::substitute::matches::With;
use crate::substitute::replacement;

/// Without a delimiter, the previous substitution is repeated.
pub fn own_or_previous(request: &Request, arguments: &mut Arguments) -> Result<Body> {
    arguments.skip_blanks();
    let starts_with_option = arguments.option_name().is_some();
    let repeats = arguments.is_at_end()
        || starts_with_option
        || arguments.rest == b"&r"
        || arguments.rest.first().is_some_and(|byte| byte.is_ascii_digit() || b"cegriIp".contains(byte));
    match &request.previous_sub {
        _ if !repeats => Body::parse(request, arguments),
        Some(previous) => {
            let body = Body::parse(request, &mut Arguments::new(&previous.typed, &request.buffer.patterns))?;
            let mut flags = arguments.rest.iter().take_while(|flag| FLAGS.contains(flag) || **flag == b'&');
            let takes_last_search = !starts_with_option && flags.any(|&flag| flag == b'r');
            let pattern = if takes_last_search { Vec::new() } else { previous.pattern.to_vec() };
            Ok(Body { is_repeat: true, is_as_typed: pattern == body.pattern, pattern, ..body })
        }
        None => Err(Error::usage("no previous substitution to repeat; write `sub /PAT/REP/`")),
    }
}

/// `tilde` is the replacement, with the previous one in place of each `~`.
pub fn memory(
    body: &Body,
    flags: &Flags,
    pattern: &Pattern,
    with: &With,
    tilde: BString,
    settings: &Settings,
) -> Memory {
    let remembered = match (body.pattern.as_slice(), settings.regex) {
        ([], Flavor::Rust) if settings.previous_step.is_none() => {
            [b"\\m", pattern.source.as_slice()].concat()
        }
        _ => pattern.source.clone(),
    };
    // For `g&`, which takes the last search: a replacement that Neovim cannot write changes nothing.
    let builtin_tilde = match with {
        With::Replacement(replacement) if !replacement.has_fields() => replacement::between_slashes(&tilde),
        _ => if settings.magic { "&" } else { "\\&" }.into(),
    };
    let is_new = !body.is_repeat && body.is_as_typed && !body.pattern.is_empty();
    let previous = Previous {
        typed: body.typed.clone().into(),
        pattern: remembered.into(),
        replacement: tilde,
        flags: flags.0.clone().into(),
        refinement: settings.refinement.clone(),
    };
    Memory {
        search: pattern.for_vim.clone().filter(|_| is_new).map(Into::into),
        tilde: pattern.for_vim.as_ref().map(|_| builtin_tilde),
        sub: Some(previous),
        ..Memory::default()
    }
}
