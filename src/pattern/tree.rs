//! The part of Vim's pattern language that runs in Rust, as a tree.

use regex_syntax::hir::{self, Class, ClassUnicode, Hir};

#[derive(Debug, Clone)]
pub enum Node {
    /// One character in any of its cases. It leaves the combining marks that follow it.
    Literal(ClassUnicode),
    /// One character of the set, with its combining marks.
    Set(ClassUnicode),
    Look(Look),
    /// `\zs` and `\ze` are empty groups.
    Group(usize, Box<Node>),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// One step of `\%b`: a character, a string or a pair of brackets.
    BalancedUnit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    LineStart,
    LineEnd,
    WordStart,
    WordEnd,
    BufferStart,
    BufferEnd,
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Group(_, node) | Self::Repeat { node, .. } => std::slice::from_ref(node),
            Self::Sequence(nodes) | Self::Choice(nodes) => nodes,
            _ => &[],
        }
    }

    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|node| node.any(test))
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Set(_) | Self::BalancedUnit => false,
            Self::Repeat { min: 0, .. } => true,
            Self::Choice(nodes) => nodes.iter().any(Self::may_be_empty),
            _ => self.children().iter().all(Self::may_be_empty),
        }
    }

    /// Whether it can be empty wherever it stands, with no anchor to satisfy.
    pub fn is_freely_empty(&self) -> bool {
        match self {
            Self::Repeat { min: 0, .. } => true,
            Self::Choice(nodes) => nodes.iter().any(Self::is_freely_empty),
            Self::Look(_) => false,
            _ => self.may_be_empty() && self.children().iter().all(Self::is_freely_empty),
        }
    }

    /// How many items there are once every count is written out. A large set counts as several.
    pub fn weight(&self) -> usize {
        let inner = self.children().iter().fold(1, |sum: usize, node| sum.saturating_add(node.weight()));
        match self {
            Self::Repeat { min, max, .. } => {
                (inner - 1).saturating_mul(max.unwrap_or(*min).max(1) as usize) + 1
            }
            Self::Literal(set) | Self::Set(set) => 1 + set.ranges().len() / 16,
            _ => inner,
        }
        .min(usize::MAX >> 33)
    }

    /// The character that every match starts with, if there is one.
    pub fn first_literal(&self) -> Option<&ClassUnicode> {
        match self {
            Self::Literal(cases) => Some(cases),
            Self::Group(_, node) | Self::Repeat { node, min: 1.., .. } => node.first_literal(),
            Self::Sequence(nodes) => nodes.iter().find(|node| !node.is_zero_width())?.first_literal(),
            Self::Choice(nodes) => {
                let first = nodes.first()?.first_literal()?;
                nodes[1..].iter().all(|node| node.first_literal() == Some(first)).then_some(first)
            }
            _ => None,
        }
    }

    fn is_zero_width(&self) -> bool {
        !self.any(&|node| matches!(node, Self::Literal(_) | Self::Set(_) | Self::BalancedUnit))
    }

    /// The same for the `regex` crate, which reads code points and not clusters. What that cannot
    /// say is left out, so that the result matches wherever the tree does. `\<` and `\>` are kept
    /// for `ascii_words`: ASCII text whose keyword characters are those of `\w`.
    pub fn to_hir(&self, ascii_words: bool) -> Hir {
        let each = |nodes: &[Node]| nodes.iter().map(|node| node.to_hir(ascii_words)).collect();
        let repeat =
            |sub, min, max, greedy| Hir::repetition(hir::Repetition { min, max, greedy, sub: Box::new(sub) });
        match self {
            Self::Literal(set) | Self::Set(set) => Hir::class(Class::Unicode(set.clone())),
            Self::Look(Look::LineStart) => Hir::look(hir::Look::StartLF),
            Self::Look(Look::LineEnd) => Hir::look(hir::Look::EndLF),
            Self::Look(Look::WordStart) if ascii_words => Hir::look(hir::Look::WordStartAscii),
            Self::Look(Look::WordEnd) if ascii_words => Hir::look(hir::Look::WordEndAscii),
            Self::Look(Look::BufferStart) => Hir::look(hir::Look::Start),
            Self::Look(_) => Hir::empty(),
            Self::Group(index, node) => Hir::capture(hir::Capture {
                index: *index as u32,
                name: None,
                sub: Box::new(node.to_hir(ascii_words)),
            }),
            Self::Sequence(nodes) => Hir::concat(each(nodes)),
            Self::Choice(nodes) => Hir::alternation(each(nodes)),
            Self::Repeat { node, .. } if matches!(**node, Self::BalancedUnit) => {
                repeat(Hir::dot(hir::Dot::AnyChar), 0, None, false)
            }
            // Neovim writes `x\{0,2}` as `x\=x\=`, not `\(xx\=\)\=`, which tries choices in another order.
            Self::Repeat { node, min, max: Some(max), greedy } if !node.children().is_empty() => {
                let once = node.to_hir(ascii_words);
                let optional = (*min..*max).map(|_| repeat(once.clone(), 0, Some(1), *greedy));
                let needed = (*min > 0).then(|| repeat(once.clone(), *min, Some(*min), true));
                Hir::concat(needed.into_iter().chain(optional).collect())
            }
            Self::Repeat { node, min, max, greedy } => repeat(node.to_hir(ascii_words), *min, *max, *greedy),
            Self::BalancedUnit => Hir::dot(hir::Dot::AnyChar),
        }
    }
}

/// The most line breaks that a match holds, or `None` if there is no bound.
pub fn most_breaks(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        hir::HirKind::Literal(literal) => Some(crate::text::count_breaks(&literal.0)),
        hir::HirKind::Class(Class::Unicode(set)) => Some(crate::text::class::contains(set, '\n').into()),
        hir::HirKind::Class(Class::Bytes(set)) => {
            Some(set.iter().any(|range| (range.start()..=range.end()).contains(&b'\n')).into())
        }
        hir::HirKind::Repetition(repetition) => match most_breaks(&repetition.sub)? {
            0 => Some(0),
            breaks => breaks.checked_mul(repetition.max? as usize),
        },
        hir::HirKind::Alternation(subs) => {
            subs.iter().try_fold(0, |most, sub| Some(most_breaks(sub)?.max(most)))
        }
        kind => kind.subs().iter().try_fold(0, |sum: usize, sub| sum.checked_add(most_breaks(sub)?)),
    }
}
