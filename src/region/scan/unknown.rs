//! What is likely to be a string in a language of which nothing is known.

use bstr::ByteSlice;

use super::heredoc::{self, Closing, INDENTED};
use super::scanner::{RAW, Scanner, run_len};
use crate::region::Region;

/// Spares what stands between each closed pair of a quote.
pub fn pairs(scanner: &mut Scanner, quote: &str) {
    let bytes = scanner.bytes;
    let is_escaped = |at: usize| bytes[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    // Whether a backslash escapes is not known either, so both readings count.
    for has_escapes in [true, false] {
        let mut places = bytes.find_iter(quote).filter(|&at| !(has_escapes && is_escaped(at)));
        while let (Some(open), Some(close)) = (places.next(), places.next()) {
            scanner.spare(open..close);
        }
    }
}

/// Marks the text of each `<<WORD` that a later line closes.
pub fn heredocs(scanner: &mut Scanner) {
    const BEFORE_PUNCTUATION: Closing = Closing {
        allows_after: |after| after.first().is_none_or(|byte| b";,)\r".contains(byte)),
        ..INDENTED
    };
    let bytes = scanner.bytes;
    for at in bytes.find_iter("<<") {
        let start = at + run_len(&bytes[at..], b"<");
        let start = start + run_len(&bytes[start..], b"-~\\ ");
        let Some(word) = heredoc::word(&bytes[start..]).filter(|word| !word.name.is_empty()) else {
            continue;
        };
        scanner.at = at;
        if let Some(heredoc) = heredoc::nearly_closed(scanner, word.name, BEFORE_PUNCTUATION, RAW) {
            scanner.search_budget = scanner.search_budget.saturating_sub(heredoc.text.len());
            scanner.mark(heredoc.text.start..heredoc.end, Region::String);
            if heredoc.end == bytes.len() {
                return;
            }
        }
    }
}

/// What syntax files most often miss.
pub fn long_strings(scanner: &mut Scanner) {
    ["\"\"\"", "'''", "`"].into_iter().for_each(|quote| pairs(scanner, quote));
    heredocs(scanner);
}
