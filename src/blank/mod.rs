//! Blank lines and trailing blanks. A line of only spaces and tabs is blank.

pub mod saved;
pub mod surplus;

use std::ops::Range;

use bstr::ByteSlice;

use crate::error::Result;
use crate::text::edit::Edits;
use crate::text::{Text, is_blank};

/// A tab, or a space of any kind.
pub fn is_unicode_blank(c: char) -> bool {
    c == '\t' || (c.is_whitespace() && !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}'))
}

/// Where the blanks at the end of a line start. With `unicode`, every kind of space is one.
fn text_end(bytes: &[u8], line: &Range<usize>, unicode: bool) -> usize {
    let own = &bytes[line.clone()];
    if unicode {
        return line.start + own.trim_end_with(is_unicode_blank).len();
    }
    line.end - own.iter().rev().take_while(|&&byte| is_blank(byte)).count()
}

/// Each run of more than `most` blank lines becomes that many empty ones.
pub fn squeeze(text: &Text, most: usize, unicode: bool) -> Result<Edits> {
    let bytes = text.bytes();
    let (mut edits, mut lines) = (Edits::default(), text.lines());
    let is_blank_line = |line: &Range<usize>| text_end(bytes, line, unicode) == line.start;
    while let Some(first) = lines.find(is_blank_line) {
        let (count, end) = lines
            .by_ref()
            .take_while(is_blank_line)
            .fold((1, first.end), |(count, _), line| (count + 1, line.end));
        if count > most {
            let mut start = first.start;
            for _ in 0..most {
                let line = start..text.line_end(start);
                start = line.end + 1;
                if !line.is_empty() {
                    edits.replace(line, b"")?;
                }
            }
            edits.drop_lines(start..end + 1)?;
        }
    }
    Ok(edits)
}

/// Removes the blanks at line ends, and blank lines at those of the text's ends that are asked for.
pub fn trim(text: &Text, at_start: bool, at_end: bool, unicode: bool) -> Result<Edits> {
    let (bytes, mut edits) = (text.bytes(), Edits::default());
    let has_text = |line: &Range<usize>| text_end(bytes, line, unicode) > line.start;
    let first = text.lines().find(has_text).filter(|_| at_start).map_or(0, |line| line.start);
    let line_before = |start: usize| start.checked_sub(1).map(|end| text.line_start(end)..end);
    let mut upward = std::iter::successors(line_before(bytes.len()), |line| line_before(line.start));
    // Of a text that is all blank, the first line stays.
    let last = upward.find(has_text).map_or(0, |line| line.start);
    let end = if at_end { bytes.len().min(text.line_end(last) + 1) } else { bytes.len() };
    if first > 0 {
        edits.drop_lines(0..first)?;
    }
    for line in text.lines().filter(|line| (first..end).contains(&line.start)) {
        let blanks = text_end(bytes, &line, unicode)..line.end;
        if !blanks.is_empty() {
            edits.replace(blanks, b"")?;
        }
    }
    if end < bytes.len() {
        edits.drop_lines(end..bytes.len())?;
    }
    Ok(edits)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(before: &str, plan: impl Fn(&Text) -> Result<Edits>) -> String {
        let text = Text::from_bytes(before);
        String::from_utf8(plan(&text).unwrap().applied(&text).unwrap().bytes().to_vec()).unwrap()
    }

    #[test]
    fn squeeze_leaves_short_runs_as_they_are() {
        assert_eq!(after("a\n \nb\n \n\t\n\nc\n\n\n", |text| squeeze(text, 1, false)), "a\n \nb\n\nc\n\n");
        assert_eq!(after("\na\n \n", |text| squeeze(text, 0, false)), "a\n");
    }

    #[test]
    fn trim_takes_the_ends_only_when_asked() {
        assert_eq!(after(" \na \t\n \nb\n\n", |text| trim(text, true, true, false)), "a\n\nb\n");
        assert_eq!(after(" \na \n\n", |text| trim(text, false, false, false)), "\na\n\n");
        assert_eq!(after(" \n \n", |text| trim(text, true, true, false)), "\n");
    }
}
