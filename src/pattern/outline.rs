//! A tree as a regex over bytes, which finds in one quick pass where a match is or may be.

use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir};

use super::set::CharSet;
use super::tree::{Around, Cluster, Look, MATCH_END, MATCH_START, Node};

#[derive(Debug, Clone, Copy)]
pub struct Outline<'a> {
    pub whole: &'a Node,
    /// The text is ASCII. Otherwise it may be any bytes.
    pub for_ascii: bool,
    /// The ASCII keyword characters are those of `\w`.
    pub has_usual_words: bool,
}

fn repeat(sub: Hir, min: u32, max: Option<u32>, greedy: bool) -> Hir {
    Hir::repetition(hir::Repetition { min, max, greedy, sub: Box::new(sub) })
}

fn class(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    let ranges = ranges.into_iter().map(|(first, last)| ClassBytesRange::new(first, last));
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}

const BEYOND_ASCII: (u8, u8) = (0x80, 0xff);

/// What may follow the first byte of a cluster.
fn rest_of_cluster() -> Hir {
    repeat(class([BEYOND_ASCII]), 0, None, true)
}

/// A character as UTF-8, or as the stray byte that Neovim reads as it.
fn spellings(c: char) -> impl Iterator<Item = Hir> {
    let own = match c {
        char::MAX => repeat(class([BEYOND_ASCII]), 1, None, true),
        _ => Hir::literal(c.to_string().into_bytes()),
    };
    let stray = u8::try_from(c).ok().filter(|byte| !byte.is_ascii());
    [own].into_iter().chain(stray.map(|byte| Hir::literal([byte])))
}

impl Outline<'_> {
    /// Whether the regex finds the very matches and groups that the tree does.
    pub fn is_exact(self) -> bool {
        let has = |edge| self.whole.any(&|node| matches!(node, Node::Group(index, _) if *index == edge));
        let (mut has_end, mut starts_after_end) = (false, false);
        self.whole.visit(&mut |node| {
            has_end |= matches!(node, Node::Group(MATCH_END, _));
            starts_after_end |= has_end && matches!(node, Node::Group(MATCH_START, _));
        });
        let is_beyond_regex = |node: &Node| match node {
            Node::Look(Look::WordStart | Look::WordEnd) => !self.has_usual_words,
            Node::Look(look) => !matches!(look, Look::LineStart | Look::LineEnd),
            Node::Repeat { node, max, .. } => {
                *max == Some(0)
                    || (*max != Some(1) && (node.may_be_empty() || has(MATCH_END) && has(MATCH_START)))
            }
            _ => {
                matches!(node, Node::Reference(_) | Node::Around(..) | Node::BalancedUnit | Node::Optional(_))
            }
        };
        self.for_ascii && !starts_after_end && !self.whole.any(&is_beyond_regex)
    }

    /// What the regex cannot say is left out, so that it matches wherever the tree does. It may start
    /// earlier on the same line.
    pub fn to_hir(self) -> Hir {
        let Node::Sequence(nodes) = self.whole else { return self.of(self.whole) };
        match &nodes[..] {
            // Such a look-behind is often the rarest part.
            [Node::Around(Around::Behind { holds: true, .. }, behind), ..]
                if behind.most_breaks(self.whole) == Some(0) && behind.rows_behind(self.whole) == 0 =>
            {
                Hir::concat(vec![self.of(behind), self.of(self.whole)])
            }
            _ => self.of(self.whole),
        }
    }

    fn of(self, node: &Node) -> Hir {
        let each = |nodes: &[Node]| nodes.iter().map(|node| self.of(node)).collect();
        let has_words = self.for_ascii && self.has_usual_words;
        match node {
            Node::Literal(cases) => self.literal(cases),
            Node::Set(set) => self.set(set),
            Node::Cluster(cluster) => self.cluster(cluster),
            Node::AnyMarks if !self.for_ascii => rest_of_cluster(),
            Node::Look(Look::LineStart) => Hir::look(hir::Look::StartLF),
            Node::Look(Look::LineEnd) => Hir::look(hir::Look::EndLF),
            Node::Look(Look::WordStart) if has_words => Hir::look(hir::Look::WordStartAscii),
            Node::Look(Look::WordEnd) if has_words => Hir::look(hir::Look::WordEndAscii),
            Node::Group(index, node) if self.for_ascii => {
                Hir::capture(hir::Capture { index: *index as u32, name: None, sub: Box::new(self.of(node)) })
            }
            Node::Group(_, node) | Node::Unnumbered(node) => self.of(node),
            // Neovim may go on from the line that it started on.
            Node::Around(Around::Atomic, node) if node.most_breaks(self.whole) != Some(0) => {
                repeat(Hir::dot(hir::Dot::AnyByte), 0, None, false)
            }
            Node::Around(Around::Atomic, node) if self.for_ascii => self.of(node),
            Node::Around(Around::Atomic, node) => Hir::concat(vec![self.of(node), rest_of_cluster()]),
            Node::Sequence(nodes) => Hir::concat(each(nodes)),
            Node::Choice(nodes) => Hir::alternation(each(nodes)),
            Node::Optional(nodes) => {
                Hir::concat(nodes.iter().map(|node| repeat(self.of(node), 0, Some(1), true)).collect())
            }
            // Neovim writes `x\{0,2}` as `x\=x\=`, not `\(xx\=\)\=`, which tries choices in another order.
            Node::Repeat { node, min, max: Some(max), greedy } if !node.children().is_empty() => {
                let once = self.of(node);
                let optional = (*min..*max).map(|_| repeat(once.clone(), 0, Some(1), *greedy));
                let needed = (*min > 0).then(|| repeat(once.clone(), *min, Some(*min), true));
                Hir::concat(needed.into_iter().chain(optional).collect())
            }
            Node::Repeat { node, .. } if matches!(**node, Node::BalancedUnit) => self.of(node),
            Node::Repeat { node, min, max, greedy } => repeat(self.of(node), *min, *max, *greedy),
            Node::Reference(_) if node.most_breaks(self.whole) == Some(0) => {
                repeat(Hir::dot(hir::Dot::AnyByteExceptLF), 0, None, false)
            }
            Node::Reference(_) | Node::BalancedUnit => repeat(Hir::dot(hir::Dot::AnyByte), 0, None, false),
            Node::Look(_) | Node::Around(..) | Node::AnyMarks => Hir::empty(),
        }
    }

    fn literal(self, cases: &CharSet) -> Hir {
        let ascii = class(cases.ascii_bytes().map(|byte| (byte, byte)));
        let mut others: Vec<_> =
            cases.listed_beyond_ascii().filter(|_| !self.for_ascii).flat_map(spellings).collect();
        others.extend((others.is_empty() || cases.ascii_bytes().next().is_some()).then_some(ascii));
        Hir::alternation(others)
    }

    fn set(self, set: &CharSet) -> Hir {
        let ascii = set.ascii_bytes().map(|byte| (byte, byte));
        if self.for_ascii {
            return class(ascii);
        }
        Hir::concat(vec![class(ascii.chain([set.lead_bytes().into_inner()])), rest_of_cluster()])
    }

    fn cluster(self, cluster: &Cluster) -> Hir {
        if self.for_ascii {
            let base = cluster.base.filter(|base| base.is_ascii() && cluster.marks.is_empty());
            return class(base.map(|base| (base as u8, base as u8)));
        }
        let any_base = || Hir::dot(hir::Dot::AnyByteExceptLF);
        let base = cluster.base.map_or_else(any_base, |base| Hir::alternation(spellings(base).collect()));
        Hir::concat(vec![base, rest_of_cluster()])
    }
}
