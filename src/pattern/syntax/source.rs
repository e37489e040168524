//! Patterns as text: where one ends in a command, and how one is written inside another.

use bstr::BString;

use super::collection::closing_bracket;
use super::lex::Token::{End, Special};
use super::lex::{Lexer, Magic};
use crate::error::Result;
use crate::limit;
use crate::pattern::{Flavor, Settings};
use crate::text::class::is_upper;
use crate::text::utf8::{cluster_len, decode};

/// The pattern without its `\R`, if it is in Rust's syntax.
pub fn in_rust_syntax(source: &[u8], default: Flavor) -> Option<&[u8]> {
    match source {
        [b'\\', b'R', rest @ ..] => Some(rest),
        [b'\\', b'v' | b'm' | b'M' | b'V', ..] => None,
        _ => (default == Flavor::Rust).then_some(source),
    }
}

/// The pattern that `input` starts with, and what follows its closing delimiter, if it has one.
pub fn until_delimiter<'a>(
    input: &'a [u8],
    delimiter: u8,
    settings: &Settings,
) -> (Vec<u8>, Option<&'a [u8]>) {
    let is_rust = in_rust_syntax(input, settings.regex).is_some();
    let (mut pattern, mut rest) = (Vec::new(), input);
    let mut is_magic = is_rust || settings.magic;
    loop {
        let len = match rest {
            [] => return (pattern, None),
            [first, more @ ..] if *first == delimiter => return (pattern, Some(more)),
            // Between question marks `\?` is a plain one.
            [b'\\', b'?', more @ ..] if delimiter == b'?' && !is_rust => {
                pattern.push(b'?');
                rest = more;
                continue;
            }
            [b'[', inside @ ..] if is_rust => rust_class_len(inside).map_or(rest.len(), |len| len + 1),
            [b'[', inside @ ..] if is_magic => closing_bracket(inside).map_or(rest.len(), |at| at + 2),
            // Neovim takes the bracket for a member here, so a `]` after it closes.
            [b'\\', b'[', ..] if !is_magic => closing_bracket(&rest[1..]).map_or(rest.len(), |at| at + 2),
            [b'\\', escaped, ..] => {
                is_magic = is_rust || *escaped == b'v' || (is_magic && *escaped != b'V');
                1 + cluster_len(&rest[1..])
            }
            _ => cluster_len(rest),
        };
        pattern.extend_from_slice(&rest[..len]);
        rest = &rest[len..];
    }
}

/// How long a class of Rust's syntax is with its `]`, given what follows its `[`. Classes nest.
fn rust_class_len(source: &[u8]) -> Option<usize> {
    let leading = |rest: &[u8]| if rest.starts_with(b"^]") { 2 } else { usize::from(rest.starts_with(b"]")) };
    let (mut at, mut depth) = (leading(source), 1);
    while depth > 0 {
        let byte = *source.get(at)?;
        at += 1;
        match byte {
            b'\\' => at += 1,
            b'[' => (at, depth) = (at + leading(&source[at..]), depth + 1),
            b']' => depth -= 1,
            _ => {}
        }
    }
    Some(at)
}

/// Whether 'smartcase' sees a capital in the pattern.
pub fn has_capital(source: &[u8], magic: Magic) -> bool {
    let (mut is_very_magic, mut rest) = (magic == Magic::Very, source);
    while let Some(at) = memchr::memchr2(b'\\', b'[', rest) {
        rest = match &rest[at..] {
            [b'\\', escaped, more @ ..] => {
                is_very_magic = *escaped == b'v' || (is_very_magic && *escaped != b'V');
                more
            }
            [b'[', more @ ..] => closing_bracket(more).map_or(&[], |at| &more[at..]),
            _ => &[],
        };
    }
    rest = source;
    while !rest.is_empty() {
        let len = match rest {
            [b'\\', b'_' | b'%', _, ..] if !is_very_magic => 3,
            [b'\\', _, ..] if !is_very_magic => 2,
            [b'_' | b'%', _, ..] if is_very_magic => 2,
            _ if is_upper(decode(rest).0) => return true,
            _ => cluster_len(rest),
        };
        rest = &rest[len..];
    }
    false
}

/// A Vim pattern that matches just this text.
pub fn of_literal(text: &[u8]) -> Vec<u8> {
    let mut pattern = b"\\V".to_vec();
    for &byte in text {
        pattern.extend((byte == b'\\').then_some(b'\\'));
        pattern.push(byte);
    }
    pattern
}

/// The choice of an engine, which must stay in front, and the rest.
pub fn split_engine(source: &[u8]) -> (&[u8], &[u8]) {
    source.split_at(if source.starts_with(b"\\%#=") { source.len().min(5) } else { 0 })
}

/// The same pattern for a Vim that has 'magic' on, and another idea of `~` than `tilde`.
pub fn for_vim(source: &[u8], magic: Magic, tilde: Option<&BString>) -> Result<Vec<u8>> {
    let (engine, source) = split_engine(source);
    let (mut lexer, mut pattern) = (Lexer::new(source, magic), engine.to_vec());
    pattern.extend((magic == Magic::No).then_some(b"\\M").into_iter().flatten());
    loop {
        let (start, token) = (lexer.at, lexer.next());
        match (token, tilde) {
            (End, _) => return Ok(pattern),
            (Special('~'), Some(text)) => {
                let close: &[u8] = if lexer.magic == Magic::Very { b")" } else { b"\\)" };
                pattern
                    .extend([b"\\m\\%(", of_literal(text).as_slice(), lexer.magic.switch(), close].concat());
                limit::PATTERN.check(pattern.len())?;
                continue;
            }
            (Special(letter @ ('m' | 'M' | 'v' | 'V')), _) => {
                lexer.magic = Magic::switched_by(letter as u8).unwrap_or(magic)
            }
            (Special('['), _) => lexer.at += closing_bracket(lexer.rest()).map_or(0, |len| len + 1),
            (Special('_'), _) if lexer.rest().starts_with(b"[") => {
                lexer.at += closing_bracket(&lexer.rest()[1..]).map_or(0, |len| len + 2)
            }
            _ => {}
        }
        pattern.extend_from_slice(&source[start..lexer.at]);
    }
}

/// The pattern as one atom that leaves magic on.
pub fn grouped(source: &[u8]) -> Vec<u8> {
    [b"\\%(", with_paired_backslashes(source).as_slice(), b"\\m\\)"].concat()
}

/// A lone backslash at the end stands for itself, and must not escape what is added after it.
pub fn with_paired_backslashes(source: &[u8]) -> Vec<u8> {
    let backslashes = source.iter().rev().take_while(|&&byte| byte == b'\\').count();
    [source, &b"\\"[..backslashes % 2]].concat()
}
