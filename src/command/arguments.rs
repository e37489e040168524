//! Reads the pieces that subcommands share: delimited patterns, numbers, options and `|`.

use bstr::{BString, ByteSlice};

use super::{Subcommand, subcommand_named};
use crate::error::{Error, Result, shown};
use crate::pattern::{Settings, source};
use crate::query::Selection;
use crate::query::set::Set;
use crate::substitute::choice::Choice;

pub struct Arguments<'a> {
    line: &'a [u8],
    pub rest: &'a [u8],
    pub allowed_options: &'static [&'static str],
    /// What follows a `|`, once [`Arguments::finish`] has come to it.
    pub next_command: Option<BString>,
}

#[derive(Debug, Default)]
pub struct Options {
    nth: Option<Set>,
    per_line: bool,
    before: usize,
    after: usize,
    pub register: Option<char>,
}

impl Options {
    pub fn choice(&self) -> Choice {
        Choice { nth: self.nth.clone(), per_line: self.per_line }
    }

    pub fn selection(&self) -> Selection {
        Selection { nth: self.nth.clone(), before: self.before, after: self.after }
    }
}

impl<'a> Arguments<'a> {
    pub fn new(line: &'a [u8]) -> Self {
        Self { line, rest: line.trim_ascii_start(), allowed_options: &[], next_command: None }
    }

    pub fn mistake(&self, problem: impl Into<String>) -> Error {
        Error::syntax("command", self.line, self.line.len() - self.rest.len(), problem)
    }

    pub fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.iter().take_while(|byte| test(byte)).count());
        taken
    }

    pub fn take(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).inspect(|rest| self.rest = rest).is_some()
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(|&byte| crate::text::is_blank(byte));
    }

    pub fn is_at_end(&self) -> bool {
        matches!(self.rest.trim_start_with(|c| c == ' ' || c == '\t'), [] | [b'|' | b'\n' | b'"', ..])
    }

    pub fn subcommand(&mut self) -> Result<&'static Subcommand> {
        let name = self.take_while(u8::is_ascii_alphabetic);
        let subcommand = subcommand_named(if name.is_empty() { self.word() } else { name })?;
        self.allowed_options = subcommand.options;
        Ok(subcommand)
    }

    /// What stands before the next blank or `|`.
    pub fn word(&mut self) -> &'a [u8] {
        self.skip_blanks();
        self.take_while(|byte| !b" \t|\n".contains(byte))
    }

    pub fn number(&mut self) -> Option<usize> {
        self.skip_blanks();
        let digits = self.take_while(u8::is_ascii_digit);
        (!digits.is_empty())
            .then(|| digits.to_str_lossy().parse().unwrap_or(usize::MAX).min(i32::MAX as usize))
    }

    /// Takes the delimiter that comes next, by the rules of `:s`.
    pub fn delimiter(&mut self, usage: &str) -> Result<u8> {
        self.skip_blanks();
        let is_delimiter =
            |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\\\"|\n".contains(byte);
        let delimiter = self.rest.first().copied().filter(is_delimiter);
        delimiter
            .inspect(|_| self.rest = &self.rest[1..])
            .ok_or_else(|| self.mistake(format!("expected {usage}")))
    }

    /// The pattern up to `delimiter`, and whether that was there.
    pub fn pattern(&mut self, delimiter: u8, settings: &Settings) -> (Vec<u8>, bool) {
        let (pattern, rest) = source::until_delimiter(self.rest, delimiter, settings);
        self.rest = rest.unwrap_or_default();
        (pattern, rest.is_some())
    }

    /// The name of the option that comes next, known or not.
    pub fn option_name(&self) -> Option<&'a [u8]> {
        let len = self.rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        (len > 0 && self.rest.get(len) == Some(&b'=')).then(|| &self.rest[..len])
    }

    /// Reads the options, and makes sure that only the next command follows.
    pub fn finish(&mut self) -> Result<Options> {
        let mut options = Options::default();
        self.skip_blanks();
        while let Some(name) = self.option_name() {
            if !self.allowed_options.iter().any(|allowed| allowed.as_bytes() == name) {
                let known = match self.allowed_options {
                    [] => "this subcommand has none".into(),
                    names => format!("there are {}=", names.join("=, ")),
                };
                return Err(Error::usage(format!("unknown option `{}=`; {known}", shown(name))));
            }
            self.rest = &self.rest[name.len() + 1..];
            let value = self.take_while(|byte| !b" \t|\n".contains(byte));
            set_option(&mut options, name, value)?;
            self.skip_blanks();
        }
        match self.rest {
            [] | [b'"', ..] => {}
            [b'|' | b'\n', next @ ..] => self.next_command = Some(next.into()),
            _ => return Err(self.mistake("trailing characters")),
        }
        Ok(options)
    }
}

fn set_option(options: &mut Options, name: &[u8], value: &[u8]) -> Result<()> {
    let wrong =
        |expected: &str| Error::usage(format!("`{}=` takes {expected}, not `{}`", shown(name), shown(value)));
    let lines = || {
        value
            .to_str_lossy()
            .parse::<u32>()
            .map(|count| count as usize)
            .map_err(|_| wrong("a number of lines"))
    };
    match (name, value) {
        (b"nth", _) => options.nth = Some(Set::parse(value)?),
        (b"per", b"line") => options.per_line = true,
        (b"per", _) => return Err(wrong("`line`")),
        (b"reg", [name]) if name.is_ascii_alphanumeric() || b"\"-_+*".contains(name) => {
            options.register = Some(char::from(*name))
        }
        (b"reg", _) => return Err(wrong("the name of a register that can be written")),
        (b"before", _) => options.before = lines()?,
        (b"after", _) => options.after = lines()?,
        _ => (options.before, options.after) = (lines()?, lines()?),
    }
    Ok(())
}
