//! Case styles: how the subwords of a name are written and joined.

use super::split::{Cell, is_capital};
use crate::text::class::{is_combining, to_lower};
use crate::text::utf8::push_char;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Lower,
    Title,
    Upper,
}

impl Case {
    /// A lone capital counts as `Title`.
    pub fn of(subword: &[u8]) -> Self {
        let text = String::from_utf8_lossy(subword);
        let mut letters = text.chars().filter(|&c| is_capital(c) || c.is_lowercase()).map(is_capital);
        match (letters.next(), letters.next()) {
            (Some(true), Some(true)) => Self::Upper,
            (Some(true), _) => Self::Title,
            _ => Self::Lower,
        }
    }

    /// Bytes that are not UTF-8 stay as they are, and no combining mark is added.
    pub fn write(self, text: &[u8], out: &mut Vec<u8>) {
        for (index, chunk) in text.utf8_chunks().enumerate() {
            let valid = chunk.valid();
            match (self, valid.chars().next()) {
                (Self::Upper, _) => valid.chars().flat_map(capitals).for_each(|c| push_char(out, c)),
                (Self::Title, Some(first)) if index == 0 => {
                    // `ß` and ligatures have several capitals.
                    for (index, c) in capitals(first).enumerate() {
                        push_char(out, if index == 0 { c } else { to_lower(c) });
                    }
                    out.extend(lowered(valid).bytes().skip(to_lower(first).len_utf8()));
                }
                _ => out.extend(lowered(valid).bytes()),
            }
            out.extend_from_slice(chunk.invalid());
        }
    }

    pub fn written(self, text: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(text, &mut out);
        out
    }
}

fn capitals(c: char) -> impl Iterator<Item = char> {
    let c = match c {
        'ΐ' => 'ϊ',
        'ΰ' => 'ϋ',
        _ => c,
    };
    c.to_uppercase().enumerate().filter(|&(index, c)| index == 0 || !is_combining(c)).map(|(_, c)| c)
}

/// The whole at once, since a sigma's form depends on its neighbours.
fn lowered(text: &str) -> String {
    text.replace('İ', "I").to_lowercase()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style<'a> {
    pub first: Case,
    pub rest: Case,
    pub separator: &'a [u8],
}

impl Style<'_> {
    pub const SNAKE: Self = Self { first: Case::Lower, rest: Case::Lower, separator: b"_" };
    pub const CAMEL: Self = Self { first: Case::Lower, rest: Case::Title, separator: b"" };
    pub const PASCAL: Self = Self { first: Case::Title, rest: Case::Title, separator: b"" };
    pub const CONSTANT: Self = Self { first: Case::Upper, rest: Case::Upper, separator: b"_" };
    pub const KEBAB: Self = Self { first: Case::Lower, rest: Case::Lower, separator: b"-" };
    pub const TITLE: Self = Self { first: Case::Title, rest: Case::Title, separator: b" " };
    pub const WORDS: Self = Self { first: Case::Lower, rest: Case::Lower, separator: b" " };
    pub const DOT: Self = Self { first: Case::Lower, rest: Case::Lower, separator: b"." };

    /// Restyles every name among the pieces and keeps what stands around them, such as `__`.
    pub fn write(&self, pieces: &[Piece], out: &mut Vec<u8>) {
        for piece in pieces {
            match (piece.is_subword, piece.joint) {
                (false, _) => out.extend_from_slice(piece.text),
                (true, None) => self.first.write(piece.text, out),
                (true, Some(_)) => {
                    out.extend_from_slice(self.separator);
                    self.rest.write(piece.text, out);
                }
            }
        }
    }

    pub fn written(&self, pieces: &[Piece]) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(pieces, &mut out);
        out
    }
}

/// The letters and digits of a subword, or one other character.
#[derive(Debug, Clone, Copy)]
pub struct Piece<'a> {
    pub start: usize,
    pub text: &'a [u8],
    pub is_subword: bool,
    /// What joins it to the subword before it in the same name: separators, or nothing at a hump.
    pub joint: Option<&'a [u8]>,
}

impl Piece<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub fn pieces<'a>(line: &'a [u8], cells: &[Cell]) -> Vec<Piece<'a>> {
    let is_inside = |cell: &Cell| cell.is_core() || (cell.is_recast && cell.class.is_word());
    let mut pieces: Vec<Piece> = Vec::new();
    for run in cells.chunk_by(|a, b| is_inside(a) && is_inside(b) && a.class == b.class && !b.is_hump) {
        let (first, end) = (&run[0], run[run.len() - 1].end);
        if !first.is_gap {
            let before = pieces.last().filter(|before| before.is_subword && is_inside(first));
            let joint = before
                .map(|before| &line[before.end()..first.start])
                .filter(|joint| first.is_hump || !joint.is_empty());
            pieces.push(Piece {
                start: first.start,
                text: &line[first.start..end],
                is_subword: is_inside(first),
                joint,
            });
        }
    }
    pieces
}

/// The same pieces with the names made one where only blanks, dots or `_` stand between them.
pub fn joined<'a>(line: &'a [u8], pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
    let mut joined: Vec<Piece> = Vec::new();
    let mut last_subword = None;
    for &(mut piece) in pieces {
        if piece.is_subword {
            let between = last_subword.map(|index: usize| (index, &line[joined[index].end()..piece.start]));
            if let Some((index, between)) = between.filter(|(_, between)| is_joint(between)) {
                joined.truncate(index + 1);
                piece.joint = Some(between);
            }
            last_subword = Some(joined.len());
        }
        joined.push(piece);
    }
    joined
}

fn is_joint(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|byte| b" \t._".contains(byte))
}
