//! A Vim pattern as a tree, and what can be told from that alone.

use std::cmp::Ordering;
use std::sync::Arc;

use super::set::CharSet;

/// The groups that stand for `\zs` and `\ze`, after the nine that users have.
pub const MATCH_START: usize = 10;
pub const MATCH_END: usize = 11;

#[derive(Debug, Clone)]
pub enum Node {
    /// One character in any of its cases. It leaves the combining marks that follow it.
    Literal(Arc<CharSet>),
    /// One character of the set, with its combining marks.
    Set(Arc<CharSet>),
    Cluster(Cluster),
    /// `\%C`.
    AnyMarks,
    Look(Look),
    /// `\zs` and `\ze` are empty groups.
    Group(usize, Box<Node>),
    /// `\%(…\)`, and what Neovim reads as if it stood in that.
    Unnumbered(Box<Node>),
    Reference(usize),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// `\%[…]`: as many of these as match, from the first on.
    Optional(Vec<Node>),
    Around(Around, Box<Node>),
    /// One step of `\%b`: a character, a string or a pair of brackets.
    BalancedUnit,
}

/// A character that has at least these combining marks.
#[derive(Debug, Clone)]
pub struct Cluster {
    /// Any character, if missing.
    pub base: Option<char>,
    pub marks: Vec<char>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Around {
    Ahead {
        holds: bool,
    },
    /// `bytes` is how far back it may start; 0 for the start of the line above.
    Behind {
        holds: bool,
        bytes: usize,
    },
    /// `\@>`.
    Atomic,
}

impl Around {
    /// Whether its body must match.
    pub fn holds(self) -> bool {
        !matches!(self, Self::Ahead { holds: false } | Self::Behind { holds: false, .. })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    LineStart,
    LineEnd,
    WordStart,
    WordEnd,
    BufferStart,
    BufferEnd,
    Place(Place),
}

/// Where in the buffer a match must be. A number counts from 1, and a missing one is the cursor's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Cursor,
    Visual,
    Mark(Ordering, char),
    Line(Ordering, Option<usize>),
    Byte(Ordering, Option<usize>),
    Column(Ordering, Option<usize>),
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Group(_, node)
            | Self::Unnumbered(node)
            | Self::Repeat { node, .. }
            | Self::Around(_, node) => std::slice::from_ref(node),
            Self::Sequence(nodes) | Self::Choice(nodes) | Self::Optional(nodes) => nodes,
            _ => &[],
        }
    }

    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.children().iter().for_each(|node| node.visit(visit));
    }

    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|node| node.any(test))
    }

    /// Whether it takes no text, whatever it looks at.
    pub fn is_assertion(&self) -> bool {
        matches!(self, Self::Look(_) | Self::Around(Around::Ahead { .. } | Around::Behind { .. }, _))
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Set(_) | Self::Cluster(_) | Self::BalancedUnit => false,
            Self::Repeat { min: 0, .. } | Self::Optional(_) => true,
            Self::Choice(nodes) => nodes.iter().any(Self::may_be_empty),
            _ => self.is_assertion() || self.children().iter().all(Self::may_be_empty),
        }
    }

    /// How many items there are once every count is written out. A large set counts as several.
    pub fn weight(&self) -> usize {
        let inner = self.children().iter().fold(1, |sum: usize, node| sum.saturating_add(node.weight()));
        match self {
            Self::Repeat { min, max, .. } => {
                (inner - 1).saturating_mul(max.unwrap_or(*min).max(1) as usize) + 1
            }
            Self::Literal(set) | Self::Set(set) => 1 + set.weight() / 16,
            _ => inner,
        }
        .min(usize::MAX >> 33)
    }

    /// The most that it and its parts add up to, if there is a bound. `own` may measure a node whole.
    fn most(&self, own: &impl Fn(&Node) -> Option<Option<usize>>) -> Option<usize> {
        if let Some(amount) = own(self) {
            return amount;
        }
        let mut amounts = self.children().iter().map(|node| node.most(own));
        match self {
            Self::Choice(_) => amounts.try_fold(0, |most, amount| Some(amount?.max(most))),
            Self::Repeat { node, max, .. } => match node.most(own)? {
                0 => Some(0),
                amount => amount.checked_mul((*max)? as usize),
            },
            _ => amounts.try_fold(0, |sum: usize, amount| sum.checked_add(amount?)),
        }
    }

    /// The most characters that it takes.
    pub fn most_chars(&self) -> Option<usize> {
        self.most(&|node| match node {
            Self::Literal(_) | Self::Set(_) | Self::Cluster(_) | Self::AnyMarks => Some(Some(1)),
            Self::Reference(_) | Self::BalancedUnit => Some(None),
            _ => node.is_assertion().then_some(Some(0)),
        })
    }

    /// The most line breaks that it takes or looks ahead across. `whole` is the pattern that it is in.
    pub fn most_breaks(&self, whole: &Node) -> Option<usize> {
        let may_repeat_breaks = self.any(&|node| matches!(node, Self::Reference(_)))
            && whole.any(&|node| matches!(node, Self::Group(..)) && node.any(&Self::takes_break));
        self.most(&|node| match node {
            Self::Set(_) => Some(Some(node.takes_break().into())),
            Self::BalancedUnit => Some(None),
            Self::Reference(_) => Some((!may_repeat_breaks).then_some(0)),
            Self::Around(Around::Behind { .. }, inside) if !inside.any(&Self::looks_ahead) => Some(Some(0)),
            _ => None,
        })
    }

    /// How many lines above its start it may look at.
    pub fn rows_behind(&self, whole: &Node) -> usize {
        let inner = self.children().iter().map(|node| node.rows_behind(whole)).max().unwrap_or(0);
        let crosses =
            matches!(self, Self::Around(Around::Behind { .. }, node) if node.most_breaks(whole) != Some(0));
        inner + usize::from(crosses)
    }

    fn takes_break(&self) -> bool {
        matches!(self, Self::BalancedUnit) || matches!(self, Self::Set(set) if set.holds_ascii(b'\n'))
    }

    fn looks_ahead(&self) -> bool {
        matches!(self, Self::Around(Around::Ahead { .. }, _))
    }

    /// Whether the text before the place where it is tried can matter.
    pub fn looks_back(&self) -> bool {
        self.any(&|node| match node {
            Self::Look(look) => !matches!(look, Look::LineEnd | Look::BufferEnd),
            // Across lines, what `\@>` takes depends on its column.
            Self::Around(around, _) => !matches!(around, Around::Ahead { .. }),
            _ => matches!(node, Self::Group(MATCH_START, _)),
        })
    }

    /// Whether every match starts with a node that passes `test`. Nodes that take no text and fail
    /// it are passed over.
    pub fn starts_with(&self, test: &impl Fn(&Node) -> bool) -> bool {
        match self {
            Self::Group(_, node) | Self::Unnumbered(node) | Self::Repeat { node, min: 1.., .. } => {
                node.starts_with(test)
            }
            Self::Choice(nodes) => nodes.iter().all(|node| node.starts_with(test)),
            Self::Sequence(nodes) => {
                let is_passed = |node: &&Node| node.most_chars() == Some(0) && !node.starts_with(test);
                nodes.iter().find(|node| !is_passed(node)).is_some_and(|node| node.starts_with(test))
            }
            _ => test(self),
        }
    }
}
