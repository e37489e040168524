//! The one choice between the two routes that text takes, in either direction.
//!
//! Through the API a line costs several microseconds; through a temporary file, which Neovim writes
//! and reads in C, a tenth of that, after a fixed cost of some hundred lines.

use std::sync::LazyLock;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    BySize,
    AlwaysFile,
    NeverFile,
}

const FEWEST_ROWS_TO_DUMP: usize = 4096;
/// Undoing a swap drops the folds that were made on its lines since, so it must save time that shows.
const FEWEST_EDITS_TO_SWAP: usize = 5000;
const MOST_EDITS_TO_SPLICE: usize = 100;
const FEWEST_HUNKS_TO_SWAP: usize = 256;
/// Swapping this many unchanged rows costs about as much as one step through the API.
const ROWS_PER_HUNK: usize = 12;
const ROWS_PER_HUNK_AMONG_FOLDS: usize = 8;
/// For each line that it changes, `:s` searches this many more in the time that the API takes.
const ROWS_PER_HUNK_FOR_NEOVIM: usize = 32;
/// A thread should have work for a millisecond or more.
const BYTES_PER_THREAD: usize = 512 * 1024;
/// Read once, so that a text is divided alike each time.
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

impl Switch {
    /// `WHITTLE_ROUTE=file` or `api` forces a route, so that tests can compare the two.
    pub fn from_environment() -> Self {
        match std::env::var("WHITTLE_ROUTE").as_deref() {
            Ok("file") => Self::AlwaysFile,
            Ok("api") => Self::NeverFile,
            _ => Self::BySize,
        }
    }

    fn or_by_size(self, is_large: bool) -> bool {
        self == Self::AlwaysFile || (self == Self::BySize && is_large)
    }

    /// Tests that force the route for large texts get their threads too.
    pub fn threads(self) -> fn(usize) -> usize {
        match self {
            Self::AlwaysFile => |_| 3,
            _ => |bytes| (bytes / BYTES_PER_THREAD).clamp(1, *CORES),
        }
    }

    pub fn should_dump(self, rows: usize) -> bool {
        self.or_by_size(rows >= FEWEST_ROWS_TO_DUMP)
    }

    /// A splice is ten times as slow as rewriting the line, but undo and listeners see just its span.
    pub fn should_splice(self, edits: usize) -> bool {
        self == Self::BySize && edits <= MOST_EDITS_TO_SPLICE
    }

    pub fn may_swap(self, edits: usize) -> bool {
        self.or_by_size(edits >= FEWEST_EDITS_TO_SWAP)
    }

    pub fn may_bridge(self, unchanged_rows: usize) -> bool {
        self.or_by_size(unchanged_rows <= ROWS_PER_HUNK * 16)
    }

    /// Whether a stretch of so many rows may have wider gaps, with so many rows in all. One swap is better than
    /// several: Neovim takes longer to delete a line the more lines are above it, and a swap deletes at its top.
    pub fn may_have_gaps(self, rows: usize, rows_in_gaps: usize) -> bool {
        self.or_by_size(rows_in_gaps <= rows / 8)
    }

    pub fn should_use_file(self, hunks: usize, rows: usize, has_folds: bool) -> bool {
        let rows_per_hunk = if has_folds { ROWS_PER_HUNK_AMONG_FOLDS } else { ROWS_PER_HUNK };
        self.or_by_size(hunks >= FEWEST_HUNKS_TO_SWAP && rows <= hunks * rows_per_hunk)
    }

    /// Whether `:s` would replace fixed text sooner, given how the hunks on some rows have to go.
    pub fn is_outrun(self, one_by_one: usize, through_files: usize, rows: usize) -> bool {
        self == Self::BySize
            && one_by_one >= FEWEST_EDITS_TO_SWAP.max(through_files)
            && rows <= one_by_one * ROWS_PER_HUNK_FOR_NEOVIM
    }
}
