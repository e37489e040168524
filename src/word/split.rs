//! The one definition of a subword, shared by the motions, the case styles and `rename`.

use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;

use super::{Digits, Punctuation, USUAL_SEPARATORS, Words};
use crate::error::Result;
use crate::host::{Editor, Host};
use crate::pattern::{Pattern, Settings};
use crate::region::{self, Region};
use crate::text::Pos;
use crate::text::class::{Class, Tables, is_upper};
use crate::text::utf8::{cluster_len, decode};

/// How much text on either side decides what a character is. Longer runs of separators, number
/// literals and `whole` matches may be misread.
pub const CONTEXT_BYTES: usize = 256;

/// One cluster of a line.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub start: usize,
    pub end: usize,
    pub base: char,
    /// What a motion takes it for. Neovim may differ where `is_recast`.
    pub class: Class,
    pub is_recast: bool,
    /// It starts a subword right after another one.
    pub is_hump: bool,
    /// It separates two subwords, and counts as a blank.
    pub is_gap: bool,
}

impl Cell {
    /// A letter or digit of a word.
    pub fn is_core(&self) -> bool {
        self.class.is_word() && self.base.is_alphanumeric()
    }

    /// Part of an identifier.
    pub fn is_in_name(&self) -> bool {
        self.class.is_word() || self.is_gap
    }

    fn recast(&mut self, class: Class) {
        self.is_recast |= self.class != class;
        self.class = class;
    }
}

#[derive(Debug)]
pub struct Splitter {
    words: Words,
    separators: Vec<char>,
    /// A hyphen joins only in strings and comments.
    pub minus_subtracts: bool,
    tables: Tables,
    whole: Vec<Arc<Pattern>>,
}

impl Splitter {
    pub fn new(words: Words, settings: &Settings, editor: &dyn Editor) -> Result<Self> {
        let whole = words.whole.iter().map(|source| Pattern::new(source, Some(false), settings, editor));
        let whole = whole.collect::<Result<_>>().map_err(|error| error.within("words.whole"))?;
        Ok(Self {
            separators: words
                .separators
                .as_deref()
                .map_or(USUAL_SEPARATORS.as_bytes(), |own| own)
                .chars()
                .collect(),
            minus_subtracts: words.separators.is_none() && region::minus_subtracts(&settings.filetype),
            tables: settings.tables.clone(),
            whole,
            words,
        })
    }

    pub fn separators(&self) -> &[char] {
        &self.separators
    }

    /// Whether text beyond the nearest blanks can change how a word is split.
    pub fn looks_past_blanks(&self) -> bool {
        !self.whole.is_empty()
    }

    /// For text that is nowhere in the buffer.
    pub fn split(&self, line: &[u8], host: Host) -> Result<Vec<Cell>> {
        self.split_but_at(line, &[], host)
    }

    /// For a part of a line that starts at `start`.
    pub fn split_in_buffer(&self, line: &[u8], start: Pos, host: Host) -> Result<Vec<Cell>> {
        let cells = self.split(line, host)?;
        let hyphens = cells.iter().filter(|cell| self.minus_subtracts && cell.is_gap && cell.base == '-');
        let places: Vec<_> = hyphens.map(|cell| Pos::new(start.row, start.col + cell.start)).collect();
        let is_code = |(_, region): &(_, Option<Region>)| region.is_none_or(|region| region == Region::Code);
        let in_code = places.iter().zip(region::at(&places, host)?).filter(is_code);
        let minuses: Vec<_> = in_code.map(|(place, _)| place.col - start.col).collect();
        if minuses.is_empty() { Ok(cells) } else { self.split_but_at(line, &minuses, host) }
    }

    /// `minuses` are the offsets of hyphens that are no separators, in order.
    fn split_but_at(&self, line: &[u8], minuses: &[usize], host: Host) -> Result<Vec<Cell>> {
        let (mut cells, mut start) = (Vec::with_capacity(line.len()), 0);
        while start < line.len() {
            let (base, end) = (decode(&line[start..]).0, start + cluster_len(&line[start..]));
            // Vim holds a NUL as a line feed, which is no blank.
            let class =
                if base == '\n' { Class::PUNCTUATION } else { self.tables.class(base, host.editor)? };
            cells.push(Cell { start, end, base, class, is_recast: false, is_hump: false, is_gap: false });
            start = end;
        }
        if self.words.subwords {
            let mut atoms = literals(&cells, line);
            for pattern in &self.whole {
                let index_of = |offset| cells.partition_point(|cell| cell.end <= offset);
                let spans = pattern.spans_in(line, host)?.into_iter().filter(|span| !span.is_empty());
                atoms.extend(spans.map(|span| (index_of(span.start)..index_of(span.end - 1) + 1, true)));
            }
            self.mark_subwords(&mut cells, &atoms, minuses);
        }
        if self.words.punctuation == Punctuation::Skip {
            skip_punctuation(&mut cells);
        }
        Ok(cells)
    }

    /// `atoms` are runs of cells that are not split; those marked true are subwords of their own.
    fn mark_subwords(&self, cells: &mut [Cell], atoms: &[(Range<usize>, bool)], minuses: &[usize]) {
        let mut is_atom = vec![false; if atoms.is_empty() { 0 } else { cells.len() }];
        atoms.iter().for_each(|(atom, _)| is_atom[atom.clone()].fill(true));
        let is_separator = |cells: &[Cell], at: usize| {
            self.separators.contains(&cells[at].base)
                && is_atom.get(at) != Some(&true)
                && minuses.binary_search(&cells[at].start).is_err()
        };
        let mut at = 1;
        let mut name_has_hyphen = false;
        while at < cells.len() {
            let follows_core = cells[at - 1].is_core();
            name_has_hyphen &= follows_core || cells[at - 1].is_gap;
            let end = (at..cells.len()).find(|&at| !is_separator(cells, at)).unwrap_or(cells.len());
            if end == at {
                cells[at].is_hump = follows_core && cells[at].is_core() && self.is_hump(cells, at);
            } else if let Some(next) = cells.get(end).filter(|next| follows_core && next.is_core())
                && (next.base.is_alphabetic()
                    || cells[at..end]
                        .iter()
                        .all(|cell| cell.class.is_word() || (name_has_hyphen && cell.base == '-')))
            {
                for cell in &mut cells[at..end] {
                    cell.recast(Class::BLANK);
                    cell.is_gap = true;
                    name_has_hyphen |= cell.base == '-';
                }
            }
            at = end.max(at + 1);
        }
        for (atom, is_subword) in atoms {
            cells[atom.start + 1..atom.end].iter_mut().for_each(|cell| cell.is_hump = false);
            if *is_subword {
                cells[atom.clone()].iter_mut().for_each(|cell| cell.recast(Class::WORD));
                let inside = 1..cells.len();
                for edge in [atom.start, atom.end].into_iter().filter(|edge| inside.contains(edge)) {
                    let outside = if edge == atom.start { edge - 1 } else { edge };
                    cells[edge].is_hump = cells[outside].is_core();
                }
            }
        }
    }

    fn is_hump(&self, cells: &[Cell], at: usize) -> bool {
        let (before, here) = (cells[at - 1].base, cells[at].base);
        let small = |at: usize| {
            cells.get(at).filter(|cell| cell.is_core()).map(|cell| cell.base).filter(|c| c.is_lowercase())
        };
        if before.is_numeric() != here.is_numeric() && self.words.digits == Digits::Split {
            return true;
        }
        let small_before_digits =
            || (0..at).rfind(|&at| !cells[at].base.is_numeric()).and_then(small).is_some();
        let is_plural = small(at + 1) == Some('s') && small(at + 2).is_none();
        is_capital(here)
            && (before.is_lowercase()
                || (before.is_numeric() && (small(at + 1).is_some() || small_before_digits()))
                || (is_capital(before) && small(at + 1).is_some() && !is_plural))
    }
}

pub fn is_capital(c: char) -> bool {
    c.is_uppercase() || (!c.is_ascii() && !c.is_lowercase() && is_upper(c))
}

/// The number literals and hex colours among the cells.
fn literals(cells: &[Cell], line: &[u8]) -> Vec<(Range<usize>, bool)> {
    let is_part = |cell: &Cell| cell.is_core() || cell.base == '_';
    let (mut found, mut start) = (Vec::new(), 0);
    for run in cells.chunk_by(|a, b| is_part(a) && is_part(b)) {
        let token = &line[run[0].start..run[run.len() - 1].end];
        let follows_hash = start > 0 && cells[start - 1].base == '#';
        let is_colour =
            follows_hash && [3, 4, 6, 8].contains(&token.len()) && token.iter().all(u8::is_ascii_hexdigit);
        if run.len() > 1 && (is_colour || is_number(token)) {
            found.push((start..start + run.len(), false));
        }
        start += run.len();
    }
    found
}

fn is_number(token: &[u8]) -> bool {
    fn after(token: &[u8], is_digit: fn(&u8) -> bool) -> &[u8] {
        &token[token.iter().take_while(|byte| is_digit(byte) || **byte == b'_').count()..]
    }
    let suffix = match token {
        [b'0', b'x' | b'X', first, rest @ ..] if first.is_ascii_hexdigit() => {
            after(rest, u8::is_ascii_hexdigit)
        }
        [b'0', b'b' | b'B' | b'o' | b'O', b'0'..=b'7', rest @ ..] => after(rest, u8::is_ascii_digit),
        [b'0'..=b'9', rest @ ..] => match after(rest, u8::is_ascii_digit) {
            [b'e' | b'E', b'0'..=b'9', rest @ ..] => after(rest, u8::is_ascii_digit),
            rest => rest,
        },
        _ => return false,
    };
    match suffix {
        [b'u' | b'i' | b'f', width @ ..]
            if [&b"8"[..], b"16", b"32", b"64", b"128", b"size"].contains(&width) =>
        {
            true
        }
        _ => suffix.len() <= 3 && suffix.iter().all(|letter| b"uUlLfFn".contains(letter)),
    }
}

fn skip_punctuation(cells: &mut [Cell]) {
    let mut at = 0;
    while at < cells.len() {
        let end = (at..cells.len()).find(|&at| cells[at].class != Class::PUNCTUATION).unwrap_or(cells.len());
        let is_word = |at: usize| cells.get(at).is_some_and(|cell| cell.class.is_word());
        if is_word(end) || is_word(at.wrapping_sub(1)) {
            cells[at..end].iter_mut().for_each(|cell| cell.recast(Class::BLANK));
        }
        at = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Text;

    /// Checks texts in which `·` marks where a subword follows another.
    fn expect(words: Words, examples: &str) {
        let text = Text::from_bytes("");
        let host = Host::of(&text);
        let splitter = Splitter::new(words, &Settings::default(), host.editor).unwrap();
        for example in examples.split(' ') {
            let line = example.replace('·', "");
            let cells = splitter.split(line.as_bytes(), host).unwrap();
            let marked = cells.iter().enumerate().map(|(at, cell)| {
                let starts = cell.is_hump || (at > 0 && cells[at - 1].is_gap && !cell.is_gap);
                format!("{}{}", if starts { "·" } else { "" }, &line[cell.start..cell.end])
            });
            assert_eq!(marked.collect::<String>(), example);
        }
    }

    #[test]
    fn capitals_start_subwords() {
        expect(
            Words::default(),
            "get·X мой·Дом utf8·Decode HTML5·Parser HTTP·Server get·A·Value cafe\u{301}·Noir",
        );
    }

    #[test]
    fn a_capital_after_digits_needs_a_small_letter_beside_it() {
        expect(Words::default(), "K8S I18N M4A utf8·BOM HTML5·Parser K8S_·HOST");
    }

    #[test]
    fn a_hyphen_before_digits_joins_only_after_another() {
        expect(Words::default(), "last-·name-·1 a-·b-·1-·2 len-1 a_·b-1 a-·b(c-1");
    }

    #[test]
    fn a_lone_plural_stays_with_its_acronym() {
        expect(Words::default(), "get·URLs list·APIs·By·Name HTTP·Assert");
    }

    #[test]
    fn separators_count_only_between_letters_or_digits() {
        expect(Words::default(), "one_·two dry-·run a__·b __init__ _size len-1 x_·1 a-_·b");
    }

    #[test]
    fn literals_are_whole() {
        expect(Words::default(), "0xdeadBEEF #A1b2C3 1_000_000 1E5 100UL 2nd·Place A1b2·C3");
    }

    #[test]
    fn digits_join_or_split() {
        expect(Words::default(), "i18n base64url");
        expect(Words { digits: Digits::Split, ..Words::default() }, "i·18·n utf·8·Decode 0xff00 10·px");
    }

    #[test]
    fn whole_patterns_are_one_subword() {
        let words = Words { whole: vec!["IPv[46]".into(), "x_y".into()], ..Words::default() };
        expect(words, "IPv6·Addr my·IPv4·s a_·x_y");
    }
}
