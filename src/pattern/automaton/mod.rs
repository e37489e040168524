//! Matches as Neovim's default engine does: all ways through the pattern go along the text together.
//!
//! The ways share some state there, so on a few patterns and texts its result is one that no
//! backtracker comes to. `quirks` says on which, and only those are run here.

mod graph;
pub mod quirks;
mod start;
mod step;
mod threads;

use std::ops::Range;

pub use self::graph::Graph;
use self::graph::{Id, Inner};
pub use self::threads::Lists;
use self::threads::{Arrival, Groups, List, Thread};
use super::backtrack::{Memory, UNSET};
use super::program::Program;
use super::subject::Subject;
use super::tree::{Around, MATCH_END, MATCH_START};
use crate::error::Result;
use crate::host::Host;
use crate::text::utf8::{cluster_len, cluster_start, decode};

/// After this many characters of one attempt, Neovim turns to its backtracking engine.
const MOST_CHARACTERS: usize = 100_000;
/// How much work passes between two reports of progress.
const REPORT_WORK: usize = 1 << 16;

pub struct Automaton<'a> {
    graph: &'a Graph,
    program: &'a Program,
    subject: &'a Subject<'a>,
    bytes: &'a [u8],
    memory: &'a mut Memory,
    lists: &'a mut Lists,
    host: Host<'a>,
    /// The line that is being tried, without its line break.
    line: Range<usize>,
    /// What each new thread starts with. Look-arounds leave their groups here, for later ones too.
    shared: Groups,
    found: Groups,
    /// Where the body of a look-around or of `\@>` has last ended.
    body_end: usize,
    reported_work: usize,
}

/// What one run is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// The pattern, from any place in the rest of the line.
    Match,
    /// The body of a look-ahead or of `\@>`.
    Ahead,
    /// The body of a look-behind, from any place before this offset and up to it.
    Behind(usize),
}

/// Where all threads of a run are.
#[derive(Debug)]
struct Run {
    goal: Goal,
    at: usize,
    /// Nothing at the end of a line.
    character: Option<char>,
    /// How far all threads go on. A letter that matches cuts it down to one code point.
    len: usize,
    takes_break: bool,
    has_matched: bool,
    current: List,
    next: List,
}

impl<'a> Automaton<'a> {
    pub fn new(
        graph: &'a Graph,
        program: &'a Program,
        subject: &'a Subject,
        memory: &'a mut Memory,
        lists: &'a mut Lists,
        host: Host<'a>,
    ) -> Self {
        let (bytes, shared, found) = (subject.bytes(), Groups::NONE, Groups::NONE);
        Self {
            graph,
            program,
            subject,
            bytes,
            memory,
            lists,
            host,
            line: 0..0,
            shared,
            found,
            body_end: 0,
            reported_work: 0,
        }
    }

    /// Leaves the first match that is tried from `start` to the end of its line in the slots, and says
    /// whether there is one. If that is too much work, the lists are exhausted.
    pub fn find(&mut self, start: usize) -> Result<bool> {
        self.line = self.subject.line_start(start)..self.subject.line_end(start);
        let Some(start) = self.next_start(start)? else { return Ok(false) };
        self.lists.begin(self.graph);
        self.shared = Groups { tried: start, ..Groups::NONE };
        self.shared.spans[0][0] = start;
        let is_found = match self.plain_letters() {
            Some(letters) => self.find_letters(&letters, start)?,
            None => self.run(self.graph.start, start, Goal::Match)? && !self.lists.is_exhausted(),
        };
        let (Groups { spans, tried, .. }, slots) = (self.found, &mut self.memory.slots);
        slots[..2 * spans.len()].copy_from_slice(spans.as_flattened());
        slots[2 * MATCH_START] = if spans[0][0] == UNSET { start } else { spans[0][0] };
        slots[2 * MATCH_END] = UNSET;
        slots[0] = tried.min(slots[2 * MATCH_START]);
        slots[1] = spans[0][1].min(self.bytes.len());
        Ok(is_found)
    }

    fn run(&mut self, first: Id, at: usize, goal: Goal) -> Result<bool> {
        let (current, next) = (self.lists.take(), self.lists.take());
        let mut run =
            Run { goal, at, character: None, len: 0, takes_break: false, has_matched: false, current, next };
        let mut arrival = self.arrival(&run, at);
        if matches!(goal, Goal::Behind(_)) && at == UNSET {
            (run.at, arrival.offset) = (0, UNSET);
        }
        self.lists.add(&mut run.next, Thread::new(first, self.shared), arrival, self.graph);
        for characters in 0.. {
            std::mem::swap(&mut run.current, &mut run.next);
            self.lists.clear(&mut run.next);
            if characters == MOST_CHARACTERS {
                self.lists.give_up();
            }
            if run.current.threads.is_empty() || self.lists.is_exhausted() || !self.go_on(&mut run, first)? {
                break;
            }
        }
        self.lists.put_back(run.current);
        self.lists.put_back(run.next);
        Ok(run.has_matched)
    }

    /// Takes all threads over one character, and says whether there is another.
    fn go_on(&mut self, run: &mut Run, first: Id) -> Result<bool> {
        let rest = &self.bytes[run.at..];
        run.character = rest.first().filter(|&&byte| byte != b'\n').map(|_| decode(rest).0);
        run.len = run.character.map_or(0, |_| cluster_len(rest));
        run.takes_break = false;
        let mut index = Some(0);
        while let Some(own) = index.filter(|&index| index < run.current.threads.len()) {
            index = self.step(run, own)?;
        }
        if self.lists.work > self.reported_work + REPORT_WORK {
            self.reported_work = self.lists.work;
            self.host.reach(self.subject.row_of(self.line.start))?;
        }
        if !run.has_matched && !self.start_thread(run, first)? {
            return Ok(false);
        }
        let is_before_target = matches!(run.goal, Goal::Behind(target) if run.at < target);
        if run.len > 0 {
            // A back-reference may have gone on to a shorter line.
            run.at += self.bytes[run.at..].iter().take(run.len).take_while(|&&byte| byte != b'\n').count();
        } else if run.takes_break || is_before_target {
            run.at = self.bytes.len().min(self.subject.line_end(run.at) + 1);
        } else {
            return Ok(false);
        }
        // Past its target a look-behind cannot match, but one inside it still leaves its groups.
        Ok(self.graph.has_nested_arounds || !matches!(run.goal, Goal::Behind(target) if run.at > target))
    }

    /// Starts a thread at the next character, if the goal calls for one. Says whether the run goes on.
    fn start_thread(&mut self, run: &mut Run, first: Id) -> Result<bool> {
        match run.goal {
            Goal::Match if run.len > 0 && run.at < self.line.end => {
                if run.next.threads.is_empty() {
                    let Some(start) = self.next_start(run.at + run.len)? else { return Ok(false) };
                    run.at = start - run.len;
                } else if !self.may_start_at(run.at + run.len)? {
                    return Ok(true);
                }
                self.restart_match(run.at + run.len);
            }
            Goal::Behind(target) if run.at < target => {}
            _ => return Ok(true),
        }
        let arrival = self.arrival(run, run.at + run.len);
        self.lists.add(&mut run.next, Thread::new(first, self.shared), arrival, self.graph);
        Ok(true)
    }

    /// Only the column is set anew, so a `\zs` in a look-around can leave the start on its own line.
    fn restart_match(&mut self, at: usize) {
        let start = &mut self.shared.spans[0][0];
        self.shared.tried = at;
        if *start <= self.line.end {
            *start = at;
        } else if *start != UNSET {
            let column = at - self.line.start;
            *start = self.subject.line_end(*start).min(self.subject.line_start(*start) + column);
        }
    }

    /// For threads that the run adds at `offset`. Above the line that is tried, groups stay unset.
    fn arrival(&self, run: &Run, offset: usize) -> Arrival {
        let is_inside_line = run.at > 0
            && run.at < self.bytes.len()
            && self.bytes[run.at - 1] != b'\n'
            && self.bytes[run.at] != b'\n';
        let is_above_target =
            || matches!(run.goal, Goal::Behind(target) if self.subject.line_end(run.at) < target);
        Arrival {
            offset: if offset < self.line.start { UNSET } else { offset },
            may_start_line: !is_inside_line || is_above_target(),
            after: None,
        }
    }

    /// Whether a look-around or `\@>` that stands at `at` lets its thread go on.
    fn agrees(&mut self, inner: Inner, at: usize) -> Result<bool> {
        let is_found = match inner.around {
            Around::Behind { bytes, .. } => {
                self.run(inner.body, self.start_behind(at, bytes), Goal::Behind(at))?
            }
            _ => self.run(inner.body, at, Goal::Ahead)?,
        };
        Ok(is_found == inner.around.holds())
    }

    /// Where a look-behind starts to look; `UNSET` for the end of a line above that is not at hand.
    fn start_behind(&self, at: usize, most_bytes: usize) -> usize {
        let mut line = self.subject.line_start(at)..at;
        if (most_bytes == 0 || line.len() < most_bytes) && !self.subject.starts_buffer(line.start) {
            let Some(end) = line.start.checked_sub(1) else { return UNSET };
            line = self.subject.line_start(end)..end;
        }
        match most_bytes > 0 && line.len() >= most_bytes {
            true => cluster_start(self.bytes, line.end - most_bytes),
            false => line.start,
        }
    }
}
