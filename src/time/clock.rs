//! The time of day with what follows it, and what tells it from an address or a version.

use std::ops::Range;

use super::{Part, Timestamp, date, number, run_from, run_to};

/// The timestamp whose hour ends at the `:` or `.` at `at`, or starts after the `T` there.
pub fn around(text: &[u8], at: usize, may_lack_seconds: bool) -> Option<Timestamp> {
    let (hour, minute, second) = match text[at] {
        b'T' => compact(text, at)?,
        b'.' => with_dots(text, at)?,
        _ => with_colons(text, at)?,
    };
    let mut time = Timestamp::default();
    let mut end = hour.end;
    for (part, span, most) in [
        (Part::Hour, Some(&hour), 23),
        (Part::Minute, Some(&minute), 59),
        (Part::Second, second.as_ref(), 60),
    ] {
        if let Some(span) = span {
            time.set(part, Some(number(&text[span.clone()])).filter(|&value| value <= most)?, span.clone());
            end = span.end;
        }
    }
    time = date::before_clock(text, hour.start, time).unwrap_or(time);
    let (has_date, has_year) = (time.value(Part::Day).is_some(), time.value(Part::Year).is_some());
    let is_padded = minute.len() == 2 && second.as_ref().is_none_or(|second| second.len() == 2);
    if second.is_some() {
        end = fraction(text, end, &mut time).unwrap_or(end);
    }
    end = meridiem(text, end, &mut time).unwrap_or(end);
    end = zone(text, end, &mut time).unwrap_or(end);
    if time.value(Part::Weekday).is_some() && !has_year {
        year(text, end, &mut time);
    }
    let is_complete = match second {
        Some(_) => is_padded || has_year,
        None => is_padded && (has_year || may_lack_seconds),
    };
    (is_complete && (has_date || (text[at] == b':' && stands_alone(text, hour.start..end)))).then_some(time)
}

type Spans = (Range<usize>, Range<usize>, Option<Range<usize>>);

fn with_colons(text: &[u8], colon: usize) -> Option<Spans> {
    let is_short = |digits: &Range<usize>| matches!(digits.len(), 1 | 2);
    let hour = Some(run_to(text, colon, u8::is_ascii_digit)).filter(is_short)?;
    let minute = Some(run_from(text, colon + 1, u8::is_ascii_digit)).filter(is_short)?;
    let second = run_from(text, minute.end + 1, u8::is_ascii_digit);
    match text.get(minute.end) {
        Some(b':') if !second.is_empty() => is_short(&second).then_some((hour, minute, Some(second))),
        _ => Some((hour, minute, None)),
    }
}

/// As in `2026-03-01-09.59.07`.
fn with_dots(text: &[u8], dot: usize) -> Option<Spans> {
    let &[b'-', a, b, _, c, d, b'.', e, f] = text.get(dot.checked_sub(3)?..dot + 6)? else { return None };
    [a, b, c, d, e, f]
        .iter()
        .all(u8::is_ascii_digit)
        .then(|| (dot - 2..dot, dot + 1..dot + 3, Some(dot + 4..dot + 6)))
}

/// As in `20260301T095907`.
fn compact(text: &[u8], letter: usize) -> Option<Spans> {
    let Range { start, end } = run_from(text, letter + 1, u8::is_ascii_digit);
    (end - start == 6).then(|| (start..start + 2, start + 2..start + 4, Some(start + 4..end)))
}

/// This and the next ones give the end of what they have read.
fn fraction(text: &[u8], at: usize, time: &mut Timestamp) -> Option<usize> {
    let digits = run_from(text, at + 1, u8::is_ascii_digit);
    let places = match (text.get(at)?, digits.len()) {
        (b'.' | b',', length @ 1..) => length.min(9),
        // After a colon it is a number of milliseconds, which some logs do not pad.
        (b':', 3) => 3,
        (b':', 1 | 2) if time.value(Part::Day).is_some() => 3,
        _ => return None,
    };
    let value = number(&text[digits.start..digits.end.min(digits.start + 9)]);
    time.set(Part::Fraction, value * 10_i32.pow(9 - places as u32), digits.clone());
    Some(digits.end)
}

fn past_space(text: &[u8], at: usize) -> usize {
    at + usize::from(text.get(at) == Some(&b' '))
}

fn meridiem(text: &[u8], at: usize, time: &mut Timestamp) -> Option<usize> {
    let word = run_from(text, past_space(text, at), u8::is_ascii_alphanumeric);
    let half = [b"am", b"pm"].iter().position(|name| text[word.clone()].eq_ignore_ascii_case(*name))? as i32;
    let hour = time.value(Part::Hour).filter(|hour| (1..=12).contains(hour))?;
    time.set(Part::Hour, hour % 12 + 12 * half, time.span(Part::Hour)?);
    time.set(Part::Meridiem, half, word.clone());
    Some(word.end)
}

fn zone(text: &[u8], at: usize, time: &mut Timestamp) -> Option<usize> {
    let start = past_space(text, at);
    let word = run_from(text, start, u8::is_ascii_alphanumeric);
    if matches!((&text[word.clone()], start == at), (b"Z" | b"z", true) | (b"UTC" | b"GMT", _)) {
        time.set(Part::Zone, 0, word.clone());
        return Some(word.end);
    }
    let sign = [(b'+', 1), (b'-', -1)].iter().find(|(symbol, _)| text.get(start) == Some(symbol))?.1;
    let offset = run_from(text, start + 1, |byte| byte.is_ascii_digit() || *byte == b':');
    let written = text[offset.clone()].strip_suffix(b":").unwrap_or(&text[offset.clone()]);
    let (hours, minutes) = match *written {
        [a, b] if start == at => ([a, b], *b"00"),
        [a, b, c, d] | [a, b, b':', c, d] => ([a, b], [c, d]),
        _ => return None,
    };
    let is_offset =
        hours.iter().chain(&minutes).all(u8::is_ascii_digit) && hours <= *b"14" && minutes < *b"60";
    let end = is_offset.then_some(offset.start + written.len())?;
    time.set(Part::Zone, sign * (number(&hours) * 3600 + number(&minutes) * 60), start..end);
    Some(end)
}

/// As in `Sun Mar  1 09:59:07 CET 2026`.
fn year(text: &[u8], at: usize, time: &mut Timestamp) {
    let zone_name = run_from(text, past_space(text, at), u8::is_ascii_uppercase);
    let digits = run_from(text, past_space(text, zone_name.end), u8::is_ascii_digit);
    if digits.len() == 4 && digits.start > at {
        time.set(Part::Year, number(&text[digits.clone()]), digits);
    }
}

/// Whether a clock without a date is no part of something longer.
fn stands_alone(text: &[u8], span: Range<usize>) -> bool {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    let is_address_group = |word: &[u8]| word.len() <= 4 && word.iter().all(u8::is_ascii_hexdigit);
    let is_joined_before = match &text[..span.start] {
        [.., b':'] => {
            let word = &text[run_to(text, span.start - 1, is_in_name)];
            let is_doubled = text[..span.start].ends_with(b"::");
            is_doubled || word.contains(&b'.') || (!word.is_empty() && is_address_group(word))
        }
        [.., before, b'.'] => before.is_ascii_alphanumeric(),
        [.., last] => is_in_name(last),
        [] => false,
    };
    let is_joined_after = match &text[span.end..] {
        [b':', b':', ..] => true,
        [b':', next, ..] if next.is_ascii_hexdigit() => {
            is_address_group(&text[run_from(text, span.end + 1, u8::is_ascii_alphanumeric)])
        }
        [b'.', next, ..] => next.is_ascii_digit(),
        [next, ..] => next.is_ascii_alphanumeric(),
        [] => false,
    };
    !is_joined_before && !is_joined_after
}
