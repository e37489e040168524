//! Classes and cases of characters, as Neovim has them.

use std::sync::LazyLock;

use regex_syntax::hir::{Class as HirClass, ClassUnicode, ClassUnicodeRange, HirKind};

use super::learned::WORD_CLASS;
use crate::editor::Editor;
use crate::error::Result;
pub use crate::protocol::settings::Tables;

/// A word is a run of one class. Neovim's `charclass()` gives the same numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Class(pub u16);

impl Class {
    pub const BLANK: Self = Self(0);
    pub const PUNCTUATION: Self = Self(1);
    pub const WORD: Self = Self(2);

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

impl Tables {
    fn holds(&self, table: Table, c: char) -> bool {
        self.0.get(c as usize).is_some_and(|bits| bits & table as u8 != 0)
    }

    #[inline]
    pub fn class(&self, c: char, editor: &dyn Editor) -> Result<Class> {
        if c <= 'ÿ' { Ok(self.latin_class(c)) } else { WORD_CLASS.of(c, editor).map(Class) }
    }

    /// For a character below 256.
    #[inline]
    pub fn latin_class(&self, c: char) -> Class {
        match c {
            ' ' | '\t' | '\n' | '\u{a0}' => Class::BLANK,
            _ if self.holds(Table::Keyword, c) => Class::WORD,
            _ => Class::PUNCTUATION,
        }
    }

    #[inline]
    pub fn is_ascii_word(&self, byte: u8) -> bool {
        byte.is_ascii() && self.latin_class(byte.into()) == Class::WORD
    }

    /// The characters below 256 of `\k`, `\i`, `\f` or `\p`.
    pub fn set(&self, table: Table) -> ClassUnicode {
        set_of(('\u{1}'..='ÿ').filter(|&c| self.holds(table, c)).map(|c| (c, c)))
    }
}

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

/// The set with the other cases of its letters. Neovim gives none to a letter such as `ß`, whose
/// case folds to more than one.
pub fn in_any_case(set: &ClassUnicode) -> ClassUnicode {
    static UNFOLDED: LazyLock<ClassUnicode> = LazyLock::new(|| {
        let letters = ('ß'..='ῼ').chain('ﬀ'..='ﬗ').filter(|&c| to_lower(c).to_uppercase().len() > 1);
        set_of(letters.map(|c| (c, c)))
    });
    let mut folded = set.clone();
    if !set.is_ascii() {
        folded.difference(&UNFOLDED);
    }
    folded.case_fold_simple();
    folded.union(set);
    folded
}

pub fn is_same_letter(a: char, b: char) -> bool {
    match a.is_ascii() && b.is_ascii() {
        true => a.eq_ignore_ascii_case(&b),
        false => a == b || contains(&in_any_case(&set_of([(a, a)])), b),
    }
}
