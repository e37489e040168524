//! Reads a query: one bare pattern, or an expression over patterns and literal text.

use std::sync::Arc;

use super::compare::{Decimal, MatchComparison, OPERATORS, Operator, TimeComparison};
use super::{Earlier, Query};
use crate::error::{Error, Result};
use crate::host::{Editor, Host};
use crate::limit;
use crate::pattern::{Pattern, Settings, source};
use crate::time::Timestamp;
use crate::word::split::Splitter;
use crate::word::{Words, like};

pub const LIKE: &str = "like";
pub const TIME: &str = "time";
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
        } else if word == TIME.as_bytes() {
            self.rest = &self.rest[word.len()..];
            return self.time();
        } else if let Some(&(_, which)) = TERMS.iter().find(|(term, _)| term.as_bytes() == word) {
            self.rest = &self.rest[word.len()..];
            return Ok(Query::Repeats(which, self.pattern()?));
        }
        let pattern = self.pattern()?.ok_or_else(|| self.mistake("expected `/pattern/` or `\"text\"`"))?;
        let Some(operator) = self.operator()? else { return Ok(Query::Pattern(pattern)) };
        let wrong = self.mistake("expected a number, as in `> 500` or `< -0.5`, or text in quotes");
        let (bound, is_quoted) = self.bound()?;
        if !is_quoted && Decimal::read(&bound).is_none() {
            return Err(wrong);
        }
        Ok(Query::Compares(MatchComparison { pattern, operator, bound, is_numeric: !is_quoted }))
    }

    fn time(&mut self) -> Result<Query> {
        let operator =
            self.operator()?.ok_or_else(|| self.mistake("expected a comparison, as in `time >= 09:59`"))?;
        let wrong = self.mistake("expected a time, as in `09:59` or `\"2026-03-01 09:59\"`,");
        let typed = self.bound()?.0;
        if self.rest.trim_ascii_start().first().is_some_and(u8::is_ascii_digit) {
            return Err(self.mistake("a date with a time goes in quotes, as in `\"2026-03-01 09:59\"`,"));
        }
        let bound = Timestamp::parse(typed.trim_ascii()).ok_or(wrong)?;
        Ok(Query::Time(Box::new(TimeComparison { operator, bound, typed })))
    }

    fn operator(&mut self) -> Result<Option<Operator>> {
        self.rest = self.rest.trim_ascii_start();
        match OPERATORS.iter().find(|(symbol, _)| self.rest.starts_with(symbol.as_bytes())) {
            Some(&(symbol, operator)) => {
                self.rest = self.rest[symbol.len()..].trim_ascii_start();
                Ok(Some(operator))
            }
            None if self.rest.starts_with(b"=") => Err(self.mistake("expected `==`")),
            None => Ok(None),
        }
    }

    /// What follows an operator, and whether it is in quotes.
    fn bound(&mut self) -> Result<(Vec<u8>, bool)> {
        if self.take(b'"') {
            return Ok((self.literal()?, true));
        }
        let bound = self.rest.split(|byte| b" \t\n)&|".contains(byte)).next().unwrap_or_default();
        self.rest = &self.rest[bound.len()..];
        Ok((bound.into(), false))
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
