//! Forms that many languages share.

use bstr::ByteSlice;

use super::scanner::{
    ESCAPED, Form, RAW, Scanner, Style, comment, custom, is_among, is_word, last_word, line_comment,
    nested_comment, quoted, run_len,
};
use crate::region::Region;
use crate::text::utf8::cluster_len;

pub const SLASHES: &[Form] = &[line_comment("//"), comment("/*", "*/")];
pub const NESTED_SLASHES: &[Form] = &[line_comment("//"), nested_comment("/*", "*/")];
pub const HASH: &[Form] = &[line_comment("#")];
pub const SPACED_HASH: &[Form] = &[line_comment("#").when(|scanner| scanner.is_after_space())];
pub const SHEBANG: &[Form] = &[line_comment("#!/").when(|scanner| scanner.at == 0)];

pub const SHORT: Style = ESCAPED.on_one_line();
pub const DOUBLE: &[Form] = &[quoted("\"", ESCAPED)];
pub const QUOTES: &[Form] = &[quoted("\"", ESCAPED), quoted("'", ESCAPED)];
pub const SHORT_DOUBLE: &[Form] = &[quoted("\"", SHORT)];
pub const SHORT_QUOTES: &[Form] = &[quoted("\"", SHORT), quoted("'", SHORT)];
pub const TRIPLE_DOUBLE: &[Form] = &[quoted("\"\"\"", ESCAPED)];
pub const TRIPLE_SINGLE: &[Form] = &[quoted("'''", ESCAPED)];
pub const RAW_TRIPLE: &[Form] = &[custom("\"\"\"", |scanner| triple(scanner, RAW))];
pub const CHARACTER: &[Form] = &[custom("'", character)];
/// For a language whose names may end in a quote, as `x'` does.
pub const CHARACTER_OR_PRIME: &[Form] = &[custom("'", character).when(|scanner| !is_after_name(scanner))];
/// Outside a string, a backslash makes plain text of the next character.
pub const BACKSLASH: &[Form] = &[custom("\\", |scanner| scanner.take(2, Region::Code))];

pub fn is_after_name(scanner: &Scanner) -> bool {
    scanner.is_after_word() || scanner.previous() == b'\''
}

/// `'a'` or `'\u{61}'`, but not the lifetime or type variable `'a`.
pub fn character(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let len = match rest.get(1) {
        Some(b'\\') => rest.iter().take(32).skip(3).position(|byte| b"'\n".contains(byte)).map(|len| len + 2),
        Some(b'\n') | None => None,
        _ => Some(cluster_len(&rest[1..])),
    };
    len.is_some_and(|len| scanner.peek(1 + len) == b'\'' && scanner.take(len + 2, Region::String))
}

/// A character after a sign, as Erlang's `$a` and `$\n`.
pub fn signed_character(scanner: &mut Scanner) -> bool {
    scanner.take(if scanner.peek(1) == b'\\' { 3 } else { 2 }, Region::String)
}

/// A string in three quotes, of which the last three of a run close it.
pub fn triple(scanner: &mut Scanner, style: Style) -> bool {
    let quotes = &scanner.rest()[..3];
    scanner.string(3, quotes, style);
    scanner.take(run_len(scanner.rest(), quotes), Region::String)
}

/// In one quote it ends with its line; in three it goes on.
pub fn single_or_triple(scanner: &mut Scanner, style: Style) -> bool {
    let rest = scanner.rest();
    match rest.starts_with(&[rest[0]; 3]) {
        true => scanner.string(3, &rest[..3], style),
        false => scanner.string(1, &rest[..1], style.on_one_line()),
    }
}

/// The letters before a quote, if they are one of these prefixes. They then belong to the string.
pub fn prefix<'a>(scanner: &mut Scanner<'a>, prefixes: &str) -> &'a [u8] {
    let word = last_word(scanner.before());
    let word = if is_among(word, prefixes) { word } else { b"" };
    scanner.mark(scanner.at - word.len()..scanner.at, Region::String);
    word
}

/// `${code}`.
pub fn dollar_braces(scanner: &mut Scanner) -> bool {
    scanner.interpolation("${")
}

/// `${code}` or `$name`.
pub fn dollar(scanner: &mut Scanner) -> bool {
    dollar_braces(scanner) || scanner.variable("$")
}

/// `#{code}`.
pub fn hash_braces(scanner: &mut Scanner) -> bool {
    scanner.interpolation("#{")
}

/// `{code}` or `{code:format}`, where `{{` is a plain brace.
pub fn field(scanner: &mut Scanner) -> bool {
    if scanner.sees("{{") {
        return scanner.take(2, Region::String);
    }
    format_field(scanner)
}

fn format_field(scanner: &mut Scanner) -> bool {
    if !scanner.sees("{") {
        return false;
    }
    scanner.advance(1);
    scanner.code(b":}");
    if scanner.sees(":") {
        scanner.string(1, b"}", RAW.on_one_line().with(format_field));
    } else {
        scanner.advance(1);
    }
    true
}

/// Whether an operand must come next, so that a `/` or `<` here is no operator.
pub fn expects_value(scanner: &Scanner, keywords: &str) -> bool {
    let before = scanner.code_before();
    let word = last_word(before);
    match before {
        _ if scanner.is_after_string() => false,
        [.., b'+', b'+'] | [.., b'-', b'-'] | [.., b')' | b']' | b'}'] => false,
        // TypeScript's `a!`, and Ruby's `a?`.
        [.., last, b'!' | b'?'] if is_word(*last) || b")]".contains(last) => false,
        _ if word.is_empty() => true,
        _ => {
            let is_member =
                before[..before.len() - word.len()].last().is_some_and(|byte| b".$@".contains(byte));
            !is_member && is_among(word, keywords)
        }
    }
}

/// `/pattern/` on one line, where a slash in brackets does not end it.
pub fn short_regex(scanner: &mut Scanner) -> bool {
    let (mut len, mut is_in_class) = (1, false);
    loop {
        match scanner.peek(len) {
            b'\n' => return false,
            b'/' if !is_in_class => return scanner.take(len + 1, Region::String),
            b'\\' => len += 1,
            bracket @ (b'[' | b']') => is_in_class = bracket == b'[',
            _ => {}
        }
        len += 1;
    }
}

/// Spares the text up to the end of `close`. It is code all the same.
pub fn verbatim(scanner: &mut Scanner, close: &[u8]) -> bool {
    let start = scanner.at;
    let len = scanner.rest()[1..].find(close).map_or(scanner.rest().len(), |len| 1 + len + close.len());
    scanner.advance(len);
    scanner.spare(start..scanner.at);
    true
}

/// The rest of the text is data, which a program can read.
pub fn data_section(scanner: &mut Scanner) -> bool {
    scanner.spare(scanner.at..scanner.bytes.len());
    scanner.take(scanner.rest().len(), Region::Comment)
}

/// The rest of the line is a string.
pub fn line_string(scanner: &mut Scanner) -> bool {
    scanner.take(scanner.rest_of_line().len(), Region::String)
}
