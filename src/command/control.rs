//! The subcommands that touch no text themselves: `do`, `build`, `restart`, and none at all.

use super::arguments::Arguments;
use super::outcome::{Errand, Outcome};
use super::{Context, SUBCOMMANDS};
use crate::error::Result;
use crate::key::action_named;

pub fn overview(arguments: &mut Arguments) -> Result<Outcome> {
    arguments.finish()?;
    let lines =
        SUBCOMMANDS.iter().map(|row| format!("{:<25} {}", [row.name, row.usage].concat(), row.summary));
    Ok(Outcome {
        report: Some(lines.collect::<Vec<_>>().join("\n")),
        rest: arguments.next_command.take(),
        ..Outcome::default()
    })
}

pub fn action(_: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let name = arguments.word();
    if name.is_empty() {
        return Err(arguments.mistake("expected the name of an action"));
    }
    action_named(name)?;
    let count = arguments.number().unwrap_or(0);
    arguments.finish().map(|_| Outcome::errand(Errand::Action { name: name.into(), count }))
}

/// The shim runs `build` and `restart`, which must work with no engine; only a mistake comes here.
pub fn without_engine(_: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    Err(arguments.mistake("trailing characters"))
}
