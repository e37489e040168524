//! `[…]` and the classes such as `\d`.
//!
//! Vim reads a NUL in the text as the character 10, and so do these sets until [`in_text`].

use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;

use super::lex::{character_code, control_escape};
use super::parse::Stop;
use crate::text::class::{Table, Tables, contains, is_lower, is_upper, named_set, set_of};
use crate::text::utf8::{cluster_len, decode};

const CLASS_NAMES: [&str; 19] = [
    "alnum",
    "alpha",
    "blank",
    "cntrl",
    "digit",
    "graph",
    "lower",
    "print",
    "punct",
    "space",
    "upper",
    "xdigit",
    "tab",
    "return",
    "backspace",
    "escape",
    "ident",
    "keyword",
    "fname",
];

/// The last code point that has another case.
const LAST_CASED: char = '\u{1e943}';

static LOWER: LazyLock<ClassUnicode> =
    LazyLock::new(|| set_of(('a'..=LAST_CASED).filter(|&c| is_lower(c)).map(|c| (c, c))));
static UPPER: LazyLock<ClassUnicode> =
    LazyLock::new(|| set_of(('A'..=LAST_CASED).filter(|&c| is_upper(c)).map(|c| (c, c))));

#[derive(Debug)]
pub struct Collection {
    /// Characters and ranges, to which 'ignorecase' applies.
    pub listed: ClassUnicode,
    pub classes: ClassUnicode,
    pub negated: bool,
    pub line_break: bool,
}

/// A set of Vim's as a set of the characters of a [`crate::text::Text`].
pub fn in_text(mut set: ClassUnicode, line_break: bool) -> ClassUnicode {
    let holds_nul = contains(&set, '\n');
    set.difference(&set_of([('\0', '\0'), ('\n', '\n')]));
    set.union(&set_of(
        [('\0', holds_nul), ('\n', line_break)].into_iter().filter(|c| c.1).map(|(c, _)| (c, c)),
    ));
    set
}

/// The set of `\d`, `\S`, `\k` and their like, or of `.`.
pub fn class(letter: char, tables: &Tables) -> Option<ClassUnicode> {
    let table = match letter.to_ascii_lowercase() {
        'k' => Some(Table::Keyword),
        'i' => Some(Table::Identifier),
        'f' => Some(Table::FileName),
        'p' => Some(Table::Printable),
        _ => None,
    };
    let mut set = match (table, letter.to_ascii_lowercase()) {
        (Some(table), _) => tables.set(table),
        (_, '.') => set_of([('\0', char::MAX)]),
        (_, 's') => named_set(r"[ \t]"),
        (_, 'd') => named_set("[0-9]"),
        (_, 'x') => named_set("[0-9A-Fa-f]"),
        (_, 'o') => named_set("[0-7]"),
        (_, 'w') => named_set("[0-9A-Za-z_]"),
        (_, 'h') => named_set("[A-Za-z_]"),
        (_, 'a') => named_set("[A-Za-z]"),
        (_, 'l') => named_set("[a-z]"),
        (_, 'u') => named_set("[A-Z]"),
        _ => return None,
    };
    match (letter.is_ascii_uppercase(), table) {
        (true, Some(_)) => set.difference(&named_set("[0-9]")),
        (true, None) => set.negate(),
        (false, _) => {}
    }
    Some(set)
}

fn named_class(name: &str, tables: &Tables) -> ClassUnicode {
    let only = |c| set_of([(c, c)]);
    match name {
        "lower" => LOWER.clone(),
        "upper" => UPPER.clone(),
        "print" => tables.set(Table::Printable),
        "ident" => tables.set(Table::Identifier),
        "keyword" => tables.set(Table::Keyword),
        "fname" => tables.set(Table::FileName),
        "tab" => only('\t'),
        "return" => only('\r'),
        "backspace" => only('\x08'),
        "escape" => only('\x1b'),
        ascii => named_set(&format!("[[:{ascii}:]]")),
    }
}

/// The name in a `[:name:]` at the start of `source`.
fn class_name(source: &[u8]) -> Option<&'static str> {
    let rest = source.strip_prefix(b"[:")?;
    CLASS_NAMES
        .into_iter()
        .find(|name| rest.strip_prefix(name.as_bytes()).is_some_and(|end| end.starts_with(b":]")))
}

/// The length of an `[=a=]` or `[.a.]` at the start of `source`.
fn element_len(source: &[u8]) -> Option<usize> {
    let [b'[', kind @ (b'=' | b'.'), rest @ ..] = source else { return None };
    let len = cluster_len(rest);
    (len > 0 && rest[len..].starts_with(&[*kind, b']'])).then_some(len + 4)
}

fn is_escape(source: &[u8]) -> bool {
    matches!(source, [b'\\', c, ..] if b"]^-n\\rtebdoxuU".contains(c))
}

/// Where the `]` of a collection is, given what follows its `[`.
pub fn closing_bracket(source: &[u8]) -> Option<usize> {
    let mut at = usize::from(source.first() == Some(&b'^'));
    at += usize::from(matches!(source.get(at), Some(b']' | b'-')));
    loop {
        let rest = &source[at..];
        at += match rest {
            [] => return None,
            [b']', ..] => return Some(at),
            [b'-', next, ..] if *next != b']' => 1 + cluster_len(&rest[1..]),
            _ if is_escape(rest) => 2,
            _ => {
                class_name(rest).map(|name| name.len() + 4).or(element_len(rest)).unwrap_or(cluster_len(rest))
            }
        };
    }
}

/// Reads what stands between the brackets.
pub fn parse(source: &[u8], tables: &Tables) -> Result<Collection, Stop> {
    let mut rest = source.strip_prefix(b"^").unwrap_or(source);
    let (negated, mut line_break) = (rest.len() < source.len(), false);
    let (mut listed, mut classes) = (Vec::new(), ClassUnicode::empty());
    let mut range_start = None;
    while !rest.is_empty() {
        if let Some(name) = class_name(rest) {
            classes.union(&named_class(name, tables));
            (rest, range_start) = (&rest[name.len() + 4..], None);
        } else if let (Some(first), [b'-', more @ ..]) = (range_start, rest)
            && !more.is_empty()
        {
            rest = more;
            match member(&mut rest)? {
                last if last < first => return Err(Stop::Bad("the range is reversed".into())),
                last => listed.push((first, last)),
            }
            range_start = None;
        } else if rest.starts_with(b"\\n") && rest.get(2) != Some(&b'-') {
            (line_break, rest, range_start) = (true, &rest[2..], None);
        } else {
            let c = member(&mut rest)?;
            listed.push(if c == '\0' { ('\n', '\n') } else { (c, c) });
            range_start = Some(c);
        }
    }
    // Neovim reads a last `-` as itself, also where it has just ended a range.
    if source.ends_with(b"-") {
        listed.push(('-', '-'));
    }
    Ok(Collection { listed: set_of(listed), classes, negated, line_break: line_break && !negated })
}

fn member(rest: &mut &[u8]) -> Result<char, Stop> {
    let (c, len) = match **rest {
        _ if element_len(rest).is_some() || class_name(rest).is_some() || rest.starts_with(b"--") => {
            return Err(Stop::Foreign("a rare form of collection"));
        }
        [b'\\', base @ (b'd' | b'o' | b'x' | b'u' | b'U'), ..] => {
            match character_code(base.into(), &rest[2..]) {
                Some((code, len)) => {
                    (char::from_u32(code).ok_or(Stop::Foreign("a code that is no character"))?, 2 + len)
                }
                None => ('\\', 1),
            }
        }
        [b'\\', b'n', ..] => ('\n', 2),
        [b'\\', c, ..] if is_escape(rest) => (control_escape(c.into()).unwrap_or(c.into()), 2),
        _ => decode(rest),
    };
    *rest = &rest[len..];
    Ok(c)
}
