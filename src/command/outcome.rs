//! What a command comes to. The preview shows it and `lua/whittle/outcome.lua` carries it out.

use bstr::BString;
use serde::Serialize;

use super::Request;
use super::sub::Previous;
use crate::error::Result;
use crate::host::Host;
use crate::route::switch::Switch;
use crate::route::{self, Step};
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Text};

#[derive(Debug, Clone)]
pub struct Change {
    pub text: Text,
    pub edits: Edits,
    pub shown_as: Shown,
}

/// How a preview shows edits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Shown {
    Replacement,
    Removal,
    /// The edits only stand for what was found, and are never made.
    Match,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Landing {
    /// With its text, which the view follows too.
    Follow {
        cursor: Pos,
        top_row: usize,
    },
    /// As after `:s`, which began on `first_row`.
    Substituted {
        first_row: usize,
        row: usize,
        /// A bare `:s` stays at the line's end after `$`.
        keeps_line_end: bool,
    },
    /// Where the last prompt was.
    Prompted,
    Found {
        row: usize,
        has_wrapped: bool,
    },
}

/// What only the editor can do.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Errand {
    /// A real `:s` with these arguments.
    Substitute {
        first: usize,
        end: usize,
        arguments: BString,
    },
    List {
        title: BString,
        entries: Vec<(usize, BString)>,
    },
    Action {
        name: BString,
        count: usize,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Register {
    pub name: char,
    pub lines: Vec<BString>,
    /// The text was deleted, not copied.
    pub is_removed: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct Outcome {
    #[serde(skip)]
    pub change: Option<Change>,
    /// The position that the cursor follows, if not its own.
    #[serde(skip)]
    pub followed: Option<Pos>,
    pub steps: Vec<Step>,
    /// The rows that the steps replace.
    #[serde(skip)]
    pub replaced: Vec<std::ops::Range<usize>>,
    /// The steps go on from replacements that were made at prompts.
    pub has_asked: bool,
    /// The rows for `'[` and `']`.
    pub changed: Option<(usize, usize)>,
    pub landing: Option<Landing>,
    pub errand: Option<Errand>,
    pub registers: Vec<Register>,
    pub search: Option<BString>,
    /// What `~` is to be for the built-in `:s`.
    pub tilde: Option<BString>,
    /// To be remembered, for `~`, the flag `&` and `find-next`.
    pub previous_sub: Option<Previous>,
    pub previous_find: Option<BString>,
    pub tally: Tally,
    pub report: Option<String>,
    /// The flags with which to print the cursor line.
    pub print: Option<String>,
    /// An error after which the rest still counts: the search is set, and `:silent!` goes on.
    pub failure: Option<String>,
    pub matchers: Vec<String>,
    /// The Ex command after a `|`.
    pub rest: Option<BString>,
}

impl Outcome {
    pub fn changing(text: Text, edits: Edits, shown_as: Shown) -> Self {
        Self { change: Some(Change { text, edits, shown_as }), ..Self::default() }
    }

    pub fn errand(errand: Errand) -> Self {
        Self { errand: Some(errand), ..Self::default() }
    }

    pub fn reporting(self, tally: Tally, report: String) -> Self {
        Self { tally, report: Some(report), ..self }
    }

    /// Turns the change into steps.
    pub(super) fn routed(mut self, request: &Request, switch: Switch, host: &mut dyn Host) -> Result<Self> {
        if let Some(Change { text, edits, .. }) =
            self.change.take().filter(|change| change.shown_as != Shown::Match)
        {
            let route = route::plan(&text, &edits, switch, host)?;
            self.replaced = route.replaced;
            (self.steps, self.changed) = (route.steps, self.changed.or(route.changed));
            if self.landing.is_none() && !self.steps.is_empty() {
                let cursor = edits.moved(&text, self.followed.unwrap_or(request.cursor));
                self.landing = Some(Landing::Follow {
                    cursor,
                    top_row: edits.moved(&text, Pos::new(request.top_row, 0)).row,
                });
            }
        }
        Ok(self)
    }
}
