//! A name in every case style, as things to replace.

use std::ops::Range;

use bstr::ByteSlice;
use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use super::Targets;
use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::limit;
use crate::text::{Locator, Pos, Text, is_blank};
use crate::word::split::{CONTEXT_BYTES, Cell, Splitter};
use crate::word::style::{Case, Piece, Style, pieces};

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

/// The groups of alternatives in a name; plain text is a group of one.
fn groups(source: &[u8]) -> Result<Vec<(Vec<Vec<u8>>, bool)>> {
    let (mut groups, mut bytes) = (vec![(vec![Vec::new()], false)], source.iter().copied().enumerate());
    while let (Some((at, byte)), Some((alternatives, is_braced))) = (bytes.next(), groups.last_mut()) {
        match (byte, *is_braced) {
            (b'{', false) | (b'}', true) => groups.push((vec![Vec::new()], byte == b'{')),
            (b'{' | b'}', _) => return Err(Error::syntax("name", source, at, "braces do not pair up")),
            (b',', true) => alternatives.push(Vec::new()),
            _ => {
                let byte =
                    if byte == b'\\' { bytes.next().map_or(byte, |(_, escaped)| escaped) } else { byte };
                alternatives.last_mut().into_iter().for_each(|text| text.push(byte));
            }
        }
    }
    match groups.last() {
        Some((_, true)) => Err(Error::syntax("name", source, source.len(), "expected `}`")),
        _ => Ok(groups),
    }
}

/// Every old name with its new one. An empty `{}` in the new repeats the old alternatives.
fn expand(old: &[u8], new: &[u8]) -> Result<Vec<(Vec<u8>, Vec<u8>)>> {
    let (old_groups, new_groups) = (groups(old)?, groups(new)?);
    let mut pairs = vec![(Vec::new(), Vec::new())];
    let nothing = (vec![Vec::new()], false);
    for index in 0..old_groups.len().max(new_groups.len()) {
        let ((olds, _), (news, is_braced)) =
            (old_groups.get(index).unwrap_or(&nothing), new_groups.get(index).unwrap_or(&nothing));
        let news = if *is_braced && *news == nothing.0 { olds } else { news };
        if news.len() != 1 && news.len() != olds.len() {
            return Err(Error::usage(format!(
                "the alternatives of `{}` and `{}` do not pair up",
                shown(old),
                shown(new)
            )));
        }
        limit::NAMES.check(pairs.len().saturating_mul(olds.len()))?;
        let longer = pairs.iter().flat_map(|(old, new)| {
            olds.iter()
                .zip(news.iter().cycle())
                .map(move |(a, b)| ([&old[..], a].concat(), [&new[..], b].concat()))
        });
        pairs = longer.collect();
    }
    Ok(pairs)
}

impl Renaming {
    pub fn new(old: &[u8], new: &[u8], splitter: &Splitter, host: &mut dyn Host) -> Result<Self> {
        limit::NAME.check(old.len().max(new.len()))?;
        let mut name = |text: Vec<u8>| splitter.split(&text, host).map(|cells| Name(text, cells));
        let pairs = expand(old, new)?.into_iter().map(|(old, new)| Ok((name(old)?, name(new)?)));
        let mut pairs = pairs.collect::<Result<Vec<_>>>()?;
        pairs.sort_by_key(|(old, _)| std::cmp::Reverse(old.pieces().len()));
        let start_of = |(old, _): &(Name, Name)| match old.pieces().first().map(|piece| piece.text.to_str()) {
            Some(Ok(start)) => Ok(regex_syntax::escape(start)),
            Some(Err(_)) => Err(Error::usage("the name to replace is not UTF-8")),
            None => Err(Error::usage("the name to replace is empty")),
        };
        let starts = pairs.iter().map(start_of).collect::<Result<Vec<_>>>()?.join("|");
        let starts = Regex::builder().syntax(syntax::Config::new().case_insensitive(true)).build(&starts);
        Ok(Self { pairs, starts: starts.map_err(|_| Error::OverLimit(&limit::NAMES))?, whole_words: false })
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

fn lowered(text: &[u8]) -> Vec<u8> {
    text.to_lowercase()
}

/// The style of `found[name]`, or of the identifier around it; none if that is a lone subword.
fn style_of<'a>(found: &[Piece<'a>], name: Range<usize>, case: Case) -> Option<Style<'a>> {
    let inner = found[name.clone()].iter().skip(1);
    let outer = found.get(name.end).into_iter().chain([&found[name.start]]);
    let (joined, separator) = inner.chain(outer).find_map(|piece| Some((piece, piece.joint?)))?;
    let is_inner = (name.start + 1..name.end).any(|index| found[index].start == joined.start);
    if separator.is_empty() {
        return Some(Style {
            first: if case == Case::Lower { case } else { Case::Title },
            rest: Case::Title,
            separator,
        });
    }
    // A lone capital, as in `MAX_X`, is of the case of its neighbours.
    let mut subwords = found[name.start.saturating_sub(1)..found.len().min(name.end + 1)]
        .iter()
        .filter(|piece| piece.is_subword);
    let is_constant = subwords.all(|piece| !piece.text.chars().any(char::is_lowercase));
    let first = if is_constant && case == Case::Title { Case::Upper } else { case };
    let has_case = joined.text.chars().any(|c| c.is_lowercase() || c.is_uppercase());
    let rest = if is_inner && has_case && !is_constant { Case::of(joined.text) } else { first };
    Some(Style { first, rest, separator })
}

fn write_name(old: &[Piece], new: &[Piece], found: &[Piece], name: Range<usize>, out: &mut Vec<u8>) {
    let case_of = |pieces: &[Piece]| {
        pieces.iter().find(|piece| piece.is_subword).map_or(Case::Lower, |piece| Case::of(piece.text))
    };
    let case = case_of(&found[name.clone()]);
    let style = style_of(found, name, case).or(match case {
        Case::Upper => Some(Style::CONSTANT),
        Case::Title => Some(Style::PASCAL),
        Case::Lower => None,
    });
    // In a name of mixed case, capitals were typed on purpose, as in `parseURL`.
    let is_mixed = new.iter().any(|piece| piece.text.chars().any(char::is_lowercase));
    for (index, piece) in new.iter().enumerate() {
        let case = match style {
            _ if !piece.is_subword => None,
            Some(style) if piece.joint.is_some() => Some(style.rest),
            Some(style) => Some(style.first),
            None => (index == 0 && case_of(old) != Case::Lower).then_some(Case::Lower),
        };
        out.extend_from_slice(piece.joint.map_or(b"", |typed| style.map_or(typed, |style| style.separator)));
        match case.filter(|&case| !(case == Case::Title && is_mixed && Case::of(piece.text) == Case::Upper)) {
            Some(case) => case.write(piece.text, out),
            None => out.extend_from_slice(piece.text),
        }
    }
}

impl Targets for Names<'_> {
    fn next(&mut self, host: &mut dyn Host) -> Result<Option<(Range<usize>, Pos)>> {
        let bytes = self.text.bytes();
        while let Some(candidate) =
            self.renaming.starts.search(&Input::new(bytes).span(self.from..bytes.len()))
        {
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
