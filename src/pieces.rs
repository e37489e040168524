//! Work on many lines, in pieces that run side by side.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;

use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::limit::STACK_BYTES;
use crate::text::{Pos, Text};

/// The host, with how many rows all pieces together have passed.
type Turns<'a> = Mutex<(&'a mut dyn Host, usize)>;

/// One piece's share of the host.
struct Share<'a, 'b> {
    turns: &'a Turns<'b>,
    first_row: usize,
    /// How far this piece has come.
    row: usize,
}

impl<'b> Share<'_, 'b> {
    fn turn(&self) -> MutexGuard<'_, (&'b mut dyn Host, usize)> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Share<'_, '_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        self.turn().0.read(rows)
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        let progress = row.saturating_sub(self.row);
        self.row += progress;
        let (host, passed) = &mut *self.turn();
        *passed += progress;
        host.reach(self.first_row + *passed)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        self.turn().0.answer(question)
    }

    fn in_buffer(&mut self, pos: Pos) -> Pos {
        self.turn().0.in_buffer(pos)
    }
}

/// Runs of about as many bytes, one for each thread that the host allows; at least one.
pub fn of(text: &Text, rows: &Range<usize>, host: &dyn Host) -> Vec<Range<usize>> {
    let span = text.span_of(rows);
    let count = if span.is_empty() { 1 } else { host.threads_for(span.len()) };
    let mut starts = vec![rows.start];
    starts.extend((1..count).map(|index| text.row_of(span.start + span.len() / count * index)));
    starts.dedup();
    let ends = starts.iter().skip(1).chain([&rows.end]);
    starts.iter().zip(ends).map(|(&start, &end)| start..end).collect()
}

/// What `work` gives for each piece of `rows`, in their order. Of several errors it is the first one.
pub fn each<T: Send>(
    text: &Text,
    rows: &Range<usize>,
    host: &mut dyn Host,
    work: impl Fn(Range<usize>, &mut dyn Host) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let pieces = of(text, rows, host);
    if pieces.len() == 1 {
        return Ok(vec![work(rows.clone(), host)?]);
    }
    let (turns, work) = (&Mutex::new((host, 0)), &work);
    std::thread::scope(|scope| {
        let start = |piece: Range<usize>| {
            let mut share = Share { turns, first_row: rows.start, row: piece.start };
            Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(piece, &mut share))
        };
        let threads: Vec<_> = pieces.into_iter().map(start).collect();
        let results = threads.into_iter().map(|thread| {
            thread
                .map_err(|_| Error::OutOfMemory)?
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        results.collect()
    })
}
