//! Writes a field's value in its FORMAT.

use super::number::Number;
use crate::error::{Error, Result};
use crate::limit::append;
use crate::text::utf8::clusters;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Format {
    pub padding: Padding,
    pub places: Option<usize>,
    /// One of `xXaArR`.
    pub numerals: Option<u8>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Padding {
    #[default]
    None,
    Spaces(usize),
    Zeros(usize),
    /// With zeros, to as many digits as the match has.
    AsMatched,
}

impl Format {
    /// Whether it takes only numbers.
    pub fn is_numeric(self) -> bool {
        self.places.is_some()
            || self.numerals.is_some()
            || matches!(self.padding, Padding::Zeros(_) | Padding::AsMatched)
    }

    pub fn spell(self, number: Number) -> Result<String> {
        match (self.numerals, self.places) {
            (Some(numerals), _) => spelled(number.integer()?, numerals),
            (None, Some(places)) => Ok(number.with_places(places)),
            (None, None) => Ok(number.to_string()),
        }
    }

    pub fn pad(self, text: &[u8], matched: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let digits = |text: &[u8]| text.iter().filter(|byte| byte.is_ascii_digit()).count();
        let (filler, missing) = match self.padding {
            Padding::None => return append(out, text),
            Padding::Spaces(width) => (b' ', width.saturating_sub(clusters(text).count())),
            Padding::Zeros(width) => (b'0', width.saturating_sub(text.len())),
            Padding::AsMatched => (b'0', digits(matched).saturating_sub(digits(text))),
        };
        let (sign, rest) = text.split_at(usize::from(filler == b'0' && text.starts_with(b"-")));
        append(out, sign)?;
        append(out, &[filler].repeat(missing))?;
        append(out, rest)
    }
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
