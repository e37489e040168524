//! The lines, highlights and folds of a page, and what the shim must change to show them.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use crate::error::Result;
use crate::host::Host;
use crate::protocol::page::{PageContent, PageRequest, Section};
use crate::protocol::reply::Reply;
use crate::route::switch::Switch;
use crate::text::count_breaks;

/// What the engine keeps for a page while it is open.
pub trait Page: Send {
    /// If it fails, the page is as it was.
    fn act(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply>;
}

/// Content with these lines, each of which has its line break. Many go through a file.
pub fn content_of(lines: &[u8], request: &PageRequest, switch: Switch) -> PageContent {
    // `:read` would drop a byte order mark.
    let suits_file = !lines.is_empty()
        && switch.should_dump(count_breaks(lines))
        && !lines.starts_with("\u{feff}".as_bytes());
    let is_written = |path: &BString| suits_file && std::fs::write(path.to_path_lossy(), lines).is_ok();
    match request.spare_path.clone().filter(is_written) {
        Some(path) => PageContent { path: Some(path), ..PageContent::default() },
        None => {
            let lines = lines.lines_with_terminator().map(|line| line[..line.len() - 1].into()).collect();
            PageContent { lines, ..PageContent::default() }
        }
    }
}

#[derive(Debug, Default)]
pub struct Canvas {
    /// The lines, each with its line break.
    bytes: Vec<u8>,
    /// Where each ends, after that.
    ends: Vec<usize>,
    highlights: Vec<u8>,
    groups: Vec<&'static str>,
    pub sections: Vec<Section>,
    pub title: String,
}

impl Canvas {
    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn line(&self, row: usize) -> &[u8] {
        &self.bytes[self.start_of(row)..self.ends[row] - 1]
    }

    fn start_of(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |above| self.ends[above])
    }

    /// Adds a line made of these parts, which hold no line break, all in the colour of `group`.
    pub fn push(&mut self, parts: &[&[u8]], group: Option<&'static str>) {
        let start = self.bytes.len();
        parts.iter().for_each(|part| self.bytes.extend_from_slice(part));
        self.bytes.push(b'\n');
        self.ends.push(self.bytes.len());
        if let Some(group) = group {
            self.highlight(0..self.bytes.len() - start - 1, group);
        }
    }

    /// Highlights some bytes of the last line, over what is highlighted there so far.
    pub fn highlight(&mut self, columns: Range<usize>, group: &'static str) {
        self.highlight_in(self.rows() - 1, columns, group);
    }

    /// The same in any row, as long as the rows come in order.
    pub fn highlight_in(&mut self, row: usize, columns: Range<usize>, group: &'static str) {
        let index = self.groups.iter().position(|known| *known == group).unwrap_or_else(|| {
            self.groups.push(group);
            self.groups.len() - 1
        });
        for number in [row, columns.start, columns.end, index] {
            self.highlights.extend_from_slice(&(number as u32).to_le_bytes());
        }
    }

    /// Only the lines that differ from those of `shown`, if the page shows that so far.
    pub fn content(&self, shown: Option<&Self>, request: &PageRequest, switch: Switch) -> PageContent {
        let (mut rows, mut own) = (None, 0..self.rows());
        if let Some(old) = shown {
            let most = old.rows().min(self.rows());
            let same_above = (0..most).take_while(|&row| old.line(row) == self.line(row)).count();
            let is_same_below = |back: &usize| old.line(old.rows() - back) == self.line(self.rows() - back);
            let same_below = (1..=most - same_above).take_while(is_same_below).count();
            (rows, own) = (Some((same_above, old.rows() - same_below)), same_above..self.rows() - same_below);
        }
        let lines = &self.bytes[self.start_of(own.start)..self.start_of(own.end)];
        let PageContent { lines, path, .. } = content_of(lines, request, switch);
        PageContent { rows, lines, path, ..self.decorations() }
    }

    /// All but its lines.
    pub fn decorations(&self) -> PageContent {
        PageContent {
            highlights: self.highlights.clone().into(),
            groups: self.groups.clone(),
            sections: self.sections.clone(),
            title: self.title.clone(),
            ..PageContent::default()
        }
    }
}
