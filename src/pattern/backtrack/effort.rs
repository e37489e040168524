//! Keeps backtracking in bounds: it remembers what has failed, and refuses what still has no end.

use crate::error::Result;
use crate::limit;

/// About a third of a millisecond.
const STEPS_PER_REVIEW: isize = 1 << 16;
/// With less progress than this between two reviews, remembering failures is worth its cost.
const FEWEST_BYTES_PER_REVIEW: usize = 256;
/// What each byte of progress adds to the allowance, up to [`limit::STEPS`].
const STEPS_PER_BYTE: usize = 2000;
/// Past 128 MiB, no more failures are remembered.
const MOST_WORDS: usize = 1 << 24;

#[derive(Debug)]
pub struct Effort {
    /// Steps left until the next review.
    pub fuel: isize,
    /// Steps that progress has not made up for.
    debt: usize,
    reviewed_at: usize,
    pub remembers: bool,
    /// For each instruction, a bit for each offset from `base` on.
    failures: Vec<Vec<u64>>,
    words: usize,
    base: usize,
    /// No failure is known beyond this offset.
    furthest: usize,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            fuel: STEPS_PER_REVIEW,
            debt: 0,
            reviewed_at: 0,
            remembers: false,
            failures: Vec::new(),
            words: 0,
            base: 0,
            furthest: 0,
        }
    }
}

impl Effort {
    /// `start` is where the match that is being tried starts, and `line_start` where its line does.
    pub fn review(&mut self, start: usize, line_start: impl FnOnce() -> usize) -> Result<()> {
        let progress = start.saturating_sub(self.reviewed_at);
        let spent = (STEPS_PER_REVIEW - self.fuel) as usize;
        self.debt = (self.debt + spent).saturating_sub(progress.saturating_mul(STEPS_PER_BYTE));
        (self.fuel, self.reviewed_at) = (STEPS_PER_REVIEW, self.reviewed_at.max(start));
        if start > self.furthest {
            self.forget();
        }
        if progress < FEWEST_BYTES_PER_REVIEW && !self.remembers {
            (self.remembers, self.base, self.furthest) = (true, line_start(), start);
        }
        limit::STEPS.check(self.debt)
    }

    pub fn forget(&mut self) {
        self.failures.clear();
        (self.words, self.remembers) = (0, false);
    }

    #[inline]
    pub fn has_failed(&self, step: usize, at: usize) -> bool {
        let index = at.wrapping_sub(self.base);
        let word = self.failures.get(step).and_then(|words| words.get(index / 64));
        word.is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    pub fn note_failure(&mut self, step: usize, at: usize) {
        let Some(index) = at.checked_sub(self.base).filter(|_| self.remembers) else { return };
        if self.failures.len() <= step {
            self.failures.resize(step + 1, Vec::new());
        }
        let words = &mut self.failures[step];
        let missing = (index / 64 + 1).saturating_sub(words.len());
        if self.words + missing <= MOST_WORDS && words.try_reserve(missing).is_ok() {
            words.resize(words.len() + missing, 0);
            words[index / 64] |= 1 << (index % 64);
            self.words += missing;
            self.furthest = self.furthest.max(at);
        }
    }
}
