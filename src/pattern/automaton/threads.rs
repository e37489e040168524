//! The ways through a graph that are still open at one place, in the order of their priority.

use super::graph::{Graph, Id, Kind};
use crate::pattern::backtrack::UNSET;
use crate::pattern::tree::Look;

/// Neovim gives up on its automaton at about this many, by the default of 'maxmempattern'.
const MOST_THREADS: usize = 1400;
/// What is a few tenths of a second. The backtracker can refuse a pattern, so it takes over then.
const MOST_WORK: usize = 50_000_000;

#[derive(Debug, Clone, Copy)]
pub struct Groups {
    /// The start and the end of each; the first is the match.
    pub spans: [[usize; 2]; 10],
    /// Those from this one on have not been entered.
    pub entered: usize,
    /// Where the text before `\zs` starts.
    pub tried: usize,
}

impl Groups {
    pub const NONE: Self = Self { spans: [[UNSET; 2]; 10], entered: 1, tried: 0 };

    /// Takes all but the match from `other`, also those that it has passed over.
    pub fn adopt(&mut self, other: &Self) {
        self.spans[1..other.entered].copy_from_slice(&other.spans[1..other.entered]);
        self.entered = self.entered.max(other.entered);
    }

    pub fn keep_first(&mut self, count: usize) {
        self.spans[count..].fill([UNSET; 2]);
        self.entered = count;
    }

    fn is_like(&self, other: &Self, compares_ends: bool) -> bool {
        let count = self.entered.max(other.entered);
        self.spans[..count]
            .iter()
            .zip(&other.spans)
            .all(|(a, b)| a[0] == b[0] && (!compares_ends || a[1] == b[1]))
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Thread {
    pub state: Id,
    pub groups: Groups,
    /// A look-around that is yet to be tested, and where it stood.
    pub put_off: Option<(Id, usize)>,
    /// At a `Skip`.
    pub bytes_left: usize,
}

impl Thread {
    pub fn new(state: Id, groups: Groups) -> Self {
        Self { state, groups, put_off: None, bytes_left: 0 }
    }
}

#[derive(Debug, Default)]
pub struct List {
    pub threads: Vec<Thread>,
    name: usize,
    has_put_off: bool,
}

/// Where threads are added.
#[derive(Debug, Clone, Copy)]
pub struct Arrival {
    /// What the edges of groups are set to.
    pub offset: usize,
    pub may_start_line: bool,
    /// They follow from the thread with this index, which took no text.
    pub after: Option<usize>,
}

/// What all lists of one search share.
#[derive(Debug, Default)]
pub struct Lists {
    /// For each state, the name of the list that it was last added to.
    last_lists: Vec<usize>,
    last_name: usize,
    spare: Vec<List>,
    forks: Vec<Thread>,
    pub work: usize,
    is_full: bool,
}

impl Lists {
    pub fn begin(&mut self, graph: &Graph) {
        self.last_lists.resize(graph.states.len(), 0);
        self.work = 0;
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_full || self.work > MOST_WORK
    }

    pub fn give_up(&mut self) {
        self.is_full = true;
    }

    pub fn take(&mut self) -> List {
        let mut list = self.spare.pop().unwrap_or_default();
        self.clear(&mut list);
        list
    }

    pub fn put_back(&mut self, list: List) {
        self.spare.push(list);
    }

    pub fn clear(&mut self, list: &mut List) {
        self.last_name += 1;
        list.threads.clear();
        (list.name, list.has_put_off) = (self.last_name, false);
    }

    pub fn holds(&mut self, list: &List, thread: &Thread, graph: &Graph) -> bool {
        self.last_lists[thread.state] == list.name
            && (!graph.has_references || self.has_like(list, thread, None, graph))
    }

    /// Neovim changes the groups of the thread that is being replaced in place, so those always agree.
    fn has_like(&mut self, list: &List, thread: &Thread, replaced: Option<usize>, graph: &Graph) -> bool {
        self.work += list.threads.len();
        list.threads.iter().enumerate().any(|(index, other)| {
            other.state == thread.state
                && other.put_off == thread.put_off
                && (replaced == Some(index) || other.groups.is_like(&thread.groups, graph.has_references))
        })
    }

    /// Whether a thread that is in the list already makes this one needless.
    fn is_needless(&mut self, list: &List, thread: &Thread, after: Option<usize>, graph: &Graph) -> bool {
        let kind = &graph.states[thread.state].kind;
        if self.last_lists[thread.state] != list.name || matches!(kind, Kind::Skip) {
            return false;
        }
        let has_same_future = !graph.has_references
            && thread.put_off.is_none()
            && !list.has_put_off
            && !matches!(kind, Kind::Match);
        let is_earlier = || {
            after.is_none_or(|index| list.threads[..index].iter().any(|other| other.state == thread.state))
        };
        (has_same_future && is_earlier()) || self.has_like(list, thread, after, graph)
    }

    /// Adds a thread for each state that `thread` comes to without a test.
    pub fn add(&mut self, list: &mut List, mut thread: Thread, arrival: Arrival, graph: &Graph) {
        while !self.is_exhausted() {
            self.work += 1;
            if self.enter(list, &mut thread, arrival, graph) {
                thread.state = graph.states[thread.state].next;
            } else if let Some(other) = self.forks.pop() {
                thread = other;
            } else {
                return;
            }
            self.is_full |= list.threads.len().max(self.forks.len()) > MOST_THREADS;
        }
    }

    /// Says whether the thread goes on to the next state at once.
    #[inline]
    fn enter(&mut self, list: &mut List, thread: &mut Thread, arrival: Arrival, graph: &Graph) -> bool {
        let (kind, spans) = (&graph.states[thread.state].kind, &mut thread.groups.spans);
        match kind {
            Kind::Fork(other) => self.forks.push(Thread { state: *other, ..*thread }),
            Kind::Empty | Kind::Close(None) => {}
            Kind::Finish if graph.has_match_end && spans[0][1] != UNSET => {}
            Kind::Finish | Kind::MatchEnd => spans[0][1] = arrival.offset,
            Kind::Close(Some(index)) => spans[*index][1] = arrival.offset,
            Kind::Look(Look::LineStart | Look::BufferStart) if !arrival.may_start_line => return false,
            _ if self.is_needless(list, thread, arrival.after, graph) => return false,
            _ => {
                self.last_lists[thread.state] = list.name;
                list.has_put_off |= thread.put_off.is_some();
                list.threads.push(*thread);
                let opened = match kind {
                    Kind::Open(index) => *index,
                    Kind::MatchStart => Some(0),
                    _ => return false,
                };
                if let Some(index) = opened {
                    thread.groups.spans[index] = [arrival.offset, UNSET];
                    thread.groups.entered = thread.groups.entered.max(index + 1);
                }
            }
        }
        true
    }

    /// As `add`, but in the place of the thread at `index`. Gives the index of the next one to run.
    pub fn replace(
        &mut self,
        list: &mut List,
        index: usize,
        thread: Thread,
        arrival: Arrival,
        graph: &Graph,
    ) -> usize {
        let len = list.threads.len();
        list.threads[index].groups = thread.groups;
        self.add(list, thread, Arrival { after: Some(index), ..arrival }, graph);
        let added = list.threads.len() - len;
        if added == 0 || index + 1 == len {
            return index + 1;
        }
        self.work += len - index;
        list.threads[index + 1..].rotate_right(added);
        list.threads.remove(index);
        index
    }
}
