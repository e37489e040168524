//! What `id()`, `tally()` and `outline()` remember from one replacement to the next.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::limit;

#[derive(Debug, Default)]
pub struct Ledger {
    ids: HashMap<Vec<u8>, usize>,
    tallies: HashMap<Vec<u8>, usize>,
    /// The number at each depth.
    outline: Vec<usize>,
    bytes: usize,
    /// What the present replacement has added. It counts once however often it asks, and the user may
    /// yet decline it.
    new_ids: Vec<Vec<u8>>,
    tallied: Vec<Vec<u8>>,
    earlier_outline: Option<Vec<usize>>,
}

impl Ledger {
    /// Starts the next replacement.
    pub fn go_on(&mut self) {
        self.new_ids.clear();
        self.tallied.clear();
        self.earlier_outline = None;
    }

    pub fn take_back(&mut self) {
        for text in self.new_ids.drain(..) {
            self.ids.remove(&text);
        }
        for text in self.tallied.drain(..) {
            self.tallies.entry(text).and_modify(|count| *count -= 1);
        }
        if let Some(outline) = self.earlier_outline.take() {
            self.outline = outline;
        }
    }

    fn make_room(&mut self, text: &[u8]) -> Result<()> {
        self.bytes += text.len();
        limit::IDS.check(self.bytes)
    }

    pub fn id(&mut self, text: &[u8]) -> Result<usize> {
        if let Some(&number) = self.ids.get(text) {
            return Ok(number);
        }
        self.make_room(text)?;
        self.ids.insert(text.into(), self.ids.len() + 1);
        self.new_ids.push(text.into());
        Ok(self.ids.len())
    }

    pub fn tally(&mut self, text: &[u8]) -> Result<usize> {
        if !self.tallies.contains_key(text) {
            self.make_room(text)?;
        }
        let count = self.tallies.entry(text.into()).or_default();
        if !self.tallied.iter().any(|earlier| earlier == text) {
            *count += 1;
            self.tallied.push(text.into());
        }
        Ok(*count)
    }

    /// A depth that was passed over has the number 0.
    pub fn outline(&mut self, depth: i64) -> Result<String> {
        let most = limit::NESTING.most;
        let Some(depth) = usize::try_from(depth).ok().filter(|depth| (1..=most).contains(depth)) else {
            return Err(Error::usage(format!("{depth} is no depth; they run from 1 to {most}")));
        };
        let earlier = self.earlier_outline.get_or_insert_with(|| self.outline.clone());
        self.outline.clone_from(earlier);
        self.outline.resize(depth, 0);
        self.outline[depth - 1] += 1;
        Ok(self.outline.iter().map(usize::to_string).collect::<Vec<_>>().join("."))
    }
}
