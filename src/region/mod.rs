//! Tells code from comments and strings: by a scanner of its own, or by the editor's parser or syntax.

mod editor;
mod kind;
mod language;
mod literals;
mod parser;
mod prose;
mod query;
mod scan;
mod syntax;

use std::ops::Range;

use bstr::{BString, ByteSlice};

use self::editor::{Highlighting, Source};
pub use self::kind::Region;
pub use self::language::minus_subtracts;
pub use self::literals::Literals;
use self::prose::Prose;
pub use self::query::relevant_patterns;
use self::scan::{Coverage, Language, Marks};
use self::syntax::Syntax;
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::text::utf8::cluster_len;
use crate::text::{Pos, Text};

/// A key press may take the time to read so many rows.
const MOST_ROWS_FOR_KEY: usize = 4096;

/// The region of each place on one line, if it can be known. It is quick enough for a key press, since it
/// goes by what highlights the buffer. Without that it scans the lines above, or far down that line alone.
pub fn at(places: &[Pos], host: Host) -> Result<Vec<Option<Region>>> {
    let (Some(&first), Some(&last)) = (places.first(), places.last()) else { return Ok(Vec::new()) };
    let editor: Highlighting = host.ask(&Question::Highlighting)?;
    if editor.shows_parser {
        return Source::parser(first, last, host)?.at(places, host);
    } else if editor.shows_syntax {
        return Source::Syntax(Syntax::as_shown()).at(places, host);
    }
    let row = host.in_buffer(first).row;
    let first_row = if row < MOST_ROWS_FOR_KEY { 0 } else { row };
    let mut lines: BString = host.ask(&Question::Lines { runs: vec![(first_row, row + 1)] })?;
    let start = lines.rfind_byte(b'\n').map_or(0, |end| end + 1);
    lines.push(b'\n');
    let marks = Language::of(&editor.filetype).map(|language| language.scan(&lines)).unwrap_or_default();
    Ok(places.iter().map(|&place| marks.regions.get(start + host.in_buffer(place).col).copied()).collect())
}

/// What the scanner has found in a whole buffer, for a text that is a part of it.
struct Scanned {
    marks: Marks,
    start: usize,
    /// It has told the region of every byte, and has no doubt.
    is_complete: bool,
}

impl Scanned {
    fn new(language: &Language, text: &Text, host: Host) -> Result<Self> {
        let whole = whole_buffer(text, host)?;
        let marks = language.scan(whole.bytes());
        let is_complete = language.coverage >= Coverage::Rough && language.knows_literals(&marks);
        Ok(Self { marks, start: whole.offset_of(text.rows().start), is_complete })
    }

    fn region(&self, offset: usize) -> Region {
        self.marks.regions.get(self.start + offset).copied().unwrap_or(Region::Code)
    }

    /// Parsers do not know every interpolation, and syntax files do not know every heredoc.
    fn correct(&self, region: Region, offset: usize, source: &Source) -> Region {
        let is_literal = self.marks.is_literal.get(self.start + offset) == Some(&true);
        match (source, region) {
            (Source::Parser(_), Region::String) if self.is_complete && is_literal => self.region(offset),
            (Source::Syntax(_), _) if !self.marks.is_unclosed && self.region(offset) == Region::String => {
                Region::String
            }
            _ => region,
        }
    }
}

fn whole_buffer(text: &Text, host: Host) -> Result<Text> {
    if text.rows().start == 0 && text.ends_buffer() { Ok(text.clone()) } else { host.read(0..usize::MAX) }
}

/// For each span, whether all of it is prose or lies in those regions. They are in order.
pub fn hold_with_prose(
    regions: &[Region],
    spans: &[Range<usize>],
    text: &Text,
    host: Host,
) -> Result<Vec<bool>> {
    if spans.is_empty() {
        return Ok(Vec::new());
    }
    let editor: Highlighting = host.ask(&Question::Highlighting)?;
    if editor.filetype.is_empty() && host.source.is_among_files() {
        return Err(Error::UnknownRegions("`in=prose` needs a filetype; this file has none".into()));
    }
    match Prose::of(&editor.filetype) {
        Prose::All => Ok(vec![true; spans.len()]),
        Prose::Comments => hold(&[regions, &[Region::Comment]].concat(), spans, text, host),
        Prose::Markdown => {
            let whole = whole_buffer(text, host)?;
            let is_prose = &prose::in_markdown(whole.bytes())[whole.offset_of(text.rows().start)..];
            let in_regions =
                if regions.is_empty() { vec![false; spans.len()] } else { hold(regions, spans, text, host)? };
            let holds = |span| characters(span, text).all(|offset| is_prose.get(offset) == Some(&true));
            Ok(spans.iter().zip(in_regions).map(|(span, is_inside)| is_inside || holds(span)).collect())
        }
    }
}

/// For each span, whether all of it lies in those regions. They are in order.
pub fn hold(regions: &[Region], spans: &[Range<usize>], text: &Text, host: Host) -> Result<Vec<bool>> {
    let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return Ok(Vec::new()) };
    let editor: Highlighting = host.ask(&Question::Highlighting)?;
    let language = Language::of(&editor.filetype).filter(|language| !language.is_plain());
    let has_editor = editor.has_parser || editor.has_syntax;
    if !has_editor && language.is_none_or(|language| language.coverage < Coverage::Rough) {
        return Err(Error::UnknownRegions("`in=` needs a parser or syntax; this buffer has neither".into()));
    }
    let scan = || language.map(|language| Scanned::new(language, text, host)).transpose();
    // A parser that highlights has the buffer read already, and needs help only inside strings.
    let mut scanned = if editor.shows_parser { None } else { scan()? };
    if let Some(scanned) = scanned.as_ref().filter(|own| !has_editor || own.is_complete) {
        let holds = |span| characters(span, text).all(|offset| regions.contains(&scanned.region(offset)));
        return Ok(spans.iter().map(holds).collect());
    }

    let mut locator = text.locator();
    let mut source = match editor.has_parser {
        true => {
            Source::parser(locator.pos(first.start), locator.pos(last.end.min(text.bytes().len() - 1)), host)?
        }
        false => Source::Syntax(Syntax::from_top()),
    };
    let mut holding = Vec::new();
    for batch in spans.chunks(256) {
        let offsets = batch.iter().flat_map(|span| characters(span, text));
        let places: Vec<_> = offsets.map(|offset| locator.pos(offset)).collect();
        host.reach(places[0].row)?;
        let found = source.at(&places, host)?;
        if let Some(index) = found.iter().position(Option::is_none) {
            let line = places[index].row + 1;
            return Err(Error::UnknownRegions(format!(
                "the syntax of line {line} is not known past 'synmaxcol'"
            )));
        }
        if scanned.is_none() && found.contains(&Some(Region::String)) {
            scanned = scan()?;
        }
        let mut found = found.into_iter().flatten();
        for span in batch {
            let corrected = characters(span, text).zip(&mut found).map(|(offset, region)| {
                scanned.as_ref().map_or(region, |scanned| scanned.correct(region, offset, &source))
            });
            holding.push(corrected.filter(|region| !regions.contains(region)).count() == 0);
        }
    }
    Ok(holding)
}

/// Where each character of a span starts, or the one that an empty span stands before.
fn characters<'a>(span: &Range<usize>, text: &'a Text) -> impl Iterator<Item = usize> + use<'a> {
    let end = span.end;
    let next = move |&at: &usize| Some(at + cluster_len(&text.bytes()[at..]).max(1)).filter(|&at| at < end);
    std::iter::successors(Some(span.start), next)
}
