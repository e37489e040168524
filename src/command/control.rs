//! The subcommands that touch no text themselves: `do`, `undo`, `help`, `build`, `restart`, and none at all.

use super::arguments::Arguments;
use super::outcome::{Errand, Outcome, Report, Work};
use super::{Context, SUBCOMMANDS, find};
use crate::error::Result;
use crate::key::{ActionKind, action_named};

pub fn overview(arguments: &mut Arguments) -> Result<Outcome> {
    arguments.finish()?;
    let lines: Vec<_> =
        SUBCOMMANDS.iter().map(|row| format!("{:<25} {}", row.usage(), row.summary)).collect();
    Ok(Outcome::new(Work::None, Report { message: Some(lines.join("\n")), ..Report::default() }))
}

pub fn action(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let name = arguments.word();
    if name.is_empty() {
        return Err(arguments.mistake("expected the name of an action"));
    }
    let action = action_named(name)?;
    let count = arguments.number().unwrap_or(0);
    arguments.finish()?;
    match action.kind {
        ActionKind::Find => find::again(context, count, action.direction),
        _ => Ok(Outcome::new(Errand::Act { name: name.into(), count }, Report::default())),
    }
}

/// The shim runs `undo`, `help`, `build` and `restart`, which must work with no engine; only a mistake comes here.
pub fn without_engine(_: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    Err(arguments.mistake("trailing characters"))
}
