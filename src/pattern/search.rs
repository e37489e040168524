//! Finds the next match. A regex passes quickly over the text that has none; where it cannot tell
//! exactly, the backtracker looks at the lines that it stopped at.

use std::ops::Range;
use std::sync::OnceLock;

use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;
use regex_syntax::hir::{Hir, HirKind};

use super::Pattern;
use super::automaton::quirks::Quirks;
use super::automaton::{Automaton, Graph};
use super::backtrack::{Backtracker, Memory, UNSET};
use super::outline::Outline;
use super::parse::Parsed;
use super::places::Places;
use super::program::{GROUP_SLOTS, Program};
use super::subject::Subject;
use super::tree::{Look, MATCH_END, MATCH_START, Node, Place};
use crate::error::Result;
use crate::host::Host;
use crate::limit;
use crate::text::class::{Table, Tables, named_set};
use crate::text::utf8::cluster_start;

/// About how much text is searched between two reports of progress.
const STRETCH_BYTES: usize = 256 * 1024;
const SMALL_BYTES: usize = 512 * 1024;
const SMALL_WEIGHT: usize = 1000;

#[derive(Debug)]
pub enum Matcher {
    /// In Rust's syntax, the regex is the definition.
    Rust {
        regex: Regex,
        literal: Option<Box<[u8]>>,
        has_buffer_edges: bool,
    },
    Vim(Box<Vim>),
}

#[derive(Debug)]
pub struct Vim {
    tree: Node,
    program: Program,
    /// Unless Neovim would not run it as an automaton.
    automaton: Option<(Graph, Quirks)>,
    has_usual_words: bool,
    is_exact_on_ascii: bool,
    literal: Option<Box<[u8]>>,
    /// How many characters stand before `\zs`, if that is the same in every match and there is no `\ze`.
    lead: Option<usize>,
    /// For any bytes and for ASCII. Each is built when first needed, and missing if too large.
    outlines: [OnceLock<Option<Regex>>; 2],
}

/// With `by_character`, no empty match lies inside a character. The library panics if a regex that can
/// match a stray byte is asked for that.
fn build(hir: &Hir, by_character: bool) -> Option<Regex> {
    let config = Regex::config().nfa_size_limit(Some(64 << 20)).utf8_empty(by_character);
    Regex::builder().configure(config).build_from_hir(hir).ok()
}

fn literal_of(hir: &Hir) -> Option<Box<[u8]>> {
    if let HirKind::Literal(literal) = hir.kind() { Some(literal.0.clone()) } else { None }
}

fn lead_of(tree: &Node) -> Option<usize> {
    let Node::Sequence(nodes) = tree else { return None };
    let is_edge = |node: &Node| matches!(node, Node::Group(MATCH_START | MATCH_END, _));
    let (before, after) =
        nodes.split_at(nodes.iter().position(|node| matches!(node, Node::Group(MATCH_START, _)))?);
    let widths = before.iter().map(|node| match node {
        Node::Literal(_) | Node::Set(_) => Some(1),
        Node::Look(_) => Some(0),
        _ => None,
    });
    widths.sum::<Option<usize>>().filter(|_| !after[1..].iter().any(|node| node.any(&is_edge)))
}

impl Vim {
    fn outline(&self, for_ascii: bool) -> Option<&Regex> {
        let outline = Outline { whole: &self.tree, for_ascii, has_usual_words: self.has_usual_words };
        self.outlines[usize::from(for_ascii)].get_or_init(|| build(&outline.to_hir(), false)).as_ref()
    }

    fn places(&self) -> Vec<Place> {
        let mut places = Vec::new();
        self.tree.visit(&mut |node| {
            if let Node::Look(Look::Place(place)) = node {
                places.push(*place);
            }
        });
        places
    }
}

impl Matcher {
    pub fn from_rust(hir: &Hir) -> Result<Self> {
        let looks = hir.properties().look_set();
        Ok(Self::Rust {
            regex: build(hir, hir.properties().is_utf8()).ok_or(limit::EXPANDED.refusal())?,
            literal: literal_of(hir),
            has_buffer_edges: looks.contains_anchor_haystack(),
        })
    }

    pub fn from_vim(parsed: Parsed, tables: &Tables) -> Self {
        let Parsed { tree, switches, is_backtracked, .. } = parsed;
        let is_ours = tree.any(&|node| matches!(node, Node::BalancedUnit));
        let automaton = (!is_backtracked && !is_ours).then(|| Graph::new(&tree)).flatten().map(|graph| {
            let quirks = Quirks::new(&tree, &graph, switches);
            (graph, quirks)
        });
        let mut keywords = tables.set(Table::Keyword);
        keywords.intersect(&named_set("[[:ascii:]]"));
        let has_usual_words = keywords == named_set("[[:word:]]");
        let outline = Outline { whole: &tree, for_ascii: true, has_usual_words };
        let has_quirks = automaton.as_ref().is_some_and(|(_, quirks)| quirks.are_on_any_text(0));
        let is_exact_on_ascii = outline.is_exact() && !has_quirks;
        Self::Vim(Box::new(Vim {
            program: Program::new(&tree, switches, tables.clone()),
            automaton,
            has_usual_words,
            is_exact_on_ascii,
            literal: is_exact_on_ascii.then(|| literal_of(&outline.to_hir())).flatten(),
            lead: lead_of(&tree),
            outlines: Default::default(),
            tree,
        }))
    }

    /// Whether it is worth the memory that it would hold while the engine is idle.
    pub fn is_small(&self) -> bool {
        match self {
            Self::Rust { regex, .. } => regex.memory_usage() < SMALL_BYTES,
            Self::Vim(vim) => vim.tree.weight() < SMALL_WEIGHT,
        }
    }

    pub fn is_plain_automaton(&self) -> bool {
        matches!(self, Self::Vim(vim) if vim.automaton.is_some() && vim.is_exact_on_ascii)
    }

    /// The text that it stands for in ASCII, if it is just text.
    pub fn literal(&self) -> Option<&[u8]> {
        match self {
            Self::Rust { literal, .. } => literal.as_deref(),
            Self::Vim(vim) => vim.literal.as_deref(),
        }
    }

    /// Rust's `\A` and `\z` stand for the ends of whatever is searched.
    pub fn needs_whole_buffer(&self) -> bool {
        matches!(self, Self::Rust { has_buffer_edges: true, .. })
    }

    pub fn may_match_in(&self, bytes: &[u8]) -> bool {
        match self {
            Self::Rust { regex, has_buffer_edges, .. } => *has_buffer_edges || regex.is_match(bytes),
            // This outline has no edges of words.
            Self::Vim(vim) => vim.outline(false).is_none_or(|regex| regex.is_match(bytes)),
        }
    }

    /// The regex that is exact on ASCII, if every match starts a line.
    pub fn for_line_starts(&self) -> Option<&Regex> {
        let Self::Vim(vim) = self else { return None };
        vim.outline(true).filter(|_| vim.is_exact_on_ascii && vim.program.starts_lines)
    }

    pub fn has(&self, test: impl Fn(&Node) -> bool) -> bool {
        matches!(self, Self::Vim(vim) if vim.tree.any(&test))
    }
}

#[derive(Debug)]
pub enum Finding {
    Match,
    /// No match starts before this offset.
    NoneBefore(usize),
}

/// Whole lines that are searched in the same way.
#[derive(Debug, Default)]
struct Stretch<'a> {
    end: usize,
    /// How far its matches may reach.
    reach: usize,
    is_ascii: bool,
    is_exact: bool,
    regex: Option<&'a Regex>,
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
    /// With few choices the backtracker finds the groups of a known match sooner than the regex does.
    backtracks_for_groups: bool,
    /// See [`Vim::lead`]. With it, the regex need not find `\zs`.
    lead: Option<usize>,
    pub memory: Memory,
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
            memory,
        }
    }

    /// The subject has been rewritten up to `end`, and offsets from there on have grown.
    pub fn note_rewrite(&mut self, subject: &Subject, end: usize, growth: usize) {
        self.stretch.is_exact = false;
        self.examined.0 = 0..0;
        self.stretch.end += growth;
        self.stretch.reach += growth;
        self.promising_end = (self.promising_end + growth).max(subject.line_end(end) + 1);
        self.memory.effort.forget();
        self.memory.places.forget();
    }

    /// Looks for a match that starts in `starts`, but no further than one stretch.
    #[inline]
    pub fn search(&mut self, subject: &Subject, mut starts: Range<usize>, host: Host) -> Result<Finding> {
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
            if self.stretch.is_exact && !self.backtracks_for_groups {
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
        if let Some((graph, quirks)) = vim.automaton.as_ref().filter(|_| !self.stretch.is_exact)
            && !self.memory.lists.is_exhausted()
            && self.meets(quirks, subject, first)
        {
            // Threads that fail bear on the others, so none is left out.
            let start = starts.start.max(subject.line_start(first));
            if Automaton::new(graph, &vim.program, subject, &mut self.memory, host).find(start)? {
                return Ok(Finding::Match);
            } else if !self.memory.lists.is_exhausted() {
                return Ok(Finding::NoneBefore(subject.line_end(start) + 1));
            }
        }
        let has_match =
            Backtracker::new(&vim.program, subject, &mut self.memory, host).find(first..starts.end)?;
        Ok(if has_match { Finding::Match } else { Finding::NoneBefore(starts.end) })
    }

    /// Whether the outline differs from the pattern only beyond ASCII, and so seldom stops for nothing.
    fn has_tight_outline(&self) -> bool {
        matches!(&self.pattern.matcher, Matcher::Vim(vim) if vim.is_exact_on_ascii && self.stretch.regex.is_some())
    }

    /// Up to where matches are tried after the regex has found this.
    #[inline]
    fn promise_of(&self, subject: &Subject, found: &Range<usize>) -> usize {
        if self.stretch.is_exact {
            found.start + 1
        } else if self.has_tight_outline() {
            // The next search must not start inside a cluster.
            let (bytes, end) = (subject.bytes(), found.end + 1);
            (end..bytes.len()).find(|&at| cluster_start(bytes, at) == at).unwrap_or(end.max(bytes.len()))
        } else {
            subject.line_end(found.end) + 1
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
        let Stretch { end, reach, is_ascii, is_exact, regex } = self.stretch;
        let Some(regex) = regex else { return Some(start..end - 1) };
        // A loose outline may begin with what stands behind its match.
        let start = if is_exact || self.has_tight_outline() { start } else { subject.line_start(start) };
        let cache = self.caches[usize::from(is_ascii)].get_or_insert_with(|| regex.create_cache());
        let bytes = subject.bytes();
        let haystack = &bytes[..bytes.len() - usize::from(self.pattern.matcher.needs_whole_buffer())];
        let input = Input::new(haystack).span(start..reach.min(haystack.len()));
        let slots = if is_exact { &mut self.regex_slots[..] } else { &mut self.regex_slots[..2] };
        regex.search_slots_with(cache, &input, slots)?;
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
                Stretch { end, reach, is_ascii: false, is_exact: true, regex: Some(regex) }
            }
            Matcher::Vim(vim) => {
                let is_ascii =
                    subject.text.is_known_ascii() || bytes[subject.line_start(start)..reach].is_ascii();
                // Neovim reads ASCII that is spelt in two bytes as ASCII, but an outline's letters do not.
                let is_overlong =
                    || memchr::memchr2(0xc0, 0xc1, &bytes[subject.line_start(start)..reach]).is_some();
                let regex = vim.outline(is_ascii).filter(|_| is_ascii || !is_overlong());
                let is_exact = is_ascii && vim.is_exact_on_ascii && regex.is_some() && subject.is_original();
                Stretch { end, reach, is_ascii, is_exact, regex }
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
