//! Reads a query: one bare pattern, or an expression over patterns and literal text.

use std::sync::Arc;

use super::{Earlier, Query};
use crate::error::{Error, Result};
use crate::host::{Editor, Host};
use crate::limit;
use crate::pattern::{Pattern, Settings, source};
use crate::word::split::Splitter;
use crate::word::{Words, like};

pub const LIKE: &str = "like";
pub const TERMS: [(&str, Earlier); 2] = [("seen", Earlier::Any), ("same", Earlier::Last)];

/// Whether it is one pattern up to the end of the line, which leaves no room for options.
pub fn is_bare(input: &[u8]) -> bool {
    !matches!(input.trim_ascii_start().first(), Some(b'/' | b'"' | b'!' | b'('))
}

/// The query that `input` starts with, and what follows it.
pub fn parse<'a>(input: &'a [u8], settings: &Settings, editor: &dyn Editor) -> Result<(Query, &'a [u8])> {
    if is_bare(input) {
        return Ok((Query::Pattern(Pattern::new(input, None, settings, editor)?), b""));
    }
    let mut parser = Parser { input, rest: input, settings, editor };
    let query = parser.any(0)?;
    match parser.rest.first() {
        Some(b')') => Err(parser.mistake("unmatched `)`")),
        Some(b'/' | b'"' | b'!' | b'(') => Err(parser.mistake("expected `&` or `|`")),
        _ => Ok((query, parser.rest)),
    }
}

struct Parser<'a, 'b> {
    input: &'a [u8],
    rest: &'a [u8],
    settings: &'b Settings,
    editor: &'b dyn Editor,
}

impl Parser<'_, '_> {
    fn mistake(&self, problem: &str) -> Error {
        Error::syntax("query", self.input, self.input.len() - self.rest.len(), problem)
    }

    fn take(&mut self, symbol: u8) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(&[symbol]).inspect(|rest| self.rest = rest).is_some()
    }

    fn joined(
        &mut self,
        symbol: u8,
        join: fn(Vec<Query>) -> Query,
        mut operand: impl FnMut(&mut Self) -> Result<Query>,
    ) -> Result<Query> {
        let mut operands = vec![operand(self)?];
        while self.take(symbol) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn any(&mut self, depth: usize) -> Result<Query> {
        self.joined(b'|', Query::Any, |parser| {
            parser.joined(b'&', Query::All, |parser| parser.operand(depth))
        })
    }

    fn operand(&mut self, depth: usize) -> Result<Query> {
        limit::NESTING.check(depth)?;
        if self.take(b'!') {
            return Ok(Query::Not(Box::new(self.operand(depth + 1)?)));
        } else if self.take(b'(') {
            let query = self.any(depth + 1)?;
            return if self.take(b')') { Ok(query) } else { Err(self.mistake("expected `)`")) };
        }
        let word = self.rest.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
        if word == LIKE.as_bytes() {
            self.rest = &self.rest[word.len()..];
            return self.like();
        } else if let Some(&(_, which)) = TERMS.iter().find(|(term, _)| term.as_bytes() == word) {
            self.rest = &self.rest[word.len()..];
            return Ok(Query::Repeats(which, self.pattern()?));
        }
        self.pattern()?.map(Query::Pattern).ok_or_else(|| self.mistake("expected `/pattern/` or `\"text\"`"))
    }

    fn like(&mut self) -> Result<Query> {
        if !self.take(b'"') {
            return Err(self.mistake("expected a name in quotes, as in `like \"userId\"`"));
        }
        let (name, host) = (self.literal()?, Host { editor: self.editor, ..Host::ABSENT });
        limit::NAME.check(name.len())?;
        let splitter = Splitter::new(Words::default(), self.settings, self.editor)?;
        let regex = like::regex(&name, &splitter, host)?
            .ok_or_else(|| self.mistake("the name has no letter or digit"))?;
        Pattern::new(format!("\\R{regex}").as_bytes(), None, self.settings, self.editor).map(Query::Pattern)
    }

    fn pattern(&mut self) -> Result<Option<Arc<Pattern>>> {
        let pattern = if self.take(b'"') {
            source::of_literal(&self.literal()?)
        } else if self.take(b'/') {
            let (pattern, rest) = source::until_delimiter(self.rest, b'/', self.settings);
            self.rest = rest.unwrap_or_default();
            pattern
        } else {
            return Ok(None);
        };
        Pattern::new(&pattern, None, self.settings, self.editor).map(Some)
    }

    fn literal(&mut self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        loop {
            match self.rest {
                [] => return Err(self.mistake("expected a closing `\"`")),
                [b'"', rest @ ..] => {
                    self.rest = rest;
                    return Ok(text);
                }
                [b'\\', byte @ (b'"' | b'\\'), rest @ ..] | [byte, rest @ ..] => {
                    text.push(*byte);
                    self.rest = rest;
                }
            }
        }
    }
}
