//! Edits as ordered data: what every command plans and one place applies.

use std::ops::Range;

use super::{Pos, Scope, Text, count_breaks};
use crate::error::Result;
use crate::limit::append;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit<'a> {
    pub span: Range<usize>,
    pub text: &'a [u8],
    /// The span is whole lines that go, with their marks, as by `:delete`. Otherwise lines that
    /// lose a line break are joined, as by `:s`, and the marks of the first stay.
    pub drops_lines: bool,
}

/// Edits in order and without overlap. They are packed, since there may be one for every byte.
#[derive(Debug, Clone, Default)]
pub struct Edits {
    packed: Vec<u8>,
    end: usize,
    count: usize,
}

impl Edits {
    #[inline]
    pub fn replace(&mut self, span: Range<usize>, text: &[u8]) -> Result<()> {
        self.push(&Edit { span, text, drops_lines: false })
    }

    pub fn drop_lines(&mut self, span: Range<usize>) -> Result<()> {
        self.push(&Edit { span, text: b"", drops_lines: true })
    }

    #[inline]
    pub fn push(&mut self, edit: &Edit) -> Result<()> {
        let gap = edit.span.start - self.end;
        let numbers = [gap, edit.span.len(), edit.text.len() << 1 | usize::from(edit.drops_lines)];
        if numbers[0] | numbers[1] | numbers[2] < 0x80 {
            append(&mut self.packed, &[numbers[0] as u8, numbers[1] as u8, numbers[2] as u8])?;
        } else {
            self.push_large(numbers)?;
        }
        append(&mut self.packed, edit.text)?;
        self.end = edit.span.end;
        self.count += 1;
        Ok(())
    }

    /// Seven bits to a byte, with the eighth set in all but a number's last.
    fn push_large(&mut self, numbers: [usize; 3]) -> Result<()> {
        let mut head = [0; 30];
        let mut len = 0;
        for mut number in numbers {
            while number >= 0x80 {
                head[len] = number as u8 | 0x80;
                len += 1;
                number >>= 7;
            }
            head[len] = number as u8;
            len += 1;
        }
        append(&mut self.packed, &head[..len])
    }

    /// Adds edits that come after these.
    pub fn extend(&mut self, later: &Self) -> Result<()> {
        let mut rest = later.iter();
        let Some(first) = rest.next() else { return Ok(()) };
        // Only the first one's place is packed as a distance from what is not among them.
        self.push(&first)?;
        append(&mut self.packed, rest.packed)?;
        (self.end, self.count) = (later.end, self.count + later.count - 1);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// Where the last one ends.
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn iter(&self) -> Iter<'_> {
        Iter { packed: &self.packed, end: 0 }
    }

    /// The edits that make a difference to `text`.
    pub fn changes<'a>(&'a self, text: &'a Text) -> impl Iterator<Item = Edit<'a>> + Clone {
        Changes { edits: self.iter(), bytes: text.bytes() }
    }

    /// Those that start on a row of the scope, given that none starts above or below it.
    pub fn within(self, scope: &Scope, text: &Text) -> Result<Self> {
        if !scope.has_gaps() {
            return Ok(self);
        }
        let (mut kept, mut locator) = (Self::default(), text.locator());
        let mut inside = self.iter().filter(|edit| scope.contains(locator.pos(edit.span.start).row));
        inside.try_for_each(|edit| kept.push(&edit))?;
        Ok(kept)
    }

    /// The same, but each line that goes is an edit of its own.
    pub fn by_line<'a>(&'a self, text: &'a Text) -> impl Iterator<Item = Edit<'a>> {
        self.iter().flat_map(|edit| {
            let mut start = edit.span.start;
            let lines = text.bytes()[edit.span.clone()]
                .split_inclusive(move |&byte| edit.drops_lines && byte == b'\n');
            let parts = lines.map(<[u8]>::len).chain(edit.span.is_empty().then_some(0));
            parts.map(move |len| {
                start += len;
                Edit { span: start - len..start, ..edit.clone() }
            })
        })
    }

    /// Without those that start at a place that is left out. Of lines that go, each counts by itself.
    pub fn without(&self, text: &Text, is_left_out: impl Fn(Pos) -> bool) -> Result<Self> {
        let (mut kept, mut locator) = (Self::default(), text.locator());
        let mut edits =
            self.by_line(text).filter(|edit| !is_left_out(locator.pos(edit.span.start))).peekable();
        while let Some(mut edit) = edits.next() {
            while let Some(next) =
                edits.next_if(|next| edit.drops_lines && next.drops_lines && next.span.start == edit.span.end)
            {
                edit.span.end = next.span.end;
            }
            kept.push(&edit)?;
        }
        Ok(kept)
    }

    /// Whether no line comes or goes.
    pub fn stay_within_lines(&self, text: &Text) -> bool {
        self.iter().all(|edit| count_breaks(edit.text) + count_breaks(&text.bytes()[edit.span]) == 0)
    }

    /// The same edits for a text that has `bytes` more before them.
    pub fn shifted(&self, bytes: usize) -> Result<Self> {
        let mut shifted = Self::default();
        self.iter().try_for_each(|edit| {
            shifted.push(&Edit { span: edit.span.start + bytes..edit.span.end + bytes, ..edit })
        })?;
        Ok(shifted)
    }

    /// For each, the span of its text after all are made, and the span that it replaces.
    pub fn moves(&self) -> Vec<(Range<usize>, Range<usize>)> {
        let mut added = 0;
        let placed = self.iter().map(|edit| {
            let start = edit.span.start.saturating_add_signed(added);
            added += edit.text.len() as isize - edit.span.len() as isize;
            (start..start + edit.text.len(), edit.span)
        });
        placed.collect()
    }

    /// Each of the rows, which are in order, moved by the lines that the edits above it add or remove.
    pub fn moved_rows(&self, text: &Text, rows: impl Iterator<Item = usize>) -> Vec<usize> {
        let (mut edits, mut added) = (self.iter().peekable(), 0);
        let moved = rows.map(|row| {
            let start = text.offset_of(row);
            while let Some(edit) = edits.next_if(|edit| edit.span.start < start) {
                added += count_breaks(edit.text) as isize - count_breaks(&text.bytes()[edit.span]) as isize;
            }
            row.saturating_add_signed(added)
        });
        moved.collect()
    }

    /// The edits that `plan` gives for each span of the scope by itself. `text` has the scope's rows.
    pub fn of_each_span(scope: &Scope, text: &Text, plan: impl Fn(&Text) -> Result<Self>) -> Result<Self> {
        if !scope.has_gaps() {
            return plan(text);
        }
        let mut all = Self::default();
        for span in scope.spans() {
            all.extend(&plan(&text.excerpt(span.clone()))?.shifted(text.offset_of(span.start))?)?;
        }
        Ok(all)
    }

    /// `text` after the edits.
    pub fn applied(&self, text: &Text) -> Result<Text> {
        let len = self.iter().fold(text.bytes().len(), |len, edit| len - edit.span.len() + edit.text.len());
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len)?;
        write_edited(text.bytes(), 0..text.bytes().len(), self.iter(), |part| bytes.extend_from_slice(part));
        let store = super::Store::new(bytes);
        let buffer_rows = text.buffer_rows() - text.rows().len() + store.rows();
        Ok(Text::new(store.into(), text.rows().start, buffer_rows))
    }

    /// Where the text at `pos` is after the edits. What was replaced gives the replacement's start.
    pub fn moved(&self, text: &Text, pos: Pos) -> Pos {
        if pos.row < text.rows().start {
            return pos;
        }
        let offset = text.locator().offset(pos);
        let (mut locator, mut shift) = (text.locator(), Shift::default());
        // Only an edit on the way to `pos` needs its place; of the others, the lines they add are enough.
        let line_start = text.line_start(offset);
        for edit in self.changes(text).take_while(|edit| edit.span.start < offset) {
            let old = &text.bytes()[edit.span.clone()];
            if edit.drops_lines && edit.span.end <= offset {
                shift.rows -= count_breaks(old) as isize;
            } else if edit.span.end < line_start && !old.contains(&b'\n') && shift.joined.is_none() {
                shift.rows += count_breaks(edit.text) as isize;
            } else if edit.span.end > offset {
                return shift.moved(locator.pos(edit.span.start));
            } else {
                shift.pass(locator.pos(edit.span.start), old, edit.text);
            }
        }
        shift.moved(pos)
    }
}

/// Hands `write` the bytes of `span` with `edits`, which lie inside it, made.
pub fn write_edited<'a>(
    bytes: &[u8],
    span: Range<usize>,
    edits: impl Iterator<Item = Edit<'a>>,
    mut write: impl FnMut(&[u8]),
) {
    let mut copied = span.start;
    for edit in edits {
        write(&bytes[copied..edit.span.start]);
        write(edit.text);
        copied = edit.span.end;
    }
    write(&bytes[copied..span.end]);
}

/// How the edits so far have moved the text that follows them.
#[derive(Debug, Default)]
pub struct Shift {
    rows: isize,
    /// The end of the last edit, before and after: text on that row moves sideways too.
    joined: Option<(Pos, Pos)>,
}

impl Shift {
    /// Takes in an edit at `start`, a position in the original text.
    pub fn pass(&mut self, start: Pos, old: &[u8], new: &[u8]) {
        let (old_end, new_end) = (start.after(old), self.moved(start).after(new));
        self.rows = new_end.row as isize - old_end.row as isize;
        self.joined = Some((old_end, new_end));
    }

    pub fn moved(&self, pos: Pos) -> Pos {
        let row = pos.row.saturating_add_signed(self.rows);
        match self.joined {
            Some((old, new)) if old.row == pos.row => {
                Pos::new(row, new.col + pos.col.saturating_sub(old.col))
            }
            _ => Pos::new(row, pos.col),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Iter<'a> {
    packed: &'a [u8],
    end: usize,
}

impl Iter<'_> {
    #[inline]
    fn number(&mut self) -> Option<usize> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let (byte, rest) = self.packed.split_first()?;
            self.packed = rest;
            number |= usize::from(byte & 0x7f) << shift;
            shift += 7;
            if byte & 0x80 == 0 {
                return Some(number);
            }
        }
    }
}

impl<'a> Iterator for Iter<'a> {
    type Item = Edit<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Edit<'a>> {
        let [gap, len, tagged_len] = match self.packed.split_first_chunk::<3>()? {
            (small, rest) if small[0] | small[1] | small[2] < 0x80 => {
                self.packed = rest;
                [small[0].into(), small[1].into(), small[2].into()]
            }
            _ => [self.number()?, self.number()?, self.number()?],
        };
        let start = self.end + gap;
        self.end = start + len;
        let (text, rest) = self.packed.split_at_checked(tagged_len >> 1)?;
        self.packed = rest;
        Some(Edit { span: start..self.end, text, drops_lines: tagged_len & 1 == 1 })
    }
}

#[derive(Clone)]
struct Changes<'a> {
    edits: Iter<'a>,
    bytes: &'a [u8],
}

impl<'a> Iterator for Changes<'a> {
    type Item = Edit<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Edit<'a>> {
        loop {
            let edit = self.edits.next()?;
            let old = &self.bytes[edit.span.clone()];
            // The first bytes mostly tell, and save a call.
            if old.first() != edit.text.first() || old != edit.text {
                return Some(edit);
            }
        }
    }
}
