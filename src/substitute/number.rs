//! The numbers of a field: 64-bit integers, and exact decimals of up to 28 digits.

use std::fmt;
use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use rust_decimal::Decimal;
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use crate::error::{Error, Result, shown};

/// Of a quotient that has no end.
const QUOTIENT_PLACES: u32 = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Integer(i64),
    /// It keeps the places that it was written with.
    Decimal(Decimal),
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(formatter),
            Self::Decimal(number) if number.is_zero() => number.abs().fmt(formatter),
            Self::Decimal(number) => number.fmt(formatter),
        }
    }
}

fn overflow(text: &[u8]) -> Error {
    Error::usage(format!("`{}` overflows", shown(text)))
}

/// `whole` is the text that the digits are from, for a message.
pub fn read_integer(whole: &[u8], digits: &[u8], radix: u32, expected: &str) -> Result<i64> {
    i64::from_str_radix(&String::from_utf8_lossy(digits.trim_ascii()), radix).map_err(|error| {
        match error.kind() {
            PosOverflow | NegOverflow => overflow(whole),
            _ => Error::usage(format!("`{}` is not {expected}", shown(whole))),
        }
    })
}

impl Number {
    pub fn read(text: &[u8]) -> Result<Self> {
        let trimmed = text.trim_ascii();
        let unsigned = trimmed.strip_prefix(b"-").or(trimmed.strip_prefix(b"+")).unwrap_or(trimmed);
        let others = unsigned.iter().filter(|byte| !byte.is_ascii_digit());
        if unsigned.len() < 2 || !others.eq(b".") {
            return read_integer(text, text, 10, "a number").map(Self::Integer);
        }
        // The library reads each digit one call deeper.
        let number =
            str::from_utf8(trimmed).ok().filter(|digits| digits.len() < 100).map(Decimal::from_str_exact);
        number.and_then(Result::ok).map(Self::Decimal).ok_or_else(|| overflow(text))
    }

    pub fn integer(self) -> Result<i64> {
        match self {
            Self::Integer(number) => Ok(number),
            Self::Decimal(number) if number.is_integer() => {
                number.try_into().map_err(|_| overflow(self.to_string().as_bytes()))
            }
            Self::Decimal(_) => Err(Error::usage(format!("{self} is not a whole number"))),
        }
    }

    pub fn decimal(self) -> Decimal {
        match self {
            Self::Integer(number) => number.into(),
            Self::Decimal(number) => number,
        }
    }

    /// Rounded half away from zero.
    pub fn with_places(self, places: usize) -> String {
        let kept = places.min(Decimal::MAX_SCALE as usize) as u32;
        let rounded = self.decimal().round_dp_with_strategy(kept, MidpointAwayFromZero);
        let point = if rounded.scale() == 0 && places > 0 { "." } else { "" };
        format!("{}{point}{}", Self::Decimal(rounded), "0".repeat(places - rounded.scale() as usize))
    }

    pub fn calculate(self, operator: u8, right: Self) -> Result<Self> {
        let result = match (self, right) {
            (Self::Integer(left), Self::Integer(right)) => {
                on_integers(left, operator, right).map(Self::Integer)
            }
            _ => on_decimals(self.decimal(), operator, right.decimal()).map(Self::Decimal),
        };
        result.ok_or_else(|| {
            let problem = if right.decimal().is_zero() { "is a division by zero" } else { "overflows" };
            Error::usage(format!("{self} {} {right} {problem}", char::from(operator)))
        })
    }
}

fn on_integers(left: i64, operator: u8, right: i64) -> Option<i64> {
    match operator {
        b'+' => left.checked_add(right),
        b'-' => left.checked_sub(right),
        b'*' => left.checked_mul(right),
        b'/' => left.checked_div(right),
        _ => left.checked_rem(right),
    }
}

/// None where the library would drop digits to make the result fit.
fn on_decimals(left: Decimal, operator: u8, right: Decimal) -> Option<Decimal> {
    let most_places = left.scale().max(right.scale());
    let (mut result, places) = match operator {
        b'+' => (left.checked_add(right)?, most_places),
        b'-' => (left.checked_sub(right)?, most_places),
        b'*' => (left.checked_mul(right)?, left.scale() + right.scale()),
        b'/' => {
            let quotient = left.checked_div(right)?.normalize();
            if on_decimals(quotient, b'*', right.normalize()) == Some(left) {
                return Some(quotient);
            }
            (quotient.round_dp_with_strategy(QUOTIENT_PLACES, MidpointAwayFromZero), QUOTIENT_PLACES)
        }
        _ => (left.checked_rem(right)?, most_places),
    };
    result.rescale(places.min(Decimal::MAX_SCALE));
    (result.scale() == places).then_some(result)
}
