//! Work on many lines, in pieces that run side by side.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::Builder;

use crate::error::{Error, Result};
use crate::host::{Host, Progress};
use crate::limit::STACK_BYTES;
use crate::text::Text;

/// One piece's share of the progress.
struct Share<'a> {
    whole: &'a dyn Progress,
    /// How far the work would have come, had one thread passed the rows of all pieces.
    joint_row: &'a AtomicUsize,
    own_row: AtomicUsize,
}

impl Progress for Share<'_> {
    fn reach(&self, row: usize) -> Result<()> {
        let passed = row.saturating_sub(self.own_row.fetch_max(row, Relaxed));
        self.whole.reach(self.joint_row.fetch_add(passed, Relaxed) + passed)
    }
}

/// Runs of about as many bytes, one for each thread that the host allows; at least one.
pub fn of(text: &Text, rows: &Range<usize>, host: Host) -> Vec<Range<usize>> {
    let span = text.span_of(rows);
    let count = if span.is_empty() { 1 } else { (host.threads)(span.len()) };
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
    host: Host,
    work: impl Fn(Range<usize>, Host) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let pieces = of(text, rows, host);
    if pieces.len() == 1 {
        return Ok(vec![work(rows.clone(), host)?]);
    }
    let (joint_row, work) = (&AtomicUsize::new(rows.start), &work);
    std::thread::scope(|scope| {
        let start = |piece: Range<usize>| {
            Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let progress = &Share { whole: host.progress, joint_row, own_row: piece.start.into() };
                work(piece, Host { progress, threads: |_| 1, ..host })
            })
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
