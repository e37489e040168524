//! What a command would do, as data. Nothing here asks or changes the editor.

pub mod diff;
mod listing;
mod outcome;
pub mod patch;
pub mod report;
pub mod text_edits;

pub use self::listing::add_to_listing;
pub use self::outcome::{Change, Cursor, Outcome, Summary};
use crate::files::PassedOver;
use crate::files::moves::Moves;
use crate::group::Counts;
use crate::protocol::command::Target;
use crate::protocol::reply::{Register, Report};
use crate::text::Pos;

#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// In the order of their paths. Without `files=` there is one, for the current buffer.
    pub files: Vec<FilePlan>,
    /// Only with `files=`.
    pub passed_over: Option<PassedOver>,
    /// Only for `tally`.
    pub groups: Counts,
    pub moves: Moves,
}

#[derive(Debug, Clone, Default)]
pub struct FilePlan {
    pub target: Target,
    pub outcome: Outcome,
    /// Where its buffer's cursor is, and the first row of its window.
    pub cursor: Pos,
    pub top_row: usize,
    /// Where replacements have been made at prompts.
    pub confirmed: Vec<Pos>,
    /// Of the text that was listed, if no buffer will keep the entries on their lines.
    pub fingerprint: Option<String>,
}

impl Plan {
    pub fn report(&self) -> Report {
        let summaries: Vec<_> = self.files.iter().map(|file| &file.outcome.summary).collect();
        match (&self.passed_over, summaries.as_slice()) {
            (None, [only]) => report::of_buffer(only),
            (passed_over, _) => {
                report::of_files(&summaries, self.moves.all().len(), &passed_over.clone().unwrap_or_default())
            }
        }
    }

    /// Takes the registers out of it. Each gets its lines from all files.
    pub fn take_registers(&mut self) -> Vec<Register> {
        let mut own = self.files.iter_mut().flat_map(|file| std::mem::take(&mut file.outcome.registers));
        if self.passed_over.is_none() {
            return own.collect();
        }
        let mut all = Vec::<Register>::new();
        own.by_ref().for_each(|register| match all.iter_mut().find(|known| known.name == register.name) {
            Some(known) => known.lines.extend(register.lines),
            None => all.push(register),
        });
        all
    }
}

impl FilePlan {
    /// Its change, unless that leaves the text as it is.
    pub fn alteration(&self) -> Option<&Change> {
        self.outcome.change.as_ref().filter(|change| change.alters_text())
    }

    /// For the quickfix list: where its listed or changed lines are once the change is made.
    pub fn places(&self) -> Vec<Pos> {
        let listed = self.outcome.listed.iter().map(|(row, _)| Pos::new(*row, 0));
        let changed = self.alteration().map(Change::places).unwrap_or_default();
        self.confirmed.iter().copied().chain(changed).chain(listed).collect()
    }
}
