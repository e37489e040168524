//! Reads the arguments of `sub`, which are those of `:s`.

use crate::command::syntax::arguments::Arguments;
use crate::error::{Error, Result};
use crate::pattern::Order;
use crate::protocol::command::Request;
use crate::substitute::replacement;

pub const FLAGS: &[u8] = b"cegiInp#lr";

#[derive(Debug, Clone, Default)]
pub struct Flags(pub Vec<u8>);

impl Flags {
    pub fn parse(arguments: &mut Arguments, previous: &[u8], gdefault: bool) -> Self {
        let usual: &[u8] = if gdefault { b"g" } else { b"" };
        let mut flags = if arguments.take(b'&') { previous } else { usual }.to_vec();
        let typed = if arguments.option_name().is_some() {
            b""
        } else {
            arguments.take_while(|flag| FLAGS.contains(flag))
        };
        for &flag in typed {
            let turns_off = b"ceg".contains(&flag) && flags.contains(&flag);
            flags.retain(|earlier| !earlier.eq_ignore_ascii_case(&flag));
            flags.extend((!turns_off).then_some(flag));
        }
        Self(flags)
    }

    pub fn has(&self, flag: u8) -> bool {
        self.0.contains(&flag)
    }

    pub fn order(&self) -> Order {
        if self.has(b'g') { Order::Every } else { Order::FirstOfLine }
    }

    pub fn ignore_case(&self) -> Option<bool> {
        (self.has(b'i') || self.has(b'I')).then(|| self.has(b'i'))
    }

    pub fn print(&self) -> Option<String> {
        Some("p#l".chars().filter(|&flag| self.has(flag as u8)).collect())
            .filter(|flags: &String| !flags.is_empty())
    }
}

/// `/PAT/REP`, taken apart.
pub struct Body {
    pub typed: Vec<u8>,
    pub delimiter: u8,
    pub pattern: Vec<u8>,
    /// None if not even its delimiter has been typed.
    pub replacement: Option<Vec<u8>>,
    pub is_repeat: bool,
    /// Whether `typed` alone gives the pattern.
    pub is_as_typed: bool,
}

impl Body {
    pub fn parse(request: &Request, arguments: &mut Arguments) -> Result<Self> {
        arguments.skip_blanks();
        // `\/REP/` is another way to write `//REP/`.
        let is_last_search =
            matches!(arguments.rest, [b'\\', b'/' | b'?' | b'&', ..]) && arguments.take(b'\\');
        let delimiter = arguments.delimiter("a delimiter, as in `/PAT/REP/`")?;
        let start = arguments.rest;
        let previous = request.previous_sub.as_ref().filter(|_| is_last_search && delimiter == b'&');
        let (pattern, is_closed) = if is_last_search {
            (previous.map_or_else(Vec::new, |previous| previous.pattern.to_vec()), true)
        } else {
            arguments.pattern(delimiter)
        };
        let mut typed = vec![delimiter; if is_last_search { 2 } else { 1 }];
        typed.extend_from_slice(&start[..start.len() - arguments.rest.len()]);
        let (replacement, rest) = replacement::until_delimiter(arguments.rest, delimiter);
        typed.extend_from_slice(replacement);
        arguments.rest = rest.unwrap_or_default();
        let replacement = is_closed.then(|| replacement.into());
        Ok(Self { typed, delimiter, pattern, replacement, is_repeat: false, is_as_typed: previous.is_none() })
    }
}

/// The count that may follow the flags.
pub fn line_count(arguments: &mut Arguments) -> Result<Option<usize>> {
    match arguments.number() {
        Some(0) => Err(Error::usage("the count of lines must be at least 1")),
        Some(count) if count >= i32::MAX as usize => Err(Error::usage("the count of lines is too large")),
        count => Ok(count),
    }
}
