//! `shift()`: a timestamp moved along the calendar, and spelt as it was.

use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, Span};
use rust_decimal::{Decimal, RoundingStrategy};

use super::calendar::{NANOSECONDS, read};
use super::respell::{places, respelt};
use super::{Part, Timestamp};
use crate::error::{Error, Result, shown};

const DAY: i64 = 24 * 60 * 60;

/// With their length in seconds.
const FIXED_UNITS: [(&str, i64); 5] =
    [("second", 1), ("minute", 60), ("hour", 60 * 60), ("day", DAY), ("week", 7 * DAY)];

/// A date without a year is tried in each of these, so that a leap year lies before it, around it and after it.
const ANY_YEAR: [i32; 4] = [2023, 2024, 2025, 2026];

const OUTSIDE: &str = "would leave the years 0 to 9999";

enum Distance {
    Fixed(SignedDuration),
    /// Past the end of a shorter month, the day is that month's last.
    Months(Span),
}

pub fn shifted(text: &[u8], count: Decimal, unit: &[u8]) -> Result<Vec<u8>> {
    let stamp = text.trim_ascii();
    let time = read(stamp)?;
    let refusal = |problem: &str| {
        Error::usage(format!("`{}` shifted by {count} {} {problem}", shown(stamp), plural(unit, count)))
    };
    let distance = match (unit, FIXED_UNITS.iter().find(|(name, _)| name.as_bytes() == unit)) {
        (b"month", _) => months(count, 1),
        (b"year", _) => months(count, 12),
        (_, Some(&(_, seconds))) => fixed(count, seconds, stamp, &time),
        (_, None) => {
            let units = "second, minute, hour, day, week, month and year";
            return Err(Error::usage(format!("no unit `{}`; there are {units}", shown(unit))));
        }
    };
    let new = distance.and_then(|distance| moved(stamp, &time, &distance)).map_err(refusal)?;
    let start = text.len() - text.trim_ascii_start().len();
    Ok([&text[..start], &new, &text[start + stamp.len()..]].concat())
}

fn plural(unit: &[u8], count: Decimal) -> String {
    shown(unit) + if count.abs() == Decimal::ONE { "" } else { "s" }
}

fn months(count: Decimal, each: i64) -> Result<Distance, &'static str> {
    let months = count.checked_mul(each.into()).ok_or(OUTSIDE)?;
    if !months.is_integer() {
        return Err("would move by part of a month");
    }
    let span = i64::try_from(months).ok().and_then(|months| Span::new().try_months(months).ok());
    span.map(Distance::Months).ok_or(OUTSIDE)
}

/// It is rounded to the places of the timestamp's fraction. Without one, nothing is rounded away.
fn fixed(count: Decimal, each: i64, stamp: &[u8], time: &Timestamp) -> Result<Distance, &'static str> {
    let mut seconds = count.checked_mul(each.into()).ok_or(OUTSIDE)?;
    let is_multiple = |step: i64| (seconds % Decimal::from(step)).is_zero();
    match time.span(Part::Fraction) {
        Some(span) => {
            seconds =
                seconds.round_dp_with_strategy(places(stamp, &span), RoundingStrategy::MidpointAwayFromZero);
        }
        None if time.value(Part::Hour).is_none() && !is_multiple(DAY) => {
            return Err("would need a time of day");
        }
        None if time.value(Part::Second).is_none() && !is_multiple(60) => return Err("would need seconds"),
        None if !is_multiple(1) => return Err("would need a fraction of a second"),
        None => {}
    }
    let whole = i64::try_from(seconds.trunc()).map_err(|_| OUTSIDE)?;
    let fraction = i32::try_from(seconds.fract() * Decimal::from(NANOSECONDS)).map_err(|_| OUTSIDE)?;
    Ok(Distance::Fixed(SignedDuration::new(whole, fraction)))
}

fn moved(stamp: &[u8], time: &Timestamp, distance: &Distance) -> Result<Vec<u8>, &'static str> {
    let add = |old: DateTime| match distance {
        Distance::Fixed(duration) => old.checked_add(*duration).ok(),
        Distance::Months(span) => old.checked_add(*span).ok(),
    };
    if time.value(Part::Day).is_none() {
        let old = Date::default().to_datetime(time.clock().unwrap_or_default());
        return match add(old) {
            Some(new) if new.date() == old.date() => Ok(respelt(stamp, time, old, new)),
            Some(new) if new < old => Err("would go below zero"),
            _ => Err("would pass midnight"),
        };
    }
    let years = time.value(Part::Year).map_or(ANY_YEAR.to_vec(), |year| vec![year]);
    let mut results = years.into_iter().filter_map(|year| time.in_year(year)).map(|old| {
        add(old).filter(|new| new.year() >= 0).map(|new| respelt(stamp, time, old, new)).ok_or(OUTSIDE)
    });
    let first = results.next().unwrap_or(Err(OUTSIDE))?;
    if results.all(|other| other.as_ref() == Ok(&first)) {
        Ok(first)
    } else {
        Err("depends on the year, which it lacks")
    }
}
