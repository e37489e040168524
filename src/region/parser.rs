//! Regions by a treesitter parser, which is asked once for all rows.

use std::cmp::Reverse;
use std::ops::Range;

use super::kind::Region;
use crate::error::Result;
use crate::host::{Host, Question};
use crate::text::Pos;

/// The places where the region changes, in order.
pub struct Parsed(Vec<(Pos, Region)>);

impl Parsed {
    pub fn new(rows: Range<usize>, host: Host) -> Result<Self> {
        Ok(Self(changes(host.ask(&Question::Captures { first: rows.start, end: rows.end })?)))
    }

    pub fn at(&self, place: Pos) -> Region {
        self.0[self.0.partition_point(|(pos, _)| *pos <= place) - 1].1
    }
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

/// Each capture has its start, its end and its name. Of several changes at one place the last counts.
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
