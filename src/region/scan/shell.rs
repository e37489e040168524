//! The POSIX shell, Bash and Zsh.

use bstr::ByteSlice;

use super::common::BACKSLASH;
use super::heredoc::{self, ALONE, Closing};
use super::scanner::{
    ESCAPED, Forms, RAW, Scanner, Style, between, custom, is_word, line_comment, quoted, run_len,
};
use crate::region::Region;

const EXPANDED: Style = ESCAPED.with(expansion);

pub const FORMS: Forms = &[
    BACKSLASH,
    &[
        line_comment("#").when(starts_comment),
        custom("$$", |scanner| scanner.take(2, Region::Code)),
        between("$'", "'", ESCAPED),
        custom("${", |scanner| scanner.nested(|scanner| parameter(scanner, false))),
        custom("`", |scanner| scanner.nested(backticks)),
        quoted("'", RAW),
        quoted("\"", EXPANDED),
        custom("<<<", |scanner| scanner.take(3, Region::Code)),
        custom("<<", heredoc),
    ],
];

fn starts_comment(scanner: &Scanner) -> bool {
    match scanner.before() {
        [.., b'\\', b' '] => false,
        // Zsh has flags such as `(#i)` in patterns.
        [.., b'('] => !scanner.peek(1).is_ascii_alphabetic(),
        _ => b" \t\n;&".contains(&scanner.previous()),
    }
}

fn expansion(scanner: &mut Scanner) -> bool {
    match (scanner.peek(0), scanner.peek(1)) {
        (b'`', _) => backticks(scanner),
        (b'$', b'(') => substitution(scanner),
        (b'$', b'{') => parameter(scanner, true),
        (b'$', b'0'..=b'9' | b'@' | b'*' | b'#' | b'?' | b'$' | b'!') => scanner.take(2, Region::Code),
        (b'$', _) => scanner.variable("$"),
        _ => false,
    }
}

fn backticks(scanner: &mut Scanner) -> bool {
    let mut len = 1;
    while len < scanner.rest().len() && scanner.peek(len) != b'`' {
        len += if scanner.peek(len) == b'\\' { 2 } else { 1 };
    }
    let end = scanner.bytes.len().min(scanner.at + len);
    scanner.advance(1);
    scanner.up_to(end, |inside| inside.code(b""));
    scanner.advance(1);
    true
}

/// `$(command)`, which the `)` after a pattern of `case` does not end.
fn substitution(scanner: &mut Scanner) -> bool {
    scanner.advance(2);
    let mut open_cases = 0;
    loop {
        let start = scanner.at;
        scanner.code(b")");
        let starts_command = |at: usize| {
            let before = scanner.bytes[..at].trim_end_with(|c| c == ' ' || c == '\t');
            let is_first = before.last().is_some_and(|byte| b"\n;(){|&".contains(byte))
                || [&b"do"[..], b"then", b"else"].iter().any(|word| before.ends_with(word));
            is_first && scanner.marks.regions[at] == Region::Code
        };
        let count = |word: &str| {
            let places = scanner.bytes[start..scanner.at].find_iter(word).map(|at| start + at);
            places.filter(|&at| starts_command(at)).count() as isize
        };
        open_cases += count("case ") - count("esac");
        scanner.advance(1);
        if open_cases <= 0 || scanner.rest().is_empty() {
            return true;
        }
    }
}

/// `${name:-text}`, in which `#` starts no comment.
fn parameter(scanner: &mut Scanner, is_quoted: bool) -> bool {
    let start = scanner.at;
    scanner.advance(2);
    while !scanner.rest().is_empty() && !scanner.sees("}") {
        match scanner.peek(0) {
            b'\\' => scanner.take(2, Region::Code),
            b'"' => scanner.string(1, b"\"", EXPANDED),
            b'$' if scanner.peek(1) == b'\'' && is_closed_on_line(scanner, 2) => {
                scanner.string(2, b"'", ESCAPED)
            }
            b'\'' if !is_quoted || is_closed_on_line(scanner, 1) => scanner.string(1, b"'", RAW),
            _ => scanner.nested(expansion) || scanner.take(1, Region::Code),
        };
    }
    scanner.advance(1);
    scanner.spare(start..scanner.at);
    true
}

/// In `"${a:-it's}"` the quote is plain text, and in `"${a#'"'}"` it is not.
fn is_closed_on_line(scanner: &Scanner, open_len: usize) -> bool {
    let inside = &scanner.rest_of_line()[open_len..];
    inside
        .find_byte(b'\'')
        .is_some_and(|len| !inside[..len].contains_str("}\"") && inside[len..].contains(&b'}'))
}

/// `<<WORD`. If no line closes it, the shell takes all the rest.
fn heredoc(scanner: &mut Scanner) -> bool {
    let line = &scanner.before()[scanner.before().rfind_byte(b'\n').map_or(0, |end| end + 1)..];
    let is_open =
        |open: &str, close: &str| line.rfind(open).is_some_and(|at| !line[at..].contains_str(close));
    if is_open("((", "))") || is_open("$[", "]") {
        return scanner.take(2, Region::Code);
    }
    let strips_tabs = scanner.peek(2) == b'-';
    let flags = 2 + usize::from(strips_tabs);
    let start = flags + run_len(&scanner.rest()[flags..], b" \t");
    let (mut name, mut len, mut quote) = (Vec::new(), start, None);
    loop {
        match (scanner.peek(len), quote) {
            (b'\n', _) => break,
            (byte, None) if b" \t\r;&|<>()`".contains(&byte) => break,
            (byte @ (b'\'' | b'"'), None) => quote = Some(byte),
            (byte, Some(open)) if byte == open => quote = None,
            (b'\\', None) => {}
            (byte, _) => name.push(byte),
        }
        len += 1;
    }
    let style = if start + name.len() == len { EXPANDED } else { RAW };
    // Bash also takes `WORD)`, at the end of a substitution.
    let closing = Closing {
        indent: if strips_tabs { b"\t" } else { b"" },
        allows_after: |after| (ALONE.allows_after)(after) || after.starts_with(b")"),
    };
    let is_shift = name.first().is_none_or(|&first| first.is_ascii_digit() || !is_word(first));
    let text = heredoc::closed(scanner, &name, closing, style).filter(|_| len > start);
    let text = text.or_else(|| (!is_shift).then(|| heredoc::unclosed(scanner, style)));
    heredoc::open(scanner, len, text)
}
