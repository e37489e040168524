//! What `\%b` steps over.

use crate::error::Result;
use crate::limit;

#[derive(Debug, PartialEq, Eq)]
pub enum Unit {
    Character,
    /// A string or a pair of brackets, which ends before this offset.
    Until(usize),
    /// A bracket without a partner, or the end of the text.
    None,
}

pub fn unit_at(bytes: &[u8], at: usize) -> Result<Unit> {
    Ok(match bytes.get(at) {
        None | Some(b')' | b']' | b'}') => Unit::None,
        Some(b'(' | b'[' | b'{') => brackets_end(bytes, at)?.map_or(Unit::None, Unit::Until),
        Some(_) => string_end(bytes, at).map_or(Unit::Character, Unit::Until),
    })
}

fn brackets_end(bytes: &[u8], mut at: usize) -> Result<Option<usize>> {
    let mut closers = Vec::new();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'(' => closers.push(b')'),
            b'[' => closers.push(b']'),
            b'{' => closers.push(b'}'),
            b')' | b']' | b'}' if closers.pop() != Some(byte) => return Ok(None),
            _ => {}
        }
        limit::BRACKETS.check(closers.len())?;
        at = string_end(bytes, at).unwrap_or(at + 1);
        if closers.is_empty() {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

/// The end of the string that starts at `at`. Only one in backticks may cross lines.
fn string_end(bytes: &[u8], at: usize) -> Option<usize> {
    let quote = *bytes.get(at).filter(|byte| b"\"'`".contains(byte))?;
    if quote == b'\'' && is_prime(&bytes[..at]) {
        return None;
    }
    let mut end = at + 1;
    loop {
        match *bytes.get(end)? {
            b'\\' => end += 2,
            b'\n' if quote != b'`' => return None,
            // The apostrophes of `don't … won't` and of `&'a … &'b` enclose no string.
            b'\'' if quote == b'\'' && bytes.get(end + 1).is_some_and(u8::is_ascii_alphanumeric) => {
                return None;
            }
            byte if byte == quote => return Some(end + 1),
            _ => end += 1,
        }
    }
}

/// Whether a `'` after this text belongs to a name, as in `s'` or `don't`, and opens no string.
fn is_prime(before: &[u8]) -> bool {
    const STRING_PREFIXES: [&str; 10] = ["r", "b", "u", "f", "br", "rb", "fr", "rf", "ur", "u8"];
    // The names that matter are shorter, so a long one costs no more than this.
    let near = &before[before.len().saturating_sub(8)..];
    let name_end = near.iter().rposition(|&byte| byte != b'\'').map_or(0, |at| at + 1);
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii();
    let name = &near[name_end - near[..name_end].iter().rev().take_while(is_part).count()..name_end];
    let is_prefix =
        name == b"L" || STRING_PREFIXES.iter().any(|prefix| name.eq_ignore_ascii_case(prefix.as_bytes()));
    !name.is_empty() && !is_prefix
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(text: &str) -> Unit {
        unit_at(text.as_bytes(), 0).unwrap()
    }

    #[test]
    fn brackets_in_strings_do_not_count() {
        assert_eq!(unit(r#"(a, ")\")", ']') b"#), Unit::Until(16));
    }

    #[test]
    fn apostrophes_hide_no_brackets() {
        assert_eq!(unit("(don't) (won't)"), Unit::Until(7));
    }

    #[test]
    fn a_prime_opens_no_string_but_a_prefix_does() {
        assert_eq!(unit("(s') + (t')"), Unit::Until(4));
        assert_eq!(unit("(α'') + (β'')"), Unit::Until(6));
        assert_eq!(unit("(r')', L')') x"), Unit::Until(12));
    }

    #[test]
    fn brackets_must_pair_up_by_kind() {
        assert_eq!(unit("([)]"), Unit::None);
        assert_eq!(unit("(()"), Unit::None);
    }
}
