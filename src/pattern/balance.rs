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
    fn brackets_must_pair_up_by_kind() {
        assert_eq!(unit("([)]"), Unit::None);
        assert_eq!(unit("(()"), Unit::None);
    }
}
