//! What runs on from one file to the next.
//!
//! A total is known only after the last file, so a command that needs one runs in several passes.

use std::collections::HashMap;

use crate::query::units::Seen;
use crate::substitute::ledger::Ledger;

/// The step of a recipe, and what is counted there.
type Key = (Vec<usize>, Counted);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counted {
    /// What `nth=` chooses among.
    Candidates,
    Chosen,
    Replaced,
}

#[derive(Debug, Default)]
pub struct Carry {
    sums: HashMap<Key, usize>,
    /// The sums of the pass before.
    totals: HashMap<Key, usize>,
    wanted_totals: Vec<Key>,
    pub ledgers: HashMap<Vec<usize>, Ledger>,
    pub seen: HashMap<Vec<usize>, Seen>,
    /// The command has the flag `c`.
    pub asks: bool,
}

impl Carry {
    pub fn start_next_pass(&mut self) {
        *self = Self { totals: std::mem::take(&mut self.sums), ..Self::default() };
    }

    /// Says how many the earlier files had.
    pub fn add(&mut self, step: &[usize], what: Counted, count: usize) -> usize {
        let sum = self.sums.entry((step.into(), what)).or_default();
        std::mem::replace(sum, *sum + count)
    }

    /// Nothing in the first pass.
    pub fn total(&mut self, step: &[usize], what: Counted) -> Option<usize> {
        let key = (step.to_vec(), what);
        if !self.wanted_totals.contains(&key) {
            self.wanted_totals.push(key.clone());
        }
        self.totals.get(&key).copied()
    }

    /// After the last file: whether each total that was used has turned out right.
    pub fn is_settled(&self) -> bool {
        self.wanted_totals.iter().all(|key| self.sums.get(key) == self.totals.get(key))
    }
}
