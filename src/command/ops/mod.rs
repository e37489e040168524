//! The one table of subcommands. Each has a file here that parses its arguments into an operation.

mod action;
mod blanks;
mod common;
mod delete;
mod find;
mod gather;
mod lines;
mod list;
mod rename;
mod search;
mod sub;
mod tally;
mod tidy;
mod view;

pub use self::common::bare::starts_bare;
pub use self::common::filter::Filter;
pub use self::common::incremental::Incremental;
pub use self::list::List;
pub use self::search::parse as search;
pub use self::tally::Tallying;
pub use self::tidy::surplus;
pub use self::view::OPTIONS as VIEW_OPTIONS;
use super::operation::{Environment, Input, Needs, Operation};
use super::syntax::arguments::Arguments;
use super::syntax::options::*;
use crate::error::{Error, Result, shown};
use crate::plan::{Outcome, Summary};
use crate::substitute::Tally;

pub struct Subcommand {
    pub name: &'static str,
    /// The shortest form of the name, which never changes.
    pub short: &'static str,
    pub takes: Takes,
    pub summary: &'static str,
    pub options: &'static [Declared],
    pub kind: Kind,
    pub(super) parser: Parser,
}

#[derive(Clone, Copy)]
pub enum Parser {
    Own(fn(&mut Arguments, Environment) -> Result<Box<dyn Operation>>),
    /// Its steps are command lines themselves, so `parse.rs` reads it.
    Recipe,
    /// The same goes for the command that follows `review`.
    Review,
    /// The shim runs it, since it must work without an engine. Only a mistyped one comes here.
    Shim,
}

/// What follows the name, for the overview and for completion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Query,
    Pattern,
    Recipe,
    Command,
    Action,
    Topic,
    Other(&'static str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Changes text. It may be a step of a recipe.
    Edit,
    /// Only reads text, so it needs no buffer. It may be a step too.
    Reading,
    /// Only reads text, and then moves the cursor or opens a window.
    Navigation,
    /// Has no preview.
    Control,
}

impl Kind {
    /// Whether it can do without a buffer.
    pub fn only_reads(self) -> bool {
        matches!(self, Self::Reading | Self::Navigation)
    }
}

impl Subcommand {
    pub fn usage(&self) -> String {
        let arguments = match self.takes {
            Takes::Query => return format!("{}[!] QUERY", self.name),
            Takes::Pattern => "/PAT/",
            Takes::Topic => "[NAME]",
            Takes::Recipe => "RECIPE",
            Takes::Command => "COMMAND",
            Takes::Action => "NAME [count]",
            Takes::Other(usage) => usage,
        };
        format!("{} {arguments}", self.name)
    }
}

const LIST_OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP, FILES, HIDDEN];
const COUNT_OPTIONS: &[Declared] = &[IN, SKIP, FILES, HIDDEN];
const FILTER_OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, REG, IN, SKIP, FILES, HIDDEN];
const GATHER_OPTIONS: &[Declared] = &[NTH, PER, REG, IN, SKIP, FILES, HIDDEN];
const RENAME_OPTIONS: &[Declared] = &[IN, FILES, HIDDEN, PATHS];
const SUB_OPTIONS: &[Declared] = &[NTH, PER, IN, SKIP, FILES, HIDDEN];

const fn row(
    (short, name): (&'static str, &'static str),
    takes: Takes,
    summary: &'static str,
    options: &'static [Declared],
    kind: Kind,
    parser: Parser,
) -> Subcommand {
    Subcommand { name, short, takes, summary, options, kind, parser }
}

#[rustfmt::skip]
pub static SUBCOMMANDS: &[Subcommand] = {
    use {Kind::*, Parser::Own, Takes::*};
    &[
        row(("f", "find"),      Query,                     "go to the next line that satisfies the query", find::OPTIONS,           Navigation, Own(find::parse)),
        row(("l", "list"),      Query,                     "put those lines in the location list",         LIST_OPTIONS,            Navigation, Own(list::parse)),
        row(("v", "view"),      Query,                     "show only those lines, and change nothing",    VIEW_OPTIONS,            Navigation, Own(view::parse)),
        row(("k", "keep"),      Query,                     "delete all other lines",                       FILTER_OPTIONS,          Edit,       Own(delete::keep)),
        row(("dr", "drop"),     Query,                     "delete those lines",                           FILTER_OPTIONS,          Edit,       Own(delete::drop)),
        row(("s", "sub"),       Other("/PAT/REP/[flags]"), "substitute, with counters and chosen matches", SUB_OPTIONS,             Edit,       Own(sub::parse)),
        row(("co", "count"),    Pattern,                   "count the matches, or the lines of a query",   COUNT_OPTIONS,           Reading,    Own(gather::count)),
        row(("ta", "tally"),    Other("[/PAT/]"),          "count each different match, or shape of line", COUNT_OPTIONS,           Navigation, Own(tally::parse)),
        row(("cu", "cut"),      Pattern,                   "move every match into a register",             GATHER_OPTIONS,          Edit,       Own(gather::cut)),
        row(("y", "yank"),      Pattern,                   "copy every match into a register",             GATHER_OPTIONS,          Reading,    Own(gather::yank)),
        row(("ren", "rename"),  Other("/OLD/NEW/[flags]"), "replace a name in every case style",           RENAME_OPTIONS,          Edit,       Own(rename::parse)),
        row(("sq", "squeeze"),  Other("[N]"),              "shorten runs of blank lines to N",             &[FILES, HIDDEN],        Edit,       Own(blanks::squeeze)),
        row(("tr", "trim"),     Other(""),                 "remove trailing blanks",                       &[FILES, HIDDEN],        Edit,       Own(blanks::trim)),
        row(("ti", "tidy"),     Other(""),                 "remove the blanks that have no meaning",       &[LINES, FILES, HIDDEN], Edit,       Own(tidy::parse)),
        row(("ru", "run"),      Recipe,                    "run a list of commands as one edit",           &[FILES, HIDDEN],        Edit,       Parser::Recipe),
        row(("rev", "review"),  Command,                   "see an edit as a diff before it is made",      &[],                     Control,    Parser::Review),
        row(("u", "undo"),      Other(""),                 "take back the last edit across files",         &[],                     Control,    Parser::Shim),
        row(("do", "do"),       Action,                    "run the action of a key",                      &[],                     Control,    Own(action::parse)),
        row(("h", "help"),      Topic,                     "open the help",                                &[],                     Control,    Parser::Shim),
        row(("b", "build"),     Other(""),                 "fetch or compile the engine",                  &[],                     Control,    Parser::Shim),
        row(("res", "restart"), Other(""),                 "restart the engine",                           &[],                     Control,    Parser::Shim),
    ]
};

/// The headings of the overview, each with the row of the table that it stands above.
const JOBS: [(&str, &str); 5] = [
    ("find", "Find and filter lines"),
    ("sub", "Replace, count and collect matches"),
    ("squeeze", "Clean up blanks"),
    ("run", "Combine edits, check them and take them back"),
    ("do", "Keys, help and the engine"),
];

/// `:Whittle` alone, which lists the subcommands by job.
pub struct Overview;

impl Operation for Overview {
    fn needs(&self) -> Needs {
        Needs::default()
    }

    fn plan(&self, _input: &mut Input) -> Result<Outcome> {
        let overview = |_: &Tally| {
            let mut lines = Vec::new();
            for row in SUBCOMMANDS {
                lines.extend(
                    JOBS.iter().find(|(first, _)| *first == row.name).map(|(_, job)| job.to_string()),
                );
                lines.push(format!("  {:<25} {}", row.usage(), row.summary));
            }
            lines.join("\n")
        };
        Ok(Outcome::of(Summary::saying(Tally::default(), overview)))
    }
}

/// Reads the name of a subcommand, and allows its options in what follows.
pub fn subcommand(arguments: &mut Arguments) -> Result<&'static Subcommand> {
    let name = arguments.take_while(u8::is_ascii_alphabetic);
    let subcommand = subcommand_named(if name.is_empty() { arguments.word() } else { name })?;
    arguments.allowed_options = subcommand.options;
    Ok(subcommand)
}

fn subcommand_named(name: &[u8]) -> Result<&'static Subcommand> {
    let is_named = |known: &&Subcommand| {
        name.starts_with(known.short.as_bytes()) && known.name.as_bytes().starts_with(name)
    };
    let known = SUBCOMMANDS.iter().find(is_named);
    known.ok_or_else(|| {
        let is_range = name.first().is_some_and(|byte| b"%.$'0123456789".contains(byte));
        let hint = if is_range { "a range goes before `Whittle`" } else { ":Whittle alone lists them" };
        Error::usage(format!("unknown subcommand `{}`; {hint}", shown(name)))
    })
}
