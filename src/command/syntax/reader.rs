//! Reads a command line from left to right: words, numbers and delimited patterns.

use bstr::ByteSlice;

use crate::error::{Error, Result};
use crate::pattern::{Settings, source};

pub struct Reader<'a> {
    line: &'a [u8],
    settings: &'a Settings,
    /// What has not been read yet.
    pub rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(line: &'a [u8], settings: &'a Settings) -> Self {
        Self { line, settings, rest: line.trim_ascii_start() }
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
}
