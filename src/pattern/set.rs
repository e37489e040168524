//! A set of characters, of which Neovim may have to name some.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use crate::error::Result;
use crate::host::Editor;
use crate::text::class::contains;
use crate::text::learned::Property;

/// The characters from 256 on whose property is at least this number.
pub type Learned = (Arc<Property>, u16);

/// What a class or a collection names. As in Vim, the character 10 stands for a NUL of the text.
#[derive(Debug, Clone)]
pub struct Members {
    pub listed: ClassUnicode,
    pub learned: Vec<Learned>,
}

impl Members {
    pub fn of(listed: ClassUnicode) -> Self {
        Self { listed, learned: Vec::new() }
    }

    pub fn add(&mut self, more: Self) {
        self.listed.union(&more.listed);
        self.learned.extend(more.learned);
    }
}

/// How a set was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Letter(char),
    LineBreak,
    Anything,
    /// `\d`, `\s`, `\x`, `\o`, or a collection that spells one of them.
    NarrowClass,
    Class,
    Collection,
}

impl Origin {
    /// How many bytes Neovim allows for it in a look-behind.
    pub fn most_bytes(self) -> usize {
        match self {
            Self::NarrowClass => 1,
            Self::Class => 3,
            _ => 21,
        }
    }
}

#[derive(Debug, Clone)]
pub struct CharSet {
    pub origin: Origin,
    /// For each byte of the text, whether it is an ASCII character of the set.
    ascii: [bool; 256],
    members: Members,
    is_negated: bool,
}

impl CharSet {
    pub fn new(origin: Origin, members: Members, is_negated: bool, line_break: bool) -> Self {
        let holds = |c: char| contains(&members.listed, c) != is_negated;
        let ascii = std::array::from_fn(|byte| match byte as u8 {
            0 => holds('\n'),
            b'\n' => line_break,
            byte => byte.is_ascii() && holds(byte.into()),
        });
        Self { origin, ascii, members, is_negated }
    }

    pub fn line_break() -> Self {
        Self::new(Origin::LineBreak, Members::of(ClassUnicode::empty()), false, true)
    }

    #[inline]
    pub fn holds_ascii(&self, byte: u8) -> bool {
        self.ascii[usize::from(byte)]
    }

    #[inline]
    pub fn holds(&self, c: char, editor: &dyn Editor) -> Result<bool> {
        if c.is_ascii() {
            return Ok(self.holds_ascii(c as u8));
        }
        let mut is_member = contains(&self.members.listed, c);
        for (property, least) in self.members.learned.iter().filter(|_| c > 'ÿ') {
            is_member = is_member || property.of(c, editor)? >= *least;
        }
        Ok(is_member != self.is_negated)
    }

    pub fn ascii_bytes(&self) -> impl Iterator<Item = u8> {
        (0..0x80).filter(|&byte| self.holds_ascii(byte))
    }

    /// The other characters, if they are listed one by one as the cases of a letter are.
    pub fn listed_beyond_ascii(&self) -> impl Iterator<Item = char> {
        let ranges = self.members.listed.iter();
        ranges.flat_map(|range| range.start().max('\u{80}')..=range.end())
    }

    pub fn letters(&self) -> impl Iterator<Item = char> {
        self.ascii_bytes().map(char::from).chain(self.listed_beyond_ascii())
    }

    /// What its other characters may start with. Neovim reads ASCII spelt in two bytes as ASCII.
    pub fn lead_bytes(&self) -> std::ops::RangeInclusive<u8> {
        if self.is_ascii() { 0xc0..=0xc1 } else { 0x80..=0xff }
    }

    /// Whether no character of `other`, which must have only ASCII ones, is in it.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        other.is_ascii() && !other.ascii_bytes().any(|byte| self.holds_ascii(byte))
    }

    pub fn is_ascii(&self) -> bool {
        !self.is_negated && self.members.learned.is_empty() && self.members.listed.is_ascii()
    }

    /// About how large it is, in ranges.
    pub fn weight(&self) -> usize {
        self.members.listed.ranges().len() + self.members.learned.len()
    }
}
