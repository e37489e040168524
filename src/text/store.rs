//! The bytes behind a text, with an index that finds any row without reading from the start.

use std::ops::Range;

use super::count_breaks;
use crate::error::Result;

pub const BLOCK_BYTES: usize = 16 * 1024;

/// How many line breaks lie before `offset`.
#[derive(Debug, Clone, Copy)]
struct Milestone {
    offset: usize,
    breaks: usize,
}

#[derive(Debug, Clone)]
pub struct Store {
    bytes: Vec<u8>,
    /// In order, about a block apart; the first is at the start.
    index: Vec<Milestone>,
    rows: usize,
    ascii: bool,
}

impl Store {
    /// `bytes` are whole lines, each with its `\n`.
    pub fn new(bytes: Vec<u8>) -> Self {
        let mut index = vec![Milestone { offset: 0, breaks: 0 }];
        let (rows, ascii) = survey(&bytes, Milestone { offset: 0, breaks: 0 }, &mut index);
        Self { bytes, index, rows, ascii }
    }

    /// An empty one, to be filled by [`Self::push`] with about so many bytes.
    pub fn with_room(bytes: usize) -> Result<Self> {
        let mut store = Self::new(Vec::new());
        // The slack saves a small patch from moving it.
        store.bytes.try_reserve_exact(bytes + bytes / 256 + 1)?;
        #[cfg(target_os = "linux")]
        prefer_huge_pages(store.bytes.spare_capacity_mut());
        Ok(store)
    }

    /// Adds bytes at the end. The last that are added must end a line.
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes.try_reserve(bytes.len())?;
        let (added, ascii) =
            survey(bytes, Milestone { offset: self.bytes.len(), breaks: self.rows }, &mut self.index);
        self.bytes.extend_from_slice(bytes);
        self.rows += added;
        self.ascii &= ascii;
        Ok(())
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn is_ascii(&self) -> bool {
        self.ascii
    }

    pub fn offset_of(&self, row: usize) -> usize {
        if row == 0 {
            return 0;
        }
        let from = self.index[self.index.partition_point(|stone| stone.breaks < row) - 1];
        let mut breaks = memchr::memchr_iter(b'\n', &self.bytes[from.offset..]);
        breaks.nth(row - from.breaks - 1).map_or(self.bytes.len(), |at| from.offset + at + 1)
    }

    pub fn row_of(&self, offset: usize) -> usize {
        let from = self.index[self.index.partition_point(|stone| stone.offset <= offset) - 1];
        from.breaks + count_breaks(&self.bytes[from.offset..offset])
    }

    /// Replaces rows with whole lines, in place.
    pub fn splice(&mut self, rows: Range<usize>, lines: &[u8]) -> Result<()> {
        let (start, end, old_len) = (self.offset_of(rows.start), self.offset_of(rows.end), self.bytes.len());
        let (new_end, new_len) = (start + lines.len(), old_len - (end - start) + lines.len());
        self.bytes.try_reserve_exact(new_len.saturating_sub(old_len))?;
        self.bytes.resize(old_len.max(new_len), 0);
        if new_end != end {
            self.bytes.copy_within(end..old_len, new_end);
        }
        self.bytes[start..new_end].copy_from_slice(lines);
        self.bytes.truncate(new_len);

        let later = self.index.split_off(self.index.partition_point(|stone| stone.offset <= start));
        let (added, ascii) = survey(lines, Milestone { offset: start, breaks: rows.start }, &mut self.index);
        self.index.extend(later.into_iter().filter(|stone| stone.offset > end).map(|stone| Milestone {
            offset: stone.offset - end + new_end,
            breaks: stone.breaks - rows.len() + added,
        }));
        self.rows = self.rows - rows.len() + added;
        self.ascii &= ascii;
        Ok(())
    }
}

/// Getting fresh memory from the kernel in pages of 4 KiB takes longer than filling it.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(room: &mut [std::mem::MaybeUninit<u8>]) {
    const HUGE_BYTES: usize = 2 << 20;
    let skipped = room.as_ptr().align_offset(HUGE_BYTES).min(room.len());
    let len = (room.len() - skipped) / HUGE_BYTES * HUGE_BYTES;
    if len > 0 {
        // SAFETY: the range lies in `room`, and this advice changes none of its bytes.
        unsafe { libc::madvise(room[skipped..].as_mut_ptr().cast(), len, libc::MADV_HUGEPAGE) };
    }
}

/// Indexes `bytes`, which start at `start`, and says how many lines they hold and if all is ASCII.
fn survey(bytes: &[u8], start: Milestone, index: &mut Vec<Milestone>) -> (usize, bool) {
    let (mut stone, mut ascii) = (start, true);
    for block in bytes.chunks(BLOCK_BYTES) {
        stone = Milestone { offset: stone.offset + block.len(), breaks: stone.breaks + count_breaks(block) };
        ascii &= block.is_ascii();
        if block.len() == BLOCK_BYTES {
            index.push(stone);
        }
    }
    (stone.breaks - start.breaks, ascii)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spliced_store_finds_every_row() {
        let mut store = Store::new("123456789\n".repeat(9000).into());
        store.splice(10..4000, "é\n".repeat(20_000).as_bytes()).unwrap();
        store.splice(0..5, b"").unwrap();
        store.splice(25_005..25_005, b"last\n").unwrap();
        let expected =
            "123456789\n".repeat(5) + &"é\n".repeat(20_000) + &"123456789\n".repeat(5000) + "last\n";
        assert_eq!(store.bytes(), expected.as_bytes());
        assert_eq!((store.rows(), store.is_ascii()), (25_006, false));
        for (row, (end, _)) in expected.match_indices('\n').enumerate().step_by(97) {
            assert_eq!((store.row_of(end), store.offset_of(row + 1)), (row, end + 1));
        }
    }
}
