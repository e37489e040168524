//! What one thread does at one character.

use super::graph::{Id, Inner, Kind};
use super::threads::{Groups, Thread};
use super::{Automaton, Goal, Run};
use crate::error::Result;
use crate::pattern::backtrack::UNSET;
use crate::pattern::look;
use crate::pattern::tree::{Around, Cluster, Look};
use crate::text::class::{is_combining, is_same_letter};
use crate::text::utf8::{cluster_len, clusters, code_points, decode};

/// Neovim looks at no more of a character's combining marks.
const MOST_MARKS: usize = 6;

/// How a thread goes on from its state.
enum Move {
    /// At the same place.
    Stay(Id),
    /// At the next character.
    Pass(Id),
    /// At the start of the next line.
    Break(Id),
    /// At the next character, with so many bytes yet to pass at this `Skip`.
    Skip(Id, usize),
    /// At the same place, with a look-around to test later.
    PutOff(Id),
    /// It has reached the run's goal, so no thread of less priority counts.
    Win,
}

impl Automaton<'_> {
    /// Runs the thread at `index`, and gives the index of the next one to run.
    #[inline]
    pub(super) fn step(&mut self, run: &mut Run, index: usize) -> Result<Option<usize>> {
        self.lists.work += 1;
        let Some(next) = self.try_state(run, index)? else { return Ok(Some(index + 1)) };
        let mut thread = run.current.threads[index];
        let offset;
        (thread.state, offset) = match next {
            Move::Win => {
                run.has_matched = true;
                return Ok(None);
            }
            Move::Stay(state) | Move::PutOff(state) => (state, run.at),
            Move::Pass(state) | Move::Skip(state, _) => (state, run.at + run.len),
            Move::Break(state) => (state, self.subject.line_end(run.at) + 1),
        };
        thread.bytes_left = if let Move::Skip(_, bytes) = next { bytes } else { 0 };
        if matches!(next, Move::PutOff(_)) {
            thread.put_off = Some((run.current.threads[index].state, run.at));
        } else if !self.settle_put_off(run, &mut thread)? {
            return Ok(Some(index + 1));
        }
        let (arrival, lists) = (self.arrival(run, offset), &mut self.lists);
        if matches!(next, Move::Stay(_) | Move::PutOff(_)) {
            return Ok(Some(lists.replace(&mut run.current, index, thread, arrival, self.graph)));
        }
        lists.add(&mut run.next, thread, arrival, self.graph);
        Ok(Some(index + 1))
    }

    /// Tests the thread's look-around once it can wait no longer. Says whether the thread lives.
    fn settle_put_off(&mut self, run: &Run, thread: &mut Thread) -> Result<bool> {
        let is_due = run.len == 0 || self.graph.states[thread.state].may_end;
        let Some((state, at)) = thread.put_off.take_if(|_| is_due) else { return Ok(true) };
        let Kind::Around(inner) = self.graph.states[state].kind else { return Ok(true) };
        let agrees = self.agrees(inner, at)?;
        thread.groups.adopt(&self.shared);
        Ok(agrees)
    }

    #[inline]
    fn try_state(&mut self, run: &mut Run, index: usize) -> Result<Option<Move>> {
        let thread = &run.current.threads[index];
        let (state, switches) = (&self.graph.states[thread.state], self.program.switches);
        let (pass, stay) = (Move::Pass(state.next), Move::Stay(state.next));
        let before_mark = || run.character.is_some_and(is_combining);
        Ok(match (&state.kind, run.character) {
            (Kind::Letter(_, cases), Some(c)) if cases.holds(c, self.host.editor)? => {
                if !switches.ignore_marks {
                    run.len = decode(&self.bytes[run.at..]).1;
                }
                Some(pass)
            }
            (Kind::Set(set), Some(c)) => set.holds(c, self.host.editor)?.then_some(pass),
            (Kind::Cluster(wanted), Some(c)) => self.has_cluster(wanted, c, run).then_some(pass),
            (Kind::LineBreak, None) if run.at < self.bytes.len() => {
                run.takes_break = true;
                Some(Move::Break(state.next))
            }
            (Kind::AnyMarks, _) => Some(if before_mark() { pass } else { stay }),
            (Kind::Look(Look::LineEnd), character) => character.is_none().then_some(stay),
            (Kind::Look(Look::WordStart), None) | (Kind::Look(Look::BufferEnd), Some(_)) => None,
            (Kind::Look(look), _) => {
                let (tables, places) = (&self.program.tables, &mut self.memory.places);
                look::holds(*look, self.subject, run.at, tables, places, self.host.editor)?.then_some(stay)
            }
            (Kind::Reference(group), _) => {
                let [start, end] = thread.groups.spans[*group];
                self.reference(run, start, end).map(|len| self.skipping(state.next, len as isize, run))
            }
            (Kind::Skip, _) if thread.bytes_left <= run.len => Some(pass),
            (Kind::Skip, _) => Some(Move::Skip(thread.state, thread.bytes_left - run.len)),
            (Kind::Around(inner), _) if inner.is_put_off && thread.put_off.is_none() => {
                Some(Move::PutOff(state.next))
            }
            (Kind::Around(inner), _) if inner.around == Around::Atomic => self.atomic(run, index, *inner)?,
            (Kind::Around(inner), _) => {
                self.look_around(*inner, run.at, &mut run.current.threads[index].groups)?.then_some(stay)
            }
            (Kind::Done { keeps_groups }, _)
                if run.goal == Goal::Ahead || run.goal == Goal::Behind(run.at) =>
            {
                self.body_end = run.at;
                if *keeps_groups {
                    self.shared = Groups { tried: self.shared.tried, ..thread.groups };
                }
                Some(Move::Win)
            }
            (Kind::Match, _)
                if switches.ignore_marks || !before_mark() || self.subject.starts_line(run.at) =>
            {
                self.found = thread.groups;
                Some(Move::Win)
            }
            _ => None,
        })
    }

    fn has_cluster(&self, wanted: &Cluster, c: char, run: &Run) -> bool {
        let cluster = &self.bytes[run.at..self.bytes.len().min(run.at + run.len)];
        let marks = code_points(cluster).skip(1).take(MOST_MARKS);
        wanted.base.is_none_or(|base| base == c)
            && wanted.marks.iter().all(|&mark| marks.clone().any(|c| c == mark))
    }

    /// How a thread takes `len` bytes by the `Skip` at `skip`.
    fn skipping(&self, skip: Id, len: isize, run: &Run) -> Move {
        let after = self.graph.states[skip].next;
        match len - run.len as isize {
            _ if len == 0 => Move::Stay(after),
            ..=0 => Move::Pass(after),
            left => Move::Skip(skip, left as usize),
        }
    }

    fn look_around(&mut self, inner: Inner, at: usize, groups: &mut Groups) -> Result<bool> {
        let entered = self.shared.entered;
        self.shared.adopt(groups);
        let agrees = self.agrees(inner, at)?;
        if agrees {
            groups.adopt(&self.shared);
            if let (true, end @ ..UNSET) = (self.graph.has_match_end, self.shared.spans[0][1]) {
                groups.spans[0][1] = end;
            }
        }
        self.shared.keep_first(entered);
        Ok(agrees)
    }

    fn atomic(&mut self, run: &mut Run, index: usize, inner: Inner) -> Result<Option<Move>> {
        let thread = &run.current.threads[index];
        let skip = self.graph.states[thread.state].next;
        let after = self.graph.states[skip].next;
        for (list, state) in [(&run.next, skip), (&run.next, after), (&run.current, after)] {
            if self.lists.holds(list, &Thread::new(state, thread.groups), self.graph) {
                return Ok(None);
            }
        }
        self.shared.adopt(&thread.groups);
        if !self.agrees(inner, run.at)? {
            return Ok(None);
        }
        run.current.threads[index].groups.adopt(&self.shared);
        // Its length is a difference of columns, even if it has ended on another line.
        let column = |at: usize| (at - self.subject.line_start(at)) as isize;
        let end =
            Some(self.shared.spans[0][1]).filter(|&end| end <= self.bytes.len()).unwrap_or(self.body_end);
        Ok(Some(self.skipping(skip, column(end) - column(run.at), run)))
    }

    /// How long the text of a group is where it stands again. For each of its line breaks all threads
    /// go to the next line, whatever is left of this one.
    fn reference(&mut self, run: &mut Run, start: usize, end: usize) -> Option<usize> {
        let Some(text) = self.bytes.get(start..end) else { return Some(0) };
        self.lists.work += text.len() / 8;
        let line = self.subject.line_start(run.at)..self.subject.line_end(run.at);
        if line.start <= start && end <= line.end {
            return self.repeats_in_line(start, text, &self.bytes[run.at..line.end]);
        }
        let mut parts = text.split(|&byte| byte == b'\n').peekable();
        loop {
            let (part, line_end) = (parts.next()?, self.subject.line_end(run.at));
            let rest = &self.bytes[run.at..line_end];
            let len = match self.program.switches.ignore_case {
                true => is_same_in_any_case(part, rest.get(..part.len())?).then_some(part.len())?,
                false => self.repeats_in_line(start, part, rest)?,
            };
            if parts.peek().is_none() {
                return Some(len);
            } else if line_end + 1 >= self.bytes.len() {
                return None;
            }
            run.at = line_end + 1;
        }
    }

    /// The length of `text`, which stands at `start`, at the start of `rest`.
    fn repeats_in_line(&self, start: usize, text: &[u8], rest: &[u8]) -> Option<usize> {
        let switches = self.program.switches;
        let len = if switches.ignore_case {
            // Neovim counts the characters to compare as if all were as long as the first.
            let own_line = &self.bytes[start..self.subject.line_end(start)];
            let count = clusters(own_line).take(text.len().div_ceil(cluster_len(own_line).max(1))).count();
            let len: usize = clusters(rest).take(count).map(<[u8]>::len).sum();
            is_same_in_any_case(text, &rest[..len]).then_some(len.min(text.len()))
        } else {
            rest.starts_with(text).then_some(text.len())
        };
        len.or_else(|| switches.ignore_marks.then(|| look::repeated_len(text, rest, switches)).flatten())
    }
}

fn is_same_in_any_case(one: &[u8], other: &[u8]) -> bool {
    let (mut one, mut other) = (one, other);
    loop {
        let ((a, a_len), (b, b_len)) = (decode(one), decode(other));
        let is_stray = |c: char, len| len == 1 && !c.is_ascii();
        if a_len == 0 || b_len == 0 || is_stray(a, a_len) || is_stray(b, b_len) {
            return one == other;
        } else if !is_same_letter(a, b) {
            return false;
        }
        (one, other) = (&one[a_len..], &other[b_len..]);
    }
}
