//! A set of characters, of which Neovim may have to name some.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use crate::error::Result;
use crate::host::Host;
use crate::text::class::{contains, set_of};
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

#[derive(Debug, Clone)]
pub struct CharSet {
    /// A bit for each ASCII character of the text.
    ascii: u128,
    members: Members,
    is_negated: bool,
}

const LINE_BREAK: u128 = 1 << b'\n';

impl CharSet {
    pub fn new(members: Members, is_negated: bool, line_break: bool) -> Self {
        let holds = |c: char| contains(&members.listed, c) != is_negated;
        let mut ascii =
            (1..128).filter(|&code| holds(code.into())).fold(0, |bits, code: u8| bits | 1 << code);
        ascii = ascii & !LINE_BREAK | u128::from(holds('\n'));
        if line_break {
            ascii |= LINE_BREAK;
        }
        Self { ascii, members, is_negated }
    }

    pub fn line_break() -> Self {
        Self::new(Members::of(ClassUnicode::empty()), false, true)
    }

    #[inline]
    pub fn holds_ascii(&self, byte: u8) -> bool {
        byte < 0x80 && self.ascii >> byte & 1 == 1
    }

    #[inline]
    pub fn holds(&self, c: char, host: &mut dyn Host) -> Result<bool> {
        if c.is_ascii() {
            return Ok(self.holds_ascii(c as u8));
        }
        let mut is_member = contains(&self.members.listed, c);
        for (property, least) in self.members.learned.iter().filter(|_| c > 'ÿ') {
            is_member = is_member || property.of(c, host)? >= *least;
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
        let is_ascii = !self.is_negated && self.members.learned.is_empty() && self.members.listed.is_ascii();
        if is_ascii { 0xc0..=0xc1 } else { 0x80..=0xff }
    }

    /// Whether it is `.` or `\_.`.
    pub fn is_anything(&self) -> bool {
        self.ascii | LINE_BREAK == u128::MAX
            && !self.is_negated
            && self.members.listed == set_of([('\0', char::MAX)])
    }

    /// About how large it is, in ranges.
    pub fn weight(&self) -> usize {
        self.members.listed.ranges().len() + self.members.learned.len()
    }
}
