//! A compiled pattern, in each of the forms that can run it.

use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_syntax::hir::{Hir, HirKind};

use super::automaton::Graph;
use super::automaton::quirks::Quirks;
use super::outline::Outline;
use super::program::Program;
use super::run::Run;
use super::syntax::parse::Parsed;
use super::tree::{Look, MATCH_END, MATCH_START, Node, Place};
use crate::error::Result;
use crate::limit;
use crate::text::class::{Table, Tables, named_set};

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
    pub program: Program,
    /// Unless Neovim would not run it as an automaton.
    pub automaton: Option<(Graph, Quirks)>,
    has_usual_words: bool,
    pub is_exact_on_ascii: bool,
    literal: Option<Box<[u8]>>,
    /// What it comes to on ASCII, if that is just a run of one class.
    pub run: Option<Run>,
    /// The run that it starts with there. The outline for ASCII then has only the run's last byte.
    pub leading_run: Option<Run>,
    /// How many characters stand before `\zs`, if that is the same in every match and there is no `\ze`.
    pub lead: Option<usize>,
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
    pub fn outline(&self, for_ascii: bool) -> Option<&Regex> {
        let outline = Outline { whole: &self.tree, for_ascii, has_usual_words: self.has_usual_words };
        let regex = self.outlines[usize::from(for_ascii)].get_or_init(|| {
            let hir = outline.to_hir();
            let shortened = Run::leading(&hir).filter(|_| for_ascii && self.leading_run.is_some());
            build(&shortened.map_or(hir, |(_, shortened)| shortened), false)
        });
        regex.as_ref()
    }

    pub fn places(&self) -> Vec<Place> {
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
        let on_ascii = is_exact_on_ascii.then(|| outline.to_hir());
        Self::Vim(Box::new(Vim {
            program: Program::new(&tree, switches, tables.clone()),
            automaton,
            has_usual_words,
            is_exact_on_ascii,
            literal: on_ascii.as_ref().and_then(literal_of),
            run: on_ascii.as_ref().and_then(Run::of),
            leading_run: on_ascii.as_ref().and_then(Run::leading).map(|(run, _)| run),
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
