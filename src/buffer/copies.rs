//! The engine's copies of large buffers, and which of their rows have gone stale.

use std::ops::Range;
use std::sync::Arc;

use crate::text::Store;

/// All copies together; the least recently used go first.
const MOST_BYTES: usize = 1 << 30;

#[derive(Debug)]
pub struct BufferCopy {
    pub buffer: i64,
    /// The shim's name for the moment that the copy shows.
    pub stamp: u64,
    pub store: Arc<Store>,
}

#[derive(Debug, Default)]
pub struct Copies(Vec<BufferCopy>);

impl Copies {
    pub fn take(&mut self, buffer: i64) -> Option<BufferCopy> {
        self.0.iter().position(|copy| copy.buffer == buffer).map(|index| self.0.remove(index))
    }

    pub fn keep(&mut self, copy: BufferCopy) {
        self.keep_within(copy, MOST_BYTES);
    }

    fn keep_within(&mut self, copy: BufferCopy, mut room: usize) {
        self.take(copy.buffer);
        self.0.insert(0, copy);
        self.0
            .retain(|copy| room.checked_sub(copy.store.bytes().len()).inspect(|left| room = *left).is_some());
    }
}

/// Rows of the copy, and the rows of the buffer that now stand in their place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Patch {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Folds the changes that `on_lines` reported, each as first row, old end and new end.
pub fn patches(changes: &[(usize, usize, usize)]) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for &(first, old_end, new_end) in changes {
        let touched = patches.partition_point(|patch| patch.new.end < first)
            ..patches.partition_point(|patch| patch.new.start <= old_end);
        let in_copy = |row: usize, earlier: &[Patch]| {
            earlier.last().map_or(row, |patch| row - patch.new.end + patch.old.end)
        };
        let merged = &patches[touched.start..touched.end.max(touched.start)];
        let start = merged.first().map_or(first, |patch| patch.new.start.min(first));
        let end = merged.last().map_or(old_end, |patch| patch.new.end.max(old_end)).max(start);
        let old =
            in_copy(start, &patches[..touched.start])..in_copy(end, &patches[..touched.start + merged.len()]);
        let moved = |row: usize| (row + new_end).saturating_sub(old_end);
        let later: Vec<_> = patches.drain(touched.start..).skip(touched.len()).collect();
        patches.push(Patch { old, new: start..moved(end).max(start) });
        patches.extend(
            later
                .into_iter()
                .map(|patch| Patch { new: moved(patch.new.start)..moved(patch.new.end), ..patch }),
        );
    }
    patches
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn the_least_recently_used_copy_makes_room() {
        let mut copies = Copies::default();
        for buffer in [1, 2, 1, 3] {
            copies.keep_within(
                BufferCopy { buffer, stamp: 0, store: Arc::new(Store::new(b"abc\n".into())) },
                8,
            );
        }
        assert_eq!([1, 2, 3].map(|buffer| copies.take(buffer).is_some()), [true, false, true]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn patching_the_copy_gives_the_buffer(edits in prop::collection::vec((0..40usize, 0..4usize, 0..4usize), 0..12)) {
            let mut copy: Vec<usize> = (0..30).collect();
            let (mut buffer, mut changes) = (copy.clone(), Vec::new());
            for (index, (first, removed, added)) in edits.into_iter().enumerate() {
                let (first, end) = (first.min(buffer.len()), (first + removed).min(buffer.len()));
                buffer.splice(first..end, (0..added).map(|line| 100 * (index + 1) + line));
                changes.push((first, end, first + added));
            }
            for patch in patches(&changes).into_iter().rev() {
                copy.splice(patch.old, buffer[patch.new].iter().copied());
            }
            prop_assert_eq!(copy, buffer);
        }
    }
}
