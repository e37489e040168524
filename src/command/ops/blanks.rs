//! `squeeze` and `trim`.

use crate::blank;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::plan::{Change, Cursor, Outcome, Summary};
use crate::protocol::preview::Shown;
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Text, count_breaks};

pub struct Squeeze {
    /// How many blank lines in a row may stay.
    pub most: usize,
}

pub fn squeeze(arguments: &mut Arguments, _: Environment) -> Result<Box<dyn Operation>> {
    let most = match arguments.number() {
        None if !arguments.is_at_end() && arguments.option_name().is_none() => {
            return Err(arguments.mistake("expected a number of lines"));
        }
        most => most.unwrap_or(1),
    };
    arguments.finish()?;
    Ok(Box::new(Squeeze { most }))
}

impl Operation for Squeeze {
    fn needs(&self) -> Needs {
        Needs { earlier_lines: true, ..Needs::EDIT }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let (text, unicode, row) = (input.read()?, input.buffer.blanks.unicode, input.buffer.cursor.row);
        let edits =
            Edits::of_each_span(&input.scope, &text, |text| blank::squeeze(text, self.most, unicode))?;

        // From a blank line that goes, the cursor steps to the last one of its run that stays.
        let (cursor, is_inside) = (text.offset_of(row), self.most > 0 && text.rows().contains(&row));
        let dropped = edits.iter().find(|edit| is_inside && edit.drops_lines && edit.span.contains(&cursor));
        let followed = dropped.map(|edit| Pos::new(text.row_of(edit.span.start) - 1, 0));
        Ok(removing(text, edits, followed.map_or(Cursor::FollowsItsText, Cursor::Follows)))
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        !blank::squeeze(&Text::from_bytes(bytes), self.most, true).is_ok_and(|edits| edits.is_empty())
    }
}

pub struct Trim;

pub fn trim(arguments: &mut Arguments, _: Environment) -> Result<Box<dyn Operation>> {
    arguments.finish()?;
    Ok(Box::new(Trim))
}

impl Operation for Trim {
    fn needs(&self) -> Needs {
        Needs::EDIT
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let (text, unicode, takes_ends) = (input.read()?, input.buffer.blanks.unicode, !input.has_range);
        let edits = Edits::of_each_span(&input.scope, &text, |text| {
            blank::trim(text, takes_ends && text.rows().start == 0, takes_ends && text.ends_buffer(), unicode)
        })?;
        Ok(removing(text, edits, Cursor::FollowsItsText))
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        !blank::trim(&Text::from_bytes(bytes), true, true, true).is_ok_and(|edits| edits.is_empty())
    }
}

/// Reports nothing, so that it can run on every save.
pub fn removing(text: Text, edits: Edits, cursor: Cursor) -> Outcome {
    let lines = edits.iter().map(|edit| count_breaks(&text.bytes()[edit.span]).max(1)).sum();
    let summary = Summary::quiet(Tally::new(edits.len(), lines));
    Outcome::new(Change { cursor, ..Change::new(text, edits, Shown::Removal) }, summary)
}
