//! The matches of a pattern, in the order in which `:s` or `n` takes them.

use std::ops::Range;

use super::Pattern;
use super::backtrack::UNSET;
use super::search::{Finding, Searcher};
use super::selection;
use super::subject::Subject;
use super::tree::{MATCH_END, MATCH_START};
use crate::error::Result;
use crate::host::Host;
use crate::text::utf8::cluster_len;
use crate::text::{Scope, Text, count_breaks};

/// How much text may pass between two reports of progress.
const REPORT_BYTES: usize = 128 * 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// As `:s` without the flag `g`.
    FirstOfLine,
    /// As `:s` with it.
    Every,
    /// As `n` comes to them, which tries each line from its start.
    Search,
}

#[derive(Debug, Clone, Copy)]
pub struct Wanted {
    pub order: Order,
    /// A bit for each group that will be asked for.
    pub groups: u16,
}

impl Wanted {
    pub const ALL: Self = Self { order: Order::Every, groups: 0 };
}

/// The last match, in offsets of the subject.
#[derive(Debug, Clone, Copy, Default)]
struct Match {
    /// Where the text before `\zs` starts.
    tried: usize,
    start: usize,
    end: usize,
    shares_line: bool,
}

/// How a match reaches back into text that earlier replacements have passed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Revision<'a> {
    /// From the match's start to the end of the furthest replacement.
    pub taken_back: &'a [u8],
    /// The end of that, which lies after the match.
    pub kept: &'a [u8],
}

/// Matches without overlap, but for what stands before `\zs`.
pub struct Scan<'a> {
    pattern: &'a Pattern,
    order: Order,
    subject: Subject<'a>,
    searcher: Searcher<'a>,
    scope: Scope,
    /// How many of its spans have been begun.
    spans_begun: usize,
    /// Where in the present one a match may yet be tried.
    starts: Range<usize>,
    last: Match,
    /// Where the last match ended, unless it was turned down.
    last_end: Option<usize>,
    /// Whether `starts` has yet to move on from the last match.
    is_at_match: bool,
    /// Whether it has moved on within that match's line.
    stays: bool,
    /// Replacements that `:s` would not have put into the buffer yet.
    unwritten: Vec<(Range<usize>, Vec<u8>)>,
    /// The end of their line.
    unwritten_end: usize,
    /// Where the furthest replacement ends, if later matches may start before that.
    frontier: Option<usize>,
    reported: usize,
    /// With `in=`: the order that was asked for, and the matches that count, once they are known.
    wanted_order: Order,
    allowed: Option<Vec<Range<usize>>>,
}

impl<'a> Scan<'a> {
    /// Finds the matches that are tried from the scope's rows. `text` holds their [`Pattern::extent`].
    pub fn new(pattern: &'a Pattern, text: &'a Text, scope: &Scope, wanted: Wanted) -> Self {
        let groups = wanted.groups | u16::from(pattern.has_match_edges) << MATCH_END;
        Self {
            pattern,
            // The first match of a line may not be one that counts.
            order: if wanted.order == Order::FirstOfLine && !pattern.lies_anywhere() {
                Order::Every
            } else {
                wanted.order
            },
            wanted_order: wanted.order,
            allowed: None,
            subject: Subject::new(text),
            searcher: Searcher::new(pattern, groups),
            scope: scope.clone(),
            spans_begun: 1,
            starts: text.span_of(&scope.spans()[0]),
            last: Match::default(),
            last_end: None,
            is_at_match: false,
            stays: false,
            unwritten: Vec::new(),
            unwritten_end: 0,
            frontier: None,
            reported: 0,
        }
    }

    #[inline]
    pub fn next(&mut self, host: Host) -> Result<Option<Range<usize>>> {
        if self.pattern.lies_anywhere() { self.next_anywhere(host) } else { self.next_in_regions(host) }
    }

    fn next_in_regions(&mut self, host: Host) -> Result<Option<Range<usize>>> {
        if self.allowed.is_none() {
            self.allowed = Some(self.all_in_regions(host)?);
        }
        while let Some(span) = self.next_anywhere(host)? {
            let allowed = self.allowed.as_deref().unwrap_or_default();
            if allowed.binary_search_by_key(&(span.start, span.end), |span| (span.start, span.end)).is_ok() {
                return Ok(Some(span));
            }
            self.decline();
        }
        Ok(None)
    }

    /// They are found ahead, since the editor knows the regions only until the first one is replaced.
    fn all_in_regions(&self, host: Host) -> Result<Vec<Range<usize>>> {
        let text = self.subject.text;
        let mut ahead = Self::new(self.pattern, text, &self.scope, Wanted { order: self.order, groups: 0 });
        let mut spans: Vec<_> =
            std::iter::from_fn(|| ahead.next_anywhere(host).transpose()).collect::<Result<_>>()?;
        let mut holding = selection::hold(self.pattern.refinement(), &spans, text, host)?.into_iter();
        spans.retain(|_| holding.next() == Some(true));
        let mut next_line = 0;
        spans.retain(|span| {
            let is_first = span.start >= next_line;
            if is_first {
                next_line = text.line_end(span.start) + 1;
            }
            is_first || self.wanted_order != Order::FirstOfLine
        });
        Ok(spans)
    }

    #[inline]
    fn next_anywhere(&mut self, host: Host) -> Result<Option<Range<usize>>> {
        if std::mem::take(&mut self.is_at_match) {
            self.move_on()?;
        }
        while !self.starts.is_empty() || self.begin_next_span() {
            if self.starts.start > self.reported + REPORT_BYTES {
                self.reported = self.starts.start;
                host.reach(self.subject.row_of(self.reported))?;
            }
            let mut starts = self.starts.clone();
            if !self.unwritten.is_empty() {
                if starts.start > self.unwritten_end {
                    self.write(0)?;
                    continue;
                }
                starts.end = starts.end.min(self.unwritten_end + 1);
            }
            match self.searcher.search(&self.subject, starts, host)? {
                Finding::NoneBefore(offset) => self.starts.start = offset,
                Finding::Match if self.accept() => {
                    if !self.unwritten.is_empty() && self.breaks_in(self.last.tried..self.last.start) > 0 {
                        self.write_tried_line()?;
                    }
                    let (len, margin) = (self.subject.text.bytes().len(), self.subject.margin);
                    let least = self.frontier.unwrap_or(0);
                    let span = self.last.start.max(least) - margin..self.last.end.max(least) - margin;
                    return Ok(Some(span).filter(|span| span.start < len));
                }
                Finding::Match => {}
            }
        }
        Ok(None)
    }

    /// Says whether there is one that the last match has not run through.
    #[cold]
    fn begin_next_span(&mut self) -> bool {
        while let Some(rows) = self.scope.spans().get(self.spans_begun).filter(|_| self.starts.is_empty()) {
            let (span, margin) = (self.subject.text.span_of(rows), self.subject.margin);
            let taken = self.last_end.unwrap_or(0).max(self.frontier.unwrap_or(0));
            self.starts = taken.max(span.start + margin)..span.end + margin;
            self.spans_begun += 1;
        }
        !self.starts.is_empty()
    }

    /// Takes the searcher's match, or else moves on past it.
    #[inline]
    fn accept(&mut self) -> bool {
        let (slots, bytes) = (&self.searcher.memory.slots, self.subject.bytes());
        let edge = |group: usize, otherwise| match slots[2 * group] {
            offset if self.pattern.has_match_edges && offset != UNSET => offset,
            _ => otherwise,
        };
        let (tried, start) = (slots[0], edge(MATCH_START, slots[0]));
        let end = edge(MATCH_END, slots[1]).max(start);
        match self.last_end {
            Some(last_end) if start < last_end => {
                self.starts.start = last_end.min(self.subject.line_end(tried) + 1);
            }
            // An empty match where the last one ended is passed over.
            Some(last_end)
                if end == last_end
                    && (self.order == Order::FirstOfLine || self.breaks_in(tried..end) > 0) =>
            {
                self.starts.start = self.subject.line_end(tried) + 1;
            }
            Some(last_end) if end == last_end => {
                let next = end + cluster_len(&bytes[end..]).max(1);
                let is_line_done =
                    bytes.get(next) == Some(&b'\n') && bytes[end] != b'\n' && !self.pattern.is_multiline;
                self.starts.start = next + usize::from(is_line_done);
            }
            _ => {
                let shares_line = self.stays
                    && self.last_end.is_some_and(|from| self.breaks_in(from.min(tried)..tried) == 0);
                self.last = Match { tried, start, end, shares_line };
                (self.last_end, self.is_at_match) = (Some(end), true);
                return true;
            }
        }
        false
    }

    #[inline]
    fn breaks_in(&self, span: Range<usize>) -> usize {
        if self.pattern.most_breaks == Some(0) { 0 } else { count_breaks(&self.subject.bytes()[span]) }
    }

    #[inline]
    fn move_on(&mut self) -> Result<()> {
        let Match { tried, start, end, .. } = self.last;
        let (rows_ahead, has_joined) = (self.breaks_in(tried..start), self.breaks_in(start..end) > 0);
        let is_at_line_end = self.subject.bytes().get(end) == Some(&b'\n');
        if self.order != Order::Search {
            self.searcher.memory.places.move_cursor(|| self.subject.row_of(start));
        }
        let is_past_range = rows_ahead > 0 && start >= self.starts.end;
        let ends_line = end == self.subject.bytes().len()
            || (!has_joined
                && (self.order == Order::FirstOfLine || (is_at_line_end && !self.pattern.is_multiline)));
        self.stays = !is_past_range && !ends_line && self.order != Order::Search;
        self.starts.start = match self.order {
            Order::Search if tried < start && rows_ahead + usize::from(has_joined) > 0 => {
                self.subject.line_end(tried) + 1
            }
            _ if rows_ahead > 0 && (is_past_range || ends_line) => self.go_back(rows_ahead, is_past_range)?,
            _ if has_joined => {
                self.write(0)?;
                self.last.end
            }
            Order::FirstOfLine => self.subject.line_end(end) + 1,
            _ => end + usize::from(is_at_line_end && !self.pattern.is_multiline),
        };
        Ok(())
    }

    /// `:s` goes on from the line after the one that it tried, though it has changed a later one.
    fn go_back(&mut self, rows_ahead: usize, is_past_range: bool) -> Result<usize> {
        self.last.end = self.last.end.min(self.subject.bytes().len() - 1);
        let Match { tried, start, end, .. } = self.last;
        let rows_left = is_past_range
            .then(|| self.breaks_in(tried..self.starts.end).saturating_sub(1 + self.breaks_in(start..end)));
        self.write(rows_ahead)?;
        let next = self.subject.start_above(self.last.end, rows_ahead - 1);
        if let Some(rows) = rows_left {
            self.starts.end = rows.checked_sub(1).map_or(next, |rows| self.subject.end_below(next, rows) + 1);
        }
        self.last_end = self.last_end.filter(|_| self.frontier.is_none());
        Ok(next)
    }

    /// Lets a match start in text that has been replaced, as in `:s`. Says whether one could.
    pub fn allow_revisions(&mut self) -> bool {
        let pattern = self.pattern;
        let may_go_back = pattern.has_match_edges && pattern.sees_replacements && pattern.lies_anywhere();
        self.frontier = may_go_back.then_some(0);
        may_go_back
    }

    /// For the last match. Its span has only what lies beyond this.
    pub fn revision(&self) -> Revision<'_> {
        let up_to_frontier =
            |start| self.subject.bytes().get(start..self.frontier.unwrap_or(0)).unwrap_or_default();
        Revision { taken_back: up_to_frontier(self.last.start), kept: up_to_frontier(self.last.end) }
    }

    /// The last match has been replaced with this text, which later matches may look back at.
    #[inline]
    pub fn replaced(&mut self, text: &[u8]) {
        if self.pattern.sees_replacements {
            let last_break = self.subject.bytes().len() - 1;
            let span = self.last.start..self.last.end.min(last_break);
            if self.unwritten.is_empty() || span.end > self.unwritten_end {
                self.unwritten_end = self.subject.line_end(span.end);
            }
            self.unwritten.push((span, text.into()));
        }
    }

    /// Before `:s` takes a match on a later line it changes the line that it tried, where groups then
    /// keep their columns.
    fn write_tried_line(&mut self) -> Result<()> {
        let old = self.subject.line_start(self.last.tried)..self.subject.line_end(self.last.tried);
        let margin = self.subject.margin;
        self.write(0)?;
        let growth = self.subject.margin - margin;
        let new = self.subject.line_start(old.end + growth)..old.end + growth;
        let offsets =
            self.searcher.memory.slots.iter_mut().chain([&mut self.last.tried, &mut self.last.start]);
        for offset in offsets.filter(|offset| **offset != UNSET) {
            *offset = match offset.checked_sub(old.start) {
                Some(column) if *offset <= old.end => new.end.min(new.start + column),
                Some(_) => *offset + growth,
                None => UNSET,
            };
        }
        Ok(())
    }

    /// Puts the replacements into the subject, with enough text before them to look back at from a
    /// line that is `rows_above` theirs.
    fn write(&mut self, rows_above: usize) -> Result<()> {
        let (Some((first, _)), Some((last, _))) = (self.unwritten.first(), self.unwritten.last()) else {
            return Ok(());
        };
        let end = last.end.max(self.frontier.unwrap_or(0));
        let kept = self.subject.start_above(first.start, rows_above + self.pattern.rows_behind);
        self.unwritten.push((end..end, Vec::new()));
        let growth = self.subject.rewrite(kept, &self.unwritten)?;
        self.unwritten.clear();
        self.searcher.note_rewrite(&self.subject, end + growth, growth);
        self.starts = self.starts.start + growth..self.starts.end + growth;
        self.last.end += growth;
        self.frontier = self.frontier.map(|_| end + growth);
        self.last_end = self.last_end.map(|end| end + growth);
        Ok(())
    }

    /// Whether `:s` counts the last match on the same line as the one before, if their rows cannot tell.
    pub fn shares_line(&self) -> Option<bool> {
        (self.pattern.most_breaks != Some(0)).then_some(self.last.shares_line)
    }

    /// Whether it has ended on a match whose `\zs` lies past the last line. `:s` gives no error then.
    pub fn has_matched_past_end(&self) -> bool {
        self.last_end.is_some() && self.last.start == self.subject.bytes().len()
    }

    /// The text of a group of the last match; group 0 is all of it.
    #[inline]
    pub fn group(&self, index: usize) -> &[u8] {
        let slots = &self.searcher.memory.slots;
        let span =
            if index == 0 { self.last.start..self.last.end } else { slots[2 * index]..slots[2 * index + 1] };
        self.subject.group(span, self.last.tried)
    }

    /// The last match stays as it is. As in `:s`, the lines that it ran into are tried anew.
    pub fn decline(&mut self) {
        let Match { tried, start, end, .. } = self.last;
        self.unwritten.pop_if(|(span, _)| span.start == start);
        if self.breaks_in(start..end) > 0 {
            self.starts.start = self.subject.line_end(tried) + 1;
            self.last_end = Some(start + 1).filter(|&end| end > self.starts.start);
            self.is_at_match = false;
        }
    }
}
