//! What is likely to be a string in a language of which nothing is known.

use bstr::ByteSlice;

use super::blocks::lines;
use super::heredoc::{self, ALONE, Closing, INDENTED};
use super::scanner::{Heredoc, RAW, Scanner, is_word, run_len};
use crate::region::Region;

fn is_escaped(bytes: &[u8], at: usize) -> bool {
    bytes[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// Spares what stands between each closed pair of a quote.
pub fn pairs(scanner: &mut Scanner, quote: &str) {
    let bytes = scanner.bytes;
    // Whether a backslash escapes is not known either, so both readings count.
    for has_escapes in [true, false] {
        let mut places = bytes.find_iter(quote).filter(|&at| !(has_escapes && is_escaped(bytes, at)));
        while let (Some(open), Some(close)) = (places.next(), places.next()) {
            scanner.spare(open..close);
        }
    }
}

/// The heredoc that the text after a `<<` opens, if a later line closes it. Languages differ on what a word
/// is and on what may stand beside it there, so the strictest reading that fits counts.
fn closed_heredoc(scanner: &mut Scanner, after: &[u8]) -> Option<Heredoc> {
    const BEFORE_PUNCTUATION: Closing = Closing {
        allows_after: |after| after.first().is_none_or(|byte| b";,)\r".contains(byte)),
        ..INDENTED
    };
    let (flags, opening) = after.split_at(run_len(after, b"-~\\ "));
    let word = heredoc::word(opening).filter(|word| !word.name.is_empty())?;
    let strict = if flags.find_byteset("-~").is_some() { INDENTED } else { ALONE };
    let whole =
        &opening[..opening.iter().take_while(|&&byte| is_word(byte) || b"-.".contains(&byte)).count()];
    let name = if word.quote.is_some() { word.name } else { whole };
    heredoc::closed(scanner, name, strict, RAW)
        .or_else(|| heredoc::nearly_closed(scanner, word.name, BEFORE_PUNCTUATION, RAW))
}

/// Marks the text of each `<<WORD` that a later line closes.
pub fn heredocs(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    for at in bytes.find_iter("<<") {
        scanner.at = at;
        if let Some(heredoc) = closed_heredoc(scanner, &bytes[at + run_len(&bytes[at..], b"<")..]) {
            scanner.search_budget = scanner.search_budget.saturating_sub(heredoc.text.len());
            scanner.mark(heredoc.text.start..heredoc.end, Region::String);
            if heredoc.end == bytes.len() {
                return;
            }
        }
    }
}

/// Spares the text from each `open` to the next `close`, wherever they stand.
pub fn spans(scanner: &mut Scanner, open: &str, close: &str) {
    let (bytes, mut from) = (scanner.bytes, 0);
    while let Some(start) = bytes[from..].find(open).map(|len| from + len + open.len()) {
        let Some(len) = bytes[start..].find(close) else { return };
        from = start + len + close.len();
        scanner.spare(start..from);
    }
}

/// What a syntax file would know: strings in plain quotes that span lines.
pub fn quoted_strings(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    let is_comment =
        |line: &[u8]| ["#", "//", "--", ";", "%", "*"].iter().any(|sign| line.starts_with_str(sign));
    let is_quote = |&at: &usize| {
        let is_character = bytes[..at].ends_with(b"'") && bytes[at + 1..].starts_with(b"'");
        let is_triple = bytes[at.saturating_sub(2)..bytes.len().min(at + 3)].contains_str("\"\"\"");
        !is_character && !is_triple && !is_escaped(bytes, at) && !scanner.marks.is_literal[at]
    };
    let (mut quotes, mut in_code, mut apostrophes) = (Vec::new(), Vec::new(), Vec::new());
    for span in lines(bytes, 0) {
        let line = bytes[span.clone()].trim_ascii();
        let earlier = quotes.len();
        quotes.extend(bytes[span.clone()].find_iter("\"").map(|len| span.start + len).filter(is_quote));
        if !is_comment(line) {
            in_code.extend_from_slice(&quotes[earlier..]);
        }
        // Most apostrophes open nothing, but one does that stands alone at the end of its line.
        if line.ends_with(b" '") && line.find_iter("'").count() % 2 == 1 {
            apostrophes.push(span.start + bytes[span].trim_ascii_end().len());
        }
    }
    // Which lines are comments is not known, so both readings count.
    for pair in quotes.chunks_exact(2).chain(in_code.chunks_exact(2)) {
        scanner.spare(pair[0]..pair[1]);
    }
    for start in apostrophes {
        let close = bytes[start..].find_iter("'").map(|len| start + len).find(|&at| !is_escaped(bytes, at));
        scanner.spare(start..close.unwrap_or(start));
    }
    pairs(scanner, "''");
}

/// What syntax files most often miss.
pub fn long_strings(scanner: &mut Scanner) {
    ["\"\"\"", "'''", "`"].into_iter().for_each(|quote| pairs(scanner, quote));
    heredocs(scanner);
}
