//! A pattern without delimiters, which runs to the end of the line and so would swallow an option.

use std::sync::{Arc, LazyLock};

use bstr::ByteSlice;
use regex::bytes::Regex;

use crate::command::operation::Input;
use crate::error::{Error, Result};
use crate::pattern::Pattern;
use crate::query;

static OPTIONS_AT_END: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?-u)(\s+[a-z]+=(/.*/|\S*))+\s*(\|.*)?$").ok());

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
