//! Neovim's classes and cases of characters. Tests compare them with a running Neovim.

use std::sync::LazyLock;

use bstr::BString;
use regex_syntax::hir::{Class as HirClass, ClassUnicode, ClassUnicodeRange, HirKind};
use serde::Deserialize;

/// A word is a run of one class. Neovim's `charclass()` gives the same numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Class(pub u16);

impl Class {
    pub const BLANK: Self = Self(0);
    pub const PUNCTUATION: Self = Self(1);
    pub const WORD: Self = Self(2);
    pub const EMOJI: Self = Self(3);

    pub fn is_word(self) -> bool {
        self.0 >= Self::WORD.0
    }
}

/// The options that classify the characters below 256.
#[derive(Debug, Clone, Copy)]
pub enum Table {
    Keyword = 1,
    Identifier = 2,
    FileName = 4,
    Printable = 8,
}

/// For each character below 256, a byte with a bit for each [`Table`] that holds it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Tables(BString);

impl Default for Tables {
    /// Letters, digits and `_` are in every table.
    fn default() -> Self {
        let holds = |c: char| c.is_ascii_alphanumeric() || c == '_' || c >= 'À';
        Self(('\0'..='ÿ').map(|c| if holds(c) { 15 } else { 0 }).collect::<Vec<u8>>().into())
    }
}

impl Tables {
    fn holds(&self, table: Table, c: char) -> bool {
        self.0.get(c as usize).is_some_and(|bits| bits & table as u8 != 0)
    }

    #[inline]
    pub fn class(&self, c: char) -> Class {
        match c {
            ' ' | '\t' | '\n' | '\u{a0}' => Class::BLANK,
            ..='ÿ' if self.holds(Table::Keyword, c) => Class::WORD,
            ..='ÿ' => Class::PUNCTUATION,
            _ if contains(&EMOJI, c) => Class::EMOJI,
            _ => Class(WIDE_CLASSES[WIDE_CLASSES.partition_point(|&(first, _)| first <= c as u32) - 1].1),
        }
    }

    /// Every character of `\k`, `\i`, `\f` or `\p`.
    pub fn set(&self, table: Table) -> ClassUnicode {
        let mut set = match table {
            Table::Identifier => ClassUnicode::empty(),
            Table::FileName => set_of([('Ā', char::MAX)]),
            Table::Printable => named_set(
                r"[^\x00-\xff\u070f\u180b-\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb\ufffe\uffff]",
            ),
            Table::Keyword => {
                let ends = WIDE_CLASSES.iter().skip(1).map(|&(first, _)| first - 1).chain([char::MAX as u32]);
                let words = WIDE_CLASSES.iter().zip(ends).filter(|((_, class), _)| Class(*class).is_word());
                let mut set = set_of(
                    words.filter_map(|(&(first, _), last)| char::from_u32(first).zip(char::from_u32(last))),
                );
                set.union(&EMOJI);
                set.difference(&set_of([('\0', 'ÿ')]));
                set
            }
        };
        set.union(&set_of(('\u{1}'..='ÿ').filter(|&c| self.holds(table, c)).map(|c| (c, c))));
        set
    }
}

/// Each class lasts from its code point to the next entry. A script with a class of its own is
/// numbered by its first code point.
#[rustfmt::skip]
const WIDE_CLASSES: [(u32, u16); 118] = [
    (0x100, 2), (0x37E, 1), (0x37F, 2), (0x387, 1), (0x388, 2), (0x55A, 1), (0x560, 2), (0x589, 1),
    (0x58A, 2), (0x5BE, 1), (0x5BF, 2), (0x5C0, 1), (0x5C1, 2), (0x5C3, 1), (0x5C4, 2), (0x5F3, 1),
    (0x5F5, 2), (0x60C, 1), (0x60D, 2), (0x61B, 1), (0x61C, 2), (0x61F, 1), (0x620, 2), (0x66A, 1),
    (0x66E, 2), (0x6D4, 1), (0x6D5, 2), (0x700, 1), (0x70E, 2), (0x964, 1), (0x966, 2), (0x970, 1),
    (0x971, 2), (0xDF4, 1), (0xDF5, 2), (0xE4F, 1), (0xE50, 2), (0xE5A, 1), (0xE5C, 2), (0xF04, 1),
    (0xF13, 2), (0xF3A, 1), (0xF3E, 2), (0xF85, 1), (0xF86, 2), (0x104A, 1), (0x1050, 2), (0x10FB, 1),
    (0x10FC, 2), (0x1361, 1), (0x1369, 2), (0x166D, 1), (0x166F, 2), (0x1680, 0), (0x1681, 2), (0x169B, 1),
    (0x169D, 2), (0x16EB, 1), (0x16EE, 2), (0x1735, 1), (0x1737, 2), (0x17D4, 1), (0x17DD, 2), (0x1800, 1),
    (0x180B, 2), (0x2000, 0), (0x200C, 1), (0x2028, 0), (0x202A, 1), (0x202F, 0), (0x2030, 1), (0x205F, 0),
    (0x2060, 1), (0x2800, 0x2800), (0x2900, 1), (0x2999, 2), (0x29D8, 1), (0x29DC, 2), (0x29FC, 1),
    (0x29FE, 2), (0x2E00, 1), (0x2E80, 2), (0x3000, 0), (0x3001, 1), (0x3021, 2), (0x3040, 0x3040),
    (0x30A0, 0x30A0), (0x3100, 2), (0x3300, 0x4E00), (0xA000, 2), (0xAC00, 0xAC00), (0xD7A4, 2),
    (0xF900, 0x4E00), (0xFB00, 2), (0xFD3E, 1), (0xFD40, 2), (0xFE30, 1), (0xFE6C, 2), (0xFF00, 1),
    (0xFF10, 2), (0xFF1A, 1), (0xFF21, 2), (0xFF3B, 1), (0xFF41, 2), (0xFF5B, 1), (0xFF66, 2), (0x1D000, 1),
    (0x1D250, 2), (0x1D400, 1), (0x1D800, 2), (0x1F02C, 1), (0x1FA54, 2), (0x20000, 0x4E00), (0x2A6E0, 2),
    (0x2A700, 0x4E00), (0x2B820, 2), (0x2F800, 0x4E00), (0x2FA20, 2),
];

static EMOJI: LazyLock<ClassUnicode> =
    LazyLock::new(|| named_set(r"[\p{Extended_Pictographic}\p{Regional_Indicator}&&\p{Assigned}]"));
static MARKS: LazyLock<ClassUnicode> = LazyLock::new(|| named_set(r"[\p{Mn}\p{Me}]"));

/// Whether no match may end just before this character.
pub fn is_combining(c: char) -> bool {
    c >= '\u{300}' && contains(&MARKS, c)
}

pub fn set_of(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

/// The characters of a class in the `regex` crate's notation.
pub fn named_set(notation: &str) -> ClassUnicode {
    match regex_syntax::parse(notation).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(HirClass::Unicode(set))) => set,
        _ => ClassUnicode::empty(),
    }
}

#[inline]
pub fn contains(set: &ClassUnicode, c: char) -> bool {
    let ranges = set.ranges();
    ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
}

/// One character for one, as `toupper()` maps.
pub fn to_upper(c: char) -> char {
    let shifted = |by: u32| char::from_u32(c as u32 + by).unwrap_or(c);
    match c {
        'ß' => 'ẞ',
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => shifted(8),
        'ᾳ' | 'ῃ' | 'ῳ' => shifted(9),
        _ => only(c.to_uppercase()).unwrap_or(c),
    }
}

/// One character for one, as `tolower()` maps.
pub fn to_lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if chars.len() == 1 { chars.next() } else { None }
}

pub fn is_upper(c: char) -> bool {
    to_lower(c) != c
}

pub fn is_lower(c: char) -> bool {
    to_upper(c) != c
}
