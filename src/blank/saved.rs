//! Which lines differ from the file on disk.

use std::time::{Duration, Instant};

use bstr::{BString, ByteSlice};
use serde::Deserialize;
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

use crate::error::Result;
use crate::host::{Host, Question};

/// After this long, what has not been compared yet counts as changed.
const TIME_TO_COMPARE: Duration = Duration::from_secs(1);

/// The answer to [`Question::Saved`].
#[derive(Debug, Deserialize)]
struct Saved {
    /// Empty if there is no file.
    text: BString,
    fileformat: String,
}

/// For each row of the buffer.
pub fn changed_rows(host: &mut dyn Host) -> Result<Vec<bool>> {
    let Saved { text: saved, fileformat } = host.ask(&Question::Saved)?;
    let saved = saved.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&saved);
    let line_end = match fileformat.as_str() {
        "dos" => "\r\n",
        "mac" => "\r",
        _ => "\n",
    };
    let mut old: Vec<_> = saved.split_str(line_end).collect();
    old.pop_if(|last| last.is_empty());
    let text = host.read(0..usize::MAX)?;
    let new: Vec<_> = text.lines().map(|line| &text.bytes()[line]).collect();
    let mut changed = vec![true; new.len()];
    for part in
        capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + TIME_TO_COMPARE))
    {
        if let DiffOp::Equal { .. } = part {
            changed[part.new_range()].fill(false);
        }
    }
    Ok(changed)
}
