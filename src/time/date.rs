//! The ways to write a date. Those that leave the order open, such as `01/03/26`, are not read.

use super::{Part, Timestamp, number, run_to};

/// `Y` is four digits, `m` and `d` are two, and `e` is a day in one or two. `b` is the name of a month and
/// `a` that of a day. A space stands for one or more.
const LAYOUTS: &[&str] = &[
    "Y-m-d", "Y/m/d", "Y.m.d", "Ymd", "d.m.Y", "e/b/Y", "e-b-Y", "a, e b Y", "a e b Y", "e b Y", "a b e Y",
    "b e, Y", "b e Y", "Y b e", "a b e", "b e", "m-d",
];

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

pub fn month(word: &[u8]) -> Option<i32> {
    place_among(&MONTHS, word)
}

pub fn weekday(word: &[u8]) -> Option<i32> {
    place_among(&WEEKDAYS, word)
}

fn place_among(names: &[&str], word: &[u8]) -> Option<i32> {
    let is_it = |name: &&str| {
        word.eq_ignore_ascii_case(if word.len() == 3 { &name.as_bytes()[..3] } else { name.as_bytes() })
    };
    names.iter().position(is_it).map(|index| index as i32 + 1)
}

/// `clock` with the date that stands before its hour.
pub fn before_clock(text: &[u8], hour: usize, clock: Timestamp) -> Option<Timestamp> {
    let (end, needs_year) = match text[..hour].last()? {
        b'T' | b't' | b'_' | b'-' | b':' => (hour - 1, true),
        b' ' => {
            let end = run_to(text, hour, |&byte| byte == b' ').start;
            (end - usize::from(text[..end].ends_with(b",")), false)
        }
        _ => return None,
    };
    text[..end].last().filter(|last| last.is_ascii_digit())?;
    let mut layouts = LAYOUTS.iter().filter(|layout| !needs_year || layout.contains('Y'));
    layouts.find_map(|layout| ending_at(text, end, layout, clock))
}

/// The date that `text` ends in, which may be just a year and a month.
pub fn alone(text: &[u8]) -> Option<Timestamp> {
    let mut layouts = LAYOUTS.iter().filter(|layout| **layout != "Ymd").chain(&["Y-m"]);
    layouts.find_map(|layout| ending_at(text, text.len(), layout, Timestamp::default()))
}

fn ending_at(text: &[u8], mut end: usize, layout: &str, mut time: Timestamp) -> Option<Timestamp> {
    for item in layout.bytes().rev() {
        let digits = |least: usize, most: usize| {
            let count = text[..end].iter().rev().take(most).take_while(|byte| byte.is_ascii_digit()).count();
            (count >= least).then(|| (number(&text[end - count..end]), end - count))
        };
        let name = |known: fn(&[u8]) -> Option<i32>| {
            let word = run_to(text, end, u8::is_ascii_alphabetic);
            Some((known(&text[word.clone()])?, word.start))
        };
        let (part, (value, start)) = match item {
            b'Y' => (
                Part::Year,
                digits(4, 4).filter(|(year, _)| (1900..2200).contains(year) || layout == "Y-m-d")?,
            ),
            b'm' => (Part::Month, digits(2, 2)?),
            b'd' => (Part::Day, digits(2, 2)?),
            b'e' => (Part::Day, digits(1, 2)?),
            b'b' => (Part::Month, name(month)?),
            b'a' => (Part::Weekday, name(weekday)?),
            _ if text[..end].last() != Some(&item) => return None,
            _ => {
                end = if item == b' ' { run_to(text, end, |&byte| byte == b' ').start } else { end - 1 };
                continue;
            }
        };
        time.set(part, value, start..end);
        end = start;
    }
    // That would be the end of a longer number, or of a file's name such as `api.log.2026-03-01_09:59:07`.
    let is_joined = match text[..end] {
        [.., before, b'.'] => before.is_ascii_alphanumeric(),
        [.., before, b'-' | b'/'] => before.is_ascii_digit() && time.value(Part::Year).is_none(),
        [.., last] => last.is_ascii_digit(),
        [] => false,
    };
    (!is_joined && exists(&time)).then_some(time)
}

fn exists(date: &Timestamp) -> bool {
    let may_be_leap =
        date.value(Part::Year).is_none_or(|year| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let days = match date.value(Part::Month) {
        Some(2) => 28 + i32::from(may_be_leap),
        Some(4 | 6 | 9 | 11) => 30,
        Some(1..=12) => 31,
        _ => return false,
    };
    date.value(Part::Day).is_none_or(|day| (1..=days).contains(&day))
}
