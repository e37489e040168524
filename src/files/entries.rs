//! The lines of a file that the quickfix list names, if it can still be trusted to name them.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::protocol::answer::Entry;
use crate::text::utf8::cluster_start;
use crate::text::{Scope, Text};

/// A list shows no more of a line than fits a wide screen.
const LONGEST_ENTRY: usize = 500;

/// What a list keeps of a line.
pub fn shortened(line: &[u8]) -> &[u8] {
    if line.len() > LONGEST_ENTRY { &line[..cluster_start(line, LONGEST_ENTRY)] } else { line }
}

/// Tools differ in how they cut and trim a line, and in whether they keep the CR at its end.
fn comparable(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    line[..line.len().min(LONGEST_ENTRY / 2)].trim_ascii_end()
}

/// Refuses entries that have slipped off their lines. `text` is the whole file.
pub fn scope(entries: &[Entry], text: &Text) -> Result<Scope> {
    let mut stamps = entries.iter().filter_map(|entry| entry.fingerprint.as_ref()).peekable();
    let present = stamps.peek().map(|_| text.fingerprint());
    if stamps.any(|stamp| Some(stamp) != present.as_ref()) {
        return Err(Error::usage("it has changed since it was listed; list it again"));
    }

    let mut rows: Vec<_> = entries.iter().map(|entry| entry.row).collect();
    rows.sort_unstable();
    let scope = rows.into_iter().map(|row| row..row + 1).collect::<Scope>().within(&text.rows());
    let lines: Vec<_> = text.lines().map(|line| comparable(&text.bytes()[line])).collect();
    let is_astray = |entry: &&Entry| {
        let own = comparable(&entry.text);
        !own.is_empty() && lines.get(entry.row) != Some(&own)
    };
    let mut astray = entries.iter().filter(is_astray).peekable();
    if astray.peek().is_some() {
        let unlisted: HashSet<_> =
            (0..lines.len()).filter(|&row| !scope.contains(row)).map(|row| lines[row]).collect();
        if let Some(entry) = astray.find(|entry| unlisted.contains(comparable(&entry.text))) {
            return Err(Error::usage(format!(
                "the entry for line {} has slipped; list it again",
                entry.row + 1
            )));
        }
    }
    Ok(scope)
}
