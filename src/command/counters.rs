//! What continues from one file to the next: `nth=`, the numbers in fields, and what `seen` has met.
//!
//! A total is known only after the last file, so a command that needs one is planned in several passes.

use std::collections::BTreeMap;

use crate::error::{Error, Result, shown};
use crate::group::Counts;
use crate::query::units::Seen;
use crate::substitute::choice::Choice;
use crate::substitute::ledger::Ledger;

#[derive(Debug, Default)]
pub struct Counters {
    /// What `nth=` chooses among.
    pub candidates: Counter,
    pub replaced: Counter,
    pub ledger: Ledger,
    pub seen: Seen,
    /// For each time that a query compares with, whether any line had a timestamp to compare.
    pub times: BTreeMap<Vec<u8>, bool>,
    /// What `tally` has counted.
    pub groups: Counts,
    /// Each step of a recipe counts by itself.
    pub steps: Vec<Counters>,
}

impl Counters {
    /// Counters that start again, and know the totals that these have come to.
    pub fn next_pass(&self) -> Self {
        Self {
            candidates: self.candidates.next_pass(),
            replaced: self.replaced.next_pass(),
            steps: self.steps.iter().map(Self::next_pass).collect(),
            ..Self::default()
        }
    }

    /// After the last file: whether each total that was used has turned out right.
    pub fn is_settled(&self) -> bool {
        self.candidates.is_settled() && self.replaced.is_settled() && self.steps.iter().all(Self::is_settled)
    }

    /// After the last file: refuses a comparison with a time that no line could take part in.
    pub fn check_times(&self) -> Result<()> {
        if let Some((bound, _)) = self.times.iter().find(|(_, was_compared)| !**was_compared) {
            let problem = format!("no line has a timestamp to compare with `{}`", shown(bound));
            return Err(Error::usage(problem + "; see :help whittle-time"));
        }
        self.steps.iter().try_for_each(Self::check_times)
    }

    /// The choice, with `nth=` going on from the earlier files.
    pub fn continued(&mut self, choice: &Choice) -> Choice {
        if !choice.spans_files() {
            return choice.clone();
        }
        let total = choice.needs_later_lines().then(|| self.candidates.total()).flatten();
        Choice { earlier: self.candidates.earlier(), total, ..choice.clone() }
    }
}

#[derive(Debug, Default)]
pub struct Counter {
    sum: usize,
    /// How many texts have added to it.
    texts: usize,
    /// The sum of the pass before.
    total: Option<usize>,
    is_total_used: bool,
}

impl Counter {
    /// How many the earlier files have.
    pub fn earlier(&self) -> usize {
        self.sum
    }

    /// How many all files have. In the first pass that is not known, and a text takes its own count.
    pub fn total(&mut self) -> Option<usize> {
        self.is_total_used = true;
        self.total
    }

    pub fn add(&mut self, count: usize) {
        self.sum += count;
        self.texts += usize::from(count > 0);
    }

    fn next_pass(&self) -> Self {
        Self { total: Some(self.sum), ..Self::default() }
    }

    fn is_settled(&self) -> bool {
        !self.is_total_used || self.total.map_or(self.texts <= 1, |total| total == self.sum)
    }
}
