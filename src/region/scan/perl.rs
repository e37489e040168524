//! Perl, Raku and Ruby, where almost any sign may be a quote.

use bstr::ByteSlice;

use super::common::{HASH, data_section, expects_value, hash_braces, signed_character};
use super::heredoc::{self, ALONE, INDENTED};
use super::scanner::{
    ESCAPED, Forms, Heredoc, RAW, Scanner, Style, counterpart, custom, is_among, is_word, last_word, quoted,
    starts_name, word_len,
};
use crate::region::Region;

const BEFORE_VALUES: &str = "if elsif else unless while until and or not when then return split grep map";
const RUBY_TEXT: Style = ESCAPED.with(hash_braces);
const PERL_TEXT: Style = ESCAPED.with(|scanner| {
    ["${", "@{"].iter().any(|open| scanner.interpolation(open))
        || scanner.variable("$")
        || scanner.variable("@")
});

pub const RUBY: Forms = &[
    HASH,
    &[
        custom("=begin", |scanner| documentation(scanner, "\n=end"))
            .when(|scanner| scanner.is_at_line_start()),
        custom("__END__", data_section).when(|scanner| scanner.is_at_line_start()),
        custom("$", special_variable),
        custom("?", signed_character).when(starts_ruby_character),
        quoted("\"", RUBY_TEXT),
        quoted("`", RUBY_TEXT).when(|scanner| !is_method_name(scanner)),
        quoted("'", ESCAPED),
        quoted("/", RUBY_TEXT).when(starts_ruby_value),
        custom("/", spare_possible_regex),
        custom("%", percent_literal).when(starts_ruby_value),
        custom("<<", |scanner| heredoc::read(scanner, ALONE, RUBY_TEXT))
            .when(|scanner| scanner.peek(2) != b' '),
    ],
];

pub const PERL: Forms = &[
    HASH,
    &[
        custom("=", |scanner| documentation(scanner, "\n=cut"))
            .when(|scanner| scanner.is_at_line_start() && scanner.peek(1).is_ascii_alphabetic()),
        custom("__END__", data_section).when(|scanner| scanner.is_first_on_line()),
        custom("__DATA__", data_section).when(|scanner| scanner.is_first_on_line()),
        custom("format", format).when(|scanner| scanner.is_first_on_line()),
        custom("$", special_variable),
        custom("*", special_variable)
            .when(|scanner| scanner.peek(1) != b'/' && expects_value(scanner, "local")),
        quoted("\"", PERL_TEXT),
        quoted("`", PERL_TEXT),
        quoted("'", ESCAPED).when(|scanner| !is_package_separator(scanner)),
        custom("//", |scanner| scanner.take(2, Region::Code)),
        custom("/", |scanner| scanner.delimited(1, PERL_TEXT) && flags(scanner)).when(starts_value),
        custom("<<", |scanner| heredoc::read(scanner, ALONE, PERL_TEXT)),
        custom("q", quote_operator),
        custom("m", quote_operator),
        custom("s", quote_operator),
        custom("y", quote_operator),
        custom("tr", quote_operator),
    ],
];

/// Up to the end of the line that starts with `close`, or of the text.
fn documentation(scanner: &mut Scanner, close: &str) -> bool {
    let end =
        scanner.rest().find(close).map_or(scanner.bytes.len(), |len| scanner.line_end(scanner.at + len + 1));
    scanner.take(end - scanner.at, Region::Comment)
}

/// `$'` and `$#` open nothing.
fn special_variable(scanner: &mut Scanner) -> bool {
    b"'\"`#/?%".contains(&scanner.peek(1)) && scanner.take(2, Region::Code)
}

/// After an operator, or as the first argument in `name /a/`.
fn starts_value(scanner: &Scanner) -> bool {
    let before = scanner.code_before();
    let name = last_word(before);
    let is_variable = before[..before.len() - name.len()].last().is_some_and(|sigil| b"$@%".contains(sigil));
    let is_argument = name.first().is_some_and(u8::is_ascii_lowercase)
        && !is_variable
        && !scanner.is_after_string()
        && scanner.is_after_space()
        && !b" =\n".contains(&scanner.peek(1))
        && (!scanner.sees("/") || scanner.rest_of_line()[1..].contains(&b'/'));
    let starts_statement = before.ends_with(b"}") && scanner.is_first_on_line() && scanner.peek(1) != b' ';
    let is_special = matches!(before, [.., b'$', sign] if !is_word(*sign));
    is_argument || starts_statement || (!is_special && expects_value(scanner, BEFORE_VALUES))
}

/// As in ``def `(command)`` and `:/`.
fn is_method_name(scanner: &Scanner) -> bool {
    let is_symbol = matches!(scanner.before(), [.., before, b':'] if !is_word(*before));
    is_symbol || scanner.previous() == b'.' || last_word(scanner.code_before()) == b"def"
}

fn starts_ruby_value(scanner: &Scanner) -> bool {
    let starts_line = scanner.is_first_on_line() && !scanner.code_before().ends_with(b"\\");
    let is_after_predicate =
        scanner.code_before().ends_with(b"?") && scanner.is_after_space() && scanner.peek(1) != b' ';
    !is_method_name(scanner) && (starts_line || is_after_predicate || starts_value(scanner))
}

/// `name /a` divides if `name` is a variable, and otherwise opens a pattern. It is read as the former.
fn spare_possible_regex(scanner: &mut Scanner) -> bool {
    let is_after_name = starts_name(last_word(scanner.code_before())) && scanner.is_after_space();
    if is_after_name && !b" =\n".contains(&scanner.peek(1)) {
        let len = scanner.rest()[1..].find_byte(b'/').unwrap_or(0);
        scanner.spare(scanner.at..scanner.at + 1 + len);
    }
    false
}

fn starts_ruby_character(scanner: &Scanner) -> bool {
    b"'\"`#/%\\".contains(&scanner.peek(1)) && !scanner.is_after_word() && starts_ruby_value(scanner)
}

/// `%(a)`, `%w[a b]` and their like.
fn percent_literal(scanner: &mut Scanner) -> bool {
    let kind = Some(scanner.peek(1)).filter(|kind| b"qQwWiIrsx".contains(kind));
    let len = 2 + usize::from(kind.is_some());
    let style = if kind.is_some_and(|kind| b"qwis".contains(&kind)) { ESCAPED } else { RUBY_TEXT };
    // Crystal's macros end in `%}`.
    let open = scanner.peek(len - 1);
    open.is_ascii_punctuation() && open != b'}' && scanner.delimited(len, style)
}

/// The old spelling of `main::name`.
fn is_package_separator(scanner: &Scanner) -> bool {
    let name = last_word(scanner.before());
    let has_sigil =
        scanner.before()[..scanner.at - name.len()].last().is_some_and(|sigil| b"$@%&*".contains(sigil));
    !name.is_empty() && (has_sigil || name == b"isn") && scanner.peek(1).is_ascii_alphabetic()
}

fn flags(scanner: &mut Scanner) -> bool {
    scanner.take(word_len(scanner.rest()), Region::String)
}

/// How many bytes of white space and comments come before the delimiter that follows `len` bytes.
fn gap_after(scanner: &Scanner, len: usize) -> usize {
    let mut end = len;
    while end < scanner.rest().len() {
        match scanner.peek(end) {
            b'#' if end > len => end = scanner.line_end(scanner.at + end) - scanner.at,
            byte if byte.is_ascii_whitespace() => end += 1,
            _ => break,
        }
    }
    end - len
}

/// `q{a}`, `m|a|`, `s/a/b/`, `s{a}{b}` and their like.
fn quote_operator(scanner: &mut Scanner) -> bool {
    if scanner.is_after_word() {
        return false;
    }
    let name = &scanner.rest()[..word_len(scanner.rest())];
    let is_name = match scanner.before() {
        [.., b'&', b'&'] => false,
        [.., b'$' | b'@' | b'%' | b'&' | b'*' | b'#'] | [.., b'-', b'>'] | [.., b':', b':'] => true,
        // The file test `-s`.
        [.., b'-'] => name == b"s",
        _ => false,
    };
    if is_name || !is_among(name, "q qq qw qr qx m s y tr") || last_word(scanner.code_before()) == b"sub" {
        return false;
    }
    let len = name.len() + gap_after(scanner, name.len());
    let delimiter = scanner.peek(len);
    let is_key = scanner.rest()[len..].starts_with(b"=>") || b")}".contains(&delimiter);
    if !delimiter.is_ascii_punctuation() || is_key {
        return false;
    }
    let style = if is_among(name, "q qw y tr") { ESCAPED } else { PERL_TEXT };
    let style = if b"$@'".contains(&delimiter) { ESCAPED } else { style };
    scanner.delimited(len + 1, style);
    if is_among(name, "s y tr") && counterpart(delimiter) == delimiter {
        scanner.string(0, &[delimiter], style);
    } else if is_among(name, "s y tr") {
        scanner.delimited(gap_after(scanner, 0) + 1, style);
    }
    flags(scanner)
}

/// `format NAME =`, whose lines are printed as they are.
fn format(scanner: &mut Scanner) -> bool {
    let is_head = !is_word(scanner.peek(6)) && scanner.rest_of_line().trim_ascii_end().ends_with(b"=");
    let text = is_head.then(|| heredoc::nearly_closed(scanner, b".", ALONE, RAW)).flatten();
    heredoc::open(scanner, 6, text)
}

/// Raku's `q/a/`, `Q:c{a}` and `qq:to/END/`, wherever they stand.
pub fn raku_quotes(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    while let Some(len) = scanner.rest().find_byteset("qQ") {
        scanner.advance(len);
        let head = &scanner.rest()
            [..scanner.rest().iter().take_while(|&&byte| is_word(byte) || byte == b':').count()];
        let is_quote = b" \t\n(=,~".contains(&scanner.previous())
            && is_among(&head[..word_len(head)], "q qq Q qw qqw qww qx qqx qto qqto");
        scanner.advance(head.len());
        let start = scanner.at + usize::from(scanner.sees(" "));
        let Some(&open) = bytes.get(start).filter(|open| is_quote && b"/{[<|!\"'".contains(open)) else {
            continue;
        };
        scanner.at = start;
        scanner.delimited(1, RAW);
        if head.ends_with(b"to") || head.ends_with(b":heredoc") {
            let inside = &bytes[start + 1..scanner.at];
            let name = inside.strip_suffix(&[counterpart(open)]).unwrap_or(inside);
            if let Some(Heredoc { text, end, .. }) = heredoc::nearly_closed(scanner, name, INDENTED, RAW) {
                scanner.mark(text.start..end, Region::String);
                scanner.at = end;
            }
        }
    }
}
