//! Text whose literal parts are whole lines: YAML, Makefiles and their like.

use std::ops::Range;

use bstr::ByteSlice;

use super::scanner::{ESCAPED, RAW, Scanner, is_among, run_len};
use crate::region::Region;

/// The span of each line from `start` on, without its break.
pub fn lines(bytes: &[u8], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    let ends = memchr::memchr_iter(b'\n', &bytes[start..]).map(move |len| start + len);
    ends.map(move |end| std::mem::replace(&mut start, end + 1)..end)
}

/// Where the lines from `start` on end that are blank or belong to a block.
fn block_end(bytes: &[u8], start: usize, belongs: impl Fn(&[u8]) -> bool) -> usize {
    let is_outside = |line: &Range<usize>| {
        let line = &bytes[line.clone()];
        !line.trim_ascii().is_empty() && !belongs(line)
    };
    lines(bytes, start).find(is_outside).map_or(bytes.len(), |line| line.start)
}

fn is_document_marker(line: &[u8]) -> bool {
    (line.starts_with(b"---") || line.starts_with(b"...")) && line.get(3).is_none_or(u8::is_ascii_whitespace)
}

/// What the nodes read so far say of the next lines.
#[derive(Default)]
struct Yaml {
    /// How far a line must be indented to go on with the value of the last key or `-`.
    least_indent: usize,
    /// How many `[` and `{` are open.
    brackets: usize,
}

pub fn yaml(scanner: &mut Scanner) {
    let mut yaml = Yaml::default();
    while !scanner.rest().is_empty() {
        if is_document_marker(scanner.rest_of_line()) {
            yaml = Yaml::default();
            scanner.advance(3);
        }
        yaml.line(scanner);
    }
}

impl Yaml {
    fn continues(&self, line: &[u8]) -> bool {
        // A template's directive stands at the margin, and is gone before the YAML is read.
        let is_directive = line.starts_with(b"{{") || line.starts_with(b"{%");
        is_directive || (run_len(line, b" ") >= self.least_indent && !is_document_marker(line))
    }

    /// Reads on to the start of the next line that no string covers.
    fn line(&mut self, scanner: &mut Scanner) {
        let line_start = scanner.before().rfind_byte(b'\n').map_or(0, |end| end + 1);
        let (mut node_start, mut has_text) = (None, false);
        loop {
            let (byte, is_alone) = (scanner.peek(0), scanner.peek(1).is_ascii_whitespace());
            let column = scanner.at - line_start;
            if !byte.is_ascii_whitespace() && byte != b'#' {
                node_start.get_or_insert(column);
            }
            match byte {
                b'\n' => break,
                b' ' | b'\t' | b'\r' => scanner.advance(1),
                b'#' if scanner.is_after_space() => {
                    _ = scanner.take(scanner.rest_of_line().len(), Region::Comment)
                }
                b'-' | b'?' | b':' if is_alone && (byte == b':' || !has_text) => {
                    if self.brackets == 0 {
                        self.least_indent = node_start.unwrap_or(column) + 1;
                    }
                    (node_start, has_text) = (None, false);
                    scanner.advance(1);
                }
                b'!' | b'&' if !has_text => {
                    scanner.advance(scanner.rest().find_byteset(b" \t\n").unwrap_or(1))
                }
                b'"' | b'\'' if !has_text || (self.brackets > 0 && scanner.previous() == b':') => {
                    scanner.string(1, &[byte], if byte == b'"' { ESCAPED } else { RAW });
                }
                b'|' | b'>' if scanner.is_after_space() && is_block_header(scanner.rest_of_line()) => {
                    return self.block(scanner);
                }
                b'[' | b'{' | b']' | b'}' | b','
                    if self.brackets > 0 || (!has_text && b"[{".contains(&byte)) =>
                {
                    self.brackets += usize::from(b"[{".contains(&byte));
                    self.brackets -= usize::from(b"]}".contains(&byte));
                    has_text = false;
                    scanner.advance(1);
                }
                _ => {
                    has_text = true;
                    scanner.advance(1);
                }
            }
        }
        scanner.advance(1);
        // Each empty line inside text without quotes is a line break in its value.
        let next = block_end(scanner.bytes, scanner.at, |_| false);
        let below = &scanner.bytes[next..scanner.line_end(next)];
        if has_text && !below.is_empty() && (self.brackets > 0 || self.continues(below)) {
            scanner.spare(scanner.at..next);
        }
        scanner.at = next;
    }

    fn block(&mut self, scanner: &mut Scanner) {
        let header = scanner.rest_of_line();
        scanner.advance(header.find_byte(b'#').unwrap_or(header.len()));
        scanner.take(scanner.rest_of_line().len(), Region::Comment);
        scanner.advance(1);
        let end = block_end(scanner.bytes, scanner.at, |line| self.continues(line));
        scanner.take(end - scanner.at, Region::String);
        self.brackets = 0;
    }
}

/// `|`, `>-` or `|2+`, and at most a comment.
fn is_block_header(rest: &[u8]) -> bool {
    let after = &rest[1 + run_len(&rest[1..], b"+-0123456789")..];
    after.trim_ascii().is_empty() || (after[0].is_ascii_whitespace() && after.trim_ascii().starts_with(b"#"))
}

/// Blanks at the end of an assignment belong to the value, and so does all of a `define`.
pub fn make(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    let (mut defines, mut is_assignment, mut is_after_rule) = (0usize, false, false);
    for span in lines(bytes, 0) {
        let line = &bytes[span.clone()];
        let directive = line.fields().find(|word| !is_among(word, "override export private"));
        defines = defines.saturating_sub(usize::from(directive == Some(b"endef") && line[0] != b'\t'));
        is_assignment |= line.contains(&b'=');
        // A tab alone is an empty recipe, which keeps Make from looking for another.
        let is_empty_recipe = is_after_rule && line.starts_with(b"\t") && directive.is_none();
        if defines > 0 || is_assignment || is_empty_recipe {
            scanner.spare(span.start..span.end + 1);
        }
        defines += usize::from(directive == Some(b"define"));
        is_assignment &= line.trim_ascii_end().ends_with(b"\\");
        is_after_rule = line.contains(&b':') && !line.starts_with(b"\t");
    }
}

/// What is indented after `::` or a directive is shown or run as it is.
pub fn rst(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    for span in lines(bytes, 0) {
        let (line, indent) = (bytes[span.clone()].trim_ascii(), run_len(&bytes[span.clone()], b" \t"));
        let is_code = ["code", "sourcecode", "raw", "parsed-literal", "doctest", "test"]
            .iter()
            .any(|name| line.strip_prefix(b".. ").is_some_and(|rest| rest.starts_with(name.as_bytes())));
        let is_header = is_code || (line.ends_with(b"::") && !line.starts_with(b".. "));
        if is_header && !scanner.marks.is_literal[span.end] {
            let end = block_end(bytes, span.end + 1, |line| run_len(line, b" \t") > indent);
            scanner.spare(span.end + 1..end);
        }
    }
}

/// In Java's properties, every line but a comment ends in a value.
pub fn properties(scanner: &mut Scanner) {
    let (bytes, mut is_continued) = (scanner.bytes, false);
    for span in lines(bytes, 0) {
        let line = bytes[span.clone()].trim_ascii();
        let has_value = is_continued || line.first().is_some_and(|first| !b"#!".contains(first));
        if has_value {
            scanner.spare(span);
        }
        is_continued = has_value && line.ends_with(b"\\");
    }
}

/// In a batch file, `set` and `echo` take the blanks at the end of their line, and `^` escapes one.
pub fn batch(scanner: &mut Scanner) {
    let (bytes, mut is_continued) = (scanner.bytes, false);
    for span in lines(bytes, 0) {
        let line = bytes[span.clone()].trim_ascii().to_ascii_lowercase();
        let takes_text =
            line.split(|byte| !byte.is_ascii_alphabetic()).any(|word| is_among(word, "set echo"));
        if is_continued || line.ends_with(b"^") || (takes_text && !line.ends_with(b"echo off")) {
            scanner.spare(span.start..span.end + 1);
        }
        is_continued = line.ends_with(b"^");
    }
}
