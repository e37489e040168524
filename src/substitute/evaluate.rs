//! Works out a field for one match.

use std::borrow::Cow;

use super::field::{Expression, Field, Function, Variable};
use super::ledger::Ledger;
use super::number::{Number, read_integer};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::limit;
use crate::pattern::Scan;
use crate::text::class::{to_lower, to_upper};
use crate::text::utf8::{clusters, push_char};
use crate::time;
use crate::word::split::Splitter;
use crate::word::style::{joined, pieces};

/// Where a replacement stands among the others. Numbers start at 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counters {
    pub number: usize,
    pub number_in_unit: usize,
    /// See [`super::choice::Chosen::unit_of`].
    pub unit: usize,
    pub total: usize,
    pub line: usize,
}

pub struct Scope<'a> {
    pub counters: Counters,
    pub scan: &'a Scan<'a>,
    pub splitter: &'a Splitter,
    pub file: &'a [u8],
    pub ledger: &'a mut Ledger,
    pub host: Host<'a>,
}

enum Value<'a> {
    Number(Number),
    Text(Cow<'a, [u8]>),
}

impl<'a> Value<'a> {
    fn count(count: usize) -> Self {
        Self::Number(Number::Integer(count as i64))
    }

    fn number(&self) -> Result<Number> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Text(text) => Number::read(text),
        }
    }

    fn text(self) -> Cow<'a, [u8]> {
        match self {
            Self::Number(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text,
        }
    }
}

fn repeated(text: &[u8], times: usize) -> Result<Value<'static>> {
    let (mut all, len) = (Vec::new(), text.len().saturating_mul(times));
    limit::FIELD.check(len)?;
    all.try_reserve_exact(len)?;
    all.extend(text.iter().cycle().take(len));
    Ok(Value::Text(all.into()))
}

fn mapped(text: &[u8], map: fn(char) -> char) -> Value<'static> {
    let mut out = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        chunk.valid().chars().for_each(|c| push_char(&mut out, map(c)));
        out.extend_from_slice(chunk.invalid());
    }
    Value::Text(out.into())
}

impl<'a> Scope<'a> {
    pub fn write(&mut self, field: &'a Field, out: &mut Vec<u8>) -> Result<()> {
        let value = self.value(&field.expression)?;
        let format = field.format;
        let text = if format.is_numeric() {
            format.spell(value.number()?)?.into_bytes().into()
        } else {
            value.text()
        };
        format.pad(&text, self.scan.group(0), out)
    }

    fn value(&mut self, expression: &'a Expression) -> Result<Value<'a>> {
        let Counters { number, number_in_unit, total, line, .. } = self.counters;
        Ok(match expression {
            Expression::Number(number) => Value::Number(*number),
            Expression::Text(text) => Value::Text(text.into()),
            Expression::File => Value::Text(self.file.into()),
            Expression::Group(index) => Value::Text(self.scan.group(*index).into()),
            Expression::Variable(variable) => Value::count(match variable {
                Variable::Number => number,
                Variable::Index => number - 1,
                Variable::NumberInUnit => number_in_unit,
                Variable::Total => total,
                Variable::Line => line,
            }),
            Expression::Chain(first, rest) => {
                let mut left = self.value(first)?.number()?;
                for (operator, operand) in rest {
                    left = left.calculate(*operator, self.value(operand)?.number()?)?;
                }
                Value::Number(left)
            }
            Expression::Call(function, arguments) => self.call(*function, arguments)?,
        })
    }

    /// The text with a separator for the blanks and dots between its names.
    fn one_name(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        limit::RESTYLED.check(text.len())?;
        let separators = self.splitter.separators();
        let separator = separators.first().filter(|_| !separators.contains(&'_')).unwrap_or(&'_');
        let mut name = Vec::new();
        for piece in joined(text, &pieces(text, &self.splitter.split(text, self.host)?)) {
            if piece.joint.is_some_and(|joint| !joint.is_empty()) {
                push_char(&mut name, *separator);
            }
            name.extend_from_slice(piece.text);
        }
        Ok(name)
    }

    fn call(&mut self, function: Function, arguments: &'a [Expression]) -> Result<Value<'a>> {
        let turn = if matches!(function, Function::Cycle) {
            (self.counters.number - 1) % arguments.len()
        } else {
            0
        };
        let text = self.value(&arguments[turn])?.text();
        Ok(match function {
            Function::Fill => repeated(&text, clusters(self.scan.group(0)).count())?,
            Function::Repeat => {
                let times = self.value(&arguments[1])?.number()?.integer()?;
                repeated(&text, usize::try_from(times).unwrap_or(0))?
            }
            Function::Len => Value::count(clusters(&text).count()),
            Function::Hex => {
                let digits = match text.trim_ascii() {
                    [b'0', b'x' | b'X', digits @ ..] if digits.first().is_some_and(u8::is_ascii_hexdigit) => {
                        digits.to_vec()
                    }
                    [b'-', b'0', b'x' | b'X', digits @ ..] => [b"-", digits].concat(),
                    digits => digits.to_vec(),
                };
                Value::Number(Number::Integer(read_integer(&text, &digits, 16, "hexadecimal")?))
            }
            Function::Char => {
                let code = Number::read(&text)?.integer()?;
                let c = u32::try_from(code).ok().and_then(char::from_u32);
                Value::Text(
                    c.ok_or_else(|| Error::usage(format!("{code} is not a character")))?
                        .to_string()
                        .into_bytes()
                        .into(),
                )
            }
            Function::Shift => {
                let count = self.value(&arguments[1])?.number()?.decimal();
                let unit = arguments.get(2).map(|unit| self.value(unit)).transpose()?.map(Value::text);
                Value::Text(time::shifted(&text, count, unit.as_deref().unwrap_or(b"second"))?.into())
            }
            Function::Date => {
                let (format, seconds) = (self.value(&arguments[1])?.text(), Number::read(&text).ok());
                limit::FIELD.check(format.len())?;
                Value::Text(time::formatted(&text, seconds.map(Number::decimal), &format)?.into())
            }
            Function::Id => Value::count(self.ledger.id(&text)?),
            Function::Tally => Value::count(self.ledger.tally(&text)?),
            Function::Outline => {
                Value::Text(self.ledger.outline(Number::read(&text)?.integer()?)?.into_bytes().into())
            }
            Function::Name => Value::Text(self.one_name(&text)?.into()),
            Function::Upper => mapped(&text, to_upper),
            Function::Lower => mapped(&text, to_lower),
            Function::Restyle(style) => {
                limit::RESTYLED.check(text.len())?;
                Value::Text(style.written(&pieces(&text, &self.splitter.split(&text, self.host)?)).into())
            }
            Function::Cycle => Value::Text(text),
        })
    }
}
