//! Matching in Rust: the `regex` crate's engines on plain text, the machine where they would err.

use std::ops::Range;
use std::sync::OnceLock;

use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;
use regex_syntax::hir::{self, Hir};

use super::machine::{Finding, Machine, Program, Slots, UNSET};
use super::parse::{MATCH_END, MATCH_START, Parser};
use super::tree::{Look, Node, most_breaks};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::limit;
use crate::text::Text;
use crate::text::class::{Tables, is_combining};
use crate::text::utf8::{cluster_len, decode};

/// About how much text is searched between two reports of progress.
const STRETCH_BYTES: usize = 256 * 1024;
const SMALL_BYTES: usize = 512 * 1024;
const SMALL_WEIGHT: usize = 1000;

#[derive(Debug)]
pub struct Native {
    pub most_breaks: Option<usize>,
    /// Whether `:s` looks for another match at a line's end.
    pub is_multiline: bool,
    /// Missing if it would be too large.
    regex: Option<Regex>,
    /// Missing for Rust's syntax, where `regex` is the definition.
    vim: Option<Vim>,
    has_buffer_edges: bool,
    /// Whether it is worth the memory that it would hold while the engine is idle.
    pub is_small: bool,
    /// The text that it stands for in ASCII, if it is just text.
    pub literal: Option<Box<[u8]>>,
}

#[derive(Debug)]
struct Vim {
    program: Program,
    /// Whether `regex` matches plain text exactly, rather than just wherever the program does.
    is_exact: bool,
    /// Exact on ASCII text, where `regex` is not. It is built when first needed.
    for_ascii: Option<(Hir, OnceLock<Option<Regex>>)>,
    has_match_edges: bool,
    doubtful: Option<Regex>,
}

fn build(hir: &Hir) -> Option<Regex> {
    Regex::builder().configure(Regex::config().nfa_size_limit(Some(64 << 20))).build_from_hir(hir).ok()
}

fn literal_of(hir: &Hir) -> Option<Box<[u8]>> {
    if let hir::HirKind::Literal(literal) = hir.kind() { Some(literal.0.clone()) } else { None }
}

impl Native {
    pub fn from_rust(hir: &Hir) -> Result<Self> {
        let (most_breaks, looks) = (most_breaks(hir), hir.properties().look_set());
        let regex = build(hir).ok_or(Error::OverLimit(&limit::EXPANDED))?;
        Ok(Self {
            is_small: regex.memory_usage() < SMALL_BYTES,
            most_breaks,
            is_multiline: most_breaks != Some(0),
            regex: Some(regex),
            vim: None,
            literal: literal_of(hir),
            has_buffer_edges: looks.contains(hir::Look::Start) || looks.contains(hir::Look::End),
        })
    }

    pub fn from_vim(tree: &Node, parser: &Parser, tables: &Tables) -> Self {
        let has_word_edges = tree.any(&|node| matches!(node, Node::Look(Look::WordStart | Look::WordEnd)));
        let is_balanced = tree.any(&|node| matches!(node, Node::BalancedUnit));
        let needs_machine =
            is_balanced || tree.any(&|node| matches!(node, Node::Look(Look::BufferStart | Look::BufferEnd)));
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let has_usual_words = ('\0'..='\x7f').all(|c| tables.class(c).is_word() == is_word(c));
        let hir = tree.to_hir(false);
        let vim = Vim {
            program: Program::new(tree, parser.ignore_case, tables.clone()),
            is_exact: !needs_machine && !has_word_edges,
            for_ascii: (has_word_edges && has_usual_words && !needs_machine)
                .then(|| (tree.to_hir(true), OnceLock::new())),
            has_match_edges: tree.any(&|node| matches!(node, Node::Group(MATCH_START | MATCH_END, _))),
            doubtful: Some(&parser.doubtful)
                .filter(|set| !set.ranges().is_empty() && !is_balanced)
                .and_then(|set| build(&Hir::class(hir::Class::Unicode(set.clone())))),
        };
        let regex = build(&hir);
        Self {
            is_small: tree.weight() < SMALL_WEIGHT
                && regex.as_ref().is_some_and(|regex| regex.memory_usage() < SMALL_BYTES),
            most_breaks: most_breaks(&hir),
            is_multiline: parser.is_multiline || is_balanced,
            regex,
            literal: literal_of(&hir).filter(|_| vim.is_exact),
            vim: Some(vim),
            has_buffer_edges: false,
        }
    }

    pub fn has_match_edges(&self) -> bool {
        self.vim.as_ref().is_some_and(|vim| vim.has_match_edges)
    }

    /// Rust's `\A` and `\z` stand for the ends of whatever is searched.
    pub fn needs_whole_buffer(&self) -> bool {
        self.has_buffer_edges
    }

    /// Whether the text has a letter that only Neovim knows to be equal to the pattern's, or not.
    pub fn is_in_doubt(&self, text: &Text) -> bool {
        let doubtful = self.vim.as_ref().and_then(|vim| vim.doubtful.as_ref());
        doubtful.is_some_and(|doubtful| !text.is_known_ascii() && doubtful.is_match(text.bytes()))
    }
}

pub struct Searcher<'a> {
    native: &'a Native,
    text: &'a Text,
    regex: Option<(&'a Regex, Cache)>,
    is_exact: bool,
    /// Where the regex reports its groups; just the whole match, if that is enough.
    regex_slots: Vec<Option<NonMaxUsize>>,
    machine: Machine,
    /// The stretch of text being searched ends here. It is all plain, or none of it counts as such.
    stretch_end: usize,
    is_plain: bool,
    pub slots: Slots,
}

impl<'a> Searcher<'a> {
    pub fn new(native: &'a Native, text: &'a Text, groups: usize) -> Self {
        let vim = native.vim.as_ref();
        let for_ascii = vim.and_then(|vim| vim.for_ascii.as_ref()).filter(|_| text.is_known_ascii());
        let for_ascii = for_ascii.and_then(|(hir, regex)| regex.get_or_init(|| build(hir)).as_ref());
        let last_group = if native.has_match_edges() { MATCH_END } else { groups };
        Self {
            native,
            text,
            regex: for_ascii.or(native.regex.as_ref()).map(|regex| (regex, regex.create_cache())),
            is_exact: for_ascii.is_some() || vim.is_none_or(|vim| vim.is_exact),
            regex_slots: vec![None; 2 * last_group + 2],
            machine: Machine::default(),
            stretch_end: 0,
            is_plain: true,
            slots: [UNSET; 24],
        }
    }

    /// Looks for a match that starts in `starts`, but no further than one stretch.
    #[inline]
    pub fn search(&mut self, starts: Range<usize>, host: &mut dyn Host) -> Result<Finding> {
        if starts.start >= self.stretch_end {
            self.begin_stretch(starts.start);
        }
        let mut starts = starts.start..starts.end.min(self.stretch_end);
        let has_regex = self.is_plain && self.regex.is_some();
        if let (true, Some((regex, cache))) = (has_regex, &mut self.regex) {
            let bytes = self.text.bytes();
            let haystack = &bytes[..bytes.len() - usize::from(self.native.has_buffer_edges)];
            let end = self.stretch_end - usize::from(self.native.most_breaks == Some(0));
            let input = Input::new(haystack).span(starts.start..end.min(haystack.len()));
            let slots = &mut self.regex_slots[..];
            let wanted = if self.is_exact { slots.len() } else { 2 };
            let found = regex.search_slots_with(cache, &input, &mut slots[..wanted]).and(slots[0]);
            match found.map(NonMaxUsize::get).filter(|start| starts.contains(start)) {
                None => return Ok(Finding::NoneBefore(starts.end)),
                Some(start) => starts.start = start,
            }
            if self.is_exact {
                for (slot, offset) in self.slots.iter_mut().zip(slots) {
                    *slot = offset.take().map_or(UNSET, NonMaxUsize::get);
                }
                return Ok(Finding::Match);
            }
        }
        match &self.native.vim {
            Some(vim) => self.machine.run(&vim.program, self.text, starts, has_regex, &mut self.slots, host),
            None => Ok(Finding::NoneBefore(starts.end)),
        }
    }

    fn begin_stretch(&mut self, start: usize) {
        let (text, is_local) = (self.text, self.native.most_breaks == Some(0));
        let last = text.bytes().len() - 1;
        let end = if is_local { text.line_end(last.min(start + STRETCH_BYTES)) } else { last } + 1;
        let is_trusted = self.native.vim.is_none() || text.is_known_ascii();
        let irregular = if is_trusted { None } else { first_irregular(&text.bytes()[start..end]) };
        (self.stretch_end, self.is_plain) = match irregular.map(|at| start + at) {
            None => (end, true),
            Some(_) if !is_local => (end, false),
            Some(at) if text.line_start(at) > start => (text.line_start(at), true),
            Some(at) => (text.line_end(at) + 1, false),
        };
    }
}

/// Where Neovim first reads something else than one code point after another.
fn first_irregular(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while at < bytes.len() {
        let rest = &bytes[at..];
        // The last of a run of ASCII may yet take a mark.
        if rest.get(..33).is_some_and(<[u8]>::is_ascii) {
            at += 32;
            continue;
        }
        let (c, len) = decode(rest);
        if len != c.len_utf8() || c == char::MAX || is_combining(c) || cluster_len(rest) != len {
            return Some(at);
        }
        at += len;
    }
    None
}
