//! `skip=`, written into the pattern itself, so that Neovim's `n` can go on with it.

use super::lex::Magic;
use super::parse::{Letter, parse};
use super::source;
use crate::error::{Error, Result};
use crate::host::Editor;
use crate::limit::{self, append};
use crate::pattern::Settings;
use crate::pattern::tree::{MATCH_START, Node};

pub fn needs_vim() -> Error {
    Error::usage("`skip=` takes patterns in Vim's syntax only")
}

/// The pattern with as few matches of `skip` as needed between any two of its letters.
pub fn spread(
    pattern: &[u8],
    letters: &[Letter],
    skip: &[u8],
    settings: &Settings,
    editor: &dyn Editor,
) -> Result<Vec<u8>> {
    if source::in_rust_syntax(skip, settings.regex).is_some() {
        return Err(needs_vim());
    }
    let tree = parse(skip, false, settings, editor).map_err(|error| error.within("skip"))?.tree;
    if tree.may_be_empty() {
        return Err(Error::usage("`skip=` must match at least one character"));
    } else if tree.any(&|node| matches!(node, Node::Group(..MATCH_START, _))) {
        return Err(Error::usage(r"`skip=` cannot have a counted group; use `\%(`"));
    }
    let usual = if settings.magic { Magic::Yes } else { Magic::No };
    let between = [b"\\m", &source::grouped(&[usual.switch(), skip].concat())[..], b"\\{-}"].concat();
    // Wrapping a line puts a line break in the place of a space.
    let wraps = tree.most_breaks(&tree) != Some(0);
    let (mut spread, mut copied) = (Vec::new(), 0);
    for Letter { span, magic, follows_letter } in letters {
        append(&mut spread, &pattern[copied..span.start])?;
        copied = span.start;
        if *follows_letter {
            append(&mut spread, &[&between, magic.switch()].concat())?;
        }
        if wraps && &pattern[span.clone()] == b" " {
            let close: &[u8] = if *magic == Magic::Very { b")" } else { b"\\)" };
            append(&mut spread, &[br"\m\%( \|\n", magic.switch(), close].concat())?;
            copied = span.end;
        }
        limit::PATTERN.check(spread.len())?;
    }
    append(&mut spread, &pattern[copied..]).map(|()| spread)
}
