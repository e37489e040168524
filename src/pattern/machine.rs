//! Runs a pattern's tree step by step as Neovim's own automaton does, without backtracking.
//!
//! It serves where the `regex` crate would be inexact: on clusters and stray bytes, and for `\<`,
//! `\>`, `\%$` and `\%b`.

use regex_syntax::hir::ClassUnicode;

use super::balance::{Unit, unit_at};
use super::tree::{Look, Node};
use crate::error::Result;
use crate::host::Host;
use crate::text::Text;
use crate::text::class::{Class, Tables, contains, is_combining};
use crate::text::utf8::{cluster_len, cluster_start, decode};

/// The start and end of each group, as offsets.
pub type Slots = [usize; 24];
pub const UNSET: usize = usize::MAX;
/// About a millisecond of work.
const THREADS_PER_REPORT: usize = 1 << 15;

#[derive(Debug)]
enum Instruction {
    Literal(ClassUnicode),
    Set(ClassUnicode),
    BalancedUnit,
    Look(Look),
    Save(usize),
    /// Go on at both, preferring the first.
    Fork(usize, usize),
    Jump(usize),
    Match,
}

fn fork(enter: usize, leave: usize, is_greedy: bool) -> Instruction {
    if is_greedy { Instruction::Fork(enter, leave) } else { Instruction::Fork(leave, enter) }
}

#[derive(Debug)]
pub struct Program {
    steps: Vec<Instruction>,
    first_literal: Option<ClassUnicode>,
    ignore_case: bool,
    tables: Tables,
}

impl Program {
    pub fn new(tree: &Node, ignore_case: bool, tables: Tables) -> Self {
        let mut program = Self {
            steps: vec![Instruction::Save(0)],
            first_literal: tree.first_literal().cloned(),
            ignore_case,
            tables,
        };
        program.add(tree);
        program.steps.extend([Instruction::Save(1), Instruction::Match]);
        program
    }

    fn add(&mut self, node: &Node) {
        match node {
            Node::Literal(cases) => self.steps.push(Instruction::Literal(cases.clone())),
            Node::Set(set) => self.steps.push(Instruction::Set(set.clone())),
            Node::BalancedUnit => self.steps.push(Instruction::BalancedUnit),
            Node::Look(look) => self.steps.push(Instruction::Look(*look)),
            Node::Group(index, inner) => {
                self.steps.push(Instruction::Save(2 * index));
                self.add(inner);
                self.steps.push(Instruction::Save(2 * index + 1));
            }
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.add(node)),
            Node::Choice(branches) => {
                let mut exits = Vec::new();
                for branch in branches.iter().rev().skip(1).rev() {
                    let fork = self.reserve();
                    self.add(branch);
                    exits.push(self.reserve());
                    self.steps[fork] = Instruction::Fork(fork + 1, self.steps.len());
                }
                branches.last().into_iter().for_each(|branch| self.add(branch));
                exits.into_iter().for_each(|exit| self.steps[exit] = Instruction::Jump(self.steps.len()));
            }
            // Looping back over the last copy keeps nested `\+` from doubling at each level.
            Node::Repeat { node, min: min @ 1.., max: None, greedy } => {
                (1..*min).for_each(|_| self.add(node));
                let enter = self.steps.len();
                self.add(node);
                self.steps.push(fork(enter, self.steps.len() + 1, *greedy));
            }
            Node::Repeat { node, min, max, greedy } => {
                (0..*min).for_each(|_| self.add(node));
                for _ in 0..max.map_or(1, |max| max - min) {
                    let start = self.reserve();
                    self.add(node);
                    self.steps.extend(max.is_none().then_some(Instruction::Jump(start)));
                    self.steps[start] = fork(start + 1, self.steps.len(), *greedy);
                }
            }
        }
    }

    fn reserve(&mut self) -> usize {
        self.steps.push(Instruction::Match);
        self.steps.len() - 1
    }

    fn holds(&self, look: Look, text: &Text, at: usize) -> bool {
        let bytes = text.bytes();
        let class_at = |at: usize| self.tables.class(decode(&bytes[at..]).0);
        let before = || if at == 0 { Class::BLANK } else { class_at(cluster_start(bytes, at - 1)) };
        match look {
            Look::LineStart => at == 0 || bytes[at - 1] == b'\n',
            Look::LineEnd => matches!(bytes.get(at), None | Some(b'\n')),
            Look::WordStart => class_at(at).is_word() && class_at(at) != before(),
            Look::WordEnd => before().is_word() && class_at(at) != before(),
            Look::BufferStart => at == 0 && text.rows().start == 0,
            Look::BufferEnd => at + 1 == bytes.len() && text.ends_buffer(),
        }
    }

    /// Where a match could next start. Like Neovim, this looks inside clusters if case matters.
    fn skip(&self, bytes: &[u8], mut at: usize, limit: usize) -> usize {
        let Some(cases) = &self.first_literal else { return at };

        while at < limit {
            let (c, len) = decode(&bytes[at..]);
            if contains(cases, c) && len == c.len_utf8() {
                break;
            }
            at += if self.ignore_case { cluster_len(&bytes[at..]) } else { len };
        }
        at
    }
}

#[derive(Debug, Clone)]
struct Thread {
    step: usize,
    /// Where the text that it last took ends; it sleeps until the search is there.
    taken: usize,
    sleeps: bool,
    slots: Slots,
}

#[derive(Debug)]
pub enum Finding {
    Match,
    /// No match starts before this offset.
    NoneBefore(usize),
}

#[derive(Debug, Default)]
pub struct Machine {
    threads: Vec<Thread>,
    next: Vec<Thread>,
    stack: Vec<Thread>,
    /// For each step, the last round that reached it.
    reached: Vec<usize>,
    round: usize,
    /// How many threads have been advanced since the last report of progress.
    unreported: usize,
}

impl Machine {
    /// Looks for a match that starts in `starts`. With `yields` it returns as soon as no attempt
    /// is under way, so that a quicker search can find the next place worth trying.
    pub fn run(
        &mut self,
        program: &Program,
        text: &Text,
        starts: std::ops::Range<usize>,
        yields: bool,
        found: &mut Slots,
        host: &mut dyn Host,
    ) -> Result<Finding> {
        let (bytes, mut at, mut has_match) = (text.bytes(), starts.start, false);
        self.reached.resize(program.steps.len(), 0);
        self.threads.clear();
        loop {
            if self.threads.is_empty() {
                if has_match {
                    return Ok(Finding::Match);
                } else if yields && at > starts.start {
                    return Ok(Finding::NoneBefore(at));
                }
                at = program.skip(bytes, at, starts.end);
                if at >= starts.end {
                    return Ok(Finding::NoneBefore(at));
                }
            }
            if !has_match && at < starts.end {
                self.threads.push(Thread { step: 0, taken: at, sleeps: false, slots: [UNSET; 24] });
            }
            self.unreported += self.threads.len();
            if self.unreported > THREADS_PER_REPORT {
                self.unreported = 0;
                host.reach(text.row_of(at))?;
            }
            let (len, matched) = self.advance(program, text, at, found)?;
            (at, has_match) = (at + len, has_match || matched);
        }
    }

    /// Takes every thread over the character at `at`. Says how far that was, and if one matched.
    fn advance(
        &mut self,
        program: &Program,
        text: &Text,
        at: usize,
        found: &mut Slots,
    ) -> Result<(usize, bool)> {
        let bytes = text.bytes();
        let ((c, char_len), mut len) = (decode(&bytes[at..]), cluster_len(&bytes[at..]));
        let mut matched = false;
        self.round += 1;
        self.stack.extend(self.threads.drain(..).rev());
        while let Some(mut thread) = self.stack.pop() {
            if thread.sleeps && thread.taken > at {
                self.next.push(thread);
                continue;
            }
            while std::mem::replace(&mut self.reached[thread.step], self.round) != self.round {
                let step = &program.steps[thread.step];
                thread.step += 1;
                let (taken, sleeps) = match step {
                    Instruction::Jump(to) => {
                        thread.step = *to;
                        continue;
                    }
                    Instruction::Fork(first, second) => {
                        self.stack.push(Thread { step: *second, ..thread });
                        thread.step = *first;
                        continue;
                    }
                    Instruction::Save(slot) => {
                        thread.slots[*slot] = thread.taken;
                        continue;
                    }
                    Instruction::Look(look) if program.holds(*look, text, at) => {
                        thread.taken = at;
                        continue;
                    }
                    Instruction::Match if !is_combining(c) || program.holds(Look::LineStart, text, at) => {
                        (*found, matched) = (thread.slots, true);
                        self.stack.clear();
                        break;
                    }
                    // In Neovim a literal leaves the marks of its cluster to every thread.
                    Instruction::Literal(cases) if len > 0 && contains(cases, c) => {
                        len = char_len;
                        (at + len, false)
                    }
                    Instruction::Set(set) if len > 0 && contains(set, c) => (at + len, false),
                    // The buffer's last line break is no text to balance.
                    Instruction::BalancedUnit => match unit_at(&bytes[..bytes.len() - 1], at)? {
                        Unit::Character => (at + len, false),
                        Unit::Until(end) => (end, true),
                        Unit::None => break,
                    },
                    _ => break,
                };
                self.next.push(Thread { taken, sleeps, ..thread });
                break;
            }
        }
        std::mem::swap(&mut self.threads, &mut self.next);
        Ok((len, matched))
    }
}
