//! A tree as instructions for the backtracker.

use std::sync::Arc;

use super::set::{CharSet, Origin};
use super::syntax::parse::Switches;
use super::tree::{Around, Cluster, Look, MATCH_END, MATCH_START, Node};
use crate::text::class::Tables;

/// The start and end of each group come first among the slots.
pub const GROUP_SLOTS: usize = 2 * MATCH_END + 2;

#[derive(Debug)]
pub enum Instruction {
    Bytes(Vec<u8>),
    Literal(Arc<CharSet>),
    Set(Arc<CharSet>),
    /// As many of the set as there are, and then fewer.
    Star {
        set: Arc<CharSet>,
        is_anything: bool,
        /// What follows cannot start with one of the set, so fewer are not worth trying.
        keeps_all: bool,
    },
    Cluster(Cluster),
    AnyMarks,
    BalancedUnit,
    Reference(usize),
    Look(Look),
    Save(usize),
    Clear(usize),
    /// Go on at the first, and if that fails at the second.
    Fork(usize, usize),
    Jump(usize),
    /// Ends a round of a loop. It fails where the round before ended, which the slot remembers.
    /// Neovim's memory of that outlasts backtracking; in a loop without a bound, that may never end.
    Advanced {
        slot: usize,
        is_undone: bool,
    },
    /// Runs what follows up to its `Done`, and goes on at `exit`.
    Ahead {
        holds: bool,
        exit: usize,
    },
    Atomic {
        exit: usize,
    },
    Behind(Box<Behind>),
    Done,
    Match,
}

#[derive(Debug)]
pub struct Behind {
    pub holds: bool,
    pub exit: usize,
    /// The user's limit; 0 for none.
    pub bytes: usize,
    pub most_chars: Option<usize>,
    pub crosses_lines: bool,
    /// With groups in it, it matters that the earliest start is tried first.
    pub has_groups: bool,
    pub first_bytes: FirstBytes,
    /// For one that is put off, the slot that says where it stood.
    pub slot: Option<usize>,
}

/// For each byte, whether a match may start with it.
pub type FirstBytes = [bool; 256];

#[derive(Debug)]
pub struct Program {
    pub steps: Vec<Instruction>,
    pub slots: usize,
    pub first_bytes: FirstBytes,
    pub starts_lines: bool,
    pub starts_words: bool,
    /// Like Neovim, it looks for a first literal inside clusters too, if case matters.
    pub starts_inside_clusters: bool,
    pub switches: Switches,
    pub tables: Tables,
}

impl Program {
    pub fn new(tree: &Node, switches: Switches, tables: Tables) -> Self {
        let mut writer = Writer {
            whole: tree,
            steps: Vec::new(),
            slots: GROUP_SLOTS,
            opened: 0,
            is_apart: false,
            put_off: Vec::new(),
            barrier: 0,
        };
        writer.add(tree);
        for (slot, around, node) in std::mem::take(&mut writer.put_off) {
            writer.add_around(around, node, Some(slot));
        }
        writer.steps.push(Instruction::Match);
        settle_stars(&mut writer.steps);
        Self {
            steps: writer.steps,
            slots: writer.slots,
            first_bytes: first_bytes(tree),
            starts_lines: tree.starts_with(&|node| matches!(node, Node::Look(Look::LineStart))),
            starts_words: tree.starts_with(&|node| matches!(node, Node::Look(Look::WordStart))),
            starts_inside_clusters: !switches.ignore_case && has_one_first_letter(tree),
            switches,
            tables,
        }
    }

    /// Whether its only choices are how much each star takes.
    pub fn is_straight(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Instruction::Fork(..)))
    }
}

fn settle_stars(steps: &mut [Instruction]) {
    for index in 0..steps.len() {
        let [Instruction::Star { set, keeps_all, .. }, later @ ..] = &mut steps[index..] else { continue };
        *keeps_all = match later.iter().find(|step| !matches!(step, Instruction::Save(_))) {
            Some(Instruction::Bytes(text)) => text[0].is_ascii() && !set.holds_ascii(text[0]),
            Some(Instruction::Set(next)) => set.is_apart_from(next),
            Some(Instruction::Look(Look::LineEnd)) => !set.holds_ascii(b'\n'),
            _ => false,
        };
    }
}

fn has_one_first_letter(tree: &Node) -> bool {
    let first = std::cell::OnceCell::new();
    tree.starts_with(&|node| {
        let Node::Literal(cases) = node else { return false };
        cases.letters().next() == *first.get_or_init(|| cases.letters().next())
    })
}

fn first_bytes(node: &Node) -> FirstBytes {
    fn add(node: &Node, bytes: &mut FirstBytes) {
        match node {
            Node::Literal(cases) => {
                cases.ascii_bytes().for_each(|byte| bytes[usize::from(byte)] = true);
                for c in cases.listed_beyond_ascii() {
                    bytes[usize::from(c.to_string().as_bytes()[0])] = true;
                    bytes[0xc0..].iter_mut().filter(|_| c == char::MAX).for_each(|byte| *byte = true);
                }
            }
            Node::Set(set) => {
                set.ascii_bytes().for_each(|byte| bytes[usize::from(byte)] = true);
                set.lead_bytes().for_each(|byte| bytes[usize::from(byte)] = true);
            }
            Node::Cluster(_) | Node::AnyMarks | Node::Reference(_) | Node::BalancedUnit => bytes.fill(true),
            Node::Sequence(nodes) => {
                let needed = nodes.iter().position(|node| !node.may_be_empty());
                nodes[..needed.map_or(nodes.len(), |index| index + 1)]
                    .iter()
                    .for_each(|node| add(node, bytes));
            }
            _ if node.is_assertion() => {}
            _ => node.children().iter().for_each(|node| add(node, bytes)),
        }
    }
    let mut bytes = [node.may_be_empty(); 256];
    add(node, &mut bytes);
    bytes
}

fn fork(enter: usize, leave: usize, is_greedy: bool) -> Instruction {
    if is_greedy { Instruction::Fork(enter, leave) } else { Instruction::Fork(leave, enter) }
}

struct Writer<'a> {
    whole: &'a Node,
    steps: Vec<Instruction>,
    slots: usize,
    /// A bit for each group that has started so far.
    opened: u16,
    /// Inside a look-around or `\@>`, from where nothing can be put off.
    is_apart: bool,
    /// Look-behinds that refer to a later group. They are tested last, with the slot of their place.
    put_off: Vec<(usize, Around, &'a Node)>,
    /// Something jumps here, so the step before must not grow.
    barrier: usize,
}

impl<'a> Writer<'a> {
    fn here(&mut self) -> usize {
        self.barrier = self.steps.len();
        self.barrier
    }

    fn reserve(&mut self) -> usize {
        self.steps.push(Instruction::Done);
        self.steps.len() - 1
    }

    fn add(&mut self, node: &'a Node) {
        match node {
            Node::Literal(cases) => self.add_literal(cases),
            Node::Set(set) => self.steps.push(Instruction::Set(set.clone())),
            Node::Cluster(cluster) => self.steps.push(Instruction::Cluster(cluster.clone())),
            Node::AnyMarks => self.steps.push(Instruction::AnyMarks),
            Node::BalancedUnit => self.steps.push(Instruction::BalancedUnit),
            Node::Reference(index) => self.steps.push(Instruction::Reference(*index)),
            Node::Look(look) => self.steps.push(Instruction::Look(*look)),
            Node::Group(MATCH_START, _) => {
                self.steps.extend([Instruction::Save(2 * MATCH_START), Instruction::Clear(2 * MATCH_END)])
            }
            Node::Group(index, inner) => {
                self.opened |= 1 << index;
                self.steps.push(Instruction::Save(2 * index));
                self.add(inner);
                self.steps.push(Instruction::Save(2 * index + 1));
            }
            Node::Unnumbered(inner) => self.add(inner),
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.add(node)),
            Node::Choice(branches) => self.add_choice(branches),
            Node::Optional(nodes) => self.add_optional(nodes.iter(), true),
            Node::Repeat { node, min, max, greedy } => self.add_repeat(node, *min, *max, *greedy),
            Node::Around(around @ Around::Behind { .. }, inner)
                if !self.is_apart && self.refers_ahead(inner) =>
            {
                let slot = self.cleared_slot();
                self.steps.push(Instruction::Save(slot));
                self.put_off.push((slot, *around, inner));
            }
            Node::Around(around, inner) => self.add_around(*around, inner, None),
        }
    }

    fn refers_ahead(&self, node: &Node) -> bool {
        let has_group =
            |wanted: usize| node.any(&|node| matches!(node, Node::Group(index, _) if *index == wanted));
        node.any(&|node| matches!(node, Node::Reference(index) if self.opened >> index & 1 == 0 && !has_group(*index)))
    }

    fn add_literal(&mut self, cases: &Arc<CharSet>) {
        let mut letters = cases.letters();
        // A stray byte counts as the Latin-1 character of its value, which is other bytes.
        let only =
            letters.next().filter(|&c| letters.next().is_none() && !matches!(c, '\u{80}'..='ÿ' | char::MAX));
        let Some(only) = only else { return self.steps.push(Instruction::Literal(cases.clone())) };
        let may_grow = self.steps.len() > self.barrier;
        match self.steps.last_mut() {
            Some(Instruction::Bytes(bytes)) if may_grow => bytes.extend(only.to_string().bytes()),
            _ => self.steps.push(Instruction::Bytes(only.to_string().into_bytes())),
        }
    }

    fn add_choice(&mut self, branches: &'a [Node]) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.add(branch);
            exits.push(self.reserve());
            self.steps[fork] = Instruction::Fork(fork + 1, self.here());
        }
        self.add(last);
        let end = self.here();
        exits.into_iter().for_each(|exit| self.steps[exit] = Instruction::Jump(end));
    }

    /// Each only if the one before has matched.
    fn add_optional(&mut self, nodes: impl Iterator<Item = &'a Node>, is_greedy: bool) {
        let mut forks = Vec::new();
        for node in nodes {
            forks.push(self.reserve());
            self.add(node);
        }
        self.close_forks(forks, is_greedy);
    }

    fn add_repeat(&mut self, node: &'a Node, min: u32, max: Option<u32>, is_greedy: bool) {
        let optional = (min..max.unwrap_or(min)).map(|_| node);
        match (node, max) {
            (Node::Set(set), None) if is_greedy => {
                (0..min).for_each(|_| self.add(node));
                self.steps.push(Instruction::Star {
                    set: set.clone(),
                    is_anything: set.origin == Origin::Anything,
                    keeps_all: false,
                });
            }
            (_, None) => {
                (1..min).for_each(|_| self.add(node));
                self.add_loop(node, min == 0, is_greedy);
            }
            _ if node.may_be_empty() => self.add_rounds(node, min, optional.count(), is_greedy),
            _ => {
                (0..min).for_each(|_| self.add(node));
                // As in `outline.rs`, each optional copy of a group stands on its own.
                match node.children() {
                    [] => self.add_optional(optional, is_greedy),
                    _ => optional.for_each(|node| self.add_optional([node].into_iter(), is_greedy)),
                }
            }
        }
    }

    fn add_rounds(&mut self, node: &'a Node, needed: u32, optional: usize, is_greedy: bool) {
        let slot = self.cleared_slot();
        for _ in 0..needed {
            self.add(node);
            self.steps.push(Instruction::Save(slot));
        }
        let mut forks = Vec::new();
        for _ in 0..optional {
            forks.push(self.reserve());
            self.add(node);
            self.steps.push(Instruction::Advanced { slot, is_undone: false });
        }
        self.close_forks(forks, is_greedy);
    }

    fn close_forks(&mut self, forks: Vec<usize>, is_greedy: bool) {
        let end = self.here();
        forks.into_iter().for_each(|at| self.steps[at] = fork(at + 1, end, is_greedy));
    }

    fn cleared_slot(&mut self) -> usize {
        self.slots += 1;
        self.steps.push(Instruction::Clear(self.slots - 1));
        self.slots - 1
    }

    /// Looping back over the last copy keeps nested `\+` from doubling at each level.
    fn add_loop(&mut self, node: &'a Node, may_skip: bool, is_greedy: bool) {
        let slot = node.may_be_empty().then(|| self.cleared_slot());
        let skip = may_skip.then(|| self.reserve());
        let enter = self.here();
        self.add(node);
        match slot {
            // After `\+`, an empty round may be the last.
            Some(slot) if !may_skip => {
                let again = self.steps.len() + 1;
                self.steps.extend([
                    fork(again, again + 2, is_greedy),
                    Instruction::Advanced { slot, is_undone: true },
                    Instruction::Jump(enter),
                ]);
            }
            _ => {
                self.steps.extend(slot.map(|slot| Instruction::Advanced { slot, is_undone: true }));
                self.steps.push(fork(enter, self.steps.len() + 1, is_greedy));
            }
        }
        let exit = self.here();
        skip.into_iter().for_each(|skip| self.steps[skip] = fork(enter, exit, is_greedy));
    }

    fn add_around(&mut self, around: Around, node: &'a Node, slot: Option<usize>) {
        let start = self.reserve();
        let was_apart = std::mem::replace(&mut self.is_apart, true);
        self.add(node);
        self.is_apart = was_apart;
        self.steps.push(Instruction::Done);
        let exit = self.here();
        self.steps[start] = match around {
            Around::Ahead { holds } => Instruction::Ahead { holds, exit },
            Around::Atomic => Instruction::Atomic { exit },
            Around::Behind { holds, bytes } => Instruction::Behind(Box::new(Behind {
                holds,
                exit,
                bytes,
                most_chars: node.most_chars(),
                crosses_lines: node.most_breaks(self.whole) != Some(0),
                has_groups: holds && node.any(&|node| matches!(node, Node::Group(..))),
                first_bytes: first_bytes(node),
                slot,
            })),
        };
    }
}
