//! Finds the next match. A regex passes quickly over the text that has none; where it cannot tell
//! exactly, the backtracker looks at the lines that it stopped at.

use std::ops::Range;

use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;

use super::Pattern;
use super::automaton::quirks::Quirks;
use super::automaton::{Automaton, Lists};
use super::backtrack::{Backtracker, Memory, UNSET};
use super::matcher::Matcher;
use super::places::Places;
use super::program::GROUP_SLOTS;
use super::run::Run;
use super::subject::Subject;
use super::tree::{MATCH_END, MATCH_START};
use crate::error::Result;
use crate::host::Host;
use crate::text::utf8::cluster_start;

/// About how much text is searched between two reports of progress.
const STRETCH_BYTES: usize = 256 * 1024;

#[derive(Debug)]
pub enum Finding {
    Match,
    /// No match starts before this offset.
    NoneBefore(usize),
}

/// Which matcher finds the matches in some lines. Wherever that is the backtracker, the automaton stands in
/// for it on a line that has a quirk.
#[derive(Debug, Clone, Copy, Default)]
enum Strategy<'a> {
    /// The regex finds just the matches, and their groups.
    Regex(&'a Regex),
    /// It finds just the matches. With few choices, the backtracker then finds the groups sooner.
    RegexThenGroups(&'a Regex),
    /// It errs only beyond ASCII, so the backtracker looks just where it stops.
    TightOutline(&'a Regex),
    /// It only rules lines out, and the backtracker searches the others.
    LooseOutline(&'a Regex),
    /// No regex can be used.
    #[default]
    Backtracker,
}

/// Whole lines that are searched in the same way.
#[derive(Debug, Default)]
struct Stretch<'a> {
    end: usize,
    /// How far its matches may reach.
    reach: usize,
    is_ascii: bool,
    strategy: Strategy<'a>,
}

pub struct Searcher<'a> {
    pattern: &'a Pattern,
    /// A bit for each one that will be asked for.
    groups: u16,
    /// The lines that were last looked at for quirks, and whether they have any.
    examined: (Range<usize>, bool),
    stretch: Stretch<'a>,
    /// Up to here the regex has said that a match may start.
    promising_end: usize,
    /// For each of the two outlines.
    caches: [Option<Cache>; 2],
    /// Where the regex reports its groups; just the whole match, if that is enough.
    regex_slots: Vec<Option<NonMaxUsize>>,
    /// See [`Strategy::RegexThenGroups`].
    backtracks_for_groups: bool,
    /// How many characters stand before `\zs`, if the regex need not find that.
    lead: Option<usize>,
    /// It stands in for [`Strategy::Regex`] while matches are close together.
    run: Option<&'a Run>,
    pub memory: Memory,
    lists: Lists,
}

impl<'a> Searcher<'a> {
    pub fn new(pattern: &'a Pattern, groups: u16) -> Self {
        let matcher = &pattern.matcher;
        let lead = if let Matcher::Vim(vim) = matcher { vim.lead } else { None };
        let to_find = if lead.is_some() { groups & !(1 << MATCH_END) } else { groups };
        let last_group = to_find.checked_ilog2().unwrap_or(0) as usize;
        let mut memory = Memory::default();
        memory.slots = vec![UNSET; GROUP_SLOTS];
        if let Matcher::Vim(vim) = matcher {
            memory.places = Places::new(vim.places());
        }
        let backtracks_for_groups =
            last_group > 0 && matches!(matcher, Matcher::Vim(vim) if vim.program.is_straight());
        let regex_slots = vec![None; if backtracks_for_groups { 2 } else { 2 * last_group + 2 }];
        Self {
            pattern,
            groups,
            examined: (0..0, false),
            stretch: Stretch::default(),
            promising_end: 0,
            caches: [None, None],
            regex_slots,
            backtracks_for_groups,
            lead,
            run: if let Matcher::Vim(vim) = matcher { vim.run.as_ref() } else { None },
            memory,
            lists: Lists::default(),
        }
    }

    /// The subject has been rewritten up to `end`, and offsets from there on have grown.
    pub fn note_rewrite(&mut self, subject: &Subject, end: usize, growth: usize) {
        if let Strategy::Regex(regex) | Strategy::RegexThenGroups(regex) = self.stretch.strategy {
            self.stretch.strategy = self.outline(regex);
        }
        self.examined.0 = 0..0;
        self.stretch.end += growth;
        self.stretch.reach += growth;
        self.promising_end = (self.promising_end + growth).max(subject.line_end(end) + 1);
        self.memory.effort.forget();
        self.memory.places.forget();
    }

    /// Looks for a match that starts in `starts`, but no further than one stretch.
    #[inline]
    pub fn search(&mut self, subject: &Subject, starts: Range<usize>, host: Host) -> Result<Finding> {
        if let (Some(run), Strategy::Regex(_)) = (self.run, self.stretch.strategy)
            && let Some(found) = run.near(&subject.bytes()[..self.stretch.reach], starts.start)
            && found.start < starts.end.min(self.stretch.end)
        {
            self.memory.slots[..2].copy_from_slice(&[found.start, found.end]);
            return Ok(Finding::Match);
        }
        self.search_stretch(subject, starts, host)
    }

    fn search_stretch(&mut self, subject: &Subject, mut starts: Range<usize>, host: Host) -> Result<Finding> {
        let mut first = starts.start;
        if starts.start >= self.promising_end {
            if starts.start >= self.stretch.end {
                self.stretch = self.stretch_from(subject, starts.start);
            }
            starts.end = starts.end.min(self.stretch.end);
            let Some(found) = self.by_regex(subject, starts.start).filter(|found| found.start < starts.end)
            else {
                return Ok(Finding::NoneBefore(starts.end));
            };
            if let Strategy::Regex(_) = self.stretch.strategy {
                for (slot, offset) in self.memory.slots.iter_mut().zip(&mut self.regex_slots) {
                    *slot = offset.take().map_or(UNSET, NonMaxUsize::get);
                }
                if let Some(lead) = self.lead {
                    (self.memory.slots[2 * MATCH_START], self.memory.slots[2 * MATCH_END]) =
                        (found.start + lead, UNSET);
                }
                return Ok(Finding::Match);
            }
            self.promising_end = self.promise_of(subject, &found);
            first = first.max(cluster_start(subject.bytes(), found.start));
        }
        starts.end = starts.end.min(self.promising_end);
        let Matcher::Vim(vim) = &self.pattern.matcher else { return Ok(Finding::NoneBefore(starts.end)) };
        if let Some((graph, quirks)) = &vim.automaton
            && !matches!(self.stretch.strategy, Strategy::Regex(_) | Strategy::RegexThenGroups(_))
            && !self.lists.is_exhausted()
            && self.meets(quirks, subject, first)
        {
            // Threads that fail bear on the others, so none is left out.
            let start = starts.start.max(subject.line_start(first));
            if Automaton::new(graph, &vim.program, subject, &mut self.memory, &mut self.lists, host)
                .find(start)?
            {
                return Ok(Finding::Match);
            } else if !self.lists.is_exhausted() {
                return Ok(Finding::NoneBefore(subject.line_end(start) + 1));
            }
        }
        let has_match =
            Backtracker::new(&vim.program, subject, &mut self.memory, host).find(first..starts.end)?;
        Ok(if has_match { Finding::Match } else { Finding::NoneBefore(starts.end) })
    }

    /// The strategy where the regex is not exact.
    fn outline(&self, regex: &'a Regex) -> Strategy<'a> {
        match &self.pattern.matcher {
            Matcher::Vim(vim) if vim.is_exact_on_ascii => Strategy::TightOutline(regex),
            _ => Strategy::LooseOutline(regex),
        }
    }

    /// Up to where matches are tried after the regex has found this.
    #[inline]
    fn promise_of(&self, subject: &Subject, found: &Range<usize>) -> usize {
        match self.stretch.strategy {
            Strategy::Regex(_) | Strategy::RegexThenGroups(_) => found.start + 1,
            Strategy::TightOutline(_) => {
                // The next search must not start inside a cluster.
                let (bytes, end) = (subject.bytes(), found.end + 1);
                (end..bytes.len()).find(|&at| cluster_start(bytes, at) == at).unwrap_or(end.max(bytes.len()))
            }
            Strategy::LooseOutline(_) | Strategy::Backtracker => subject.line_end(found.end) + 1,
        }
    }

    /// Whether a match that is tried from the line of `at`, or from a later promising one, may meet a quirk.
    fn meets(&mut self, quirks: &Quirks, subject: &Subject, at: usize) -> bool {
        if quirks.are_on_any_text(self.groups) {
            return true;
        } else if self.stretch.is_ascii && subject.is_original() {
            return false;
        }
        let (known, has_quirks) = &mut self.examined;
        if !known.contains(&at) || known.end < self.promising_end {
            let (bytes, start) = (subject.bytes(), subject.start_above(at, self.pattern.rows_behind));
            let end = match self.pattern.most_breaks {
                Some(breaks @ ..1000) => subject.end_below(self.promising_end - 1, breaks),
                _ => bytes.len(),
            };
            *known = start..if end == bytes.len() {
                usize::MAX
            } else {
                subject.line_end(self.promising_end - 1) + 1
            };
            *has_quirks = quirks.are_on(&bytes[start..end]);
        }
        *has_quirks
    }

    #[inline]
    fn by_regex(&mut self, subject: &Subject, start: usize) -> Option<Range<usize>> {
        let Stretch { end, reach, is_ascii, strategy } = self.stretch;
        let (regex, start, slots) = match strategy {
            Strategy::Regex(regex) => (regex, start, self.regex_slots.len()),
            Strategy::RegexThenGroups(regex) | Strategy::TightOutline(regex) => (regex, start, 2),
            // It may begin with what stands behind its match.
            Strategy::LooseOutline(regex) => (regex, subject.line_start(start), 2),
            Strategy::Backtracker => return Some(start..end - 1),
        };
        let cache = self.caches[usize::from(is_ascii)].get_or_insert_with(|| regex.create_cache());
        let bytes = subject.bytes();
        let haystack = &bytes[..bytes.len() - usize::from(self.pattern.matcher.needs_whole_buffer())];
        let input = Input::new(haystack).span(start..reach.min(haystack.len()));
        let slots = &mut self.regex_slots[..slots];
        regex.search_slots_with(cache, &input, slots)?;
        if let (Matcher::Vim(vim), true) = (&self.pattern.matcher, is_ascii)
            && let Some(run) = &vim.leading_run
        {
            let last = slots[0]?.get();
            slots[0] = NonMaxUsize::new(last - run.len_at_end(&bytes[start..last]));
        }
        Some(slots[0]?.get()..slots[1]?.get())
    }

    fn stretch_from(&self, subject: &Subject, start: usize) -> Stretch<'a> {
        let bytes = subject.bytes();
        let (end, reach) = match self.pattern.most_breaks {
            Some(breaks @ ..1000) => {
                let last = subject.line_end((bytes.len() - 1).min(start + STRETCH_BYTES));
                (last + 1, subject.end_below(last, breaks))
            }
            _ => (bytes.len(), bytes.len()),
        };
        match &self.pattern.matcher {
            Matcher::Rust { regex, .. } => {
                Stretch { end, reach, is_ascii: false, strategy: Strategy::Regex(regex) }
            }
            Matcher::Vim(vim) => {
                let is_ascii =
                    subject.text.is_known_ascii() || bytes[subject.line_start(start)..reach].is_ascii();
                // Neovim reads ASCII that is spelt in two bytes as ASCII, but an outline's letters do not.
                let is_overlong =
                    || memchr::memchr2(0xc0, 0xc1, &bytes[subject.line_start(start)..reach]).is_some();
                let is_exact = is_ascii && vim.is_exact_on_ascii && subject.is_original();
                let strategy = match vim.outline(is_ascii).filter(|_| is_ascii || !is_overlong()) {
                    Some(regex) if is_exact && self.backtracks_for_groups => Strategy::RegexThenGroups(regex),
                    Some(regex) if is_exact => Strategy::Regex(regex),
                    Some(regex) => self.outline(regex),
                    None => Strategy::Backtracker,
                };
                Stretch { end, reach, is_ascii, strategy }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::host::Host;
    use crate::pattern::{Pattern, Settings};
    use crate::text::Text;

    #[test]
    fn a_match_may_start_at_a_stray_byte() {
        let text = Text::from_bytes("\n");
        let host = Host::of(&text);
        for source in [".*", r"\R(?-u:.)*"] {
            let pattern = Pattern::new(source.as_bytes(), None, &Settings::default(), host.editor).unwrap();
            assert_eq!(pattern.spans_in(b"\x80", host).unwrap().first(), Some(&(0..1)), "{source}");
        }
    }
}
