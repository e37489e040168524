//! A name in every case style, as things to replace.

use std::ops::Range;

use bstr::ByteSlice;
use regex::bytes::{Regex, RegexBuilder};

use super::Targets;
use super::alternatives::expand;
use super::imitation::Imitation;
use crate::error::{Error, Result};
use crate::host::Host;
use crate::limit;
use crate::text::edit::Edits;
use crate::text::{Locator, Pos, Text, is_blank};
use crate::word::like;
use crate::word::split::{CONTEXT_BYTES, Cell, Splitter, is_capital};
use crate::word::style::{Case, Piece, Style, pieces};

/// Enough to pass over nearly all that is not the name.
const PIECES_TO_LOOK_FOR: usize = 3;

#[derive(Debug, Clone)]
struct Name {
    text: Vec<u8>,
    cells: Vec<Cell>,
}

impl Name {
    fn new(text: Vec<u8>, splitter: &Splitter, host: Host) -> Result<Self> {
        Ok(Self { cells: splitter.split(&text, host)?, text })
    }

    fn pieces(&self) -> Vec<Piece<'_>> {
        pieces(&self.text, &self.cells)
    }

    fn has_punctuation(&self, splitter: &Splitter) -> bool {
        let is_plain = |cell: &Cell| {
            cell.is_core() || cell.base.is_whitespace() || splitter.separators().contains(&cell.base)
        };
        !self.cells.iter().all(is_plain)
    }

    /// The styles that cannot show a seam before a digit, so that they spell it as other subwords.
    fn seamless_styles(&self, splitter: &Splitter) -> &'static [Style<'static>] {
        let is_caseless =
            |piece: &Piece| !piece.text.chars().take(1).any(|c| c.is_lowercase() || is_capital(c));
        match self.pieces().iter().any(|piece| piece.joint.is_some() && is_caseless(piece)) {
            true if splitter.separators().contains(&'-') && !splitter.minus_subtracts => {
                &[Style::CAMEL, Style::KEBAB]
            }
            true => &[Style::CAMEL],
            false => &[],
        }
    }

    /// A regex for its first `count` pieces, if case is ignored.
    fn regex(&self, count: usize) -> Result<String> {
        match self
            .pieces()
            .iter()
            .take(count)
            .map(|piece| like::spellings(piece.text))
            .collect::<Option<Vec<_>>>()
        {
            Some(all) if all.is_empty() => Err(Error::usage("the name to replace is empty")),
            Some(all) => Ok(all.join("(?-u:[^a-zA-Z0-9\n])*")),
            None => Err(Error::usage("the name to replace is not UTF-8")),
        }
    }
}

#[derive(Debug, Clone)]
struct Pair {
    old: Name,
    new: Name,
    /// The style that spells the old name so, if it was not typed so.
    style: Option<Style<'static>>,
    /// A match that is spelt as the old name gets the new one as typed.
    is_literal: bool,
}

#[derive(Debug)]
pub struct Renaming {
    /// The longest old name first.
    pairs: Vec<Pair>,
    /// Finds what an old name starts with, in any case.
    starts: Regex,
    /// Finds what is like an old name, unless none has a subword.
    like: Option<Regex>,
    whole_words: bool,
}

impl Renaming {
    pub fn new(old: &[u8], new: &[u8], whole_words: bool, splitter: &Splitter, host: Host) -> Result<Self> {
        limit::NAME.check(old.len().max(new.len()))?;
        let (mut pairs, mut forms) = (Vec::new(), Vec::new());
        for (old, new) in expand(old, new)? {
            forms.extend(like::regex(&old, splitter, host)?);
            let (old, new) = (Name::new(old, splitter, host)?, Name::new(new, splitter, host)?);
            let is_literal = old.has_punctuation(splitter) || new.has_punctuation(splitter);
            let typed = Pair { old, new, style: None, is_literal };
            pairs.push(typed.clone());
            for &style in typed.old.seamless_styles(splitter) {
                let old = Name::new(style.written(&typed.old.pieces()), splitter, host)?;
                pairs.push(Pair { old, style: Some(style), is_literal: false, ..typed.clone() });
            }
        }
        pairs.sort_by_cached_key(|pair| (pair.style.is_some(), std::cmp::Reverse(pair.old.pieces().len())));
        let starts = pairs
            .iter()
            .map(|pair| pair.old.regex(PIECES_TO_LOOK_FOR))
            .collect::<Result<Vec<_>>>()?
            .join("|");
        let built = |source: &str| {
            let regex = RegexBuilder::new(source).case_insensitive(true).size_limit(64 << 20).build();
            regex.map_err(|_| limit::NAMES.refusal())
        };
        let like = (!forms.is_empty()).then(|| built(&forms.join("|"))).transpose()?;
        Ok(Self { pairs, starts: built(&starts)?, like, whole_words })
    }

    /// What is like an old name, but overlaps none of the `names` that were found.
    pub fn other_forms(&self, names: &Edits, text: &Text) -> Result<Edits> {
        let (mut others, mut names) = (Edits::default(), names.iter().peekable());
        for form in self.like.iter().flat_map(|like| like.find_iter(text.bytes())) {
            while names.next_if(|name| name.span.end <= form.start()).is_some() {}
            if names.peek().is_none_or(|name| name.span.start >= form.end()) {
                others.replace(form.range(), b"")?;
            }
        }
        Ok(others)
    }

    /// False only if these lines have nothing like the old name.
    pub fn may_match_in(&self, bytes: &[u8]) -> bool {
        self.starts.is_match(bytes) || self.like.as_ref().is_some_and(|like| like.is_match(bytes))
    }
}

pub struct Names<'a> {
    renaming: &'a Renaming,
    /// One for each pair.
    imitations: Vec<Imitation<'a>>,
    splitter: &'a Splitter,
    text: &'a Text,
    locator: Locator<'a>,
    from: usize,
    candidates: usize,
    new: Vec<u8>,
}

impl<'a> Names<'a> {
    pub fn new(renaming: &'a Renaming, splitter: &'a Splitter, text: &'a Text) -> Self {
        let imitations = renaming.pairs.iter().map(|Pair { old, new, style, .. }| Imitation {
            old: old.pieces(),
            new: new.pieces(),
            typed_new: &new.text,
            style: *style,
        });
        Self {
            renaming,
            imitations: imitations.collect(),
            splitter,
            text,
            locator: text.locator(),
            from: 0,
            candidates: 0,
            new: Vec::new(),
        }
    }

    /// The text around `start` that decides how a name there is split.
    fn surroundings(&self, start: usize) -> Range<usize> {
        let bytes = self.text.bytes();
        let has_blanks = self.splitter.looks_past_blanks()
            || self.imitations.iter().flat_map(|imitation| &imitation.old).any(|piece| !piece.is_subword);
        let is_inside = |&&byte: &&u8| byte != b'\n' && (has_blanks || !is_blank(byte));
        let before = bytes[..start].iter().rev().take(CONTEXT_BYTES).take_while(is_inside).count();
        let longest = self.renaming.pairs.iter().map(|pair| pair.old.text.len()).max().unwrap_or(0);
        start - before
            ..start + bytes[start..].iter().take(2 * longest + CONTEXT_BYTES).take_while(is_inside).count()
    }

    /// Where an old name that starts at `start` ends. Its new name is left in `self.new`.
    fn name_at(&mut self, start: usize, host: Host) -> Result<Option<usize>> {
        let around = self.surroundings(start);
        let line = &self.text.bytes()[around.clone()];
        let pos = self.locator.pos(start);
        let cells =
            self.splitter.split_in_buffer(line, Pos::new(pos.row, pos.col - (start - around.start)), host)?;
        let found = pieces(line, &cells);
        let Some(first) = found.iter().position(|piece| around.start + piece.start == start) else {
            return Ok(None);
        };
        for (pair, imitation) in self.renaming.pairs.iter().zip(&self.imitations) {
            let old = &imitation.old;
            let name = first..first + old.len();
            let is_same = |(index, (old, found)): (usize, (&Piece, &Piece))| {
                (index == 0 || old.joint.is_some() == found.joint.is_some())
                    && is_spelling_of(old.text, found.text)
            };
            if found.len() < name.end || !old.iter().zip(&found[first..]).enumerate().all(is_same) {
                continue;
            }
            let span = found[first].start..found[name.end - 1].end();
            let touches =
                |cell: &Cell| (cell.end == span.start || cell.start == span.end) && cell.is_in_name();
            if !(self.renaming.whole_words && cells.iter().any(touches)) {
                self.new.clear();
                if pair.is_literal && line[span.clone()] == pair.old.text {
                    self.new.extend_from_slice(&pair.new.text);
                } else {
                    imitation.write(&found, name, &mut self.new);
                }
                return Ok(Some(around.start + span.end));
            }
        }
        Ok(None)
    }
}

fn is_spelling_of(subword: &[u8], found: &[u8]) -> bool {
    if subword.is_ascii() && found.is_ascii() {
        return subword.eq_ignore_ascii_case(found);
    }
    // The final form of sigma has no capital of its own.
    let lowered = |text| Case::Lower.written(text).replace("ς", "σ");
    lowered(subword) == lowered(found)
        || [Case::Upper, Case::Title].iter().any(|case| case.written(subword) == found)
}

impl Targets for Names<'_> {
    fn next(&mut self, host: Host) -> Result<Option<(Range<usize>, Pos)>> {
        let bytes = self.text.bytes();
        while let Some(candidate) = self.renaming.starts.find_at(bytes, self.from) {
            let start = candidate.start();
            self.candidates += 1;
            if self.candidates.is_multiple_of(256) {
                host.reach(self.text.row_of(start))?;
            }
            let end = self.name_at(start, host)?;
            self.from = end.unwrap_or(start + 1);
            if let Some(end) = end {
                return Ok(Some((start..end, self.locator.pos(start))));
            }
        }
        Ok(None)
    }

    fn write(&mut self, out: &mut Vec<u8>, _host: Host) -> Result<()> {
        limit::append(out, &self.new)
    }
}
