//! The matches of a pattern in the order in which `:s` takes them, whoever finds them.

use std::ops::Range;

use super::Pattern;
use super::foreign::Foreign;
use super::machine::{Finding, UNSET};
use super::native::Searcher;
use super::parse::{MATCH_END, MATCH_START};
use crate::error::Result;
use crate::host::Host;
use crate::text::Text;
use crate::text::utf8::cluster_len;

#[derive(Debug, Clone, Copy)]
pub struct Wanted {
    /// Every match of a line, not just its first.
    pub every: bool,
    /// The last group that will be asked for.
    pub groups: usize,
}

impl Wanted {
    pub const ALL: Self = Self { every: true, groups: 0 };
}

/// Matches in the original text, without overlap.
pub struct Scan<'a> {
    text: &'a Text,
    /// The last match.
    span: Range<usize>,
    matcher: Matcher<'a>,
}

enum Matcher<'a> {
    Rust(Box<Walk<'a>>),
    Neovim(Box<Foreign<'a>>, &'static str),
}

impl<'a> Scan<'a> {
    /// Finds the matches that are tried from `rows`. `text` holds their [`Pattern::extent`].
    pub fn new(pattern: &'a Pattern, text: &'a Text, rows: Range<usize>, wanted: Wanted) -> Self {
        let rows = rows.start..rows.end.min(text.rows().end);
        let foreign =
            |reason| Matcher::Neovim(Box::new(Foreign::new(pattern, text, rows.clone(), wanted)), reason);
        let matcher = match &pattern.native {
            Err(reason) => foreign(*reason),
            Ok(native) if native.is_in_doubt(text) => foreign("a letter with irregular cases in the text"),
            Ok(native) => Matcher::Rust(Box::new(Walk {
                searcher: Searcher::new(native, text, wanted.groups),
                text,
                starts: text.span_of(&rows),
                last_end: UNSET,
                reported: 0,
                every: wanted.every,
                is_local: pattern.is_local(),
                is_multiline: native.is_multiline,
                has_match_edges: native.has_match_edges(),
            })),
        };
        Self { text, span: 0..0, matcher }
    }

    #[inline]
    pub fn next(&mut self, host: &mut dyn Host) -> Result<Option<Range<usize>>> {
        let span = match &mut self.matcher {
            Matcher::Rust(walk) => walk.next(host)?,
            Matcher::Neovim(foreign, _) => foreign.next(host)?,
        };
        let len = self.text.bytes().len();
        let span = span.filter(|span| span.start < len).map(|span| span.start..span.end.min(len));
        self.span = span.clone().unwrap_or_default();
        Ok(span)
    }

    /// The text of a group of the last match; group 0 is all of it.
    #[inline]
    pub fn group(&self, index: usize) -> &[u8] {
        let span = match &self.matcher {
            _ if index == 0 => self.span.clone(),
            Matcher::Rust(walk) => walk.searcher.slots[2 * index]..walk.searcher.slots[2 * index + 1],
            Matcher::Neovim(foreign, _) => return foreign.groups.get(index).map_or(&[], |group| group),
        };
        self.text.bytes().get(span).unwrap_or_default()
    }

    /// The user has turned down the last match. As in `:s`, the lines it ran into are tried anew.
    pub fn decline(&mut self) {
        let line_end = self.text.line_end(self.span.start);
        match &mut self.matcher {
            _ if line_end >= self.span.end => {}
            Matcher::Rust(walk) => (walk.starts.start, walk.last_end) = (line_end + 1, UNSET),
            Matcher::Neovim(foreign, _) => foreign.decline(),
        }
    }

    pub fn foreign_reason(&self) -> Option<&'static str> {
        match self.matcher {
            Matcher::Rust(_) => None,
            Matcher::Neovim(_, reason) => Some(reason),
        }
    }
}

/// How much text may pass between two reports of progress.
const REPORT_BYTES: usize = 128 * 1024;

struct Walk<'a> {
    searcher: Searcher<'a>,
    text: &'a Text,
    /// Where a match may yet be tried.
    starts: Range<usize>,
    last_end: usize,
    reported: usize,
    every: bool,
    is_local: bool,
    is_multiline: bool,
    has_match_edges: bool,
}

impl Walk<'_> {
    #[inline]
    fn next(&mut self, host: &mut dyn Host) -> Result<Option<Range<usize>>> {
        let bytes = self.text.bytes();
        while !self.starts.is_empty() {
            if self.starts.start > self.reported + REPORT_BYTES {
                self.reported = self.starts.start;
                host.reach(self.text.row_of(self.reported))?;
            }
            if let Finding::NoneBefore(offset) = self.searcher.search(self.starts.clone(), host)? {
                self.starts.start = offset;
                continue;
            }
            let slots = &self.searcher.slots;
            let edge = |group: usize, otherwise| match slots[2 * group] {
                offset if self.has_match_edges && offset != UNSET => offset,
                _ => otherwise,
            };
            let (tried, start) = (slots[0], edge(MATCH_START, slots[0]));
            let end = edge(MATCH_END, slots[1]).max(start);
            let crosses = |span: Range<usize>| !self.is_local && bytes[span].contains(&b'\n');

            // An empty match where the last one ended is passed over.
            let is_repeat = end == self.last_end && end == self.starts.start;
            let next = if is_repeat { end + cluster_len(&bytes[end..]) } else { end };
            let has_crossed = crosses(tried..end);
            let is_line_done = !is_repeat && !self.every && !has_crossed;
            let is_at_line_end = bytes.get(next) == Some(&b'\n') && !(is_repeat && bytes[end] == b'\n');
            self.starts.start =
                if is_line_done || (is_at_line_end && !self.is_multiline && !crosses(start..end)) {
                    self.text.line_end(next) + 1
                } else {
                    next
                };
            if !is_repeat {
                self.last_end = end;
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }
}
