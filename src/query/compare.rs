//! Comparisons: of a line's first match with a number or a text, and of its timestamp with a time.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::units::Units;
use crate::error::Result;
use crate::host::Host;
use crate::pattern::{Order, Pattern, Scan, Wanted};
use crate::pieces;
use crate::text::Text;
use crate::time::Timestamp;

const ROWS_PER_REPORT: usize = 4096;
const FIRST_BATCH_ROWS: usize = 64;
const BATCH_GROWTH: usize = 8;

/// Whether it holds for an ordering of the line's value and the bound.
pub type Operator = fn(Ordering) -> bool;

/// One that starts another comes after it.
pub const OPERATORS: [(&str, Operator); 6] = [
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
    ("==", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
];

#[derive(Debug, Clone)]
pub struct MatchComparison {
    pub pattern: Arc<Pattern>,
    pub operator: Operator,
    pub bound: Vec<u8>,
    pub is_numeric: bool,
}

impl MatchComparison {
    pub fn test(&self, text: &Text, units: &Units, host: Host) -> Result<Vec<bool>> {
        let (rows, bound) = (units.scope.rows(), Decimal::read(&self.bound).filter(|_| self.is_numeric));
        let of_rows = |own: Range<usize>, host: Host| {
            let (mut verdicts, mut locator) = (vec![None; own.len()], text.locator());
            let wanted = Wanted { order: Order::FirstOfLine, groups: 0 };
            let mut scan = Scan::new(&self.pattern, text, &units.scope.within(&own), wanted);
            while let Some(span) = scan.next(host)? {
                let (row, found) = (locator.pos(span.start).row, &text.bytes()[span]);
                let ordering = match &bound {
                    Some(bound) => Decimal::read(found).map(|number| number.compare(bound)),
                    None => Some(found.cmp(&self.bound)),
                };
                if let Some(verdict) = row.checked_sub(own.start).and_then(|index| verdicts.get_mut(index)) {
                    verdict.get_or_insert(ordering.is_some_and(self.operator));
                }
            }
            Ok(verdicts)
        };
        let verdicts = match self.pattern.is_divisible() {
            true => pieces::each(text, &rows, host, of_rows)?.concat(),
            false => of_rows(rows, host)?,
        };
        Ok(units.first_of_rows(verdicts).map(|verdict| verdict == Some(true)).collect())
    }
}

/// A number as it is written, so that one of any length is compared exactly.
pub struct Decimal<'a> {
    is_negative: bool,
    /// Without leading zeros.
    whole: &'a [u8],
    /// Without trailing zeros.
    fraction: &'a [u8],
}

impl<'a> Decimal<'a> {
    pub fn read(text: &'a [u8]) -> Option<Self> {
        let text = text.trim_ascii();
        let digits = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
        let mut parts = digits.splitn(2, |&byte| byte == b'.');
        let (whole, fraction) = (parts.next()?, parts.next().unwrap_or_default());
        if whole.len() + fraction.len() == 0 || !whole.iter().chain(fraction).all(u8::is_ascii_digit) {
            return None;
        }
        let is_zero = |digit: &&u8| **digit == b'0';
        let whole = &whole[whole.iter().take_while(is_zero).count()..];
        let fraction = &fraction[..fraction.len() - fraction.iter().rev().take_while(is_zero).count()];
        Some(Self { is_negative: text[0] == b'-' && whole.len() + fraction.len() > 0, whole, fraction })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let sizes = (self.whole.len(), self.whole, self.fraction).cmp(&(
            other.whole.len(),
            other.whole,
            other.fraction,
        ));
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative { sizes.reverse() } else { sizes })
    }
}

#[derive(Debug, Clone)]
pub struct TimeComparison {
    pub operator: Operator,
    pub bound: Timestamp,
    /// The bound, for a message.
    pub typed: Vec<u8>,
}

impl TimeComparison {
    pub fn test(&self, text: &Text, units: &Units, host: Host) -> Result<Vec<bool>> {
        let holds = |time: Timestamp| time.compare(&self.bound).is_some_and(self.operator);
        let verdicts = pieces::each(text, &units.scope.rows(), host, |rows, host| {
            let own = text.excerpt(rows.clone());
            let each = rows.zip(own.lines()).map(|(row, line)| {
                if row.is_multiple_of(ROWS_PER_REPORT) {
                    host.reach(row)?;
                }
                Ok(Timestamp::first_in(&own.bytes()[line]).map(holds))
            });
            each.collect::<Result<Vec<_>>>()
        })?
        .concat();
        let mut above = match verdicts.first() {
            Some(None) => last_above(units.scope.rows().start, host)?.is_some_and(holds),
            _ => false,
        };
        let mut verdicts = verdicts.into_iter();
        let of_unit = |size| {
            let mut first = None;
            for verdict in verdicts.by_ref().take(size).flatten() {
                (first, above) = (first.or(Some(verdict)), verdict);
            }
            first.unwrap_or(above)
        };
        Ok(units.sizes().map(of_unit).collect())
    }

    /// Whether one of the rows has a time that shares a part with the bound. It reads no further than that row.
    pub fn applies_to(&self, rows: Range<usize>, host: Host) -> Result<bool> {
        let is_comparable = |time: Timestamp| time.compare(&self.bound).is_some();
        let (mut start, mut size) = (rows.start, FIRST_BATCH_ROWS);
        while start < rows.end {
            host.reach(start)?;
            let text = host.read(start..rows.end.min(start + size))?;
            let mut times = text.lines().map(|line| Timestamp::first_in(&text.bytes()[line])).peekable();
            let inherits = start == rows.start && times.peek().is_some_and(Option::is_none);
            if times.flatten().any(is_comparable)
                || (inherits && last_above(start, host)?.is_some_and(is_comparable))
            {
                return Ok(true);
            }
            (start, size) = (start + size, size * BATCH_GROWTH);
        }
        Ok(false)
    }
}

/// The timestamp that `row` has if it has none of its own. A range does not change that.
fn last_above(row: usize, host: Host) -> Result<Option<Timestamp>> {
    let (mut end, mut size) = (row, FIRST_BATCH_ROWS);
    while end > 0 {
        host.reach(row)?;
        let text = host.read(end.saturating_sub(size)..end)?;
        if let Some(time) = text.bytes().rsplit(|&byte| byte == b'\n').find_map(Timestamp::first_in) {
            return Ok(Some(time));
        }
        (end, size) = (end.saturating_sub(size), size * BATCH_GROWTH);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_length_are_in_order() {
        let ascending = "-100 -20.5 -20.25 -.1 -0 0.000000000000000000000000000001 +2 010 \
            9007199254740992 9007199254740993 100000000000000000000000000000000000000000";
        let numbers: Vec<_> =
            ascending.split(' ').map(|text| Decimal::read(text.as_bytes()).unwrap()).collect();
        for (left, one) in numbers.iter().enumerate() {
            for (right, other) in numbers.iter().enumerate() {
                assert_eq!(one.compare(other), left.cmp(&right), "{left} and {right}");
            }
        }
        assert!(Decimal::read(b"-0.0").unwrap().compare(&Decimal::read(b"0").unwrap()).is_eq());
        for text in ["", "-", ".", "1.2.3", "5ms", "--1", "0x10"] {
            assert!(Decimal::read(text.as_bytes()).is_none(), "{text}");
        }
    }
}
