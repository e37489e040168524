//! A name in every case style, as things to replace.

use std::ops::Range;

use bstr::ByteSlice;
use regex::bytes::{Regex, RegexBuilder};

use super::Targets;
use super::alternatives::expand;
use super::imitation::write_name;
use crate::error::{Error, Result};
use crate::host::Host;
use crate::limit;
use crate::text::{Locator, Pos, Text, is_blank};
use crate::word::split::{CONTEXT_BYTES, Cell, Splitter};
use crate::word::style::{Piece, pieces};

/// A name as typed, with its cells.
#[derive(Debug)]
struct Name(Vec<u8>, Vec<Cell>);

impl Name {
    fn pieces(&self) -> Vec<Piece<'_>> {
        pieces(&self.0, &self.1)
    }
}

#[derive(Debug)]
pub struct Renaming {
    /// Old and new, the longest old name first.
    pairs: Vec<(Name, Name)>,
    /// Finds what an old name starts with, in any case.
    starts: Regex,
    pub whole_words: bool,
}

impl Renaming {
    pub fn new(old: &[u8], new: &[u8], splitter: &Splitter, host: &mut dyn Host) -> Result<Self> {
        limit::NAME.check(old.len().max(new.len()))?;
        let mut name = |text: Vec<u8>| splitter.split(&text, host).map(|cells| Name(text, cells));
        let pairs = expand(old, new)?.into_iter().map(|(old, new)| Ok((name(old)?, name(new)?)));
        let mut pairs = pairs.collect::<Result<Vec<_>>>()?;
        pairs.sort_by_key(|(old, _)| std::cmp::Reverse(old.pieces().len()));
        let start_of = |(old, _): &(Name, Name)| match old.pieces().first().map(|piece| piece.text.to_str()) {
            Some(Ok(start)) => Ok(regex::escape(start)),
            Some(Err(_)) => Err(Error::usage("the name to replace is not UTF-8")),
            None => Err(Error::usage("the name to replace is empty")),
        };
        let starts = pairs.iter().map(start_of).collect::<Result<Vec<_>>>()?.join("|");
        let starts = RegexBuilder::new(&starts).case_insensitive(true).build();
        Ok(Self { pairs, starts: starts.map_err(|_| limit::NAMES.refusal())?, whole_words: false })
    }
}

pub struct Names<'a> {
    renaming: &'a Renaming,
    pairs: Vec<(Vec<Piece<'a>>, Vec<Piece<'a>>)>,
    splitter: &'a Splitter,
    text: &'a Text,
    locator: Locator<'a>,
    from: usize,
    candidates: usize,
    new: Vec<u8>,
}

impl<'a> Names<'a> {
    pub fn new(renaming: &'a Renaming, splitter: &'a Splitter, text: &'a Text) -> Self {
        let pairs = renaming.pairs.iter().map(|(old, new)| (old.pieces(), new.pieces())).collect();
        Self {
            renaming,
            pairs,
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
            || self.pairs.iter().flat_map(|(old, _)| old).any(|piece| !piece.is_subword);
        let is_inside = |&&byte: &&u8| byte != b'\n' && (has_blanks || !is_blank(byte));
        let before = bytes[..start].iter().rev().take(CONTEXT_BYTES).take_while(is_inside).count();
        let longest = self.renaming.pairs.iter().map(|(old, _)| old.0.len()).max().unwrap_or(0);
        start - before
            ..start + bytes[start..].iter().take(2 * longest + CONTEXT_BYTES).take_while(is_inside).count()
    }

    /// Where an old name that starts at `start` ends. Its new name is left in `self.new`.
    fn name_at(&mut self, start: usize, host: &mut dyn Host) -> Result<Option<usize>> {
        let around = self.surroundings(start);
        let line = &self.text.bytes()[around.clone()];
        let cells = self.splitter.split(line, host)?;
        let found = pieces(line, &cells);
        let Some(first) = found.iter().position(|piece| around.start + piece.start == start) else {
            return Ok(None);
        };
        for (old, new) in &self.pairs {
            let name = first..first + old.len();
            let is_same = |(index, (old, found)): (usize, (&Piece, &Piece))| {
                (index == 0 || old.joint.is_some() == found.joint.is_some())
                    && lowered(old.text) == lowered(found.text)
            };
            if found.len() < name.end || !old.iter().zip(&found[first..]).enumerate().all(is_same) {
                continue;
            }
            let span = found[first].start..found[name.end - 1].end();
            let touches = |cell: &Cell| {
                (cell.end == span.start || cell.start == span.end) && (cell.class.is_word() || cell.is_gap)
            };
            if !(self.renaming.whole_words && cells.iter().any(touches)) {
                self.new.clear();
                write_name(old, new, &found, name, &mut self.new);
                return Ok(Some(around.start + span.end));
            }
        }
        Ok(None)
    }
}

/// Without case, and without the final form of sigma, which has no capital of its own.
fn lowered(text: &[u8]) -> Vec<u8> {
    let lower = text.to_lowercase();
    if lower.is_ascii() { lower } else { lower.replace("ς", "σ") }
}

impl Targets for Names<'_> {
    fn next(&mut self, host: &mut dyn Host) -> Result<Option<(Range<usize>, Pos)>> {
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

    fn write(&mut self, out: &mut Vec<u8>, _host: &mut dyn Host) -> Result<()> {
        limit::append(out, &self.new)
    }
}
