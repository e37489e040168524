//! Keeps a view's copy of its source up to date, and reads as little of the buffer as it can.

use std::fs::File;
use std::io::{BufRead, BufReader};

use bstr::ByteSlice;

use crate::error::Result;
use crate::host::Host;
use crate::protocol::command::Buffer;
use crate::protocol::page::SourceChange;
use crate::text::Text;

/// The buffer's text, and the first row that may differ from `known`, if any does.
pub fn updated(
    known: Option<Text>,
    change: Option<&SourceChange>,
    buffer: &Buffer,
    host: Host,
) -> Result<(Text, Option<usize>)> {
    let Some(mut text) = known else { return Ok((host.read(0..buffer.rows)?, Some(0))) };
    let (mut changed, most) = (None, text.buffer_rows().min(buffer.rows));
    if let Some(change) = change {
        let same_above = rows_in_file(&text, change).unwrap_or(change.same_above).min(most);
        let same_below = change.same_below.min(most - same_above);
        let (old, new) = (same_above..text.buffer_rows() - same_below, same_above..buffer.rows - same_below);
        let lines = if new.is_empty() { Text::from_bytes("") } else { host.read(new)? };
        changed = Some(same_above + text.excerpt(old.clone()).rows_shared_with(&lines).0);
        text.splice(old, lines.bytes())?;
    }
    // Neovim does not announce every change.
    if (text.buffer_rows(), text.bytes().len()) != (buffer.rows, buffer.bytes) {
        let whole = host.read(0..buffer.rows)?;
        let differs = whole.bytes() != text.bytes();
        changed = changed.into_iter().chain(differs.then(|| text.rows_shared_with(&whole).0)).min();
        text = whole;
    }
    Ok((text, changed))
}

/// How many rows the file that was just reloaded still starts with. Asking Neovim would take ten times as long.
fn rows_in_file(text: &Text, change: &SourceChange) -> Option<usize> {
    let path = change.reloaded_from.as_ref()?.to_path().ok().filter(|path| path.is_file())?;
    let mut file = BufReader::with_capacity(1 << 18, File::open(path).ok()?);
    let (ending, mut on_disk) = (if change.has_crlf { "\r\n" } else { "\n" }, Vec::new());
    let same = text.lines().take_while(|line| {
        on_disk.clear();
        file.read_until(b'\n', &mut on_disk).is_ok()
            && on_disk.strip_suffix(ending.as_bytes()) == Some(&text.bytes()[line.clone()])
    });
    Some(same.count())
}
