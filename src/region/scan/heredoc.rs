//! Finds the line that ends a heredoc.

use std::ops::Range;

use bstr::ByteSlice;

use super::scanner::{Heredoc, Scanner, Style, is_word, run_len, starts_name, word_len};

/// What may stand on the closing line besides the word.
#[derive(Clone, Copy)]
pub struct Closing {
    /// The bytes that may indent it.
    pub indent: &'static [u8],
    pub allows_after: fn(&[u8]) -> bool,
}

pub const ALONE: Closing = Closing { indent: b"", allows_after: |after| matches!(after, b"" | b"\r") };
pub const INDENTED: Closing = Closing { indent: b" \t", ..ALONE };
pub const BEFORE_CODE: Closing =
    Closing { allows_after: |after| after.first().is_none_or(|&byte| !is_word(byte)), ..INDENTED };

/// The word after `<<` and its flags.
pub struct Word<'a> {
    pub name: &'a [u8],
    pub quote: Option<u8>,
    /// With its quotes.
    pub len: usize,
}

pub fn word(bytes: &[u8]) -> Option<Word<'_>> {
    match *bytes.first()? {
        quote @ (b'\'' | b'"' | b'`') => {
            let len = bytes[1..].find_byteset([quote, b'\n']).filter(|len| bytes[1 + len] == quote)?;
            Some(Word { name: &bytes[1..1 + len], quote: Some(quote), len: len + 2 })
        }
        _ => {
            let name = &bytes[..word_len(bytes)];
            starts_name(name).then_some(Word { name, quote: None, len: name.len() })
        }
    }
}

/// From the start of the first line that closes it, to the end of the word there.
fn closing_line(bytes: &[u8], from: usize, name: &[u8], closing: Closing) -> Option<Range<usize>> {
    let mut start = from;
    bytes[from..].split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        let (own, indent) = (start, run_len(line, closing.indent));
        start += line.len();
        let after = line[indent..].strip_prefix(name)?;
        (closing.allows_after)(after.strip_suffix(b"\n").unwrap_or(after))
            .then_some(own..own + indent + name.len())
    })
}

/// Where the text of a heredoc starts that is opened on this line.
fn text_start(scanner: &Scanner) -> usize {
    let above = scanner.heredocs.last().map_or(scanner.at, |earlier| earlier.end);
    scanner.bytes.len().min(scanner.line_end(above) + 1)
}

/// A heredoc that is opened on this line, if a line closes it.
pub fn closed(scanner: &mut Scanner, name: &[u8], closing: Closing, style: Style) -> Option<Heredoc> {
    let (bytes, start) = (scanner.bytes, text_start(scanner));
    if scanner.search_budget == 0 {
        return Some(unclosed(scanner, style));
    }
    let line = closing_line(bytes, start, name, closing);
    if line.is_none() {
        scanner.search_budget = scanner.search_budget.saturating_sub(bytes.len() - start);
    }
    line.map(|line| Heredoc { text: start..line.start, end: line.end, style })
}

/// The same, or else one whose word has blanks after it. They stay, since without them the line would close it.
pub fn nearly_closed(scanner: &mut Scanner, name: &[u8], closing: Closing, style: Style) -> Option<Heredoc> {
    closed(scanner, name, closing, style).or_else(|| {
        let padded = Closing { allows_after: |after| after.trim_ascii().is_empty(), ..closing };
        let heredoc = closed(scanner, name, padded, style)?;
        Some(Heredoc { end: scanner.line_end(heredoc.end), ..heredoc })
    })
}

/// One that takes the rest of the text.
pub fn unclosed(scanner: &Scanner, style: Style) -> Heredoc {
    Heredoc { text: text_start(scanner)..scanner.bytes.len(), end: scanner.bytes.len(), style }
}

/// Passes over its opening, if there is a heredoc, and has its text read at the end of the line.
pub fn open(scanner: &mut Scanner, open_len: usize, heredoc: Option<Heredoc>) -> bool {
    let Some(heredoc) = heredoc else { return false };
    scanner.heredocs.push(heredoc);
    scanner.advance(open_len);
    true
}

/// Reads `<<WORD`, `<<-WORD` or `<<~WORD`. In single quotes the word turns interpolation off.
pub fn read(scanner: &mut Scanner, closing: Closing, style: Style) -> bool {
    let flags = usize::from(matches!(scanner.peek(2), b'-' | b'~'));
    let after = &scanner.rest()[2 + flags..];
    let gap = run_len(after, b" \\");
    let Some(word) = word(&after[gap..]) else { return false };
    if after[0] == b' ' && word.quote.is_none() {
        return false;
    }
    let style = if word.quote == Some(b'\'') { Style { inner: None, ..style } } else { style };
    let closing = if flags > 0 { Closing { indent: INDENTED.indent, ..closing } } else { closing };
    let heredoc = nearly_closed(scanner, word.name, closing, style);
    open(scanner, 2 + flags + gap + word.len, heredoc)
}
