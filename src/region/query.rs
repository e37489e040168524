//! The part of a treesitter query that tells comments and strings from code.

use std::sync::LazyLock;

use regex::bytes::Regex;

/// A comment, a string, a bracket, or a run of anything else.
static TOKEN: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"(?s-u);[^\n]*|"(?:[^"\\]|\\.)*"|[^;"()\[\]]+|."#).ok());

const CAPTURES: [&str; 4] = ["@comment", "@string", "@character", "@none"];

/// The patterns that mention those captures. The whole query would take nine times as long to run.
pub fn relevant_patterns(query: &[u8]) -> Vec<u8> {
    let (mut patterns, mut depth) = (Vec::<Vec<u8>>::new(), 0);
    for token in TOKEN.iter().flat_map(|token| token.find_iter(query)).map(|token| token.as_bytes()) {
        if depth == 0 && matches!(token[0], b'"' | b'(' | b'[') {
            patterns.push(Vec::new());
        }
        depth += i32::from(matches!(token[0], b'(' | b'[')) - i32::from(matches!(token[0], b')' | b']'));
        if let Some(pattern) = patterns.last_mut().filter(|_| token[0] != b';') {
            pattern.extend_from_slice(token);
        }
    }
    patterns.retain(|pattern| CAPTURES.iter().any(|name| bstr::ByteSlice::contains_str(&pattern[..], name)));
    patterns.concat()
}

#[cfg(test)]
mod tests {
    #[test]
    fn brackets_in_comments_and_strings_end_no_pattern() {
        let query = b"; (a) @string\n\")\\\"\" @operator\n[(b) \"(\"] @string.special ; ]\n(c) @type";
        assert_eq!(super::relevant_patterns(query), b"[(b) \"(\"] @string.special \n");
    }
}
