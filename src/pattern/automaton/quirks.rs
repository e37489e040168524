//! Where the automaton may give another result than the backtracker. It errs towards saying so.

use regex_syntax::hir::ClassUnicode;

use super::graph::{Graph, Id, Kind};
use crate::pattern::set::CharSet;
use crate::pattern::syntax::parse::Switches;
use crate::pattern::tree::{Around, MATCH_END, MATCH_START, Node};
use crate::text::class::{contains, set_of};
use crate::text::utf8::{clusters, code_points};

#[derive(Debug)]
pub struct Quirks {
    on_any_text: bool,
    /// A bit for each group that a look-around may overwrite.
    unsafe_groups: u16,
    beyond_ascii: bool,
    on_any_cluster: bool,
    /// The letters of the pattern: one that matches in a cluster splits it for all threads.
    letters: ClassUnicode,
    /// Those of their cases that have another length.
    odd_cases: ClassUnicode,
}

impl Quirks {
    pub fn new(tree: &Node, graph: &Graph, switches: Switches) -> Self {
        let mut quirks = Self {
            on_any_text: has_odd_shape(tree) || has_late_arrival(tree, graph),
            unsafe_groups: 0,
            beyond_ascii: switches.ignore_marks,
            on_any_cluster: graph.has_references,
            letters: ClassUnicode::empty(),
            odd_cases: ClassUnicode::empty(),
        };
        tree.visit(&mut |node| quirks.note(node, switches));
        quirks
    }

    fn note(&mut self, node: &Node, switches: Switches) {
        match node {
            Node::Literal(cases) => {
                let first_len = cases.letters().next().map(char::len_utf8);
                let all = set_of(cases.letters().map(|c| (c, c)));
                self.letters.union(&all);
                if cases.letters().any(|c| Some(c.len_utf8()) != first_len) {
                    self.odd_cases.union(&all);
                }
            }
            Node::Cluster(_) | Node::AnyMarks => self.beyond_ascii = true,
            Node::Reference(_) => self.beyond_ascii |= switches.ignore_case,
            Node::Around(around, body) => {
                let has_guessed_width = body.any(&|node| matches!(node, Node::Set(_)));
                self.beyond_ascii |=
                    matches!(around, Around::Behind { bytes, .. } if has_guessed_width || *bytes > 0);
                body.visit(&mut |node| match node {
                    Node::Group(index @ ..MATCH_START, _) if around.holds() => {
                        self.unsafe_groups |= (2 << index) - 2
                    }
                    _ => {}
                });
            }
            _ => {}
        }
    }

    /// `groups` has a bit for each one that will be asked for.
    pub fn are_on_any_text(&self, groups: u16) -> bool {
        self.on_any_text || groups & self.unsafe_groups != 0
    }

    pub fn are_on(&self, mut bytes: &[u8]) -> bool {
        while let Some(first) = bytes.iter().position(|byte| !byte.is_ascii()) {
            let len = bytes[first..].iter().take_while(|byte| !byte.is_ascii()).count();
            // The ASCII before may be the base of a cluster.
            let run = &bytes[first.saturating_sub(1)..first + len];
            if self.beyond_ascii || str::from_utf8(run).map_or(true, |run| self.are_in_run(run)) {
                return true;
            }
            bytes = &bytes[first + len..];
        }
        false
    }

    fn are_in_run(&self, run: &str) -> bool {
        let is_letter = |c| contains(&self.letters, c);
        if !self.on_any_cluster && !run.chars().any(is_letter) {
            return false;
        }
        run.chars().any(|c| !c.is_ascii() && contains(&self.odd_cases, c))
            || clusters(run.as_bytes()).any(|cluster| {
                code_points(cluster).nth(1).is_some()
                    && (self.on_any_cluster || code_points(cluster).any(is_letter))
            })
    }
}

fn has_odd_shape(tree: &Node) -> bool {
    let is_reference = |node: &Node| matches!(node, Node::Reference(_));
    let has_references = tree.any(&is_reference);
    let is_odd_inside =
        |node: &Node| matches!(node, Node::Around(..) | Node::Group(MATCH_START | MATCH_END, _));
    tree.any(&|node| match node {
        Node::Repeat { node, max, .. } => max.is_none_or(|max| max > 1) && may_be_empty(node, tree),
        Node::Reference(_) => node.most_breaks(tree) != Some(0),
        Node::Around(around, body) => {
            let crosses_lines = matches!(around, Around::Behind { .. }) && body.most_breaks(tree) != Some(0);
            *around == Around::Atomic || has_references || crosses_lines || body.any(&is_odd_inside)
        }
        _ => false,
    })
}

/// As [`Node::may_be_empty`], but it knows a back-reference to a group that every match gives text.
fn may_be_empty(node: &Node, whole: &Node) -> bool {
    match node {
        Node::Reference(index) => is_ever_empty(*index, whole),
        _ => node.may_be_empty(),
    }
}

fn is_ever_empty(group: usize, whole: &Node) -> bool {
    let has_text =
        |node: &Node| matches!(node, Node::Group(index, _) if *index == group) && !node.may_be_empty();
    !matches!(whole, Node::Sequence(nodes) if nodes.iter().any(has_text))
}

/// What a thread may have taken last: a bit for each ASCII character from 2 on, one for all other
/// characters, and one for nothing.
type Last = u128;
const NOTHING: Last = 1;

fn last_of(set: &CharSet) -> Last {
    let others = Last::from(!set.is_ascii()) << 1;
    set.ascii_bytes().fold(others, |bits, byte| bits | 1 << byte.max(1))
}

/// A thread that passes a test such as `\>` comes to its next state after the threads that need none.
/// If one of those is there already, the one with the higher priority is dropped.
fn has_late_arrival(tree: &Node, graph: &Graph) -> bool {
    // After `\zs`, threads with different starts look alike.
    let has_start = tree.any(&|node| matches!(node, Node::Group(MATCH_START, _)));
    let start = (graph.start, if has_start { Last::MAX } else { NOTHING });
    let after_text = graph.states.iter().filter_map(|state| {
        let last = match &state.kind {
            Kind::Letter(_, set) | Kind::Set(set) => last_of(set),
            Kind::LineBreak => 1 << b'\n',
            Kind::Cluster(_) | Kind::AnyMarks | Kind::Skip => !NOTHING,
            _ => return None,
        };
        Some((state.next, last))
    });
    // The same holds among the threads that follow from one test, so each test gets a bit.
    let tests = graph
        .states
        .iter()
        .filter(|state| matches!(state.kind, Kind::Look(_) | Kind::Around(_) | Kind::AnyMarks));
    let after_tests = tests.zip(0..).map(|(state, index)| (state.next, 1 << (index % Last::BITS)));
    do_ways_meet(after_text.chain([start]), tree, graph) || do_ways_meet(after_tests, tree, graph)
}

/// Whether, from starts that share a bit, a way with a test and one without lead to the same state.
fn do_ways_meet(starts: impl Iterator<Item = (Id, Last)>, tree: &Node, graph: &Graph) -> bool {
    let is_reference = |node: &Node| matches!(node, Node::Reference(_));
    let has_inner_reference =
        tree.children().iter().any(|node| !is_reference(node) && node.any(&is_reference))
            || !matches!(tree, Node::Sequence(_));
    let mut open: Vec<_> = starts.map(|(id, last)| (id, last, false)).collect();
    let mut arrivals: Vec<[Last; 2]> = vec![[0; 2]; graph.states.len()];
    while let Some((id, last, is_late)) = open.pop() {
        let known = &mut arrivals[id][usize::from(is_late)];
        if last & !*known == 0 {
            continue;
        }
        *known |= last;
        let next = graph.states[id].next;
        match graph.states[id].kind {
            Kind::Fork(other) => open.extend([(next, last, is_late), (other, last, is_late)]),
            Kind::Look(_) | Kind::Around(_) | Kind::AnyMarks => open.push((next, last, true)),
            // Where every way leads through it, its own two ways never have the same groups.
            Kind::Reference(group) if is_ever_empty(group, tree) => {
                open.push((graph.states[next].next, last, is_late || has_inner_reference))
            }
            Kind::Empty
            | Kind::Open(_)
            | Kind::Close(_)
            | Kind::MatchStart
            | Kind::MatchEnd
            | Kind::Finish => open.push((next, last, is_late)),
            _ => {}
        }
    }
    arrivals.iter().any(|[early, late]| early & late != 0)
}
