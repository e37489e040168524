//! Writes another time in the place of each part of a timestamp, in the form that the part has.

use std::ops::Range;

use jiff::civil::DateTime;

use super::date::{MONTHS, WEEKDAYS};
use super::{COMPARED, Part, Timestamp};

/// How many decimal places the digits of a fraction stand for. After a colon they count milliseconds.
pub fn places(text: &[u8], fraction: &Range<usize>) -> u32 {
    if text[..fraction.start].ends_with(b":") { 3 } else { fraction.len().min(9) as u32 }
}

/// `time` was read from `text`, and stands for `old`. Its zone stays.
pub fn respelt(text: &[u8], time: &Timestamp, old: DateTime, new: DateTime) -> Vec<u8> {
    let parts = COMPARED.into_iter().chain([Part::Weekday, Part::Meridiem]);
    let mut parts: Vec<_> = parts.filter_map(|part| Some((part, time.span(part)?))).collect();
    parts.sort_by_key(|(_, span)| span.start);
    let (mut out, mut copied) = (Vec::new(), 0);
    for (part, span) in parts {
        out.extend_from_slice(&text[copied..span.start]);
        let was = &text[span.clone()];
        let number = |value: i32| format!("{value:0width$}", width = was.len());
        let spelt = match part {
            Part::Year => number(new.year().into()),
            Part::Month if was[0].is_ascii_digit() => number(new.month().into()),
            Part::Month => name_like(was, MONTHS[new.month() as usize - 1]),
            Part::Day => day(text, time, &span, new.day(), &mut out),
            Part::Hour if time.value(Part::Meridiem).is_none() => number(new.hour().into()),
            Part::Hour if was[0] == b'0' => number(of_twelve(new.hour())),
            Part::Hour => of_twelve(new.hour()).to_string(),
            Part::Minute => number(new.minute().into()),
            Part::Second => number(new.second().into()),
            Part::Fraction => {
                let (value, width) =
                    (new.subsec_nanosecond() / 10_i32.pow(9 - places(text, &span)), was.len().min(9));
                format!("{value:0width$}{}", String::from_utf8_lossy(&was[width..]))
            }
            Part::Weekday => {
                // Without a year, only the number of days between them is certain.
                let written = time.value(Part::Weekday).unwrap_or(1) - 1;
                let index = (written + i32::from(new.weekday().since(old.weekday()))) % 7;
                name_like(was, WEEKDAYS[index as usize])
            }
            Part::Meridiem | Part::Zone => name_like(was, if new.hour() < 12 { "Am" } else { "Pm" }),
        };
        out.extend_from_slice(spelt.as_bytes());
        copied = span.end;
    }
    out.extend_from_slice(&text[copied..]);
    out
}

fn of_twelve(hour: i8) -> i32 {
    (i32::from(hour) + 11) % 12 + 1
}

/// `out` ends in what stands before the day, of which a space may be its padding.
fn day(text: &[u8], time: &Timestamp, span: &Range<usize>, day: i8, out: &mut Vec<u8>) -> String {
    let month = time.span(Part::Month).unwrap_or_default();
    let is_syslog = text[month.start].is_ascii_alphabetic()
        && time.value(Part::Year).is_none()
        && time.value(Part::Weekday).is_none();
    if span.len() == 1 && out.ends_with(b"  ") {
        out.pop();
        return format!("{day:2}");
    }
    // From the 10th on, a day does not show how it would be padded.
    match &text[span.clone()] {
        [b'0', _] => format!("{day:02}"),
        [_] => day.to_string(),
        _ if month.len() > 3 => day.to_string(),
        _ if is_syslog => format!("{day:2}"),
        _ => format!("{day:02}"),
    }
}

/// In full or in three letters, and in the same case.
fn name_like(was: &[u8], name: &str) -> String {
    let name = if was.len() == 3 { &name[..3] } else { name };
    if was.iter().all(u8::is_ascii_uppercase) {
        name.to_ascii_uppercase()
    } else if was.iter().all(u8::is_ascii_lowercase) {
        name.to_ascii_lowercase()
    } else {
        name.into()
    }
}
