//! A patch for `git apply`. It is against the bytes on disk, with their line ends and byte order mark.

use std::ops::Range;

use bstr::ByteSlice;

use super::diff::{self, Block, CONTEXT_ROWS, hunk_header, quoted};
use super::outcome::Change;
use crate::error::{Error, Result};
use crate::text::Text;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// How the lines of a buffer are written to its file.
#[derive(Debug, Clone, Copy)]
struct Format {
    has_mark: bool,
    line_end: &'static [u8],
    is_latin1: bool,
    lacks_final_newline: bool,
}

impl Format {
    /// The one that makes `saved` of these lines.
    fn of(lines: &[&[u8]], saved: &[u8]) -> Option<Self> {
        let first_has_mark = lines.first().is_some_and(|line| line.starts_with(BYTE_ORDER_MARK));
        let (has_mark, lacks_final_newline) =
            (saved.starts_with(BYTE_ORDER_MARK) && !first_has_mark, !saved.ends_with(b"\n"));
        let choices = [(&b"\n"[..], false), (b"\r\n", false), (b"\n", true), (b"\r\n", true)];
        let mut formats = choices
            .map(|(line_end, is_latin1)| Self { has_mark, line_end, is_latin1, lacks_final_newline })
            .into_iter();
        formats.find(|format| format.written(lines).is_some_and(|written| written.concat() == saved))
    }

    /// Each line with its line end. None if a character cannot be written.
    fn written(self, lines: &[&[u8]]) -> Option<Vec<Vec<u8>>> {
        let mut written = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let mark = if row == 0 && self.has_mark { BYTE_ORDER_MARK } else { b"" };
            let end = if row + 1 == lines.len() && self.lacks_final_newline { b"" } else { self.line_end };
            let text = if self.is_latin1 {
                &line.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<_>>>()?
            } else {
                *line
            };
            written.push([mark, text, end].concat());
        }
        written.extend((lines.is_empty() && self.has_mark).then(|| BYTE_ORDER_MARK.into()));
        written.pop_if(|last| last.is_empty());
        Some(written)
    }
}

/// The hunks that make the change in the file whose bytes are `saved`. `text` is its whole buffer.
pub fn hunks(change: &Change, text: &Text, saved: &[u8], lacks_final_newline: bool) -> Result<Vec<u8>> {
    let lines: Vec<_> = text.lines().map(|line| &text.bytes()[line]).collect();
    let format = Format::of(&lines, saved).ok_or_else(|| {
        Error::usage("a patch needs a file in UTF-8 or Latin-1 that holds the buffer's text")
    })?;
    let blocks: Vec<_> = diff::blocks(change).collect();
    let (new_lines, kept) = after(&lines, &blocks);
    let written = Format { lacks_final_newline, ..format }.written(&new_lines);
    let new = written.ok_or_else(|| Error::usage("its new text cannot be written in Latin-1"))?;
    let old: Vec<_> = saved.split_inclusive(|&byte| byte == b'\n').collect();

    // A line that stays may yet gain the byte order mark, or lose its line end.
    let same = kept
        .into_iter()
        .filter(|&(from, to)| old.get(from).is_some_and(|line| new.get(to).is_some_and(|new| new == line)));
    let (mut runs, mut next) = (Vec::<(Range<usize>, Range<usize>)>::new(), (0, 0));
    for (from, to) in same.chain([(old.len(), new.len())]) {
        runs.extend(((from, to) != next).then_some((next.0..from, next.1..to)));
        next = (from + 1, to + 1);
    }

    let mut patch = Vec::new();
    for hunk in runs.chunk_by(|(one, _), (other, _)| other.start - one.end <= 2 * CONTEXT_ROWS) {
        let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
        let (above, below) = (first.0.start.min(CONTEXT_ROWS), (old.len() - last.0.end).min(CONTEXT_ROWS));
        let rows = first.0.start - above..last.0.end + below;
        patch.extend(hunk_header(&rows, &(first.1.start - above..last.1.end + below)).bytes().chain([b'\n']));
        let mut row = rows.start;
        for (removed, added) in hunk {
            add_lines(&mut patch, b' ', &old[row..removed.start]);
            add_lines(&mut patch, b'-', &old[removed.clone()]);
            add_lines(&mut patch, b'+', &new[added.clone()]);
            row = removed.end;
        }
        add_lines(&mut patch, b' ', &old[row..rows.end]);
    }
    Ok(patch)
}

/// The lines after the change, and for each line that stays its row before and after.
fn after<'a>(lines: &[&'a [u8]], blocks: &'a [Block]) -> (Vec<&'a [u8]>, Vec<(usize, usize)>) {
    let (mut new, mut kept, mut row) = (Vec::new(), Vec::new(), 0);
    for block in blocks.iter().map(Some).chain([None]) {
        let end = block.map_or(lines.len(), |block| block.rows.start);
        kept.extend((row..end).zip(new.len()..));
        new.extend(&lines[row..end]);
        new.extend(block.into_iter().flat_map(Block::new_lines));
        row = block.map_or(end, |block| block.rows.end);
    }
    (new, kept)
}

fn add_lines(patch: &mut Vec<u8>, sign: u8, lines: &[impl AsRef<[u8]>]) {
    for line in lines.iter().map(AsRef::as_ref) {
        patch.push(sign);
        patch.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            patch.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}

/// One file's part of a patch; nothing if it neither moves nor changes.
pub fn of_file(from: &[u8], to: &[u8], hunks: &[u8]) -> Vec<u8> {
    let (old, new, mut lines) = (quoted("a/", from), quoted("b/", to), Vec::new());
    if from != to || !hunks.is_empty() {
        lines.push([b"diff --git ", &old[..], b" ", &new, b"\n"].concat());
    }
    if from != to {
        lines
            .push([b"rename from ", &quoted("", from)[..], b"\nrename to ", &quoted("", to), b"\n"].concat());
    }
    if !hunks.is_empty() {
        // A tab marks the end of a name that has blanks.
        let end = |name: &[u8]| if name.contains(&b' ') { &b"\t\n"[..] } else { b"\n" };
        lines.push([b"--- ", &old[..], end(from), b"+++ ", &new, end(to), hunks].concat());
    }
    lines.concat()
}
