//! The one table of subcommands.

use super::arguments::Arguments;
use super::options::{
    AFTER, BEFORE, CONTEXT, Declared, FILES, HIDDEN, IN, LINES, NTH, PER, RECORD, REG, SKIP,
};
use super::outcome::Outcome;
use super::{Context, blanks, control, find, gather, lines, recipe, rename, sub, tidy};
use crate::error::{Error, Result, shown};

pub struct Subcommand {
    pub name: &'static str,
    /// The shortest form of the name, which never changes.
    pub short: &'static str,
    pub takes: Takes,
    pub summary: &'static str,
    pub options: &'static [Declared],
    pub kind: Kind,
    pub(super) run: fn(&mut Context, &mut Arguments) -> Result<Outcome>,
}

/// What follows the name, for the overview and for completion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Query,
    Pattern,
    Recipe,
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

impl Subcommand {
    /// Whether it can do without a buffer.
    pub fn only_reads(&self) -> bool {
        matches!(self.kind, Kind::Reading | Kind::Navigation)
    }

    pub fn usage(&self) -> String {
        let arguments = match self.takes {
            Takes::Query => return format!("{}[!] QUERY", self.name),
            Takes::Pattern => "/PAT/",
            Takes::Topic => "[NAME]",
            Takes::Recipe => "RECIPE",
            Takes::Action => "NAME [count]",
            Takes::Other(usage) => usage,
        };
        format!("{} {arguments}", self.name)
    }
}

const FIND_OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP];
const LIST_OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, IN, SKIP, FILES, HIDDEN];
const COUNT_OPTIONS: &[Declared] = &[IN, SKIP, FILES, HIDDEN];
const FILTER_OPTIONS: &[Declared] = &[NTH, BEFORE, AFTER, CONTEXT, RECORD, REG, IN, SKIP, FILES, HIDDEN];
const GATHER_OPTIONS: &[Declared] = &[NTH, PER, REG, IN, SKIP, FILES, HIDDEN];
const SUB_OPTIONS: &[Declared] = &[NTH, PER, IN, SKIP, FILES, HIDDEN];

const fn row(
    (short, name): (&'static str, &'static str),
    takes: Takes,
    summary: &'static str,
    options: &'static [Declared],
    kind: Kind,
    run: fn(&mut Context, &mut Arguments) -> Result<Outcome>,
) -> Subcommand {
    Subcommand { name, short, takes, summary, options, kind, run }
}

#[rustfmt::skip]
pub static SUBCOMMANDS: &[Subcommand] = {
    use {Kind::*, Takes::*};
    &[
        row(("f", "find"),      Query,                     "go to the next line that satisfies the query", FIND_OPTIONS,   Navigation, find::find),
        row(("l", "list"),      Query,                     "put those lines in the location list",         LIST_OPTIONS,   Navigation, lines::list),
        row(("k", "keep"),      Query,                     "delete all other lines",                       FILTER_OPTIONS, Edit,       lines::keep),
        row(("dr", "drop"),     Query,                     "delete those lines",                           FILTER_OPTIONS, Edit,       lines::drop),
        row(("s", "sub"),       Other("/PAT/REP/[flags]"), "substitute, with counters and chosen matches", SUB_OPTIONS,    Edit,       sub::sub),
        row(("co", "count"),    Pattern,                   "count the matches",                            COUNT_OPTIONS,  Reading,    gather::count),
        row(("cu", "cut"),      Pattern,                   "move every match into a register",             GATHER_OPTIONS, Edit,       gather::cut),
        row(("y", "yank"),      Pattern,                   "copy every match into a register",             GATHER_OPTIONS, Reading,    gather::yank),
        row(("ren", "rename"),  Other("/OLD/NEW/[flags]"), "replace a name in every case style",           &[IN, FILES, HIDDEN],   Edit,       rename::rename),
        row(("sq", "squeeze"),  Other("[N]"),              "shorten runs of blank lines to N",             &[FILES, HIDDEN],       Edit,       blanks::squeeze),
        row(("tr", "trim"),     Other(""),                 "remove trailing blanks",                       &[FILES, HIDDEN],       Edit,       blanks::trim),
        row(("ti", "tidy"),     Other(""),                 "remove the blanks that have no meaning",       &[LINES, FILES, HIDDEN],Edit,       tidy::tidy),
        row(("ru", "run"),      Recipe,                    "run a list of commands as one edit",           &[FILES, HIDDEN],       Edit,       recipe::run),
        row(("do", "do"),       Action,                    "run the action of a key",                      &[],            Control,    control::action),
        row(("u", "undo"),      Other(""),                 "take back the last edit across files",         &[],            Control,    control::without_engine),
        row(("h", "help"),      Topic,                     "open the help",                                &[],            Control,    control::without_engine),
        row(("b", "build"),     Other(""),                 "build the engine",                             &[],            Control,    control::without_engine),
        row(("res", "restart"), Other(""),                 "restart the engine",                           &[],            Control,    control::without_engine),
    ]
};

pub fn subcommand_named(name: &[u8]) -> Result<&'static Subcommand> {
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
