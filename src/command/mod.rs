//! `:Whittle`: the table of subcommands, and the way from a command line to an outcome.

mod arguments;
mod blanks;
pub mod complete;
mod control;
mod find;
mod gather;
mod lines;
pub mod outcome;
pub mod preview;
mod recipe;
mod rename;
mod replacing;
mod sub;

use std::ops::Range;
use std::sync::Arc;

use bstr::BString;
use serde::Deserialize;

use self::arguments::Arguments;
use self::outcome::Outcome;
use self::preview::View;
use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::limit;
use crate::pattern::{Pattern, Settings};
use crate::route::switch::Switch;
use crate::text::Pos;
use crate::word::split::Splitter;
use crate::word::{Punctuation, Words};

pub struct Subcommand {
    pub name: &'static str,
    pub usage: &'static str,
    pub summary: &'static str,
    pub options: &'static [&'static str],
    pub kind: Kind,
    run: fn(&mut Context, &mut Arguments) -> Result<Outcome>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Works on text alone, so it may be a step of a recipe.
    Text,
    /// Moves the cursor or opens a window.
    Navigation,
    /// Has no preview.
    Control,
}

const QUERY_OPTIONS: &[&str] = &["nth", "before", "after", "context"];
const FILTER_OPTIONS: &[&str] = &["nth", "before", "after", "context", "reg"];
const GATHER_OPTIONS: &[&str] = &["nth", "per", "reg"];

const fn row(
    name: &'static str,
    usage: &'static str,
    summary: &'static str,
    options: &'static [&'static str],
    kind: Kind,
    run: fn(&mut Context, &mut Arguments) -> Result<Outcome>,
) -> Subcommand {
    Subcommand { name, usage, summary, options, kind, run }
}

#[rustfmt::skip]
pub static SUBCOMMANDS: [Subcommand; 15] = [
    row("find",    "[!] QUERY",          "go to the next line that satisfies the query", QUERY_OPTIONS,   Kind::Navigation, find::find),
    row("list",    "[!] QUERY",          "put those lines in the location list",         QUERY_OPTIONS,   Kind::Navigation, lines::list),
    row("keep",    "[!] QUERY",          "delete all other lines",                       FILTER_OPTIONS,  Kind::Text,       lines::keep),
    row("drop",    "[!] QUERY",          "delete those lines",                           FILTER_OPTIONS,  Kind::Text,       lines::drop),
    row("sub",     " /PAT/REP/[flags]",  "substitute, with counters and chosen matches", &["nth", "per"], Kind::Text,       sub::sub),
    row("count",   " /PAT/",             "count the matches",                            &[],             Kind::Text,       gather::count),
    row("cut",     " /PAT/",             "move every match into a register",             GATHER_OPTIONS,  Kind::Text,       gather::cut),
    row("yank",    " /PAT/",             "copy every match into a register",             GATHER_OPTIONS,  Kind::Text,       gather::yank),
    row("rename",  " /OLD/NEW/[flags]",  "replace a name in every case style",           &[],             Kind::Text,       rename::rename),
    row("squeeze", " [N]",               "shorten runs of blank lines to N",             &[],             Kind::Text,       blanks::squeeze),
    row("trim",    "",                   "remove trailing blanks",                       &[],             Kind::Text,       blanks::trim),
    row("run",     " RECIPE",            "run a list of commands as one edit",           &[],             Kind::Text,       recipe::run),
    row("do",      " NAME [count]",      "run the action of a key",                      &[],             Kind::Control,    control::action),
    row("build",   "",                   "build the engine",                             &[],             Kind::Control,    control::without_engine),
    row("restart", "",                   "restart the engine",                           &[],             Kind::Control,    control::without_engine),
];

fn subcommand_named(name: &[u8]) -> Result<&'static Subcommand> {
    let known =
        SUBCOMMANDS.iter().find(|known| known.name.as_bytes() == if name == b"s" { b"sub" } else { name });
    known.ok_or_else(|| {
        let is_range = name.first().is_some_and(|byte| b"%.$'0123456789".contains(byte));
        let hint = if is_range { "a range goes before `Whittle`" } else { ":Whittle alone lists them" };
        Error::usage(format!("unknown subcommand `{}`; {hint}", shown(name)))
    })
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct Request {
    /// What follows `:Whittle`.
    pub line: BString,
    /// The first row and the one after the last, if a range was given.
    pub range: Option<(usize, usize)>,
    /// The same for the cursor line, or for the closed fold around it.
    pub cursor_rows: (usize, usize),
    pub cursor: Pos,
    pub top_row: usize,
    pub rows: usize,
    pub buffer: i64,
    pub buffer_bytes: usize,
    pub is_locked: bool,
    pub patterns: Settings,
    pub words: Words,
    pub recipes: Vec<(BString, Vec<BString>)>,
    pub gdefault: bool,
    pub wrapscan: bool,
    pub verbose: bool,
    pub previous_sub: Option<sub::Previous>,
    /// Set when `find-next` or `find-prev` repeats a `find`.
    pub again: Option<find::Again>,
    /// Set for a preview.
    pub view: Option<View>,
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
    matchers: Vec<String>,
}

impl<'a> Context<'a> {
    fn new(request: &'a Request, host: &'a mut dyn Host, view: Option<View>) -> Self {
        let range = request.range.map(|(first, end)| first.min(request.rows)..end.min(request.rows));
        Self { request, host, range, rows: request.rows, view, recipes: Vec::new(), matchers: Vec::new() }
    }

    fn run(&mut self, line: &[u8]) -> Result<Outcome> {
        limit::COMMAND.check(line.len())?;
        let mut arguments = Arguments::new(line);
        if arguments.is_at_end() {
            return control::overview(&mut arguments);
        }
        let subcommand = arguments.subcommand()?;
        if !self.recipes.is_empty() && subcommand.kind != Kind::Text {
            return Err(Error::usage(format!("`{}` cannot be a step of a recipe", subcommand.name)));
        }
        let mut outcome = match (subcommand.run)(self, &mut arguments) {
            Err(error)
                if arguments.next_command.is_some()
                    && self.view.is_none()
                    && !matches!(error, Error::Stopped | Error::Stale) =>
            {
                Outcome { failure: Some(error.to_string()), ..Outcome::default() }
            }
            outcome => outcome?,
        };
        outcome.rest = arguments.next_command;
        Ok(outcome)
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

    fn pattern(&mut self, source: &[u8], ignore_case: Option<bool>) -> Result<Arc<Pattern>> {
        Pattern::new(source, ignore_case, &self.request.patterns, self.host)
    }

    fn splitter(&mut self) -> Result<Splitter> {
        let words = Words { subwords: true, punctuation: Punctuation::Stop, ..self.request.words.clone() };
        Splitter::new(words, &self.request.patterns, self.host)
    }

    fn note_matcher(&mut self, pattern: &Pattern) {
        if self.request.verbose {
            let note = format!("`{}` is matched in Rust", shown(&pattern.source));
            if !self.matchers.contains(&note) {
                self.matchers.push(note);
            }
        }
    }
}

/// Plans a command, down to the steps that apply it.
pub fn plan(request: &Request, switch: Switch, host: &mut dyn Host) -> Result<Outcome> {
    let mut context = Context::new(request, host, None);
    let mut outcome = context.run(&request.line)?;
    outcome.matchers = context.matchers;
    outcome.routed(request, switch, host)
}
