//! The text of the preview window.

use std::ops::Range;

use super::outcome::Change;
use crate::protocol::preview::{Listing, Shown, Span};
use crate::route::lines_of;
use crate::text::Pos;
use crate::text::edit::Edit;

const LONGEST_LISTED: usize = 1000;

/// Up to `most` runs of lines with edits, each with its span.
fn pieces<'a>(change: &'a Change, most: usize) -> Vec<(Range<usize>, Vec<Edit<'a>>)> {
    let text = &change.text;
    let mut edits = change.edits.by_line(text).peekable();
    let mut pieces = Vec::new();
    while let Some(first) = edits.peek().filter(|_| pieces.len() < most) {
        let start = text.line_start(first.span.start);
        let limit = start + LONGEST_LISTED;
        let mut end = text.line_end(start);
        let mut own = Vec::new();
        while let Some(mut edit) = edits.next_if(|edit| edit.span.start <= end) {
            let last = edit.span.end - usize::from(edit.drops_lines);
            if last > end {
                end = text.line_end(last);
            }
            edit.span.end = last.min(limit);
            own.extend((edit.span.start < limit).then_some(edit));
        }
        pieces.push((start..end.min(limit), own));
    }
    pieces
}

/// Adds up to `most` runs of lines with edits, each after the name of their file.
pub fn add_to_listing(listing: &mut Listing, name: &str, change: &Change, most: usize) {
    let (text, pieces) = (&change.text, pieces(change, most));
    let number = |span: &Range<usize>| text.row_of(span.start) + 1;
    let width = pieces.last().map_or(0, |(span, _)| number(span).to_string().len());
    for (span, edits) in pieces {
        let top = Pos::new(listing.lines.len(), 0);
        let mut piece = format!("{name}|{:width$}| ", number(&span)).into_bytes();
        let mut copied = span.start;
        for edit in edits {
            let shown_as = change.look_of(&edit);
            piece.extend_from_slice(&text.bytes()[copied..edit.span.start]);
            let start = top.after(&piece);
            let marked = match shown_as {
                Shown::Replacement => &edit.text[..edit.text.len().min(LONGEST_LISTED)],
                _ => &text.bytes()[edit.span.clone()],
            };
            piece.extend_from_slice(marked);
            listing.spans.push(Span { start, end: start.after(marked), shown_as });
            copied = edit.span.end;
        }
        piece.extend_from_slice(&text.bytes()[copied..span.end]);
        listing.lines.extend(lines_of(&piece));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Text;
    use crate::text::edit::Edits;

    #[test]
    fn each_of_several_whole_lines_has_its_number() {
        let (mut edits, mut listing) = (Edits::default(), Listing::default());
        edits.drop_lines(0..3).unwrap();
        add_to_listing(&mut listing, "f", &Change::new(Text::from_bytes("a\n\nb\n"), edits, Shown::Match), 9);
        assert_eq!(listing.lines, ["f|1| a", "f|2| "]);
    }
}
