//! What an operation comes to in one text.

use std::ops::Range;

use bstr::BString;

use crate::error::Error;
use crate::protocol::preview::Shown;
use crate::protocol::reply::{CursorAfter, Register, SideEffect};
use crate::substitute::Tally;
use crate::text::edit::{Edit, Edits, Shift};
use crate::text::{Pos, Text};

#[derive(Debug, Clone, Default)]
pub struct Outcome {
    pub change: Option<Change>,
    /// Rows with their text, for the location list or the quickfix list.
    pub listed: Vec<(usize, BString)>,
    /// For each of them, where its match is. Only `search()` has that worked out.
    pub found: Vec<Range<Pos>>,
    pub registers: Vec<Register>,
    pub side_effect: Option<SideEffect>,
    pub summary: Summary,
}

impl Outcome {
    pub fn new(change: Change, summary: Summary) -> Self {
        Self { change: Some(change), ..Self::of(summary) }
    }

    /// One that changes no text.
    pub fn of(summary: Summary) -> Self {
        Self { summary, ..Self::default() }
    }

    pub fn failed(error: Error) -> Self {
        Self::of(Summary { failure: Some(error), ..Summary::default() })
    }

    /// Only its failure, if it has one: `keep` without a match deletes nothing.
    pub fn unless_failed(mut self) -> Self {
        let Some(failure) = self.summary.failure.take() else { return self };
        Self::of(Summary {
            failure: Some(failure),
            other_forms: self.summary.other_forms,
            ..Summary::default()
        })
    }
}

#[derive(Debug, Clone)]
pub struct Change {
    /// The lines that it was planned on. The spans of the edits index their bytes.
    pub text: Text,
    pub edits: Edits,
    pub shown_as: Shown,
    pub cursor: Cursor,
    /// The rows for `'[` and `']`, if not those that change.
    pub marked: Option<(usize, usize)>,
    /// The edits go on from replacements that were made at prompts.
    pub has_asked: bool,
}

/// Where the cursor is to be after a change.
#[derive(Debug, Clone)]
pub enum Cursor {
    FollowsItsText,
    /// With the text that is here now.
    Follows(Pos),
    Placed(CursorAfter),
}

impl Change {
    pub fn new(text: Text, edits: Edits, shown_as: Shown) -> Self {
        Self { text, edits, shown_as, cursor: Cursor::FollowsItsText, marked: None, has_asked: false }
    }

    pub fn alters_text(&self) -> bool {
        self.edits.changes(&self.text).next().is_some()
    }

    /// The first place on each line that changes, as it is afterwards.
    pub fn places(&self) -> Vec<Pos> {
        let (mut locator, mut shift) = (self.text.locator(), Shift::default());
        let mut places = Vec::new();
        for edit in self.edits.changes(&self.text) {
            let start = locator.pos(edit.span.start);
            let place = shift.moved(start);
            places.extend(places.last().is_none_or(|last: &Pos| last.row < place.row).then_some(place));
            shift.pass(start, &self.text.bytes()[edit.span], edit.text);
        }
        places
    }

    pub fn edits_in(&self, span: Range<usize>) -> impl Iterator<Item = Edit<'_>> {
        let edits = self.edits.iter();
        let edits = edits.skip_while(move |edit| edit.span.end <= span.start && edit.span.start < span.start);
        edits.take_while(move |edit| edit.span.start < span.end)
    }

    /// Lines that go stay in view, marked.
    pub fn look_of(&self, edit: &Edit) -> Shown {
        if edit.drops_lines && self.shown_as == Shown::Replacement { Shown::Removal } else { self.shown_as }
    }
}

/// What there is to tell the user of one text.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub tally: Tally,
    /// Makes the message, from this tally or from that of all files. Without it nothing is said.
    pub wording: Option<fn(&Tally) -> String>,
    /// The flags with which to print the cursor line.
    pub print: Option<String>,
    /// Nothing was found. That is an error if it holds for every text.
    pub failure: Option<Error>,
    /// After `rename`: the rows that still have something like the old name.
    pub other_forms: Vec<usize>,
}

impl Summary {
    pub fn quiet(tally: Tally) -> Self {
        Self { tally, ..Self::default() }
    }

    pub fn saying(tally: Tally, wording: fn(&Tally) -> String) -> Self {
        Self { wording: Some(wording), ..Self::quiet(tally) }
    }

    /// Says nothing if there was no match.
    pub fn of_any(tally: Tally, wording: fn(&Tally) -> String) -> Self {
        if tally.matches > 0 { Self::saying(tally, wording) } else { Self::quiet(tally) }
    }
}
