//! A tree as states, joined as Neovim's automaton joins them. Its results depend on that shape.

use std::sync::Arc;

use crate::pattern::set::{CharSet, Origin};
use crate::pattern::tree::{Around, Cluster, Look, MATCH_END, MATCH_START, Node, Place};

/// A larger pattern is left to the backtracker.
const MOST_STATES: usize = 20_000;

/// An index of a state.
pub type Id = usize;

#[derive(Debug)]
pub enum Kind {
    /// One character in any of its cases.
    Letter(char, Arc<CharSet>),
    /// One character of the set, but no line break.
    Set(Arc<CharSet>),
    LineBreak,
    Cluster(Cluster),
    AnyMarks,
    Look(Look),
    /// A `Skip` follows it.
    Reference(usize),
    /// Passes as many bytes as the state before it has taken.
    Skip,
    /// Goes on at `next`, and with less priority at this state.
    Fork(Id),
    Empty,
    /// Of a numbered group, or of any other.
    Open(Option<usize>),
    Close(Option<usize>),
    MatchStart,
    MatchEnd,
    /// It goes on at `next` if its body agrees. For `\@>`, that is a `Skip`.
    Around(Inner),
    /// The end of such a body.
    Done {
        keeps_groups: bool,
    },
    /// Ends the match, unless `\ze` has. `Match` follows it.
    Finish,
    Match,
}

#[derive(Debug, Clone, Copy)]
pub struct Inner {
    /// A look-behind without a limit gets its body's width for one, where that is known.
    pub around: Around,
    pub body: Id,
    /// It is tested only once the rest has matched, or at the end of the line.
    pub is_put_off: bool,
}

#[derive(Debug)]
pub struct State {
    pub kind: Kind,
    pub next: Id,
    /// Whether a match or a body may end from here on without another character.
    pub may_end: bool,
}

#[derive(Debug)]
pub struct Graph {
    pub states: Vec<State>,
    pub start: Id,
    /// The state of a letter that every match starts with.
    pub first_letter: Option<Id>,
    pub has_references: bool,
    pub has_match_end: bool,
    pub has_nested_arounds: bool,
}

/// About how many states it takes. `\+` has its atom twice, so nesting doubles them each time.
fn size_of(node: &Node) -> usize {
    let inner = node.children().iter().fold(0, |sum: usize, node| sum.saturating_add(size_of(node)));
    let rounds = match *node {
        Node::Repeat { min, max, .. } => max.unwrap_or(min.saturating_add(1)),
        _ => 1,
    };
    inner.saturating_mul(rounds as usize).saturating_add(1)
}

impl Graph {
    /// Nothing if it would be too large.
    pub fn new(tree: &Node) -> Option<Self> {
        if size_of(tree) > MOST_STATES {
            return None;
        }
        let is_around = |node: &Node| matches!(node, Node::Around(..));
        let mut graph = Self {
            has_nested_arounds: tree
                .any(&|node| matches!(node, Node::Around(_, body) if body.any(&is_around))),
            states: Vec::new(),
            start: 0,
            first_letter: None,
            has_references: tree.any(&|node| matches!(node, Node::Reference(_))),
            has_match_end: tree.any(&|node| matches!(node, Node::Group(MATCH_END, _))),
        };
        let end = graph.add(Kind::Match, 0);
        let finish = graph.add(Kind::Finish, end);
        graph.start = graph.build(tree, finish);
        graph.first_letter = graph.letter_at(graph.start, 0);
        for id in 0..graph.states.len() {
            graph.states[id].may_end = graph.may_end(id, 0);
            if let Kind::Around(inner) = graph.states[id].kind {
                let is_put_off = graph.is_worth_putting_off(inner, graph.states[id].next);
                graph.states[id].kind = Kind::Around(Inner { is_put_off, ..inner });
            }
        }
        Some(graph)
    }

    fn add(&mut self, kind: Kind, next: Id) -> Id {
        self.states.push(State { kind, next, may_end: false });
        self.states.len() - 1
    }

    /// The first state of `node`, whose last ones go on at `next`.
    fn build(&mut self, node: &Node, next: Id) -> Id {
        match node {
            Node::Literal(set) | Node::Set(set) => self.build_set(set, next),
            Node::Cluster(cluster) => self.add(Kind::Cluster(cluster.clone()), next),
            Node::AnyMarks => self.add(Kind::AnyMarks, next),
            Node::Look(look) => self.add(Kind::Look(*look), next),
            Node::Group(MATCH_START, _) => self.add(Kind::MatchStart, next),
            Node::Group(MATCH_END, _) => self.add(Kind::MatchEnd, next),
            Node::Group(index, inner) => {
                self.build_group(Some(*index), next, |graph, close| graph.build(inner, close))
            }
            Node::Unnumbered(inner) => self.build_group(None, next, |graph, close| graph.build(inner, close)),
            Node::Reference(index) => {
                let skip = self.add(Kind::Skip, next);
                self.add(Kind::Reference(*index), skip)
            }
            Node::Sequence(nodes) if !nodes.is_empty() => {
                nodes.iter().rev().fold(next, |next, node| self.build(node, next))
            }
            Node::Choice(branches) => {
                let starts: Vec<_> = branches.iter().map(|branch| self.build(branch, next)).collect();
                starts.into_iter().reduce(|first, second| self.add(Kind::Fork(second), first)).unwrap_or(next)
            }
            Node::Optional(nodes) => self.build_group(None, next, |graph, close| {
                nodes.iter().rev().fold(close, |later, node| {
                    let enter = graph.build(node, later);
                    graph.add(Kind::Fork(close), enter)
                })
            }),
            Node::Repeat { node, min, max, greedy } if *max != Some(0) => {
                self.build_repeat(node, *min, *max, *greedy, next)
            }
            Node::Around(around, body) => self.build_around(*around, body, next),
            Node::Sequence(_) | Node::Repeat { .. } | Node::BalancedUnit => self.add(Kind::Empty, next),
        }
    }

    fn build_set(&mut self, set: &Arc<CharSet>, next: Id) -> Id {
        let own = match set.origin {
            Origin::Letter(letter) => return self.add(Kind::Letter(letter, set.clone()), next),
            Origin::LineBreak => return self.add(Kind::LineBreak, next),
            _ => self.add(Kind::Set(set.clone()), next),
        };
        if !set.holds_ascii(b'\n') {
            return own;
        }
        let line_break = self.add(Kind::LineBreak, next);
        self.add(Kind::Fork(line_break), own)
    }

    fn build_group(
        &mut self,
        index: Option<usize>,
        next: Id,
        inside: impl FnOnce(&mut Self, Id) -> Id,
    ) -> Id {
        let close = self.add(Kind::Close(index), next);
        let first = inside(self, close);
        self.add(Kind::Open(index), first)
    }

    /// Each round has states of its own, and each optional one is optional on its own.
    fn build_repeat(&mut self, node: &Node, min: u32, max: Option<u32>, is_greedy: bool, next: Id) -> Id {
        let mut first = next;
        for _ in 0..max.map_or(1, |max| max - min) {
            let (fork, leave) = (self.add(Kind::Empty, 0), first);
            let enter = self.build(node, if max.is_some() { leave } else { fork });
            let (preferred, other) = if is_greedy { (enter, leave) } else { (leave, enter) };
            (self.states[fork].next, self.states[fork].kind) = (preferred, Kind::Fork(other));
            first = fork;
        }
        (0..min).fold(first, |next, _| self.build(node, next))
    }

    fn build_around(&mut self, mut around: Around, node: &Node, mut next: Id) -> Id {
        if around == Around::Atomic {
            next = self.add(Kind::Skip, next);
        }
        let mut end = self.add(Kind::Done { keeps_groups: around.holds() }, next);
        if around == Around::Atomic {
            end = self.add(Kind::MatchEnd, end);
        }
        let body = self.build(node, end);
        if let Around::Behind { bytes: bytes @ 0, .. } = &mut around {
            *bytes = self.most_bytes(body, 0).unwrap_or(0);
        }
        self.add(Kind::Around(Inner { around, body, is_put_off: false }), next)
    }

    /// Each state from `id` on, by the preferred way. It is endless in a loop.
    fn path(&self, id: Id) -> impl Iterator<Item = (Id, &State)> {
        std::iter::successors(Some(id), |&id| Some(self.states[id].next)).map(|id| (id, &self.states[id]))
    }

    /// Neovim's estimate of a body's width.
    fn most_bytes(&self, id: Id, forks: usize) -> Option<usize> {
        let mut sum = 0;
        for (_, state) in self.path(id).take_while(|_| forks <= 4) {
            sum += match &state.kind {
                Kind::Done { .. } => return Some(sum),
                Kind::Fork(other) => {
                    let [one, other] = [state.next, *other].map(|id| self.most_bytes(id, forks + 1));
                    return Some(sum + one?.max(other?));
                }
                Kind::Reference(_) | Kind::LineBreak | Kind::Around(Inner { around: Around::Atomic, .. }) => {
                    return None;
                }
                Kind::Letter(letter, _) => letter.len_utf8(),
                Kind::Cluster(Cluster { base, marks }) => {
                    base.iter().chain(marks).map(|c| c.len_utf8()).sum()
                }
                Kind::Set(set) => set.origin.most_bytes(),
                Kind::AnyMarks => Origin::Class.most_bytes(),
                _ => 0,
            };
        }
        None
    }

    fn letter_at(&self, id: Id, forks: usize) -> Option<Id> {
        let is_passed = |kind: &Kind| match kind {
            Kind::Look(look) => !matches!(look, Look::LineEnd | Look::BufferEnd),
            _ => matches!(kind, Kind::Open(_) | Kind::MatchStart | Kind::MatchEnd),
        };
        let (id, state) = self.path(id).find(|(_, state)| !is_passed(&state.kind)).filter(|_| forks <= 4)?;
        match state.kind {
            Kind::Letter(..) => Some(id),
            Kind::Fork(other) => {
                let (one, other) =
                    (self.letter_at(state.next, forks + 1)?, self.letter_at(other, forks + 1)?);
                let kinds = (&self.states[one].kind, &self.states[other].kind);
                matches!(kinds, (Kind::Letter(a, _), Kind::Letter(b, _)) if a == b).then_some(one)
            }
            _ => None,
        }
    }

    fn may_end(&self, mut id: Id, forks: usize) -> bool {
        if forks > 10 {
            return false;
        }
        loop {
            let state = &self.states[id];
            id = match state.kind {
                Kind::Match | Kind::Finish | Kind::Done { .. } => return true,
                Kind::Letter(..) | Kind::Set(_) | Kind::LineBreak | Kind::AnyMarks => return false,
                Kind::Fork(other) => {
                    return self.may_end(state.next, forks + 1) || self.may_end(other, forks + 1);
                }
                Kind::Around(Inner { around: Around::Atomic, body, .. }) => body,
                _ => state.next,
            };
        }
    }

    /// Whether Neovim expects what follows to fail sooner than the body.
    fn is_worth_putting_off(&self, inner: Inner, next: Id) -> bool {
        let (own, later) = (self.risk(inner.body, 0), self.risk(next, 0));
        match inner.around {
            _ if self.may_end(next, 0) => false,
            Around::Atomic => false,
            Around::Ahead { .. } => later >= own,
            Around::Behind { bytes, .. } => (bytes == 0 && later > 0) || later * 10 >= own,
        }
    }

    /// Neovim's estimate, in percent, that a state fails.
    fn risk(&self, id: Id, depth: usize) -> usize {
        let State { kind, next, .. } = &self.states[id];
        let is_fork = |id: &Id| matches!(self.states[*id].kind, Kind::Fork(_));
        match kind {
            _ if depth > 4 => 1,
            Kind::Fork(other) if is_fork(next) || is_fork(other) => 1,
            Kind::Fork(other) => self.risk(*next, depth + 1).min(self.risk(*other, depth + 1)),
            Kind::Open(_) | Kind::Close(_) => self.risk(*next, depth + 1),
            Kind::Match | Kind::Finish | Kind::AnyMarks => 0,
            Kind::Set(set) if set.origin == Origin::Anything => 1,
            Kind::Around(_) => 5,
            Kind::Look(Look::WordStart | Look::WordEnd) => 90,
            Kind::Look(Look::Place(place)) => match place {
                Place::Line(order, _) if order.is_eq() => 90,
                Place::Byte(order, _) | Place::Column(order, _) | Place::Mark(order, _) if order.is_eq() => {
                    98
                }
                Place::Cursor => 98,
                _ => 85,
            },
            Kind::Look(_) | Kind::LineBreak => 99,
            Kind::Reference(_) => 94,
            Kind::Letter(..) | Kind::Cluster(_) => 95,
            _ => 50,
        }
    }
}
