//! Runs a program at one place, trying choices in the order of Neovim's backtracking engine.
//!
//! The choices still open are on the heap, so no text can overflow the stack.

mod balance;
mod effort;

use self::balance::{Unit, unit_at};
use self::effort::Effort;
use super::look;
use super::places::Places;
use super::program::{Behind, GROUP_SLOTS, Instruction, Program};
use super::set::CharSet;
use super::subject::Subject;
use super::tree::MATCH_START;
use crate::error::Result;
use crate::host::Host;
use crate::limit;
use crate::text::class::is_combining;
use crate::text::utf8::{cluster_len, cluster_start, code_points, decode};

pub const UNSET: usize = usize::MAX;

/// How many bytes a tight loop passes in the time of one step.
const BYTES_PER_STEP: usize = 8;

#[derive(Debug, Clone, Copy)]
enum Frame {
    Resume {
        step: u32,
        at: usize,
    },
    /// The star at `step` has been tried up to `at`, and may give back down to `least`.
    GiveBack {
        step: u32,
        doubts: u32,
        least: usize,
        at: usize,
    },
    Restore {
        slot: u32,
        value: usize,
    },
    /// Coming back to this frame means that the fork at `step` has failed.
    Failed {
        step: u32,
        doubts: u32,
        at: usize,
    },
}

/// What lasts from one attempt to the next.
#[derive(Debug, Default)]
pub struct Memory {
    pub slots: Vec<usize>,
    pub effort: Effort,
    pub places: Places,
    stack: Vec<Frame>,
}

pub struct Backtracker<'a> {
    program: &'a Program,
    subject: &'a Subject<'a>,
    bytes: &'a [u8],
    memory: &'a mut Memory,
    host: Host<'a>,
    start: usize,
    /// These count the tests whose result depends on more than the place: on a group's text, or on
    /// where a look-behind must end. A failure that met one is not remembered.
    references: u32,
    look_behinds: u32,
}

/// The step and the offset to go on at.
type Next = Option<(usize, usize)>;

impl<'a> Backtracker<'a> {
    pub fn new(program: &'a Program, subject: &'a Subject, memory: &'a mut Memory, host: Host<'a>) -> Self {
        memory.slots.resize(program.slots, UNSET);
        // A fixed number is set in line. One call of musl's `memset` would take a tenth of a short match.
        let (groups, others) = memory.slots.split_at_mut(GROUP_SLOTS);
        groups.fill(UNSET);
        others.fill(UNSET);
        memory.stack.clear();
        let bytes = subject.bytes();
        Self { program, subject, bytes, memory, host, start: 0, references: 0, look_behinds: 0 }
    }

    /// Leaves the first match that starts in `starts` in the slots, and says whether there is one.
    pub fn find(&mut self, starts: std::ops::Range<usize>) -> Result<bool> {
        let (bytes, program) = (self.bytes, self.program);
        let (mut at, mut boundary) = (starts.start, starts.start);
        while at < starts.end {
            if program.starts_lines && at > 0 && bytes[at - 1] != b'\n' {
                at = self.subject.line_end(at) + 1;
                continue;
            }
            let may_start = program.first_bytes[usize::from(bytes[at])]
                && !(program.starts_words && at > 0 && self.is_ascii_word(at - 1) && self.is_ascii_word(at))
                && (bytes[at].is_ascii()
                    || at == boundary
                    || program.starts_inside_clusters
                    || cluster_start(bytes, at) == at);
            if !may_start {
                at += 1;
                continue;
            }
            self.start = at;
            if let Some(end) = self.run(0, at, None)? {
                (self.memory.slots[0], self.memory.slots[1]) = (at, end);
                return Ok(true);
            }
            let is_one_byte = program.starts_inside_clusters || bytes.get(at + 1).is_none_or(u8::is_ascii);
            at += if is_one_byte { 1 } else { cluster_len(&bytes[at..]) };
            boundary = at;
        }
        Ok(false)
    }

    /// Where the instructions from `step` on end, if they match at `at`. A look-behind must end at
    /// `target`. On failure the slots are as they were.
    fn run(&mut self, mut step: usize, mut at: usize, target: Option<usize>) -> Result<Option<usize>> {
        let (steps, base) = (&self.program.steps[..], self.memory.stack.len());
        let bytes = self.bytes;
        loop {
            self.memory.effort.fuel -= 1;
            if self.memory.effort.fuel < 0 {
                self.review()?;
            }
            let onward = |end: Option<usize>| end.map(|end| (step + 1, end));
            let next = match &steps[step] {
                Instruction::Bytes(text) => {
                    let is_here =
                        bytes.get(at) == text.first() && (text.len() == 1 || bytes[at..].starts_with(text));
                    onward(is_here.then_some(at + text.len()))
                }
                Instruction::Literal(cases) => {
                    let (c, len) = decode(&bytes[at..]);
                    let is_spelt_out = len > 0 && (len == 1 || !c.is_ascii());
                    onward((is_spelt_out && cases.holds(c, self.host.editor)?).then_some(at + len))
                }
                Instruction::Set(set) => onward(self.one_of(set, at)?),
                Instruction::Star { set, is_anything, keeps_all } => {
                    let end = self.star(step, set, *is_anything, at, target)?;
                    if let Some(end) = end.filter(|_| !keeps_all || self.memory.effort.remembers) {
                        let doubts = self.doubts();
                        self.push(Frame::GiveBack { step: step as u32, doubts, least: at, at: end })?;
                    }
                    onward(end)
                }
                Instruction::Cluster(wanted) => {
                    let cluster = &bytes[at..at + cluster_len(&bytes[at..])];
                    let mut chars = code_points(cluster);
                    let has_base =
                        chars.next().is_some_and(|c| wanted.base.map_or(c != '\n', |base| c == base));
                    let has_marks = wanted.marks.iter().all(|&mark| chars.clone().any(|c| c == mark));
                    onward((has_base && has_marks).then_some(at + cluster.len()))
                }
                Instruction::AnyMarks => {
                    let marks = code_points(&bytes[at..]).take_while(|&c| is_combining(c));
                    onward(Some(at + marks.map(char::len_utf8).sum::<usize>()))
                }
                Instruction::BalancedUnit => onward(self.balanced_unit(at)?),
                Instruction::Reference(index) => onward(self.reference(*index, at)),
                Instruction::Look(look) => {
                    let (tables, places) = (&self.program.tables, &mut self.memory.places);
                    onward(
                        look::holds(*look, self.subject, at, tables, places, self.host.editor)?.then_some(at),
                    )
                }
                Instruction::Save(slot) => onward(Some(self.save(*slot, at).map(|()| at)?)),
                Instruction::Clear(slot) => onward(Some(self.save(*slot, UNSET).map(|()| at)?)),
                Instruction::Fork(first, second) => self.fork(step, *second, at)?.then_some((*first, at)),
                Instruction::Jump(to) => Some((*to, at)),
                Instruction::Advanced { slot, is_undone } => {
                    onward(self.advanced(*slot, *is_undone, at)?.then_some(at))
                }
                Instruction::Ahead { holds, exit } => {
                    (self.look_around(step + 1, at, None, *holds)? == *holds).then_some((*exit, at))
                }
                Instruction::Atomic { exit } => self.atomic(step + 1, at)?.map(|end| (*exit, end)),
                Instruction::Behind(behind) => {
                    self.behind(step + 1, behind, at)?.then_some((behind.exit, at))
                }
                Instruction::Done if target.is_none_or(|target| target == at) => return Ok(Some(at)),
                Instruction::Match if self.may_end_at(at) => return Ok(Some(at)),
                Instruction::Done | Instruction::Match => None,
            };
            self.look_behinds = self.look_behinds.wrapping_add(u32::from(target.is_some()));
            match next
                .filter(|next| target.is_none_or(|target| next.1 <= target))
                .or_else(|| self.back_up(base))
            {
                Some(next) => (step, at) = next,
                None => return Ok(None),
            }
        }
    }

    #[cold]
    fn review(&mut self) -> Result<()> {
        let (subject, start) = (self.subject, self.start);
        self.memory.effort.review(start, || subject.line_start(start))?;
        self.host.reach(subject.row_of(start))
    }

    fn doubts(&self) -> u32 {
        self.references.wrapping_add(self.look_behinds)
    }

    #[inline]
    fn push(&mut self, frame: Frame) -> Result<()> {
        let stack = &mut self.memory.stack;
        if stack.len() == stack.capacity() {
            limit::CHOICES.check(size_of_val(stack.as_slice()) + 1)?;
            stack.try_reserve(1)?;
        }
        stack.push(frame);
        Ok(())
    }

    #[inline]
    fn save(&mut self, slot: usize, value: usize) -> Result<()> {
        let value = std::mem::replace(&mut self.memory.slots[slot], value);
        self.push(Frame::Restore { slot: slot as u32, value })
    }

    fn advanced(&mut self, slot: usize, is_undone: bool, at: usize) -> Result<bool> {
        match self.memory.slots[slot] {
            before if before == at => return Ok(false),
            before if before == UNSET || is_undone => self.save(slot, at)?,
            _ => self.memory.slots[slot] = at,
        }
        Ok(true)
    }

    /// Says whether the fork is worth taking.
    #[inline]
    fn fork(&mut self, step: usize, second: usize, at: usize) -> Result<bool> {
        if self.memory.effort.remembers {
            if self.memory.effort.has_failed(step, at) {
                return Ok(false);
            }
            self.push(Frame::Failed { step: step as u32, doubts: self.doubts(), at })?;
        }
        self.push(Frame::Resume { step: second as u32, at }).map(|()| true)
    }

    /// Takes up the latest choice that is still open above `base`.
    #[inline]
    fn back_up(&mut self, base: usize) -> Next {
        while self.memory.stack.len() > base {
            match self.memory.stack.pop()? {
                Frame::Resume { step, at } => return Some((step as usize, at)),
                Frame::Restore { slot, value } => self.memory.slots[slot as usize] = value,
                Frame::Failed { step, doubts, at } if doubts == self.doubts() => {
                    self.memory.effort.note_failure(step as usize, at)
                }
                Frame::Failed { .. } => {}
                Frame::GiveBack { step, doubts, least, at } => {
                    if self.memory.effort.remembers && doubts == self.doubts() {
                        self.memory.effort.note_failure(step as usize, at);
                    }
                    if let Some(at) = self.given_back(step as usize, least, at) {
                        self.memory.stack.push(Frame::GiveBack { step, doubts, least, at });
                        return Some((step as usize + 1, at));
                    }
                }
            }
        }
        None
    }

    /// The next place to try for the star at `step`, which has failed at `at`.
    #[inline]
    fn given_back(&mut self, step: usize, least: usize, at: usize) -> Option<usize> {
        match &self.program.steps[step + 1] {
            _ if at == least => None,
            Instruction::Bytes(text) if text[0].is_ascii() && !self.memory.effort.remembers => {
                let found = memchr::memrchr(text[0], &self.bytes[least..at]);
                self.memory.effort.fuel -= ((at - least - found.unwrap_or(0)) / BYTES_PER_STEP) as isize;
                found.map(|index| least + index)
            }
            _ if self.bytes[at - 1].is_ascii() => Some(at - 1),
            _ => Some(cluster_start(self.bytes, at - 1).max(least)),
        }
    }

    #[inline]
    fn one_of(&mut self, set: &CharSet, at: usize) -> Result<Option<usize>> {
        Ok(match self.bytes[at..] {
            [] => None,
            [byte @ 0..=0x7f] | [byte @ 0..=0x7f, 0..=0x7f, ..] => set.holds_ascii(byte).then_some(at + 1),
            ref rest => set.holds(decode(rest).0, self.host.editor)?.then(|| at + cluster_len(rest)),
        })
    }

    #[inline]
    fn star(
        &mut self,
        step: usize,
        set: &CharSet,
        is_anything: bool,
        least: usize,
        target: Option<usize>,
    ) -> Result<Option<usize>> {
        let (limit, remembers) = (target.unwrap_or(self.bytes.len()), self.memory.effort.remembers);
        let mut at = least;
        if remembers && self.memory.effort.has_failed(step, at) {
            return Ok(None);
        } else if is_anything && !remembers && target.is_none() {
            at = if set.holds_ascii(b'\n') { limit } else { self.subject.line_end(at) };
        } else if !remembers {
            at += self.bytes[at..limit].iter().take_while(|&&byte| set.holds_ascii(byte)).count();
            // The last one may have combining marks.
            at -= usize::from(at > least && self.bytes.get(at).is_some_and(|byte| !byte.is_ascii()));
        }
        while let Some(next) = self.one_of(set, at)? {
            if next > limit || (remembers && self.memory.effort.has_failed(step, next)) {
                break;
            }
            at = next;
        }
        self.memory.effort.fuel -= ((at - least) / BYTES_PER_STEP) as isize;
        Ok(Some(at))
    }

    fn balanced_unit(&mut self, at: usize) -> Result<Option<usize>> {
        // The buffer's last line break is no text to balance.
        Ok(match unit_at(&self.bytes[..self.bytes.len() - 1], at)? {
            Unit::Character => Some(at + cluster_len(&self.bytes[at..])),
            Unit::Until(end) => Some(end),
            Unit::None => None,
        })
    }

    /// Where the text of a group ends if it stands at `at` again. A group that is not set is empty.
    fn reference(&mut self, index: usize, at: usize) -> Option<usize> {
        self.references = self.references.wrapping_add(1);
        let slots = &self.memory.slots;
        let (text, rest) =
            (self.subject.group(slots[2 * index]..slots[2 * index + 1], self.start), &self.bytes[at..]);
        if rest.first() == text.first() {
            self.memory.effort.fuel -= (text.len().min(rest.len()) / BYTES_PER_STEP / 4) as isize;
        }
        let switches = self.program.switches;
        let len = if text.is_empty() || (rest.first() == text.first() && rest.starts_with(text)) {
            text.len()
        } else if switches.ignore_case || switches.ignore_marks {
            self.memory.effort.fuel -= text.len().min(rest.len()) as isize;
            look::repeated_len(text, rest, switches)?
        } else {
            return None;
        };
        Some(self.whole_clusters(at, at + len))
    }

    /// `end`, or the end of the cluster that it lies in.
    fn whole_clusters(&self, start: usize, end: usize) -> usize {
        if end == start || self.bytes.get(end).is_none_or(u8::is_ascii) {
            return end;
        }
        let last = cluster_start(self.bytes, end - 1).max(start);
        end.max(last + cluster_len(&self.bytes[last..]))
    }

    /// Runs a part on its own, and keeps none of its choices open. `keeps` says which slots stay.
    fn run_apart(
        &mut self,
        step: usize,
        at: usize,
        target: Option<usize>,
        keeps: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>> {
        let base = self.memory.stack.len();
        let end = self.run(step, at, target)?;
        if end.is_none() {
            return Ok(None);
        }
        let Memory { stack, slots, .. } = &mut *self.memory;
        let mut kept = base;
        for frame in stack[base..].iter().rev() {
            match *frame {
                Frame::Restore { slot, value } if !keeps(slot as usize) => slots[slot as usize] = value,
                _ => {}
            }
        }
        for index in base..stack.len() {
            if matches!(stack[index], Frame::Restore { slot, .. } if keeps(slot as usize)) {
                stack[kept] = stack[index];
                kept += 1;
            }
        }
        stack.truncate(kept);
        Ok(end)
    }

    fn look_around(
        &mut self,
        step: usize,
        at: usize,
        target: Option<usize>,
        keeps_groups: bool,
    ) -> Result<bool> {
        Ok(self.run_apart(step, at, target, |slot| keeps_groups && slot != 2 * MATCH_START)?.is_some())
    }

    fn atomic(&mut self, step: usize, at: usize) -> Result<Option<usize>> {
        Ok(self.run_apart(step, at, None, |_| true)?.map(|end| self.whole_clusters(at, end)))
    }

    fn behind(&mut self, step: usize, behind: &Behind, at: usize) -> Result<bool> {
        let target = behind.slot.map_or(at, |slot| self.memory.slots[slot]);
        if target == UNSET {
            return Ok(true);
        }
        self.references = self.references.wrapping_add(u32::from(behind.slot.is_some()));
        let (earliest, outer) = (self.earliest_start(behind, target), self.look_behinds);
        self.memory.effort.fuel -= ((target - earliest) / BYTES_PER_STEP) as isize;
        let mut is_found = false;
        for distance in 0..=target - earliest {
            let start = if behind.has_groups { earliest + distance } else { target - distance };
            let byte = self.bytes.get(start).copied().unwrap_or(b'\n');
            let may_start = behind.first_bytes[usize::from(byte)]
                && (byte.is_ascii() || start == target || cluster_start(self.bytes, start) == start);
            if may_start && self.look_around(step, start, Some(target), behind.holds)? {
                is_found = true;
                break;
            }
        }
        self.look_behinds = outer;
        Ok(is_found == behind.holds)
    }

    /// As far back as the look-behind's own length, the user's limit and one line above allow.
    fn earliest_start(&self, behind: &Behind, target: usize) -> usize {
        let (bytes, mut start, mut chars, mut breaks) = (self.bytes, target, 0, 0);
        if behind.most_chars.is_none() && behind.bytes == 0 {
            start = self.subject.line_start(target);
            return if behind.crosses_lines && start > 0 {
                self.subject.line_start(start - 1)
            } else {
                start
            };
        }
        // The limit counts from the start of a line anew, for the line above.
        let mut counted_from = target;
        while start > 0 && behind.most_chars.is_none_or(|most| chars < most) {
            if behind.bytes > 0 && counted_from - start >= behind.bytes {
                break;
            } else if bytes[start - 1] == b'\n' {
                (breaks, counted_from) = (breaks + 1, start - 1);
                if breaks > usize::from(behind.crosses_lines) {
                    break;
                }
            }
            start = if bytes[start - 1].is_ascii() { start - 1 } else { cluster_start(bytes, start - 1) };
            chars += 1;
        }
        start
    }

    fn may_end_at(&self, at: usize) -> bool {
        self.bytes.get(at).is_none_or(u8::is_ascii)
            || self.program.switches.ignore_marks
            || !is_combining(decode(&self.bytes[at..]).0)
            || self.subject.starts_line(at)
    }

    #[inline]
    fn is_ascii_word(&self, at: usize) -> bool {
        self.program.tables.is_ascii_word(self.bytes[at])
    }
}
