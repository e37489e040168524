//! `:Whittle`: the way from a command line to an outcome.

mod across;
mod arguments;
mod bare;
mod blanks;
mod carry;
pub mod complete;
mod control;
mod filter;
mod find;
mod gather;
mod lines;
mod listing;
mod options;
mod outcome;
pub mod preview;
mod recipe;
mod rename;
mod replacing;
mod reply;
mod sub;
mod table;
pub mod tidy;
mod tour;

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use bstr::BString;
use serde::Deserialize;

use self::arguments::Arguments;
use self::carry::Carry;
use self::outcome::{Outcome, Report, Work};
use self::preview::View;
pub use self::reply::plan;
use self::table::Kind;
pub use self::table::SUBCOMMANDS;
use crate::blank::surplus::Blanks;
use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::limit;
use crate::pattern::{Pattern, Refinement, Settings};
use crate::text::Pos;
use crate::word::split::Splitter;
use crate::word::{Punctuation, Words};

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, rename = "CommandRequest")]
pub struct Request {
    /// What follows `:Whittle`.
    pub line: BString,
    /// The first row and the one after the last, if a range was given.
    pub range: Option<(usize, usize)>,
    /// Without one, the same for the cursor line, or for the closed fold around it.
    pub cursor_rows: (usize, usize),
    pub cursor: Pos,
    pub top_row: usize,
    pub rows: usize,
    pub buffer: i64,
    pub buffer_bytes: usize,
    pub is_locked: bool,
    pub patterns: Settings,
    pub words: Words,
    pub blanks: Blanks,
    /// Asks only what `tidy` would remove from these runs of rows.
    pub highlighted: Option<Vec<(usize, usize)>>,
    pub recipes: Vec<(BString, Vec<BString>)>,
    pub gdefault: bool,
    pub wrapscan: bool,
    pub verbose: bool,
    pub previous_sub: Option<sub::Previous>,
    /// The command line of the last `find`.
    pub previous_find: Option<BString>,
    /// Set for a preview.
    pub view: Option<View>,
    /// Only if the lines are short.
    pub given: Option<Given>,
    /// It runs under `:global`, whose report may count what a real `:s` changes.
    pub may_join_global: bool,
    /// The path of the buffer's file from the current directory.
    pub name: BString,
    /// The shim is ready for the questions of a command with `files=`.
    pub is_across: bool,
    /// See [`outcome::Memory`].
    #[serde(skip)]
    pub cursor_name: BString,
    #[serde(skip)]
    pub turn: Option<across::Turn>,
}

/// The lines of the range or of the cursor, and where extmarks start and end on them and the next.
#[derive(Debug, Clone, Deserialize)]
pub struct Given {
    pub lines: BString,
    pub extmarks: Vec<Pos>,
}

/// What a subcommand runs in.
struct Context<'a> {
    request: &'a Request,
    host: &'a mut dyn Host,
    range: Option<Range<usize>>,
    /// How many rows there are; in a recipe, after the steps so far.
    rows: usize,
    view: Option<View>,
    /// The recipes that are running, the outermost first.
    recipes: Vec<BString>,
    /// For `:verbose`.
    notes: Vec<String>,
    /// The number of the step in each of `recipes`.
    step: Vec<usize>,
    /// In one file's turn.
    carry: Option<&'a RefCell<Carry>>,
    /// A step is only to say which files it may concern.
    is_sieving: bool,
}

impl<'a> Context<'a> {
    fn new(request: &'a Request, host: &'a mut dyn Host, view: Option<View>) -> Self {
        let range = request.range.map(|(first, end)| first.min(request.rows)..end.min(request.rows));
        Self {
            request,
            host,
            range,
            rows: request.rows,
            view,
            recipes: Vec::new(),
            notes: Vec::new(),
            step: Vec::new(),
            carry: None,
            is_sieving: false,
        }
    }

    /// Also gives the Ex command after a `|`.
    fn run(&mut self, line: &[u8]) -> Result<(Outcome, Option<BString>)> {
        limit::COMMAND.check(line.len())?;
        let mut arguments = Arguments::new(line, &self.request.patterns);
        if arguments.is_at_end() {
            return Ok((control::overview(&mut arguments)?, arguments.next_command));
        }
        let subcommand = arguments.subcommand()?;
        if !self.recipes.is_empty() && !matches!(subcommand.kind, Kind::Edit | Kind::Reading) {
            return Err(Error::usage(format!("`{}` cannot be a step of a recipe", subcommand.name)));
        }
        let outcome = match (subcommand.run)(self, &mut arguments) {
            Err(error) if self.goes_on_after(&error, arguments.next_command.is_some()) => {
                Outcome::new(Work::None, Report { failure: Some(error.to_string()), ..Report::default() })
            }
            outcome => outcome?,
        };
        Ok((outcome, arguments.next_command))
    }

    /// Whether the shim must hear of more than the error.
    fn goes_on_after(&self, error: &Error, has_next_command: bool) -> bool {
        match self.request.turn {
            Some(_) => matches!(error, Error::NotFound(_)),
            None => {
                has_next_command && self.view.is_none() && !matches!(error, Error::Stopped | Error::Stale)
            }
        }
    }

    /// The range, which is the whole buffer by default.
    fn rows(&self) -> Range<usize> {
        self.range.clone().unwrap_or(0..self.rows)
    }

    /// The part of `rows` that must be planned: for a preview, only what decides what is in view.
    fn narrowed(&self, rows: Range<usize>, needs_earlier: bool, needs_later: bool) -> Range<usize> {
        self.view.map_or(rows.clone(), |view| view.narrowed(rows, needs_earlier, needs_later))
    }

    /// Whether a preview must do without what lies outside the window.
    fn is_rough(&self) -> bool {
        self.view.is_some_and(|view| view.is_rough)
    }

    fn will_edit(&self) -> Result<()> {
        if self.request.is_locked {
            Err(Error::usage("cannot make changes, 'modifiable' is off"))
        } else {
            Ok(())
        }
    }

    fn settings(&self, refinement: &Refinement) -> Settings {
        Settings { refinement: refinement.clone(), ..self.request.patterns.clone() }
    }

    fn pattern(
        &mut self,
        source: &[u8],
        ignore_case: Option<bool>,
        refinement: &Refinement,
    ) -> Result<Arc<Pattern>> {
        Pattern::new(source, ignore_case, &self.settings(refinement), self.host)
    }

    fn splitter(&mut self) -> Result<Splitter> {
        let words = Words { subwords: true, punctuation: Punctuation::Stop, ..self.request.words.clone() };
        Splitter::new(words, &self.request.patterns, self.host)
    }

    fn note_matcher(&mut self, pattern: &Pattern) {
        if self.request.verbose {
            let note = format!("`{}` is matched in Rust", shown(&pattern.source));
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }
}
