//! The strings of Python, Lua and other scripts that a pair of quotes does not describe.

use bstr::ByteSlice;

use super::common::{SHORT, dollar, dollar_braces, field, hash_braces, single_or_triple, triple};
use super::heredoc::{self, ALONE, Closing, INDENTED};
use super::scanner::{ESCAPED, RAW, Scanner, counterpart, is_among, is_word, last_word, run_len, word_len};
use crate::region::Region;

pub fn python_string(scanner: &mut Scanner) -> bool {
    let mut prefix = last_word(scanner.before()).to_ascii_lowercase();
    if !is_among(&prefix, "r u b f t ur br rb fr rf tr rt") {
        prefix.clear();
    }
    scanner.mark(scanner.at - prefix.len()..scanner.at, Region::String);
    let style = match (prefix.contains(&b'f') || prefix.contains(&b't'), prefix.contains(&b'r')) {
        (false, _) => ESCAPED,
        (true, true) => ESCAPED.with(python_field),
        (true, false) => ESCAPED.with(|scanner| {
            (scanner.sees("\\N{") && scanner.take(3, Region::String)) || python_field(scanner)
        }),
    };
    single_or_triple(scanner, style)
}

/// A backslash does not make a brace plain.
fn python_field(scanner: &mut Scanner) -> bool {
    (scanner.sees("\\{") && scanner.take(1, Region::String)) || field(scanner)
}

/// The length of the `[==[` that starts `skip` bytes ahead, and the text that closes it.
fn long_bracket(scanner: &Scanner, skip: usize) -> Option<(usize, String)> {
    let level = run_len(scanner.rest()[skip..].strip_prefix(b"[")?, b"=");
    (scanner.peek(skip + 1 + level) == b'[').then(|| (skip + level + 2, format!("]{}]", "=".repeat(level))))
}

/// Lua and CMake: `[[a]]` or `[=[a]=]`.
pub fn long_string(scanner: &mut Scanner) -> bool {
    long_bracket(scanner, 0).is_some_and(|(len, close)| scanner.string(len, close.as_bytes(), RAW))
}

/// The same after the sign of a comment.
pub fn long_comment(scanner: &mut Scanner) -> bool {
    let sign = if scanner.sees("#") { 1 } else { 2 };
    long_bracket(scanner, sign).is_some_and(|(len, close)| scanner.comment(len, &close, None))
}

/// `\z` passes over the line breaks after it.
pub fn lua_gap(scanner: &mut Scanner) -> bool {
    scanner.sees("\\z") && scanner.take(2 + run_len(&scanner.rest()[2..], b" \t\r\n"), Region::String)
}

/// Elixir's `~r/a/` and `~S"""`. A capital turns interpolation off.
pub fn sigil(scanner: &mut Scanner) -> bool {
    let name = &scanner.rest()[1..];
    let len = 1 + name.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let delimiter = scanner.peek(len);
    if len == 1 || !b"\"'/|([{<".contains(&delimiter) {
        return false;
    }
    let style = if name[0].is_ascii_lowercase() { ESCAPED.with(hash_braces) } else { ESCAPED };
    match scanner.rest()[len..].starts_with(&[delimiter; 3]) && b"\"'".contains(&delimiter) {
        true => scanner.string(len + 3, &[delimiter; 3], style),
        false => scanner.string(len + 1, &[counterpart(delimiter)], style),
    }
}

/// After a name, as in `r"a"`, nothing is interpolated.
pub fn julia_string(scanner: &mut Scanner) -> bool {
    let style = match scanner.is_after_word() {
        true => ESCAPED,
        false => ESCAPED.with(|scanner| scanner.interpolation("$(") || scanner.variable("$")),
    };
    let rest = scanner.rest();
    let len = if rest.starts_with(&[rest[0]; 3]) { 3 } else { 1 };
    scanner.string(len, &rest[..len], style)
}

/// After a name, as in `r"a\"`, a backslash is plain. After `fmt` or `&`, braces hold code.
pub fn nim_string(scanner: &mut Scanner) -> bool {
    let has_fields = scanner.previous() == b'&' || last_word(scanner.before()) == b"fmt";
    let is_triple = scanner.sees("\"\"\"");
    let style = if is_triple || scanner.is_after_word() { RAW } else { ESCAPED };
    let style = if has_fields { style.with(field) } else { style };
    if is_triple { triple(scanner, style) } else { scanner.string(1, b"\"", style.on_one_line()) }
}

/// R's `r"--(a)--"`.
pub fn r_raw_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let len = 1 + run_len(&rest[1..], b"-");
    let Some(index) = b"([{".find_byte(scanner.peek(len)) else { return false };
    let close = [&b")]}"[index..=index], &rest[1..len], &rest[..1]].concat();
    is_among(last_word(scanner.before()), "r R") && scanner.string(len + 1, &close, RAW)
}

/// Nix's `''a''`, in which `'''`, `''$` and `''\` are escapes.
pub fn nix_text(scanner: &mut Scanner) -> bool {
    let escape_len = match scanner.peek(2) {
        b'\'' | b'$' if scanner.sees("''") => 3,
        b'\\' if scanner.sees("''") => 4,
        _ => return template(scanner),
    };
    scanner.take(escape_len, Region::String)
}

/// `${code}`, where `$${` is plain text.
pub fn template(scanner: &mut Scanner) -> bool {
    (scanner.sees("$$") && scanner.take(2, Region::String)) || dollar_braces(scanner)
}

/// PostgreSQL's `$tag$a$tag$`.
pub fn dollar_quoted(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let len = 2 + word_len(&rest[1..]);
    let is_tag =
        !scanner.is_after_word() && scanner.peek(len - 1) == b'$' && !scanner.peek(1).is_ascii_digit();
    is_tag && rest[len..].contains_str(&rest[..len]) && scanner.string(len, &rest[..len], RAW)
}

/// Dialects differ on `\'`. It is taken for the string's end where a comma or the like follows.
pub fn sql_escape(scanner: &mut Scanner) -> bool {
    let after = scanner.rest().get(2..).unwrap_or_default();
    let is_end = || after.get(run_len(after, b" ")).is_none_or(|byte| b",);|\n".contains(byte));
    let is_escape =
        scanner.sees("\\\\") || (scanner.sees("\\'") && (scanner.previous() != b'\'' || !is_end()));
    is_escape && scanner.take(2, Region::String)
}

/// Oracle's `q'[a]'`.
pub fn oracle_string(scanner: &mut Scanner) -> bool {
    let close = [counterpart(scanner.peek(1)), b'\''];
    is_among(last_word(scanner.before()), "q Q nq NQ") && scanner.string(2, &close, RAW)
}

/// PowerShell's `@"` and `@'`, which a line that starts with `"@` or `'@` closes.
pub fn here_string(scanner: &mut Scanner) -> bool {
    let quote = scanner.peek(1);
    let style = if quote == b'"' { RAW.with(powershell_variable) } else { RAW };
    scanner.rest_of_line()[2..].trim_ascii().is_empty() && scanner.string(2, &[b'\n', quote, b'@'], style)
}

pub fn powershell_variable(scanner: &mut Scanner) -> bool {
    scanner.interpolation("$(") || dollar(scanner)
}

/// Vim script's `let a =<< trim END`, and `lua << END` with its like.
pub fn vim_heredoc(scanner: &mut Scanner) -> bool {
    let command = last_word(scanner.before().trim_ascii_end());
    let is_script = is_among(command, "lua py py3 pyx python python3 pythonx perl ruby tcl mz mzscheme");
    if !is_script && scanner.previous() != b'=' {
        return false;
    }
    let mut words = scanner.rest_of_line()[2..].fields();
    let name = words.find(|word| !is_among(word, "trim eval")).unwrap_or(b".");
    let closing: Closing = if scanner.rest_of_line().contains_str("trim") { INDENTED } else { ALONE };
    let text = heredoc::nearly_closed(scanner, name, closing, RAW);
    heredoc::open(scanner, scanner.rest_of_line().len(), text)
}

/// A string of Vim script ends with its line, unless the next line continues that one.
pub fn vim_string(scanner: &mut Scanner) -> bool {
    let continuation = |scanner: &mut Scanner| {
        let len = 1 + run_len(&scanner.rest()[1..], b" \t");
        scanner.sees("\n") && scanner.peek(len) == b'\\' && scanner.take(len + 1, Region::String)
    };
    let (start, quote) = (scanner.at, scanner.peek(0));
    let style = if quote == b'"' { SHORT } else { RAW.on_one_line() };
    scanner.string(1, &[quote], style.with(continuation));
    if scanner.at == start + 1 || scanner.previous() != quote {
        // It was a comment, or a mark such as `'a`.
        scanner.retreat(start);
        let len = if quote == b'"' { scanner.rest_of_line().len() } else { 1 };
        return scanner.take(len, if quote == b'"' { Region::Comment } else { Region::Code });
    }
    true
}

/// Elixir's `?"`.
pub fn starts_question_character(scanner: &Scanner) -> bool {
    !is_word(scanner.previous()) && !scanner.peek(1).is_ascii_whitespace() && !is_word(scanner.peek(1))
}

/// Racket's `#<<`, whose word is the rest of the line.
pub fn racket_heredoc(scanner: &mut Scanner) -> bool {
    let line = scanner.rest_of_line();
    let text = heredoc::nearly_closed(scanner, &line[3..], ALONE, RAW);
    let Some(end) = text.as_ref().map(|text| scanner.line_end(text.end)) else { return false };
    scanner.spare(scanner.at..end);
    heredoc::open(scanner, line.len(), text)
}
