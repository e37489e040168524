//! The one rule for which blanks have no meaning. `tidy` removes them and the highlight shows them.

use std::ops::Range;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::{saved, text_end};
use crate::error::Result;
use crate::host::Host;
pub use crate::protocol::settings::Blanks;
use crate::region::Literals;
use crate::text::edit::Edits;
use crate::text::{Pos, Text};

pub struct Rule<'a> {
    pub blanks: &'a Blanks,
    pub filetype: &'a str,
    pub only_changed: bool,
}

/// Filetypes in which any blank may have a meaning.
const ALL_LITERAL: &[&str] =
    &["diff", "git", "gitsendemail", "csv", "tsv", "sed", "m4", "nroff", "groff", "snippets"];

const MARKDOWN: &[&str] = &["markdown", "mdx", "quarto", "rmd", "pandoc"];

/// Other languages in which a blank line ends a paragraph or a header.
const PARAGRAPHED: &[&str] =
    &["tex", "plaintex", "rst", "asciidoc", "org", "typst", "pod", "mail", "gitcommit"];

/// Commands of Vim script that take the rest of their line as it is.
static LITERAL_COMMAND: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?-u)(^|[\s:|])([a-z]*(map|abbrev|menu)|[a-z]?no(r|re)?|[ic]?ab|norm(al)?)!?\s|cchar=\s+$")
        .ok()
});

/// A line that is blank or ends in blanks.
struct Candidate {
    row: usize,
    line: Range<usize>,
    /// Where the blanks start that may go.
    start: usize,
    is_blank: bool,
    /// Nothing gives its blanks a meaning, and nobody has asked to leave it alone.
    is_free: bool,
    is_dropped: bool,
}

fn ends_in_escape(line: &[u8]) -> bool {
    line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

impl Rule<'_> {
    fn is(&self, filetypes: &[&str]) -> bool {
        self.filetype.split('.').any(|part| filetypes.contains(&part))
    }

    fn is_blank(&self, text: &Text, line: &Range<usize>) -> bool {
        text_end(text.bytes(), line, self.blanks.unicode) == line.start
    }

    /// The rows, and on each side as far as a line with text: the rest of a run decides about its part.
    fn read(&self, rows: &Range<usize>, host: Host) -> Result<Text> {
        let mut margin = 4;
        loop {
            let text = host.read(rows.start.saturating_sub(margin)..rows.end + margin)?;
            let has_text = |rows| {
                let part = text.excerpt(rows);
                part.lines().any(|line| !self.is_blank(&part, &line))
            };
            let knows_above = text.rows().start == 0 || has_text(0..rows.start);
            if knows_above && (text.ends_buffer() || has_text(rows.end..usize::MAX)) {
                return Ok(text);
            }
            margin *= 8;
        }
    }

    /// How many of the blanks after a line's text have a meaning.
    fn meant(&self, line: &[u8], blanks: &[u8], below: &[u8]) -> usize {
        let has_text_below = text_end(below, &(0..below.len()), self.blanks.unicode) > 0;
        // Vim script would join the two without a blank.
        let is_continued =
            matches!(below.trim_ascii_start(), [b'\\', next, ..] if !next.is_ascii_whitespace());
        let is_command =
            || LITERAL_COMMAND.as_ref().is_some_and(|regex| regex.is_match(&[line, blanks].concat()));
        if self.blanks.continue_paragraphs
            || ends_in_escape(line)
            || (self.is(&["vim", "help"]) && (is_continued || is_command()))
            || (self.is(&["mail"]) && line == b"--")
        {
            blanks.len()
        } else if self.is(MARKDOWN) && blanks.ends_with(b"  ") && has_text_below {
            if blanks.starts_with(b"  ") { 2 } else { blanks.len() }
        } else {
            0
        }
    }

    fn candidates(&self, text: &Text) -> Vec<Candidate> {
        let bytes = text.bytes();
        let mut candidates = Vec::new();
        let mut lines = text.rows().zip(text.lines()).peekable();
        while let Some((row, line)) = lines.next() {
            let mut start = text_end(bytes, &line, self.blanks.unicode);
            let is_blank = start == line.start;
            if !is_blank && start < line.end {
                let below = lines.peek().map_or(&[][..], |(_, next)| &bytes[next.clone()]);
                start += self.meant(&bytes[line.start..start], &bytes[start..line.end], below);
            }
            if is_blank || start < line.end {
                candidates.push(Candidate { row, line, start, is_blank, is_free: false, is_dropped: false });
            }
        }
        candidates
    }

    fn excess(&self, run: &[Candidate], text: &Text) -> usize {
        let at_start = run[0].row == 0;
        let at_end = run[run.len() - 1].row + 1 == text.buffer_rows();
        // One blank line also ends a line that a backslash continues.
        let is_continued = ends_in_escape(&text.bytes()[..run[0].line.start.saturating_sub(1)]);
        let least = usize::from(is_continued || self.is(MARKDOWN) || self.is(PARAGRAPHED));
        match (run[0].is_blank, at_start, at_end) {
            (false, ..) => 0,
            (true, true, true) => run.len() - 1,
            (true, false, false) => run.len().saturating_sub(self.blanks.most.max(least)),
            _ => run.len(),
        }
    }

    /// The edits that remove the surplus from some rows, with the text that they are for.
    pub fn surplus(&self, rows: Range<usize>, host: Host) -> Result<(Text, Edits)> {
        self.edits(rows, &mut Literals::default(), host)
    }

    /// Where each surplus starts and ends in the runs of rows that windows show. That of a whole line ends
    /// at the start of the next.
    pub fn spans_in_view(&self, runs: &[(usize, usize)], host: Host) -> Result<Vec<(Pos, Pos)>> {
        let (mut spans, mut literals) = (Vec::new(), Literals::for_screen());
        for &(first, end) in runs {
            let (text, edits) = self.edits(first..end, &mut literals, host)?;
            let mut locator = text.locator();
            spans.extend(edits.iter().map(|edit| (locator.pos(edit.span.start), locator.pos(edit.span.end))));
        }
        Ok(spans)
    }

    fn edits(&self, rows: Range<usize>, literals: &mut Literals, host: Host) -> Result<(Text, Edits)> {
        let is_spared = self.blanks.are_kept || self.is(ALL_LITERAL);
        let text = if is_spared { host.read(rows.start..rows.start)? } else { self.read(&rows, host)? };
        let is_run = |a: &Candidate, b: &Candidate| a.is_blank && b.is_blank && a.row + 1 == b.row;
        let mut candidates = self.candidates(&text);
        // Most blank lines are in order, and nobody need be asked about them.
        let mut suspects = Vec::new();
        let is_asked_for = |run: &&mut [Candidate]| run.iter().any(|one| rows.contains(&one.row));
        for run in candidates.chunk_by_mut(is_run).filter(is_asked_for) {
            let excess = self.excess(run, &text);
            if excess > 0 || run.iter().any(|candidate| candidate.start < candidate.line.end) {
                suspects.push((run, excess));
            }
        }
        let changed =
            (self.only_changed && !suspects.is_empty()).then(|| saved::changed_rows(host)).transpose()?;
        let is_open = |one: &&mut Candidate| {
            changed.as_ref().is_none_or(|changed| changed[one.row]) && self.blanks.spared_row != Some(one.row)
        };
        let mut open: Vec<_> =
            suspects.iter_mut().flat_map(|(run, _)| run.iter_mut()).filter(is_open).collect();
        let places: Vec<_> = open.iter().map(|one| Pos::new(one.row, one.start - one.line.start)).collect();
        for (one, literal_len) in open.iter_mut().zip(literals.lens(&places, host)?) {
            one.start = one.start.saturating_add(literal_len);
            one.is_free = literal_len == 0 || (!one.is_blank && one.start < one.line.end);
        }

        let mut edits = Edits::default();
        for (run, excess) in suspects {
            run.iter_mut().rev().filter(|one| one.is_free).take(excess).for_each(|one| one.is_dropped = true);
            for one in run.iter().filter(|one| one.is_free && rows.contains(&one.row)) {
                if one.is_dropped {
                    edits.drop_lines(one.line.start..one.line.end + 1)?;
                } else if one.start < one.line.end {
                    edits.replace(one.start..one.line.end, b"")?;
                }
            }
        }
        Ok((text, edits))
    }
}
