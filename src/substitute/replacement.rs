//! The replacement of `:s`, with fields.

use super::evaluate::Scope;
use super::field::{self, Expression, Field, Function, Variable};
use super::format::Format;
use crate::error::{Error, Result};
use crate::limit::append;
use crate::text::class::{to_lower, to_upper};
use crate::text::utf8::{cluster_len, decode};

type CaseMap = fn(char) -> char;

#[derive(Debug)]
enum Part {
    Text(Vec<u8>),
    Group(usize),
    Field(Field),
    /// `\u` and `\l`.
    NextCase(CaseMap),
    /// `\U` and `\L`; none for `\E`.
    Case(Option<CaseMap>),
}

#[derive(Debug, Default)]
pub struct Replacement(Vec<Part>);

/// What a replacement needs to know of the matches.
#[derive(Debug, Clone, Copy, Default)]
pub struct Needs {
    pub groups: u16,
    pub earlier_matches: bool,
    pub total: bool,
    /// The replacements must be worked out one after the other.
    pub order: bool,
}

/// The replacement that `input` starts with, and what follows its closing delimiter, if it has one.
pub fn until_delimiter(input: &[u8], delimiter: u8) -> (&[u8], Option<&[u8]>) {
    let (has_fields, mut at) = (delimiter != b'#' && !input.starts_with(b"\\="), 0);
    loop {
        at += match &input[at..] {
            [] => return (input, None),
            [first, rest @ ..] if *first == delimiter => return (&input[..at], Some(rest)),
            [b'\\', b'#', b'{', rest @ ..] if has_fields => 3 + field::len(rest).unwrap_or(rest.len()),
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
}

/// `source` with the previous replacement in place of each `~`.
pub fn with_previous(source: &[u8], previous: &[u8], magic: bool, has_fields: bool) -> Result<Vec<u8>> {
    let (mut expanded, mut rest) = (Vec::new(), source);
    while !rest.is_empty() {
        let len = match rest {
            [b'\\', b'#', b'{', more @ ..] if has_fields => 3 + field::len(more).unwrap_or(more.len()),
            [b'\\', _, ..] => 2,
            _ => 1,
        };
        let (item, tilde) = (&rest[..len], if magic { &b"~"[..] } else { b"\\~" });
        append(&mut expanded, if item == tilde { previous } else { item })?;
        crate::limit::COMMAND.check(expanded.len())?;
        rest = &rest[len..];
    }
    Ok(expanded)
}

/// The same replacement for a `:s` whose delimiter is `/`.
pub fn between_slashes(source: &[u8]) -> bstr::BString {
    let (mut escaped, mut is_escaped) = (Vec::new(), false);
    for &byte in source {
        escaped.extend((byte == b'/' && !is_escaped).then_some(b'\\'));
        escaped.push(byte);
        is_escaped = byte == b'\\' && !is_escaped;
    }
    escaped.extend(is_escaped.then_some(b'\\'));
    escaped.into()
}

impl Replacement {
    pub fn has_fields(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Field(_)))
    }

    pub fn parse(source: &[u8], magic: bool, has_fields: bool) -> Result<Self> {
        let (mut parts, mut rest) = (Vec::new(), source);
        let text = |byte: u8| Part::Text(vec![byte]);
        while !rest.is_empty() {
            let (part, len) = match *rest {
                [b'&', ..] if magic => (Part::Group(0), 1),
                [b'\\', b'&', ..] if !magic => (Part::Group(0), 2),
                [b'\\', b'#', b'{', ..] if has_fields => {
                    let at = source.len() - rest.len();
                    let len = field::len(&rest[3..])
                        .ok_or_else(|| Error::syntax("field", source, at, "no closing `}`"))?;
                    (Part::Field(field::parse(&rest[3..len + 2])?), len + 3)
                }
                [b'\\', b'#', ..] if has_fields => (
                    Part::Field(Field {
                        expression: Expression::Variable(Variable::Number),
                        format: Format::default(),
                    }),
                    2,
                ),
                [b'\\', escaped, ..] => (
                    match escaped {
                        b'0'..=b'9' => Part::Group(usize::from(escaped - b'0')),
                        b'u' => Part::NextCase(to_upper),
                        b'l' => Part::NextCase(to_lower),
                        b'U' => Part::Case(Some(to_upper)),
                        b'L' => Part::Case(Some(to_lower)),
                        b'e' | b'E' => Part::Case(None),
                        b'r' => text(b'\n'),
                        b'n' | b'\n' => text(0),
                        b't' => text(b'\t'),
                        b'b' => text(8),
                        other => text(other),
                    },
                    2,
                ),
                [b'\r', ..] => (text(b'\n'), 1),
                [b'\n', ..] => (text(0), 1),
                _ => (text(rest[0]), 1),
            };
            match (parts.last_mut(), part) {
                (Some(Part::Text(earlier)), Part::Text(more)) => earlier.extend(more),
                (_, part) => parts.push(part),
            }
            rest = &rest[len..];
        }
        Ok(Self(parts))
    }

    pub fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        for part in &self.0 {
            match part {
                Part::Group(index) => needs.groups |= 1 << index,
                Part::Field(field) => field.expression.visit(&mut |expression| match expression {
                    Expression::Group(index) => needs.groups |= 1 << index,
                    Expression::Variable(Variable::Total) => {
                        (needs.total, needs.earlier_matches) = (true, true)
                    }
                    Expression::Variable(Variable::Number | Variable::Index)
                    | Expression::Call(Function::Cycle, _) => needs.earlier_matches = true,
                    Expression::Call(Function::Id | Function::Tally | Function::Outline, _) => {
                        (needs.earlier_matches, needs.order) = (true, true)
                    }
                    _ => {}
                }),
                _ => {}
            }
        }
        needs
    }

    /// What it writes, if that is the same for every match.
    pub fn fixed_text(&self) -> Option<&[u8]> {
        match &self.0[..] {
            [] => Some(b""),
            [Part::Text(text)] if str::from_utf8(text).is_ok() => Some(text),
            _ => None,
        }
    }

    pub fn write<'a>(&'a self, scope: &mut Scope<'a>, out: &mut Vec<u8>) -> Result<()> {
        let mut casing = Casing::default();
        for part in &self.0 {
            match part {
                Part::Text(text) => casing.write(text, out)?,
                Part::Group(index) => casing.write(scope.scan.group(*index), out)?,
                Part::Field(field) => {
                    let start = out.len();
                    scope.write(field, out)?;
                    if casing.next.or(casing.all).is_some() {
                        casing.write(&out.split_off(start), out)?;
                    }
                }
                Part::NextCase(map) => casing.next = Some(*map),
                Part::Case(Some(map)) => casing.all = Some(*map),
                Part::Case(None) => casing = Casing::default(),
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Casing {
    next: Option<CaseMap>,
    all: Option<CaseMap>,
}

impl Casing {
    /// As in `:s`, a stray byte that passes through a replacement comes out as UTF-8.
    #[inline]
    fn write(&mut self, mut text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        if self.next.or(self.all).is_none() && (text.is_ascii() || str::from_utf8(text).is_ok()) {
            return append(out, text);
        }
        while !text.is_empty() {
            let ((c, len), cluster) = (decode(text), cluster_len(text));
            let mapped = self.next.take().or(self.all).map_or(c, |map| map(c));
            let mut buffer = [0; 4];
            append(
                out,
                if c == char::MAX { &text[..len] } else { mapped.encode_utf8(&mut buffer).as_bytes() },
            )?;
            append(out, &text[len..cluster])?;
            text = &text[cluster..];
        }
        Ok(())
    }
}
