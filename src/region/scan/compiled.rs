//! The strings of C, Rust, C# and their kin that a pair of quotes does not describe.

use bstr::ByteSlice;

use super::common::{SHORT, dollar, field, prefix, single_or_triple, triple};
use super::heredoc;
use super::scanner::{ESCAPED, RAW, Scanner, is_among, is_word, last_word, run_len, starts_name, word_len};
use crate::region::Region;

/// `"a"`, or `R"end(a)end"`.
pub fn c_string(scanner: &mut Scanner) -> bool {
    let is_raw = prefix(scanner, "L u U u8 R LR uR UR u8R").ends_with(b"R");
    match scanner.rest().iter().take(18).position(|&byte| byte == b'(').filter(|_| is_raw) {
        Some(len) => scanner.string(len + 1, &[b")", &scanner.rest()[1..len], b"\""].concat(), RAW),
        None => scanner.string(1, b"\"", SHORT),
    }
}

/// Neither the separator in `1'000`, nor the apostrophe in `#error don't`.
pub fn c_character(scanner: &mut Scanner) -> bool {
    let word = last_word(scanner.before());
    (word.is_empty() || is_among(word, "L u U u8 case return")) && scanner.string(1, b"'", SHORT)
}

/// The name in `#include <a.h>`.
pub fn c_header(scanner: &mut Scanner) -> bool {
    let before = scanner.before().trim_ascii_end();
    let word = last_word(before);
    let is_directive = is_among(word, "include import")
        && before[..before.len() - word.len()].trim_ascii_end().ends_with(b"#");
    is_directive && scanner.string(1, b">", RAW.on_one_line())
}

/// A backslash at its end continues it on the next line.
pub fn c_line_comment(scanner: &mut Scanner) -> bool {
    while scanner.rest_of_line().ends_with(b"\\") {
        scanner.take(scanner.rest_of_line().len() + 1, Region::Comment);
    }
    scanner.take(scanner.rest_of_line().len(), Region::Comment)
}

/// Rust's formatting macros, by how many arguments come before the format string.
const FORMATTING: [&str; 3] = [
    "format format_args print println eprint eprintln panic unreachable todo unimplemented \
     trace debug info warn error anyhow bail",
    "write writeln assert debug_assert ensure",
    "assert_eq assert_ne debug_assert_eq debug_assert_ne",
];

/// Whether a string that starts at this offset is the format string of a macro.
fn is_format_string(scanner: &Scanner, start: usize) -> bool {
    const MOST_BYTES_BACK: usize = 4096;
    let is_code = |&at: &usize| scanner.marks.regions[at] == Region::Code;
    let tokens = (start.saturating_sub(MOST_BYTES_BACK)..start).rev().filter(is_code);
    let mut tokens = tokens.filter(|&at| !scanner.bytes[at].is_ascii_whitespace()).peekable();
    if tokens.peek().is_none_or(|&at| !b"([{,".contains(&scanner.bytes[at])) {
        return false;
    }
    let (mut depth, mut arguments) = (0, 0);
    for at in tokens {
        match scanner.bytes[at] {
            b')' | b']' | b'}' => depth += 1,
            b'(' | b'[' | b'{' if depth > 0 => depth -= 1,
            b'(' | b'[' | b'{' => {
                let name = scanner.bytes[..at].trim_ascii_end().strip_suffix(b"!").map(last_word);
                return name.is_some_and(|name| is_among(name, FORMATTING[arguments]));
            }
            b',' if depth == 0 && arguments + 1 == FORMATTING.len() => return false,
            b',' if depth == 0 => arguments += 1,
            _ => {}
        }
    }
    false
}

/// `{name}`, `{name:?}` or `{:width$}`.
fn rust_field(scanner: &mut Scanner) -> bool {
    if scanner.sees("{{") || scanner.sees("\\u{") {
        return scanner.take(if scanner.sees("{") { 2 } else { 3 }, Region::String);
    } else if !scanner.sees("{") {
        return false;
    }
    let inside = &scanner.rest()[1..];
    let Some(len) = inside.find_byteset(b"{}\"\n").filter(|&len| inside[len] == b'}') else { return false };
    let (start, name_len) = (scanner.at, if starts_name(inside) { word_len(inside) } else { 0 });
    scanner.take(len + 2, if name_len == len && len > 0 { Region::Code } else { Region::String });
    if name_len > 0 {
        scanner.mark(start..start + 1 + name_len, Region::Code);
    }
    for dollar in inside[..len].find_iter("$") {
        let name = last_word(&inside[..dollar]);
        let end = start + 1 + dollar;
        scanner.mark(end - name.len() + run_len(name, b"0123456789")..end, Region::Code);
    }
    true
}

/// `"a"`, `b"a"` or `r#"a"#`.
pub fn rust_string(scanner: &mut Scanner) -> bool {
    let hashes = scanner.before().iter().rev().take_while(|&&byte| byte == b'#').count();
    let word = last_word(&scanner.before()[..scanner.at - hashes]);
    let is_raw = is_among(word, "r br cr");
    let (hashes, mut style) = if is_raw { (hashes, RAW) } else { (0, ESCAPED) };
    let start = scanner.at - if is_raw || is_among(word, "b c") { word.len() + hashes } else { 0 };
    if is_format_string(scanner, start) {
        style = style.with(rust_field);
    }
    scanner.mark(start..scanner.at, Region::String);
    scanner.string(1, &[&b"\""[..], &b"#".repeat(hashes)].concat(), style)
}

/// C# and F#: `"a"`, `@"a"` and `"""a"""`, each with `$` for fields.
pub fn dotnet_string(scanner: &mut Scanner) -> bool {
    let signs = scanner.before().iter().rev().take_while(|byte| b"@$".contains(byte)).count();
    let (start, quotes) = (scanner.at - signs, run_len(scanner.rest(), b"\""));
    let signs = &scanner.before()[start..];
    scanner.mark(start..scanner.at, Region::String);
    let (quotes, style) = match quotes {
        _ if signs.contains(&b'@') => (1, RAW.with(doubled_quote)),
        3.. => (quotes, RAW),
        _ => (1, ESCAPED),
    };
    // `""""""` is F#'s empty string.
    let quotes = if quotes == 6 { 3 } else { quotes };
    let style = match signs.find_iter("$").count() {
        0 => style,
        1 if signs.len() > 1 => style.with(|scanner| doubled_quote(scanner) || field(scanner)),
        1 => style.with(field),
        _ => style.with(|scanner| !scanner.sees("{{{") && scanner.interpolation("{{")),
    };
    scanner.string(quotes, &scanner.rest()[..quotes], style)
}

fn doubled_quote(scanner: &mut Scanner) -> bool {
    scanner.sees("\"\"") && scanner.take(2, Region::String)
}

/// `"a \(b)"`, `"""a"""`, and both between hashes.
pub fn swift_string(scanner: &mut Scanner) -> bool {
    let hashes = run_len(scanner.rest(), b"#");
    let (is_triple, is_regex) =
        (scanner.rest()[hashes..].starts_with(b"\"\"\""), scanner.peek(hashes) == b'/');
    if scanner.peek(hashes) != b'"' && !is_regex {
        return false;
    }
    let len = hashes + if is_triple { 3 } else { 1 };
    let close: Vec<u8> = scanner.rest()[..len].iter().rev().copied().collect();
    let style = match hashes {
        0 => ESCAPED.with(|scanner| scanner.interpolation("\\(")),
        1 => RAW.with(|scanner| scanner.interpolation("\\#(")),
        _ => RAW,
    };
    scanner.string(len, &close, if is_triple || is_regex { style } else { style.on_one_line() })
}

/// After a name, as in `s"a $b"`, a string interpolates.
pub fn scala_string(scanner: &mut Scanner) -> bool {
    let inner: fn(&mut Scanner) -> bool = match scanner.is_after_word() {
        true => |scanner| {
            let is_plain = scanner.sees("$$") || scanner.sees("$\"") && scanner.peek(2) != b'"';
            (is_plain && scanner.take(2, Region::String)) || dollar(scanner)
        },
        false => |_| false,
    };
    if scanner.sees("\"\"\"") {
        triple(scanner, RAW.with(inner))
    } else {
        scanner.string(1, b"\"", SHORT.with(inner))
    }
}

pub fn dart_string(scanner: &mut Scanner) -> bool {
    let style = if prefix(scanner, "r").is_empty() { ESCAPED.with(dollar) } else { RAW };
    single_or_triple(scanner, style)
}

/// D's `r"a"`, `q"(a)"`, `q{a}`, and `q"WORD` with its heredoc.
pub fn d_string(scanner: &mut Scanner) -> bool {
    if scanner.sees("r\"") {
        return scanner.string(2, b"\"", RAW);
    } else if scanner.sees("q{") {
        return scanner.delimited(2, RAW);
    } else if !is_word(scanner.peek(2)) {
        scanner.delimited(3, RAW);
        return scanner.take(usize::from(scanner.sees("\"")), Region::String);
    }
    let name = &scanner.rest()[2..2 + word_len(&scanner.rest()[2..])];
    let text = heredoc::closed(scanner, &[name, b"\""].concat(), heredoc::BEFORE_CODE, RAW);
    heredoc::open(scanner, 2 + name.len(), text)
}

/// OCaml's `{id|a|id}`.
pub fn ocaml_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let extension =
        if scanner.sees("{%") { rest.iter().take(64).position(|byte| b" |".contains(byte)) } else { None };
    let start = extension.map_or(1, |len| len + run_len(&rest[len..], b" "));
    let end = start + word_len(&rest[start..]);
    scanner.peek(end) == b'|' && scanner.string(end + 1, &[b"|", &rest[start..end], b"}"].concat(), RAW)
}

/// Haskell's `[name|a|]`. Without its end it is a list comprehension.
pub fn quasi_quote(scanner: &mut Scanner) -> bool {
    let name = scanner.rest()[1..].iter().take_while(|&&byte| is_word(byte) || byte == b'.').count();
    if name == 0 || scanner.peek(1 + name) != b'|' {
        return false;
    }
    scanner.rest().contains_str("|]") && scanner.string(name + 2, b"|]", RAW)
}

/// Two dashes start a comment, unless they are part of an operator such as `-->`.
pub fn is_dash_comment(scanner: &Scanner) -> bool {
    let is_symbol = |byte: u8| b"!#$%&*+./<=>?@\\^|~:".contains(&byte);
    !is_symbol(scanner.previous()) && !is_symbol(scanner.peek(run_len(scanner.rest(), b"-")))
}
