//! Timestamps as logs write them: where each part stands, and what it says.
//!
//! A timestamp is found by its clock. The date, if any, is then read backward from there.

mod calendar;
mod clock;
mod date;
mod respell;
mod shift;

use std::cmp::Ordering;
use std::ops::Range;

pub use self::calendar::formatted;
pub use self::shift::shifted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Year,
    /// From 1, whether it is written as a number or as a name.
    Month,
    Day,
    /// From 0 to 23, also before `PM`.
    Hour,
    Minute,
    Second,
    /// In nanoseconds. Its span has only the digits.
    Fraction,
    /// From 1 for Monday.
    Weekday,
    /// 0 for `AM` and 1 for `PM`.
    Meridiem,
    /// In seconds east of UTC: `Z`, `+01:00`, `-0700`, `UTC` or `GMT`.
    Zone,
}

/// From the largest to the smallest.
const COMPARED: [Part; 7] =
    [Part::Year, Part::Month, Part::Day, Part::Hour, Part::Minute, Part::Second, Part::Fraction];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Field {
    value: i32,
    start: usize,
    end: usize,
}

/// Its spans index the text that it was read from. What lies between them is punctuation.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Timestamp {
    fields: [Option<Field>; Part::Zone as usize + 1],
}

impl Timestamp {
    /// The first one in a line. It has seconds, or else a date with a year.
    pub fn first_in(line: &[u8]) -> Option<Self> {
        memchr::memchr3_iter(b':', b'T', b'.', line).find_map(|at| clock::around(line, at, false))
    }

    /// One that is all of `text`. That may also be just `H:MM`, or a date alone.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let with_clock =
            memchr::memchr3_iter(b':', b'T', b'.', text).find_map(|at| clock::around(text, at, true));
        with_clock.or_else(|| date::alone(text)).filter(|time| time.extent() == (0..text.len()))
    }

    pub fn value(&self, part: Part) -> Option<i32> {
        self.fields[part as usize].map(|field| field.value)
    }

    pub fn span(&self, part: Part) -> Option<Range<usize>> {
        self.fields[part as usize].map(|field| field.start..field.end)
    }

    /// From its first part to its last.
    pub fn extent(&self) -> Range<usize> {
        let fields = || self.fields.iter().flatten();
        fields().map(|field| field.start).min().unwrap_or(0)
            ..fields().map(|field| field.end).max().unwrap_or(0)
    }

    /// By the parts that both have, as written and without zones. Nothing if they share no part.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let shared = COMPARED.iter().filter_map(|&part| Some(self.value(part)?.cmp(&other.value(part)?)));
        shared.reduce(Ordering::then)
    }

    fn set(&mut self, part: Part, value: i32, span: Range<usize>) {
        self.fields[part as usize] = Some(Field { value, start: span.start, end: span.end });
    }
}

/// Whether a word is the English name of a month or a day, in full or in three letters.
pub fn is_calendar_name(word: &[u8]) -> bool {
    date::month(word).or_else(|| date::weekday(word)).is_some()
}

/// Of at most nine digits.
fn number(digits: &[u8]) -> i32 {
    digits.iter().fold(0, |number, digit| number * 10 + i32::from(digit - b'0'))
}

/// The run of such bytes that starts at `start`.
fn run_from(text: &[u8], start: usize, belongs: impl Fn(&u8) -> bool) -> Range<usize> {
    start..start + text.iter().skip(start).take_while(|byte| belongs(byte)).count()
}

/// The run of such bytes that ends at `end`.
fn run_to(text: &[u8], end: usize, belongs: impl Fn(&u8) -> bool) -> Range<usize> {
    end - text[..end].iter().rev().take_while(|byte| belongs(byte)).count()..end
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values from the year to the second, with `-` for a missing one, and the text that was read.
    fn read(line: &str) -> Option<(String, &str)> {
        let time = Timestamp::first_in(line.as_bytes())?;
        let values = COMPARED[..6].iter().map(|&part| time.value(part).map_or("-".into(), |n| n.to_string()));
        Some((values.collect::<Vec<_>>().join(" "), &line[time.extent()]))
    }

    #[test]
    fn each_format_is_read_whole() {
        for (before, time, after, values) in [
            ("ts=", "2026-03-01T09:59:07.250+01:00", " a", "2026 3 1 9 59 7"),
            ("", "2026-03-01 09:59:07,250", " - INFO", "2026 3 1 9 59 7"),
            ("", "2026-03-01T09:59Z", "", "2026 3 1 9 59 -"),
            ("The ", "20260301T095907Z", " a", "2026 3 1 9 59 7"),
            ("<13>", "Mar  1 09:59:07", " 2026 host", "- 3 1 9 59 7"),
            ("[", "Sun Mar 01 09:59:07.123456 2026", "] [error]", "2026 3 1 9 59 7"),
            ("", "Sun Mar  1 09:59:07 UTC 2026", "", "2026 3 1 9 59 7"),
            ("::1 - - [", "01/Mar/2026:09:59:07 -0700", "] GET", "2026 3 1 9 59 7"),
            ("", "2026/03/01 09:59:07", " [error] 12#0", "2026 3 1 9 59 7"),
            ("", "Sun, 1 Mar 2026 09:59:07 GMT", "", "2026 3 1 9 59 7"),
            ("", "Mar 01, 2026 12:59:07 AM", " org", "2026 3 1 0 59 7"),
            ("", "03-01 09:59:07.811", "  1702", "- 3 1 9 59 7"),
            ("", "20260301-9:5:7:61", "|Step", "2026 3 1 9 5 7"),
            ("api.log.1.2026-02-28_13:53:08 ", "2026-03-01 09:59:07", "", "2026 3 1 9 59 7"),
            ("2026.03.01 R02 ", "2026-03-01-09.59.07.675872", " RAS", "2026 3 1 9 59 7"),
            ("26/03/01 ", "09:59:07", " INFO", "- - - 9 59 7"),
            ("é INFO:", "9:59:07", ": up", "- - - 9 59 7"),
            ("", "09:59:07", "-10:00:00", "- - - 9 59 7"),
            ("10.0.0.1:80 ", "3:04:05 pm", "", "- - - 15 4 5"),
        ] {
            assert_eq!(read(&format!("{before}{time}{after}")), Some((values.into(), time)));
        }
    }

    #[test]
    fn no_address_port_or_version_is_a_time() {
        let lines = "00:11:22:33:44:55 ab:10:20:30 10:20:30:ab fe80::10:20:30 10:20:30::1 0:0:0:0:0:0:0:1 \
            10.0.0.12:30:45 10.0.0.1:22:10:30 host:8080:10:20 0000:00:02.0 v1:02:03 1:02:03.4.5 1:02:03rc \
            main.rs:10:20:30 24:00:00 10:60:00 10:00:61 10:00:001 09:59 2026-03-01 lib-10.20.30 :::";
        for line in lines.split_whitespace() {
            assert_eq!(read(line), None, "{line}");
        }
    }

    #[test]
    fn each_part_knows_where_it_stands() {
        let text = "Sun Mar  1 09:59:07,25 +0130 2026";
        let time = Timestamp::parse(text.as_bytes()).unwrap();
        let parts = [Part::Weekday, Part::Month, Part::Day, Part::Fraction, Part::Zone, Part::Year];
        assert_eq!(
            parts.map(|part| (&text[time.span(part).unwrap()], time.value(part).unwrap())),
            [("Sun", 7), ("Mar", 3), ("1", 1), ("25", 250_000_000), ("+0130", 5400), ("2026", 2026)]
        );
    }

    #[test]
    fn only_shared_parts_are_compared() {
        let time = |text: &str| Timestamp::parse(text.as_bytes());
        let compare = |left, right| time(left).unwrap().compare(&time(right).unwrap());
        assert_eq!(compare("2026-03-01T10:05:59Z", "10:05"), Some(Ordering::Equal));
        assert_eq!(compare("Feb 28 23:59:00", "2026-03-01 00:05"), Some(Ordering::Less));
        assert_eq!(compare("10:00:00.25", "10:00:00.5"), Some(Ordering::Less));
        assert_eq!(compare("2024-02-29", "Feb 28"), Some(Ordering::Greater));
        assert_eq!(compare("10:00:00", "2026-03"), None);
        for text in ["", "10", "25:00", "10:5", "10:05 x", "2026-02-29", "2026-13-01", "2026-02-30 10:00"] {
            assert_eq!(time(text), None, "{text}");
        }
    }
}
