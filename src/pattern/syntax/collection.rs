//! `[…]` and the classes such as `\d`.

use std::collections::BTreeSet;

use regex_syntax::hir::ClassUnicode;

use super::lex::{character_code, control_escape};
use crate::error::Result;
use crate::host::Editor;
use crate::pattern::set::{Members, Origin};
use crate::pattern::tree::Cluster;
use crate::text::class::{Class, Table, Tables, in_any_case, named_set, set_of};
use crate::text::learned::{Property, WORD_CLASS};
use crate::text::utf8::{cluster_len, code_points, decode};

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

/// The characters of an option's table, and those from 256 on that Neovim counts with them.
fn of_table(table: Table, tables: &Tables) -> Members {
    let mut members = Members::of(tables.set(table));
    match table {
        Table::Identifier => {}
        Table::FileName => members.listed.union(&set_of([('Ā', char::MAX)])),
        Table::Keyword => members.learned.push((WORD_CLASS.clone(), Class::WORD.0)),
        Table::Printable => members.learned.push((Property::of_atom("\\p"), 1)),
    }
    members
}

/// The characters that Neovim matches with an atom.
fn of_atom(atom: &str, editor: &dyn Editor) -> Result<Members> {
    let (property, mut first_page) = (Property::of_atom(atom), Vec::new());
    for c in '\u{1}'..='ÿ' {
        first_page.extend((property.of(c, editor)? == 1).then_some((c, c)));
    }
    Ok(Members { listed: set_of(first_page), learned: vec![(property, 1)] })
}

/// The set of `\d`, `\S`, `\k` and their like, or of `.`, and whether it is negated.
pub fn class(letter: char, tables: &Tables) -> Option<(Members, bool)> {
    let is_capital = letter.is_ascii_uppercase();
    let listed = |notation| Some((Members::of(named_set(notation)), is_capital));
    let by_option = |table| {
        let mut members = of_table(table, tables);
        if is_capital {
            members.listed.difference(&set_of([('0', '9')]));
        }
        Some((members, false))
    };
    match letter.to_ascii_lowercase() {
        'k' => by_option(Table::Keyword),
        'i' => by_option(Table::Identifier),
        'f' => by_option(Table::FileName),
        'p' => by_option(Table::Printable),
        '.' => Some((Members::of(set_of([('\0', char::MAX)])), false)),
        's' => listed(r"[ \t]"),
        'd' => listed("[0-9]"),
        'x' => listed("[0-9A-Fa-f]"),
        'o' => listed("[0-7]"),
        'w' => listed("[0-9A-Za-z_]"),
        'h' => listed("[A-Za-z_]"),
        'a' => listed("[A-Za-z]"),
        'l' => listed("[a-z]"),
        'u' => listed("[A-Z]"),
        _ => None,
    }
}

fn named_class(name: &str, tables: &Tables, editor: &dyn Editor) -> Result<Members> {
    let only = |c| Members::of(set_of([(c, c)]));
    Ok(match name {
        "lower" | "upper" => of_atom(&format!("\\C[[:{name}:]]"), editor)?,
        "print" => of_table(Table::Printable, tables),
        "ident" => of_table(Table::Identifier, tables),
        "keyword" => of_table(Table::Keyword, tables),
        "fname" => of_table(Table::FileName, tables),
        "tab" => only('\t'),
        "return" => only('\r'),
        "backspace" => only('\x08'),
        "escape" => only('\x1b'),
        ascii => Members::of(named_set(&format!("[[:{ascii}:]]"))),
    })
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

#[derive(Debug)]
pub struct Collection {
    pub origin: Origin,
    pub members: Members,
    /// Members that were written with combining marks.
    pub clusters: Vec<Cluster>,
    pub is_negated: bool,
    pub line_break: bool,
}

/// How a collection is read.
#[derive(Debug, Clone, Copy)]
pub struct Rules<'a> {
    pub tables: &'a Tables,
    pub ignore_case: bool,
    /// 'cpoptions' has `l`, so `\t` and its like are two characters.
    pub is_literal: bool,
}

/// Reads what stands between the brackets. `last_marks` are those on the closing one. The inner error says
/// what is wrong with it.
pub fn parse(
    source: &[u8],
    last_marks: &[u8],
    rules: Rules,
    editor: &dyn Editor,
) -> Result<Result<Collection, &'static str>> {
    let mut rest = source.strip_prefix(b"^").unwrap_or(source);
    let is_negated = rest.len() < source.len();
    let (mut ranges, mut clusters, mut line_break) = (Vec::new(), Vec::new(), false);
    let mut classes = Members::of(ClassUnicode::empty());
    // The character that a `-` would start a range from, and whether one has.
    let (mut previous, mut is_range) = (None, false);
    while !rest.is_empty() {
        let start = previous.take();
        if let Some(name) = class_name(rest) {
            classes.add(named_class(name, rules.tables, editor)?);
            rest = &rest[name.len() + 4..];
        } else if let (Some(len), b"[=") = (element_len(rest), &rest[..rest.len().min(2)]) {
            let case = if rules.ignore_case { 'c' } else { 'C' };
            classes.add(of_atom(&format!("\\{case}[[={}=]]", decode(&rest[2..]).0), editor)?);
            rest = &rest[len..];
        } else if rest[0] == b'-' && start.is_some() && rest.len() > 1 && !is_range {
            (previous, is_range, rest) = (start, true, &rest[1..]);
        } else if rest.starts_with(b"\\n") && rest.get(2) != Some(&b'-') && !is_range {
            (line_break, rest) = (true, &rest[2..]);
        } else {
            let (code, marks) = member(&mut rest, last_marks, rules.is_literal);
            match start.filter(|_| std::mem::take(&mut is_range)) {
                _ if code >= i32::MAX as u32 => return Ok(Err("the character's number is too large")),
                Some(first) if code < first => return Ok(Err("the range is reversed")),
                Some(first) => ranges.push((first, code)),
                None if marks.is_empty() => {
                    ranges.push(if code == 0 { (10, 10) } else { (code, code) });
                    previous = Some(code);
                }
                None => clusters.push(Cluster { base: char::from_u32(code), marks }),
            }
        }
    }
    // Neovim reads a last `-` as itself, also where it has just ended a range.
    if source.ends_with(b"-") {
        ranges.push((u32::from(b'-'), u32::from(b'-')));
    }
    let listed = set_of(ranges.into_iter().flat_map(characters));
    let mut in_any_case = if rules.ignore_case { in_any_case(&listed) } else { listed.clone() };
    let origin = origin_of(source);
    // A class holds no Kelvin sign or long s.
    if origin != Origin::Collection {
        in_any_case.intersect(&set_of([('\0', '\x7f')]));
    }
    classes.add(Members::of(in_any_case));
    Ok(Ok(Collection {
        origin,
        members: classes,
        clusters,
        is_negated,
        line_break: line_break && !is_negated,
    }))
}

/// Neovim takes `[a-z]` and its like for the classes that they spell.
fn origin_of(source: &[u8]) -> Origin {
    const PARTS: [&str; 8] = ["0-7", "0-9", "A-F", "A-Z", "_", "a-f", "a-z", "\\n"];
    let mut rest = source.strip_prefix(b"^").unwrap_or(source);
    let (is_negated, mut parts) = (rest.len() < source.len(), BTreeSet::new());
    while let Some(part) = PARTS.into_iter().find(|part| rest.starts_with(part.as_bytes())) {
        parts.extend((part != "\\n").then_some(part));
        rest = &rest[part.len()..];
    }
    match parts.into_iter().collect::<String>().as_str() {
        _ if !rest.is_empty() => Origin::Collection,
        "0-7" | "0-9" | "0-9A-Fa-f" if !is_negated => Origin::NarrowClass,
        "0-7" | "0-9" | "0-9A-Fa-f" | "0-9A-Z_a-z" | "A-Z_a-z" | "A-Za-z" | "A-Z" | "a-z" => Origin::Class,
        _ => Origin::Collection,
    }
}

/// The characters of a range of codes. As in `decode`, `char::MAX` stands for codes that are none.
fn characters((first, last): (u32, u32)) -> impl Iterator<Item = (char, char)> {
    let parts = [('\0', '\u{d7ff}'), ('\u{e000}', char::MAX)].into_iter().filter_map(move |(low, high)| {
        let (first, last) = (first.max(low.into()), last.min(high.into()));
        char::from_u32(first).zip(char::from_u32(last)).filter(|_| first <= last)
    });
    let has_others = (first <= 0xdfff && last >= 0xd800) || last > char::MAX.into();
    parts.chain(has_others.then_some((char::MAX, char::MAX)))
}

/// Takes one member, and gives its code and its combining marks.
fn member(rest: &mut &[u8], last_marks: &[u8], is_literal: bool) -> (u32, Vec<char>) {
    let mut marks = Vec::new();
    let (code, len) = match **rest {
        // After `[.a.]` Neovim drops a character, and takes its marks for the member's.
        _ if element_len(rest).is_some() => {
            let len = element_len(rest).unwrap_or(1);
            let dropped = &rest[len..len + cluster_len(&rest[len..])];
            marks.extend(
                code_points(dropped).skip(1).chain(code_points(last_marks).filter(|_| dropped.is_empty())),
            );
            (decode(&rest[2..]).0.into(), len + dropped.len())
        }
        [b'\\', b'n', ..] => (10, 2),
        [b'\\', c @ (b']' | b'^' | b'-' | b'\\'), ..] => (c.into(), 2),
        [b'\\', c, ..] if is_escape(rest) && !is_literal => match character_code(c.into(), &rest[2..]) {
            Some((code, len)) => (code, 2 + len),
            None => control_escape(c.into()).map_or((b'\\'.into(), 1), |c| (c.into(), 2)),
        },
        _ => {
            let len = cluster_len(rest);
            marks.extend(code_points(&rest[..len]).skip(1));
            (decode(rest).0.into(), len)
        }
    };
    *rest = &rest[len..];
    (code, marks)
}
