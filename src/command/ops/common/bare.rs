//! A pattern without delimiters, which runs to the end of the line and so would swallow an option.

use std::sync::{Arc, LazyLock};

use bstr::ByteSlice;
use regex::bytes::Regex;

use crate::command::operation::{Environment, Input};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::Options;
use crate::error::{Error, Result};
use crate::pattern::Pattern;
use crate::query;

static OPTIONS_AT_END: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?-u)(\s+[a-z]+=(/.*/|\S*))+\s*(\|.*)?$").ok());

/// Whether the pattern has no delimiters.
pub fn starts_bare(input: &[u8]) -> bool {
    input.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'\\')
}

/// Reads a pattern, with delimiters or without, and the options after it.
pub fn parse_pattern(
    arguments: &mut Arguments,
    environment: Environment,
) -> Result<(Arc<Pattern>, Option<Doubtful>, Options)> {
    arguments.skip_blanks();
    let is_bare = starts_bare(arguments.rest);
    let source = if is_bare {
        std::mem::take(&mut arguments.rest).to_vec()
    } else {
        let delimiter = arguments.delimiter("a pattern, as in `/PAT/`")?;
        arguments.pattern(delimiter).0
    };
    let options = arguments.finish()?;
    let pattern = environment.pattern(&source, None, &options.refinement)?;
    let doubtful = is_bare.then(|| Doubtful::of(&source, &pattern)).flatten();
    Ok((pattern, doubtful, options))
}

/// A bare pattern that ends in what looks like an option.
pub struct Doubtful {
    pattern: Arc<Pattern>,
    /// How it is written if that is an option.
    meant: Vec<u8>,
}

impl Doubtful {
    pub fn of(typed: &[u8], pattern: &Arc<Pattern>) -> Option<Self> {
        let options = OPTIONS_AT_END.as_ref()?.find(typed)?;
        let meant =
            [b"/", &typed[..options.start()].replace("/", "\\/")[..], b"/", options.as_bytes()].concat();
        Some(Self { pattern: pattern.clone(), meant })
    }

    /// Refuses it if it matches no line.
    pub fn check(&self, input: &Input) -> Result<()> {
        let pattern = input.pattern(&self.pattern)?;
        let text = input.host.read(pattern.extent(&input.scope.rows()))?;
        if query::lines_matching(&pattern, &text, &input.scope, input.host)?.contains(&true) {
            return Ok(());
        }
        Err(Error::SwallowedOptions(self.meant.clone()))
    }
}
