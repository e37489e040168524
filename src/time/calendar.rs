//! A timestamp as a point of the calendar, and `date()`, which spells one anew.

use jiff::civil::{Date, DateTime, Time, Weekday};
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::{Offset, TimeZone};
use rust_decimal::Decimal;

use super::{Part, Timestamp};
use crate::error::{Error, Result, shown};

pub(super) const NANOSECONDS: i64 = 1_000_000_000;

/// A timestamp with a clock, or an ISO date alone.
pub(super) fn read(text: &[u8]) -> Result<Timestamp> {
    let is_iso_date = matches!(text, [_, _, _, _, b'-', _, _, b'-', _, _]);
    let time = Timestamp::parse(text).filter(|time| is_iso_date || time.value(Part::Hour).is_some());
    time.ok_or_else(|| Error::usage(format!("`{}` is not a valid date or time", shown(text))))
}

impl Timestamp {
    /// Midnight if it has no clock. A leap second counts as the second before it.
    pub(super) fn clock(&self) -> Option<Time> {
        let [hour, minute, second, fraction] = [Part::Hour, Part::Minute, Part::Second, Part::Fraction]
            .map(|part| self.value(part).unwrap_or(0));
        Time::new(hour as i8, minute as i8, second.min(59) as i8, fraction).ok()
    }

    /// Nothing if it has no day, or that year lacks the day.
    pub(super) fn in_year(&self, year: i32) -> Option<DateTime> {
        let date =
            Date::new(year as i16, self.value(Part::Month)? as i8, self.value(Part::Day)? as i8).ok()?;
        Some(date.to_datetime(self.clock()?))
    }

    /// One without a zone is taken for UTC. The parts of a date that it lacks stay unknown.
    fn broken_down(&self) -> Result<BrokenDownTime, jiff::Error> {
        let offset = Offset::from_seconds(self.value(Part::Zone).unwrap_or(0))?;
        if let Some(whole) = self.value(Part::Year).and_then(|year| self.in_year(year)) {
            return Ok((&whole.to_zoned_datetime(TimeZone::fixed(offset))?).into());
        }
        let small = |part| self.value(part).map(|value| value as i8);
        let mut parts = BrokenDownTime::from(self.clock().unwrap_or_default());
        parts.set_month(small(Part::Month))?;
        parts.set_day(small(Part::Day))?;
        parts.set_weekday(small(Part::Weekday).map(Weekday::from_monday_one_offset).transpose()?);
        parts.set_offset(Some(offset));
        Ok(parts)
    }
}

fn since_1970(seconds: Decimal) -> Option<BrokenDownTime> {
    let nanoseconds = i128::try_from(seconds.checked_mul(NANOSECONDS.into())?.floor()).ok()?;
    let range = jiff::Timestamp::MIN.as_nanosecond()..=jiff::Timestamp::MAX.as_nanosecond();
    let moment =
        jiff::Timestamp::from_nanosecond(Some(nanoseconds).filter(|all| range.contains(all))?).ok()?;
    Some((&moment.to_zoned_datetime(TimeZone::UTC)).into())
}

/// As `strftime()` does in the C locale. `seconds` is what `text` comes to if it is a plain number.
pub fn formatted(text: &[u8], seconds: Option<Decimal>, format: &[u8]) -> Result<Vec<u8>> {
    let parts = match seconds {
        Some(seconds) => since_1970(seconds),
        None => read(text.trim_ascii())?.broken_down().ok(),
    };
    let parts = parts.ok_or_else(|| Error::usage(format!("`{}` is outside the calendar", shown(text))))?;
    let spell = |parts: &BrokenDownTime| {
        let mut out = Vec::new();
        parts
            .format_with_config(&Config::new().custom(PosixCustom::new()), format, &mut out)
            .ok()
            .map(|()| out)
    };
    spell(&parts).ok_or_else(|| {
        let (text, format) = (shown(text), shown(format));
        Error::usage(match since_1970(Decimal::ZERO).as_ref().and_then(spell) {
            Some(_) => format!("`{text}` lacks a part that the format `{format}` needs"),
            None => format!("`{format}` is no format for a date; see :help whittle-dates"),
        })
    })
}
