//! Neovim's shortcuts to where a match may start. Unlike the rest of it, they look inside clusters.

use super::Automaton;
use super::graph::Kind;
use crate::error::Result;
use crate::pattern::set::CharSet;
use crate::text::class::is_combining;
use crate::text::utf8::{cluster_len, decode};

impl<'a> Automaton<'a> {
    fn first_letter(&self) -> Option<(char, &'a CharSet)> {
        match &self.graph.states[self.graph.first_letter?].kind {
            Kind::Letter(letter, cases) => Some((*letter, cases)),
            _ => None,
        }
    }

    pub(super) fn may_start_at(&mut self, at: usize) -> Result<bool> {
        self.first_letter()
            .map_or(Ok(true), |(_, cases)| cases.holds(decode(&self.bytes[at..]).0, self.host.editor))
    }

    /// The first place from `at` on in the line that has the letter with which every match starts.
    pub(super) fn next_start(&mut self, mut at: usize) -> Result<Option<usize>> {
        let Some((letter, cases)) = self.first_letter() else { return Ok(Some(at)) };
        let line = &self.bytes[..self.line.end];
        if !self.program.switches.ignore_case || (letter <= '\u{80}' && !letter.is_ascii_alphabetic()) {
            let spelling = if letter == '\n' { '\0' } else { letter }.to_string();
            return Ok(memchr::memmem::find(&line[at.min(line.len())..], spelling.as_bytes())
                .map(|index| at + index));
        }
        while at < line.len() {
            let (c, len) = decode(&line[at..]);
            if len == c.len_utf8() && cases.holds(c, self.host.editor)? {
                return Ok(Some(at));
            }
            at += cluster_len(&line[at..]);
        }
        Ok(None)
    }

    /// The cases of each letter but the first, if the pattern is nothing but two or more letters.
    pub(super) fn plain_letters(&self) -> Option<Vec<&'a CharSet>> {
        let (mut state, mut letters) = (&self.graph.states[self.graph.start], Vec::new());
        while let Kind::Letter(_, cases) = &state.kind {
            letters.push(&**cases);
            state = &self.graph.states[state.next];
        }
        let is_plain = matches!(state.kind, Kind::Finish) && !self.program.switches.ignore_marks;
        (is_plain && letters.len() > 1).then(|| letters.split_off(1))
    }

    pub(super) fn find_letters(&mut self, later_letters: &[&CharSet], first: usize) -> Result<bool> {
        let Some((letter, _)) = self.first_letter() else { return Ok(false) };
        let mut start = Some(first);
        while let Some(own) = start {
            let mut end = Some(own + self.first_len(letter, own));
            for cases in later_letters {
                let Some(at) = end.take().filter(|&at| at < self.line.end) else { break };
                let (c, len) = decode(&self.bytes[at..]);
                end = cases.holds(c, self.host.editor)?.then_some(at + len);
            }
            if let Some(end) = end.filter(|&end| !is_combining(decode(&self.bytes[end..]).0)) {
                (self.found.spans[0], self.found.tried) = ([own, end], own);
                return Ok(true);
            }
            start = self.next_start(own + letter.len_utf8())?;
        }
        Ok(false)
    }

    /// Where a letter's cases differ in length, Neovim goes by the one in the pattern or by its small one.
    fn first_len(&self, letter: char, at: usize) -> usize {
        let is_as_long = letter.is_ascii() || decode(&self.bytes[at..]).1 == letter.len_utf8();
        if is_as_long { letter } else { crate::text::class::to_lower(letter) }.len_utf8()
    }
}
