//! Tells code from comments and strings, by what the editor's parser or syntax says.

mod language;
mod query;
mod syntax;

use std::cmp::Reverse;
use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use self::language::minus_subtracts;
pub use self::query::relevant_patterns;
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::text::utf8::cluster_len;
use crate::text::{Pos, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Region {
    Comment,
    String,
    Code,
}

impl Region {
    pub fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"code" => Some(Self::Code),
            b"comment" => Some(Self::Comment),
            b"string" => Some(Self::String),
            _ => None,
        }
    }

    /// What is inside it and looks like `inner`. Only an interpolation leaves a string, and nothing
    /// leaves a comment.
    fn around(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Code, _) | (Self::String, Self::Code) => inner,
            _ => self,
        }
    }
}

/// The answer to [`Question::Captures`].
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Captures {
    /// With a parser: where each capture starts and ends, and its name.
    spans: Option<Vec<(Pos, Pos, String)>>,
    has_syntax: bool,
}

fn of_capture(name: &str) -> Option<Region> {
    match name.split('.').next()? {
        "comment" => Some(Region::Comment),
        // In a string it adds nothing, and Markdown's hard break is none.
        _ if name == "string.escape" => None,
        "string" => Some(Region::String),
        // `character.special` is a wildcard or the like.
        _ if name == "character" => Some(Region::String),
        "none" => Some(Region::Code),
        _ => None,
    }
}

/// The places where the region changes, in order. Of several at one place the last counts.
fn changes(captures: Vec<(Pos, Pos, String)>) -> Vec<(Pos, Region)> {
    let known =
        captures.into_iter().filter_map(|(start, end, name)| Some((start, Reverse(end), of_capture(&name)?)));
    let mut spans: Vec<_> = known.collect();
    spans.sort_unstable();
    let beyond = Pos::new(usize::MAX, 0);
    let mut changes = vec![(Pos::default(), Region::Code)];
    let mut open: Vec<(Pos, Region)> = Vec::new();
    let innermost = |open: &[(Pos, Region)]| open.last().copied().unwrap_or((beyond, Region::Code));
    for (start, Reverse(end), region) in spans.into_iter().chain([(beyond, Reverse(beyond), Region::Code)]) {
        while let Some((end, _)) = open.pop_if(|(end, _)| *end <= start) {
            changes.push((end, innermost(&open).1));
        }
        let (outer_end, outer) = innermost(&open);
        open.push((end.min(outer_end), outer.around(region)));
        changes.push((start, outer.around(region)));
    }
    changes.reverse();
    changes.dedup_by_key(|(pos, _)| *pos);
    changes.reverse();
    changes
}

enum Source {
    Parser(Vec<(Pos, Region)>),
    Syntax,
    None,
}

impl Source {
    /// For places of the buffer, in order.
    fn between(first: Option<Pos>, last: Option<Pos>, host: &mut dyn Host) -> Result<Self> {
        let rows = first.zip(last).map_or(0..0, |(first, last)| first.row..last.row + 1);
        Ok(match host.ask(&Question::Captures { first: rows.start, end: rows.end })? {
            Captures { spans: Some(spans), .. } => Self::Parser(changes(spans)),
            Captures { has_syntax: true, .. } => Self::Syntax,
            _ => Self::None,
        })
    }

    fn at(&self, places: &[Pos], host: &mut dyn Host) -> Result<Vec<Option<Region>>> {
        match self {
            Self::Parser(changes) => {
                let region = |place: &Pos| changes[changes.partition_point(|(pos, _)| pos <= place) - 1].1;
                Ok(places.iter().map(region).map(Some).collect())
            }
            Self::Syntax => syntax::at(places, host),
            Self::None => Ok(vec![Some(Region::Code); places.len()]),
        }
    }
}

/// The region of each place, if it can be known. They are in order. Without a parser or syntax all is code.
pub fn at(places: &[Pos], host: &mut dyn Host) -> Result<Vec<Option<Region>>> {
    if places.is_empty() {
        return Ok(Vec::new());
    }
    let places: Vec<_> = places.iter().map(|&place| host.in_buffer(place)).collect();
    Source::between(places.first().copied(), places.last().copied(), host)?.at(&places, host)
}

/// For each span, whether all of it lies in those regions. They are in order.
pub fn hold(
    regions: &[Region],
    spans: &[Range<usize>],
    text: &Text,
    host: &mut dyn Host,
) -> Result<Vec<bool>> {
    let mut locator = text.locator();
    let mut in_buffer = |offset: usize, host: &mut dyn Host| host.in_buffer(locator.pos(offset));
    let first = spans.first().map(|span| in_buffer(span.start, host));
    let last = spans.last().map(|span| in_buffer(span.end.min(text.bytes().len() - 1), host));
    let source = Source::between(first, last, host)?;
    if matches!(source, Source::None) {
        return Err(Error::UnknownRegions("`in=` needs a parser or syntax; this buffer has neither".into()));
    }
    let mut holding = Vec::new();
    for batch in spans.chunks(256) {
        // Each character, or the one that an empty span stands before.
        let mut places = Vec::new();
        let mut counts = Vec::new();
        for span in batch {
            let next =
                |at: &usize| Some(at + cluster_len(&text.bytes()[*at..]).max(1)).filter(|&at| at < span.end);
            let before = places.len();
            places.extend(std::iter::successors(Some(span.start), next).map(|at| in_buffer(at, host)));
            counts.push(places.len() - before);
        }
        host.reach(places[0].row)?;
        let found = source.at(&places, host)?;
        if let Some(index) = found.iter().position(Option::is_none) {
            let line = places[index].row + 1;
            return Err(Error::UnknownRegions(format!(
                "the syntax of line {line} is not known past 'synmaxcol'"
            )));
        }
        let mut found = found.into_iter().flatten();
        for count in counts {
            holding
                .push(found.by_ref().take(count).filter(|region| regions.contains(region)).count() == count);
        }
    }
    Ok(holding)
}
