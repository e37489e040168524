//! Works out a field for one match.

use std::borrow::Cow;
use std::collections::HashMap;

use super::field::{Expression, Field, Format, Function, Variable};
use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::limit::{self, append};
use crate::pattern::Scan;
use crate::text::class::{to_lower, to_upper};
use crate::text::utf8::{clusters, push_char};
use crate::word::split::Splitter;
use crate::word::style::pieces;

/// Where a replacement stands among the others. Numbers start at 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counters {
    pub number: usize,
    pub number_on_line: usize,
    pub total: usize,
    pub line: usize,
}

/// The number that `id()` has given each text.
#[derive(Debug, Default)]
pub struct Ids {
    numbers: HashMap<Vec<u8>, usize>,
    bytes: usize,
}

impl Ids {
    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    pub fn forget_after(&mut self, count: usize) {
        if self.count() > count {
            self.numbers.retain(|_, number| *number <= count);
        }
    }

    fn number_of(&mut self, text: &[u8]) -> Result<usize> {
        if let Some(&number) = self.numbers.get(text) {
            return Ok(number);
        }
        self.bytes += text.len();
        limit::IDS.check(self.bytes)?;
        self.numbers.insert(text.into(), self.count() + 1);
        Ok(self.count())
    }
}

pub struct Scope<'a> {
    pub counters: Counters,
    pub scan: &'a Scan<'a>,
    pub splitter: &'a Splitter,
    pub ids: &'a mut Ids,
    pub host: &'a mut dyn Host,
}

enum Value<'a> {
    Integer(i64),
    Text(Cow<'a, [u8]>),
}

impl<'a> Value<'a> {
    fn integer(&self) -> Result<i64> {
        match self {
            Self::Integer(number) => Ok(*number),
            Self::Text(text) => read_integer(text, text, 10, "a number"),
        }
    }

    fn text(self) -> Cow<'a, [u8]> {
        match self {
            Self::Integer(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text,
        }
    }
}

fn read_integer(whole: &[u8], digits: &[u8], radix: u32, expected: &str) -> Result<i64> {
    use std::num::IntErrorKind::{NegOverflow, PosOverflow};
    i64::from_str_radix(&String::from_utf8_lossy(digits.trim_ascii()), radix).map_err(|error| {
        match error.kind() {
            PosOverflow | NegOverflow => Error::usage(format!("`{}` overflows", shown(whole))),
            _ => Error::usage(format!("`{}` is not {expected}", shown(whole))),
        }
    })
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
        let Format { width, pads_with_zeros, numerals } = field.format;
        let text = match (numerals, value) {
            (Some(numerals), value) => spelled(value.integer()?, numerals)?.into_bytes().into(),
            (None, value) if pads_with_zeros => Value::Integer(value.integer()?).text(),
            (None, value) => value.text(),
        };
        let missing = if width == 0 { 0 } else { width.saturating_sub(clusters(&text).count()) };
        let (sign, digits) = text.split_at(usize::from(pads_with_zeros && text.starts_with(b"-")));
        append(out, sign)?;
        append(out, &[if pads_with_zeros { b'0' } else { b' ' }].repeat(missing))?;
        append(out, digits)
    }

    fn value(&mut self, expression: &'a Expression) -> Result<Value<'a>> {
        let Counters { number, number_on_line, total, line } = self.counters;
        Ok(match expression {
            Expression::Integer(number) => Value::Integer(*number),
            Expression::Text(text) => Value::Text(text.into()),
            Expression::Group(index) => Value::Text(self.scan.group(*index).into()),
            Expression::Variable(variable) => Value::Integer(match variable {
                Variable::Number => number,
                Variable::Index => number - 1,
                Variable::NumberOnLine => number_on_line,
                Variable::Total => total,
                Variable::Line => line,
            } as i64),
            Expression::Chain(first, rest) => {
                let mut left = self.value(first)?.integer()?;
                for (operator, operand) in rest {
                    left = calculate(left, *operator, self.value(operand)?.integer()?)?;
                }
                Value::Integer(left)
            }
            Expression::Call(function, arguments) => self.call(*function, arguments)?,
        })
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
                let times = self.value(&arguments[1])?.integer()?;
                repeated(&text, usize::try_from(times).unwrap_or(0))?
            }
            Function::Len => Value::Integer(clusters(&text).count() as i64),
            Function::Hex => {
                let digits = match text.trim_ascii() {
                    [b'0', b'x' | b'X', digits @ ..] if digits.first().is_some_and(u8::is_ascii_hexdigit) => {
                        digits.to_vec()
                    }
                    [b'-', b'0', b'x' | b'X', digits @ ..] => [b"-", digits].concat(),
                    digits => digits.to_vec(),
                };
                Value::Integer(read_integer(&text, &digits, 16, "hexadecimal")?)
            }
            Function::Char => {
                let code = Value::Text(text).integer()?;
                let c = u32::try_from(code).ok().and_then(char::from_u32);
                Value::Text(
                    c.ok_or_else(|| Error::usage(format!("{code} is not a character")))?
                        .to_string()
                        .into_bytes()
                        .into(),
                )
            }
            Function::Id => Value::Integer(self.ids.number_of(&text)? as i64),
            Function::Upper => mapped(&text, to_upper),
            Function::Lower => mapped(&text, to_lower),
            Function::Restyle(style) => {
                limit::RESTYLED.check(text.len())?;
                let mut out = Vec::new();
                style.write(&pieces(&text, &self.splitter.split(&text, self.host)?), &mut out);
                Value::Text(out.into())
            }
            Function::Cycle => Value::Text(text),
        })
    }
}

fn calculate(left: i64, operator: u8, right: i64) -> Result<i64> {
    let result = match operator {
        b'+' => left.checked_add(right),
        b'-' => left.checked_sub(right),
        b'*' => left.checked_mul(right),
        b'/' => left.checked_div(right),
        _ => left.checked_rem(right),
    };
    let problem = if right == 0 { "is a division by zero" } else { "overflows" };
    result.ok_or_else(|| Error::usage(format!("{left} {} {right} {problem}", char::from(operator))))
}

fn spelled(number: i64, numerals: u8) -> Result<String> {
    let text = match (numerals.to_ascii_lowercase(), number) {
        (b'x', _) => format!("{}{:x}", if number < 0 { "-" } else { "" }, number.unsigned_abs()),
        (b'a', 1..) => letters(number),
        (b'a', _) => return Err(Error::usage(format!("{number} has no letter; they start at 1"))),
        (_, 1..4000) => roman(number),
        _ => return Err(Error::usage(format!("{number} has no Roman numeral; they run from 1 to 3999"))),
    };
    Ok(if numerals.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text })
}

fn letters(number: i64) -> String {
    let last = char::from(b'a' + ((number - 1) % 26) as u8);
    if number > 26 { format!("{}{last}", letters((number - 1) / 26)) } else { last.into() }
}

fn roman(number: i64) -> String {
    let places = [(1000, ["m", "", ""]), (100, ["c", "d", "m"]), (10, ["x", "l", "c"]), (1, ["i", "v", "x"])];
    let digits = places.map(|(place, [one, five, ten])| match (number / place % 10) as usize {
        9 => format!("{one}{ten}"),
        4 => format!("{one}{five}"),
        digit => five.repeat(digit / 5) + &one.repeat(digit % 5),
    });
    digits.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals_carry() {
        assert_eq!([1, 26, 27, 702, 703].map(letters), ["a", "z", "aa", "zz", "aaa"]);
        assert_eq!([4, 9, 48, 1994, 3999].map(roman), ["iv", "ix", "xlviii", "mcmxciv", "mmmcmxcix"]);
    }
}
