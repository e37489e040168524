//! Reads a field, the `EXPR:FORMAT` between `\#{` and `}`.

use std::ops::RangeInclusive;

use super::format::{Format, Padding};
use super::number::Number;
use crate::error::{Error, Result};
use crate::limit;
use crate::word::style::Style;

#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    pub expression: Expression,
    pub format: Format,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expression {
    Number(Number),
    Text(Vec<u8>),
    Variable(Variable),
    File,
    Group(usize),
    /// Operators of one precedence, from left to right. Flat, so that length costs no stack.
    Chain(Box<Expression>, Vec<(u8, Expression)>),
    Call(Function, Vec<Expression>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Number,
    Index,
    NumberInUnit,
    Total,
    Line,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Fill,
    Repeat,
    Len,
    Hex,
    Char,
    Id,
    Tally,
    Outline,
    Name,
    Cycle,
    Shift,
    Date,
    Upper,
    Lower,
    Restyle(Style<'static>),
}

const VARIABLES: [(&str, Variable); 5] = [
    ("n", Variable::Number),
    ("i", Variable::Index),
    ("k", Variable::NumberInUnit),
    ("total", Variable::Total),
    ("line", Variable::Line),
];

/// With how many arguments each takes.
const FUNCTIONS: &[(&str, Function, RangeInclusive<usize>)] = &[
    ("fill", Function::Fill, 1..=1),
    ("repeat", Function::Repeat, 2..=2),
    ("len", Function::Len, 1..=1),
    ("hex", Function::Hex, 1..=1),
    ("char", Function::Char, 1..=1),
    ("id", Function::Id, 1..=1),
    ("tally", Function::Tally, 1..=1),
    ("outline", Function::Outline, 1..=1),
    ("name", Function::Name, 1..=1),
    ("cycle", Function::Cycle, 1..=usize::MAX),
    ("shift", Function::Shift, 2..=3),
    ("date", Function::Date, 2..=2),
    ("upper", Function::Upper, 1..=1),
    ("lower", Function::Lower, 1..=1),
    ("snake", Function::Restyle(Style::SNAKE), 1..=1),
    ("camel", Function::Restyle(Style::CAMEL), 1..=1),
    ("pascal", Function::Restyle(Style::PASCAL), 1..=1),
    ("constant", Function::Restyle(Style::CONSTANT), 1..=1),
    ("kebab", Function::Restyle(Style::KEBAB), 1..=1),
    ("title", Function::Restyle(Style::TITLE), 1..=1),
    ("words", Function::Restyle(Style::WORDS), 1..=1),
    ("dot", Function::Restyle(Style::DOT), 1..=1),
];

/// For completion. That of a function ends in `(`.
pub fn names() -> impl Iterator<Item = String> {
    let variables = VARIABLES.iter().map(|(name, _)| *name).chain(["file"]).map(String::from);
    variables.chain(FUNCTIONS.iter().map(|(name, ..)| format!("{name}(")))
}

impl Expression {
    pub fn visit(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Chain(first, rest) => {
                first.visit(visit);
                rest.iter().for_each(|(_, operand)| operand.visit(visit));
            }
            Self::Call(_, arguments) => arguments.iter().for_each(|argument| argument.visit(visit)),
            _ => {}
        }
    }
}

/// How long a field is with its `}`, given what follows its `{`.
pub fn len(source: &[u8]) -> Option<usize> {
    let mut is_quoted = false;
    let closes = |&byte: &u8| {
        is_quoted ^= byte == b'\'';
        byte == b'}' && !is_quoted
    };
    source.iter().position(closes).map(|at| at + 1)
}

pub fn parse(source: &[u8]) -> Result<Field> {
    let mut parser = Parser { source, rest: source };
    let expression = parser.sum(0)?;
    let format = if parser.take(b":").is_some() { parser.format()? } else { Format::default() };
    match parser.rest.trim_ascii() {
        [] => Ok(Field { expression, format }),
        _ => Err(parser.mistake("expected an operator, `:FORMAT` or `}`")),
    }
}

struct Parser<'a> {
    source: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Parser<'a> {
    fn mistake(&self, problem: impl Into<String>) -> Error {
        Error::syntax("field", self.source, self.source.len() - self.rest.len(), problem)
    }

    /// The next symbol, if it is one of these.
    fn take(&mut self, symbols: &[u8]) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        let (&symbol, rest) = self.rest.split_first().filter(|(symbol, _)| symbols.contains(symbol))?;
        self.rest = rest;
        Some(symbol)
    }

    fn peek_while(&self, test: fn(&u8) -> bool) -> &'a str {
        std::str::from_utf8(&self.rest[..self.rest.iter().take_while(|byte| test(byte)).count()])
            .unwrap_or_default()
    }

    fn chain(
        &mut self,
        operators: &[u8],
        mut operand: impl FnMut(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(operator) = self.take(operators) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(Box::new(first), rest) })
    }

    fn sum(&mut self, depth: usize) -> Result<Expression> {
        self.chain(b"+-", |parser| parser.chain(b"*/%", |parser| parser.operand(depth)))
    }

    fn operand(&mut self, depth: usize) -> Result<Expression> {
        limit::NESTING.check(depth)?;
        match self.take(b"+-($'") {
            Some(b'(') => self.sum(depth + 1).and_then(|inside| self.close(inside)),
            Some(b'$') => {
                let digit =
                    self.take(b"0123456789").ok_or_else(|| self.mistake("the groups are `$0` to `$9`"))?;
                Ok(Expression::Group(usize::from(digit - b'0')))
            }
            Some(b'\'') => self.text(),
            Some(sign) => Ok(Expression::Chain(
                Box::new(Expression::Number(Number::Integer(0))),
                vec![(sign, self.operand(depth + 1)?)],
            )),
            None => self.word(depth),
        }
    }

    fn close(&mut self, inside: Expression) -> Result<Expression> {
        self.take(b")").map(|_| inside).ok_or_else(|| self.mistake("expected `)`"))
    }

    /// As in Vim, two quotes stand for one.
    fn text(&mut self) -> Result<Expression> {
        let mut text = Vec::new();
        loop {
            match self.rest {
                [b'\'', byte @ b'\'', rest @ ..] | [byte @ (..=b'&' | b'('..), rest @ ..] => {
                    text.push(*byte);
                    self.rest = rest;
                }
                _ => {
                    return self
                        .take(b"'")
                        .map(|_| Expression::Text(text))
                        .ok_or_else(|| self.mistake("expected `'`"));
                }
            }
        }
    }

    fn word(&mut self, depth: usize) -> Result<Expression> {
        let word = self.peek_while(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte));
        let shown = crate::error::shown(word.as_bytes());
        let known = if word.is_empty() {
            Err(self.mistake("expected a number, a name, a group or `'text'`"))
        } else if word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            Number::read(word.as_bytes())
                .map(Expression::Number)
                .map_err(|error| self.mistake(error.to_string().replace('`', "")))
        } else if word == "file" {
            Ok(Expression::File)
        } else if let Some((_, variable)) = VARIABLES.iter().find(|(name, _)| *name == word) {
            Ok(Expression::Variable(*variable))
        } else if let Some((_, function, arity)) = FUNCTIONS.iter().find(|(name, ..)| *name == word) {
            let wrong_count = self.mistake(format!(
                "`{word}` takes {} in parentheses",
                match arity.end() {
                    1 => "one argument",
                    2 => "two arguments",
                    3 => "two or three arguments",
                    _ => "its arguments",
                }
            ));
            self.rest = &self.rest[word.len()..];
            let mut arguments = Vec::new();
            while self.take(if arguments.is_empty() { b"(" } else { b"," }).is_some() {
                arguments.push(self.sum(depth + 1)?);
            }
            if !arity.contains(&arguments.len()) {
                return Err(wrong_count);
            }
            return self.close(Expression::Call(*function, arguments));
        } else {
            Err(self.mistake(format!("unknown name `{shown}`")))
        };
        self.rest = &self.rest[word.len()..];
        known
    }

    fn size(&mut self) -> Result<Option<usize>> {
        let digits = self.peek_while(u8::is_ascii_digit);
        self.rest = &self.rest[digits.len()..];
        let size = (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
        limit::FIELD.check(size.unwrap_or(0)).map(|()| size)
    }

    fn format(&mut self) -> Result<Format> {
        self.rest = self.rest.trim_ascii_start();
        let unknown = self.mistake("expected a format such as `04`, `.2`, `=` or `x`");
        let (is_empty, has_zero) = (self.rest.is_empty(), self.rest.starts_with(b"0"));
        let padding = match self.size()? {
            Some(width) if has_zero => Padding::Zeros(width),
            Some(width) => Padding::Spaces(width),
            None => self.take(b"=").map_or(Padding::None, |_| Padding::AsMatched),
        };
        let places = match self.take(b".") {
            Some(_) => Some(self.size()?.ok_or_else(|| unknown.clone())?),
            None => None,
        };
        let takes_letter = places.is_none() && padding != Padding::AsMatched;
        let numerals =
            self.take(if takes_letter { b"dxXaArR" } else { b"" }).filter(|&letter| letter != b'd');
        if is_empty || !self.rest.trim_ascii().is_empty() {
            Err(unknown)
        } else {
            Ok(Format { padding, places, numerals })
        }
    }
}
