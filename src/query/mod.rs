//! Queries: which lines hold, or lack, which patterns.

pub mod compare;
mod parse;
pub mod set;
pub mod units;

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use bstr::{BString, ByteSlice};

use self::compare::{MatchComparison, TimeComparison};
pub use self::parse::{LIKE, TERMS, TIME, is_bare, parse};
use self::set::Set;
use self::units::{Seen, Units};
use crate::error::Result;
use crate::group::Grouping;
use crate::host::{Editor, Host};
use crate::pattern::{Order, Pattern, Scan, Wanted, source};
use crate::pieces;
use crate::text::class::Tables;
use crate::text::{Scope, Text, count_breaks};

#[derive(Debug)]
pub enum Query {
    Pattern(Arc<Pattern>),
    Not(Box<Query>),
    All(Vec<Query>),
    Any(Vec<Query>),
    /// `seen` and `same`. With a pattern they compare its first match.
    Repeats(Earlier, Option<Arc<Pattern>>),
    Compares(MatchComparison),
    Time(Box<TimeComparison>),
    /// The lines that a row of a tally stands for, by its keys.
    Group(Grouping, Arc<HashSet<BString>>),
}

#[derive(Debug, Clone, Copy)]
pub enum Earlier {
    Any,
    Last,
}

impl Query {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Self::Pattern(pattern) => vec![pattern],
            Self::Not(query) => query.patterns(),
            Self::All(queries) | Self::Any(queries) => queries.iter().flat_map(Self::patterns).collect(),
            Self::Repeats(_, pattern) => pattern.as_deref().into_iter().collect(),
            Self::Compares(comparison) => vec![&comparison.pattern],
            Self::Time(_) => Vec::new(),
            Self::Group(grouping, _) => grouping.pattern().map(AsRef::as_ref).into_iter().collect(),
        }
    }

    /// Those whose match helps to make the query come out as `verdict`.
    pub fn patterns_that(&self, verdict: bool) -> Vec<&Pattern> {
        match self {
            Self::Not(query) => query.patterns_that(!verdict),
            Self::All(queries) | Self::Any(queries) => {
                queries.iter().flat_map(|query| query.patterns_that(verdict)).collect()
            }
            Self::Pattern(_) if !verdict => Vec::new(),
            term => term.patterns(),
        }
    }

    /// What `!`, `&` and `|` combine.
    pub fn terms(&self) -> Vec<&Self> {
        match self {
            Self::Not(query) => query.terms(),
            Self::All(queries) | Self::Any(queries) => queries.iter().flat_map(Self::terms).collect(),
            term => vec![term],
        }
    }

    /// See [`Pattern::with_tables`].
    pub fn with_tables(&self, tables: &Tables, editor: &dyn Editor) -> Result<Self> {
        let each = |queries: &[Self]| {
            queries.iter().map(|query| query.with_tables(tables, editor)).collect::<Result<_>>()
        };
        Ok(match self {
            Self::Pattern(pattern) => Self::Pattern(pattern.with_tables(tables, editor)?),
            Self::Not(query) => Self::Not(Box::new(query.with_tables(tables, editor)?)),
            Self::All(queries) => Self::All(each(queries)?),
            Self::Any(queries) => Self::Any(each(queries)?),
            Self::Repeats(which, pattern) => Self::Repeats(
                *which,
                pattern.as_ref().map(|pattern| pattern.with_tables(tables, editor)).transpose()?,
            ),
            Self::Compares(own) => Self::Compares(MatchComparison {
                pattern: own.pattern.with_tables(tables, editor)?,
                ..own.clone()
            }),
            Self::Time(comparison) => Self::Time(comparison.clone()),
            Self::Group(grouping, keys) => {
                let pattern =
                    grouping.pattern().map(|pattern| pattern.with_tables(tables, editor)).transpose()?;
                Self::Group(pattern.map_or(Grouping::Shapes, Grouping::Matches), keys.clone())
            }
        })
    }

    /// False only if none of these lines satisfies it.
    pub fn may_hold_in(&self, bytes: &[u8]) -> bool {
        match self {
            Self::Pattern(pattern)
            | Self::Compares(MatchComparison { pattern, .. })
            | Self::Group(Grouping::Matches(pattern), _) => pattern.may_match_in(bytes),
            Self::All(queries) => queries.iter().all(|query| query.may_hold_in(bytes)),
            Self::Any(queries) => queries.iter().any(|query| query.may_hold_in(bytes)),
            Self::Not(_) | Self::Repeats(..) | Self::Time(_) | Self::Group(..) => true,
        }
    }

    pub fn compares_lines(&self) -> bool {
        self.terms().iter().any(|term| matches!(term, Self::Repeats(..)))
    }

    pub fn has_seen(&self) -> bool {
        self.terms().iter().any(|term| matches!(term, Self::Repeats(Earlier::Any, _)))
    }

    /// The most rows by which a match may start above a line that it touches, if there is a bound.
    pub fn most_breaks(&self) -> Option<usize> {
        self.patterns().iter().try_fold(0, |most, pattern| Some(pattern.most_breaks?.max(most)))
    }

    /// For each of the units, whether it satisfies the query.
    pub fn test(&self, text: &Text, units: &Units, seen: &mut Seen, host: Host) -> Result<Vec<bool>> {
        let mut combined = |queries: &[Query], is_all: bool| {
            let mut each = queries.iter().map(|query| query.test(text, units, seen, host));
            let first = each.next().unwrap_or(Ok(Vec::new()))?;
            each.try_fold(first, |mut result, other| {
                for (result, holds) in result.iter_mut().zip(other?) {
                    *result = if is_all { *result & holds } else { *result | holds };
                }
                Ok(result)
            })
        };
        match self {
            Self::All(queries) => combined(queries, true),
            Self::Any(queries) => combined(queries, false),
            Self::Not(query) => {
                Ok(query.test(text, units, seen, host)?.into_iter().map(|holds| !holds).collect())
            }
            Self::Pattern(pattern) => Ok(units.of_rows(lines_matching(pattern, text, &units.scope, host)?)),
            Self::Repeats(which, pattern) => units.repeats(*which, pattern.as_deref(), text, seen, host),
            Self::Compares(comparison) => comparison.test(text, units, host),
            Self::Time(comparison) => comparison.test(text, units, host),
            Self::Group(grouping, keys) => {
                Ok(units.of_rows(grouping.rows_with(keys, text, &units.scope, host)?))
            }
        }
    }

    /// A Vim pattern that matches at the start of just the lines that satisfy the query, if any does.
    pub fn for_vim(&self, ignorecase: bool) -> Option<Vec<u8>> {
        let patterns = self.patterns();
        let ignore_case = patterns.first()?.ignore_case;
        // One pattern has one case rule and nine groups, which back-references count.
        let can_share = |pattern: &&Pattern| pattern.ignore_case == ignore_case && pattern.can_be_a_part();
        let groups: usize = patterns.iter().map(|pattern| pattern.source.find_iter("(").count()).sum();
        if patterns.len() > 1 && (groups > 9 || !patterns.iter().all(can_share)) {
            return None;
        }
        let sets_case = ["\\c", "\\C"].iter().any(|switch| patterns[0].source.contains_str(switch));
        let case: &[u8] = match (sets_case, ignore_case) {
            (false, true) => b"\\c",
            (false, false) if ignorecase => b"\\C",
            _ => b"",
        };
        Some([b"^", self.as_assertion()?.as_slice(), case].concat())
    }

    fn as_assertion(&self) -> Option<Vec<u8>> {
        let each = |queries: &[Query]| queries.iter().map(Self::as_assertion).collect::<Option<Vec<_>>>();
        let around =
            |inside: Vec<u8>, suffix: &str| [b"\\%(", inside.as_slice(), b"\\)", suffix.as_bytes()].concat();
        let anywhere = |pattern: &Pattern| {
            let source = pattern
                .for_vim
                .as_ref()
                .filter(|source| pattern.is_local() && !source.starts_with(b"\\%#="))?;
            Some([b".*", source::grouped(source).as_slice()].concat())
        };
        Some(match self {
            Self::Pattern(pattern) => around(anywhere(pattern)?, "\\@="),
            Self::Not(query) => match &**query {
                Self::Pattern(pattern) => around(anywhere(pattern)?, "\\@!"),
                query => around(query.as_assertion()?, "\\@!"),
            },
            Self::Repeats(..) | Self::Compares(_) | Self::Time(_) | Self::Group(..) => return None,
            Self::All(queries) => each(queries)?.concat(),
            Self::Any(queries) => around(each(queries)?.join(&b"\\|"[..]), ""),
        })
    }
}

/// The rows, with what the patterns need around them.
pub fn read(patterns: &[&Pattern], rows: &Range<usize>, host: Host) -> Result<Text> {
    let extents = patterns.iter().map(|pattern| pattern.extent(rows));
    host.read(extents.fold(rows.clone(), |all, extent| all.start.min(extent.start)..all.end.max(extent.end)))
}

/// For each of [`Scope::rows`], whether it holds a part of a match. What it says of a gap has no meaning.
pub fn lines_matching(pattern: &Pattern, text: &Text, scope: &Scope, host: Host) -> Result<Vec<bool>> {
    if !pattern.is_divisible() && scope.has_gaps() {
        return touched_rows(pattern, text, scope, host);
    } else if !pattern.is_divisible() {
        return rows_of_piece(pattern, text, scope.rows(), host);
    }
    Ok(pieces::each(text, &scope.rows(), host, |rows, host| rows_of_piece(pattern, text, rows, host))?
        .concat())
}

fn rows_of_piece(pattern: &Pattern, text: &Text, rows: Range<usize>, host: Host) -> Result<Vec<bool>> {
    let own = text.excerpt(rows.clone());
    let quick = pattern.literal_in(text).map(|literal| rows_holding(literal, &own));
    quick
        .or_else(|| pattern.line_starts_in(&own))
        .map_or_else(|| touched_rows(pattern, text, &rows.into(), host), Ok)
}

/// Gives what [`touched_rows`] does, in half the time where most lines match.
fn rows_holding(literal: &[u8], text: &Text) -> Vec<bool> {
    let (finder, bytes) = (memchr::memmem::Finder::new(literal), text.bytes());
    let (mut holding, mut locator, mut start) = (vec![false; text.rows().len()], text.locator(), 0);
    while let Some(found) = finder.find(&bytes[start..]).map(|distance| start + distance) {
        let row = locator.pos(found).row;
        holding[row - text.rows().start] = true;
        start = text.line_end(found) + 1;
        locator.pass_to(start, row + 1);
    }
    holding
}

fn touched_rows(pattern: &Pattern, text: &Text, scope: &Scope, host: Host) -> Result<Vec<bool>> {
    let rows = scope.rows();
    let (mut touched, mut offset, mut row) = (vec![false; rows.len()], 0, text.rows().start);
    let mut row_at = |next: usize| {
        row += count_breaks(&text.bytes()[std::mem::replace(&mut offset, next).min(next)..next]);
        row
    };
    let order = if pattern.is_local() { Order::FirstOfLine } else { Order::Search };
    let mut scan = Scan::new(pattern, text, scope, Wanted { order, groups: 0 });
    while let Some(span) = scan.next(host)? {
        let first = row_at(span.start);
        // A line break belongs to the line that it ends.
        let last = if pattern.is_local() || span.is_empty() { first } else { row_at(span.end - 1) };
        let index = |row: usize| row.clamp(rows.start, rows.end) - rows.start;
        touched[index(first)..index(last + 1)].fill(true);
    }
    Ok(touched)
}

/// Which of the lines that satisfy a query count, and how many of their neighbours with them.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub nth: Option<Set>,
    pub before: usize,
    pub after: usize,
}

impl Selection {
    /// `earlier` and `total` count those that satisfy the query in earlier files, and in all.
    pub fn apply(&self, rows: &mut [bool], earlier: usize, total: usize) {
        if let Some(set) = &self.nth {
            rows.iter_mut()
                .filter(|holds| **holds)
                .zip(earlier + 1..)
                .for_each(|(holds, number)| *holds = set.contains(number, total));
        }
        spread(rows.iter_mut(), self.after);
        spread(rows.iter_mut().rev(), self.before);
    }
}

fn spread<'a>(rows: impl Iterator<Item = &'a mut bool>, distance: usize) {
    let mut left = 0usize;
    for holds in rows.take(if distance == 0 { 0 } else { usize::MAX }) {
        (*holds, left) = if *holds { (true, distance) } else { (left > 0, left.saturating_sub(1)) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::Settings;

    #[test]
    fn a_pattern_for_line_starts_holds_the_same_rows_either_way() {
        let text = Text::from_bytes("ab\n\nb ab\na\n1\n");
        for source in ["^a", "^$", r"^\d\|^b", r"^.*b$", r"^a\>", r"^a\zsb"] {
            let pattern =
                Pattern::new(source.as_bytes(), None, &Settings::default(), Host::of(&text).editor).unwrap();
            let plain = touched_rows(&pattern, &text, &(0..5).into(), Host::of(&text)).unwrap();
            assert_eq!(pattern.line_starts_in(&text), Some(plain), "{source}");
        }
    }

    #[test]
    fn a_literal_holds_the_same_rows_either_way() {
        let text = Text::from_bytes("ab\n\nb ab ab\na\nb\nxab\nab\n");
        for (source, rows) in [("ab", 0..7), ("ab", 2..6), ("b", 1..2), (r"\Rb a", 0..7), ("z", 0..7)] {
            let pattern =
                Pattern::new(source.as_bytes(), None, &Settings::default(), Host::of(&text).editor).unwrap();
            let quick = rows_holding(pattern.literal_in(&text).unwrap(), &text.excerpt(rows.clone()));
            assert_eq!(
                quick,
                touched_rows(&pattern, &text, &rows.into(), Host::of(&text)).unwrap(),
                "{source}"
            );
        }
    }
}
