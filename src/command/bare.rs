//! A pattern without delimiters, which runs to the end of the line and so would swallow an option.

use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::Regex;

use super::Context;
use crate::error::{Error, Result, shown};
use crate::pattern::Pattern;
use crate::query;

static OPTIONS_AT_END: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?-u)(\s+[a-z]+=(/.*/|\S*))+\s*(\|.*)?$").ok());

/// Refuses it if it ends in what looks like an option and matches no line.
pub fn check(context: &mut Context, typed: &[u8], pattern: &Pattern) -> Result<()> {
    let options = OPTIONS_AT_END.as_ref().and_then(|regex| regex.find(typed));
    let Some(options) = options.filter(|_| !context.is_rough()) else { return Ok(()) };
    let rows = context.rows();
    let text = context.host.read(pattern.extent(&rows))?;
    if query::lines_matching(pattern, &text, &rows, context.host)?.contains(&true) {
        return Ok(());
    } else if !context.recipes.is_empty() {
        // A step may match nothing, and then does nothing.
        return Err(Error::NotFound(typed.into()));
    }
    let meant = [b"/", &typed[..options.start()].replace("/", "\\/")[..], b"/", options.as_bytes()].concat();
    Err(Error::usage(format!("no line matches; with options write `{}`", shown(&meant))))
}
