//! The matches that `nth=` and `per=` choose.

use std::ops::Range;

use super::Tally;
use super::per::{Per, Units};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::pattern::{Order, Pattern, Scan, Wanted};
use crate::pieces;
use crate::query::set::Set;
use crate::text::{LeftOut, Locator, Pos, Scope, Text};

#[derive(Debug, Clone, Default)]
pub struct Choice {
    pub nth: Option<Set>,
    pub per: Per,
    /// How many matches earlier files have, and all files together.
    pub earlier: usize,
    pub total: Option<usize>,
}

impl Choice {
    pub fn not_found(&self, pattern: &Pattern) -> Error {
        Error::NotFound(
            [&pattern.source[..], if self.nth.is_some() { b" (with nth=)" } else { b"" }].concat(),
        )
    }

    pub fn needs_earlier_lines(&self) -> bool {
        match self.per {
            Per::Unset => self.nth.is_some(),
            Per::Line => false,
            Per::Paragraph | Per::File | Per::Match(_) => true,
        }
    }

    /// Whether `nth=` counts on from one file to the next.
    pub fn spans_files(&self) -> bool {
        self.nth.is_some() && matches!(self.per, Per::Unset)
    }

    pub fn needs_later_lines(&self) -> bool {
        !matches!(self.per, Per::Line) && self.nth.as_ref().is_some_and(Set::counts_from_end)
    }
}

/// What to look for and where. It can be run more than once.
#[derive(Debug, Clone)]
pub struct Search<'a> {
    pub pattern: &'a Pattern,
    pub text: &'a Text,
    pub scope: Scope,
    pub wanted: Wanted,
    pub choice: &'a Choice,
}

pub struct Chosen<'a> {
    pub scan: Scan<'a>,
    choice: &'a Choice,
    left_out: LeftOut,
    locator: Locator<'a>,
    units: Units,
    /// How many matches each unit with any has; only if the set needs it.
    totals: std::vec::IntoIter<u32>,
    total: usize,
    number: usize,
    /// That of the last match.
    unit: Option<usize>,
}

impl<'a> Search<'a> {
    fn chosen(&self, units: Units, wanted: Wanted, totals: Vec<u32>) -> Chosen<'a> {
        let wanted =
            if self.choice.nth.is_some() { Wanted { order: Order::Every, ..wanted } } else { wanted };
        let (scan, locator) = (Scan::new(self.pattern, self.text, &self.scope, wanted), self.text.locator());
        Chosen {
            scan,
            choice: self.choice,
            units,
            left_out: self.scope.left_out.clone(),
            locator,
            totals: totals.into_iter(),
            total: 0,
            number: 0,
            unit: None,
        }
    }

    pub fn start(&self, host: Host) -> Result<Chosen<'a>> {
        let (units, mut totals) = (self.choice.per.units(self.text, self.scope.rows(), host)?, Vec::new());
        if self.choice.nth.as_ref().is_some_and(Set::counts_from_end) {
            let mut all = self.chosen(units.clone(), Wanted::ALL, Vec::new());
            while all.next_of_all(host)?.is_some() {
                totals.truncate(totals.len() - usize::from(all.number > self.choice.earlier + 1));
                totals.push(all.number as u32);
            }
        }
        Ok(self.chosen(units, self.wanted, totals))
    }

    /// Whether its lines may be searched in any order.
    pub fn is_divisible(&self) -> bool {
        self.pattern.is_divisible() && !self.choice.needs_earlier_lines()
    }

    /// What `work` gives for each of some pieces of the rows, or for all as one if they cannot be divided.
    pub fn in_pieces<T: Send>(
        &self,
        host: Host,
        work: impl Fn(&Self, Host) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if !self.is_divisible() {
            return Ok(vec![work(self, host)?]);
        }
        pieces::each(self.text, &self.scope.rows(), host, |rows, host| work(&self.within(&rows), host))
    }

    pub fn within(&self, rows: &Range<usize>) -> Self {
        Self { scope: self.scope.within(rows), ..self.clone() }
    }

    pub fn tally(&self, host: Host) -> Result<Tally> {
        Ok(self.in_pieces(host, Self::tally_of_piece)?.into_iter().fold(Tally::default(), Tally::then))
    }

    fn tally_of_piece(&self, host: Host) -> Result<Tally> {
        let mut chosen = Self { wanted: Wanted { groups: 0, ..self.wanted }, ..self.clone() }.start(host)?;
        let mut tally = Tally::default();
        while let Some((_, pos)) = chosen.next(host)? {
            tally.add(pos.row, chosen.scan.shares_line());
        }
        Ok(tally)
    }
}

impl Chosen<'_> {
    /// How many matches it has passed, chosen or not; with `per=`, in the last unit.
    pub fn candidates(&self) -> usize {
        self.number.saturating_sub(self.choice.earlier)
    }

    /// A number that is the same for the rows through which the field `k` counts.
    #[inline]
    pub fn unit_of(&self, row: usize) -> usize {
        if matches!(self.choice.per, Per::Unset) { row } else { self.units.of(row) }
    }

    #[inline]
    fn next_of_all(&mut self, host: Host) -> Result<Option<(Range<usize>, Pos)>> {
        let Some(span) = self.scan.next(host)? else { return Ok(None) };
        let pos = self.locator.pos(span.start);
        let unit = self.units.of(pos.row);
        if self.unit.replace(unit) != Some(unit) {
            self.number = self.choice.earlier;
            self.total = self.choice.total.unwrap_or(self.totals.next().unwrap_or(0) as usize);
        }
        self.number += 1;
        Ok(Some((span, pos)))
    }

    #[inline]
    pub fn next(&mut self, host: Host) -> Result<Option<(Range<usize>, Pos)>> {
        while let Some((span, pos)) = self.next_of_all(host)? {
            let is_chosen = |set: &Set| set.contains(self.number, self.total) && !self.units.is_gap(pos.row);
            if !self.choice.nth.as_ref().is_none_or(is_chosen) {
                continue;
            } else if self.left_out.is_empty() || !self.left_out.contains(host.in_buffer(pos)) {
                return Ok(Some((span, pos)));
            }
        }
        Ok(None)
    }
}
