//! `search()` and `plan()`: a plan as data for the user's Lua. Nothing is changed or remembered.

use bstr::BString;

use crate::command::ops::Kind;
use crate::command::parse::{Command, Parsed, parse, parse_search};
use crate::error::{Error, Result, shown_path};
use crate::host::Host;
use crate::plan::{FilePlan, Plan, text_edits};
use crate::protocol::command::Request;
use crate::protocol::export::Exported;
use crate::route::switch::Switch;

/// The request's line is what would follow `list`. To find nothing is no error.
pub fn matches(request: &Request, switch: Switch, host: Host) -> Result<Vec<Exported>> {
    let command = alone(parse_search(&request.line, request, host))?;
    let plan = super::plan(&command, request, switch, host)?;
    if let Some(error) = failure(&plan).filter(|error| !matches!(error, Error::NotFound(_))) {
        return Err(error.clone());
    }
    let exported = |FilePlan { target, outcome, .. }| {
        let spans = outcome.found.into_iter().zip(outcome.listed);
        Exported { target, spans: spans.map(|(span, (_, text))| (span.start, span.end, text)).collect() }
    };
    Ok(plan.files.into_iter().map(exported).filter(|file| !file.spans.is_empty()).collect())
}

pub fn edits(request: &Request, switch: Switch, host: Host) -> Result<Vec<Exported>> {
    let command = alone(parse(&request.line, request, host))?;
    let needs = command.operation.needs();
    if command.kind != Kind::Edit || command.is_reviewed || !needs.modifiable {
        return Err(Error::usage("plan() takes a command that edits, such as `sub` or `rename`"));
    } else if needs.prompts {
        return Err(Error::usage("plan() asks no questions; leave the flag `c` out"));
    } else if command.operation.renamer(&request.buffer, host)?.is_some() {
        return Err(Error::usage("plan() cannot move files; leave `paths=yes` out"));
    } else if command.files.is_none() {
        check_named(&request.buffer.name)?;
    }
    let plan = super::plan(&command, request, switch, host)?;
    if let Some(error) = failure(&plan) {
        return Err(error.clone());
    }
    let changes = plan.files.iter().filter_map(|file| Some((&file.target, file.alteration()?)));
    let exported = changes.map(|(target, change)| {
        check_named(&target.name)?;
        if command.files.is_none() {
            // A large buffer is planned on the engine's copy of it.
            host.source.verify(&[change.text.rows()])?;
        }
        let spans = text_edits::of(change).map_err(|error| error.within(shown_path(&target.name)))?;
        Ok(Exported { target: target.clone(), spans })
    });
    exported.collect()
}

fn alone(parsed: Parsed) -> Result<Command> {
    let command = parsed.command?;
    match parsed.next_command {
        Some(_) => Err(Error::usage("no other command can follow after a `|` here")),
        None => Ok(command),
    }
}

fn check_named(name: &BString) -> Result<()> {
    if name.is_empty() {
        return Err(Error::usage("a buffer without a name cannot be in an LSP edit; name it with :file"));
    }
    Ok(())
}

/// Why nothing was found, if that is so in every file.
fn failure(plan: &Plan) -> Option<&Error> {
    let failures: Option<Vec<_>> =
        plan.files.iter().map(|file| file.outcome.summary.failure.as_ref()).collect();
    failures?.first().copied()
}
