//! Reads the pieces that subcommands share: delimited patterns, numbers, options and `|`.

use bstr::{BString, ByteSlice};

use super::options::{Declared, Options};
use super::table::{Subcommand, subcommand_named};
use crate::error::{Error, Result, shown};
use crate::pattern::{Settings, source};

pub struct Arguments<'a> {
    line: &'a [u8],
    settings: &'a Settings,
    pub rest: &'a [u8],
    pub allowed_options: &'static [Declared],
    /// What follows a `|`, once [`Arguments::finish`] has come to it.
    pub next_command: Option<BString>,
}

impl<'a> Arguments<'a> {
    pub fn new(line: &'a [u8], settings: &'a Settings) -> Self {
        Self { line, settings, rest: line.trim_ascii_start(), allowed_options: &[], next_command: None }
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
        self.value()
    }

    /// The same, from right here.
    pub fn value(&mut self) -> &'a [u8] {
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
    pub fn pattern(&mut self, delimiter: u8) -> (Vec<u8>, bool) {
        let (pattern, rest) = source::until_delimiter(self.rest, delimiter, self.settings);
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
            let known = self.allowed_options.iter().find(|option| option.name.as_bytes() == name);
            let option = known.ok_or_else(|| self.unknown_option(name))?;
            self.rest = &self.rest[name.len() + 1..];
            (option.read)(option, self, &mut options)?;
            self.skip_blanks();
        }
        match self.rest {
            [] | [b'"', ..] => {}
            [b'|' | b'\n', next @ ..] => self.next_command = Some(next.into()),
            _ => return Err(self.mistake("trailing characters")),
        }
        if options.files.takes_hidden && options.files.values.is_empty() {
            return Err(Error::usage("`hidden=yes` needs `files=`"));
        }
        Ok(options)
    }

    fn unknown_option(&self, name: &[u8]) -> Error {
        let names: Vec<_> = self.allowed_options.iter().map(|option| option.name).collect();
        let known = match names.is_empty() {
            true => "this subcommand has none".into(),
            false => format!("there are {}=", names.join("=, ")),
        };
        Error::usage(format!("unknown option `{}=`; {known}", shown(name)))
    }
}
