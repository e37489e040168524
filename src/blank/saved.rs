//! Which lines differ from the file on disk.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use bstr::{BString, ByteSlice};
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::protocol::answer::Saved;

/// After this long, what has not been compared yet counts as changed.
const TIME_TO_COMPARE: Duration = Duration::from_secs(1);

/// The lines of a file. Its line ends are not told by 'fileformat', which may be new too.
fn lines_of(file: &[u8]) -> Vec<&[u8]> {
    let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let line_end = if file.contains(&b'\n') { "\n" } else { "\r" };
    let mut lines: Vec<_> = file.split_str(line_end).map(without_return).collect();
    lines.pop_if(|last| last.is_empty());
    lines
}

fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}

/// For each row of the buffer.
pub fn changed_rows(host: Host) -> Result<Vec<bool>> {
    let Saved { readings } = host.ask(&Question::Saved)?;
    let text = host.read(0..usize::MAX)?;
    let new: Vec<_> = text.lines().map(|line| without_return(&text.bytes()[line])).collect();
    let old = match &readings[..] {
        [only] => lines_of(only),
        _ => {
            let present: HashSet<_> = new.iter().collect();
            let in_common = |lines: &Vec<&[u8]>| lines.iter().filter(|line| present.contains(line)).count();
            readings.iter().map(|file| lines_of(file)).max_by_key(in_common).unwrap_or_default()
        }
    };
    let is_binary = |file: &BString| file.contains(&0);
    if readings.iter().all(is_binary) && !text.bytes().contains(&b'\0') {
        return Err(Error::usage("cannot tell which lines have changed: the file on disk is not text"));
    }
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
