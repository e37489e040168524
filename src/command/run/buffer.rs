//! Runs an operation on the current buffer.

use crate::command::counters::Counters;
use crate::command::operation::{DefaultRange, Input, Operation};
use crate::error::{Error, Result};
use crate::group::Counts;
use crate::host::{Editor, Host};
use crate::pattern::selection;
use crate::plan::{FilePlan, Plan};
use crate::protocol::command::{Request, Target};
use crate::substitute::Prompts;
use crate::text::{LeftOut, Scope};

/// The lines that the request names for the operation, and whether the user has chosen them.
pub fn scope(operation: &dyn Operation, request: &Request, editor: &dyn Editor) -> Result<(Scope, bool)> {
    let buffer = &request.buffer;
    let (rows, has_range) = match (request.range, operation.default_range()) {
        (Some((first, end)), _) => (first..end, true),
        (None, DefaultRange::Selection) => (selection::rows(editor)?, true),
        (None, DefaultRange::CursorLine) => (buffer.cursor_rows.0..buffer.cursor_rows.1, false),
        (None, DefaultRange::Buffer) => (0..buffer.rows, false),
    };
    let rows = rows.start.min(buffer.rows)..rows.end.min(buffer.rows);
    Ok((operation.counted(rows.into(), buffer.rows), has_range))
}

pub fn check_modifiable(operation: &dyn Operation, request: &Request) -> Result<()> {
    if operation.needs().modifiable && request.buffer.is_locked {
        return Err(Error::usage("cannot make changes, 'modifiable' is off"));
    }
    Ok(())
}

pub fn plan(operation: &dyn Operation, request: &Request, left_out: LeftOut, host: Host) -> Result<Plan> {
    check_modifiable(operation, request)?;
    let (buffer, needs) = (&request.buffer, operation.needs());
    let (scope, has_range) = scope(operation, request, host.editor)?;
    let mut groups = Counts::default();
    let mut outcome = |prompts: Option<&mut Prompts>| {
        let (scope, counters) = (scope.clone().leaving_out(left_out.clone()), &mut Counters::default());
        let outcome = operation.outcome(&mut Input { buffer, scope, has_range, counters, prompts, host })?;
        groups = std::mem::take(&mut counters.groups);
        counters.check_times().map(|()| outcome)
    };
    if needs.prompts && !needs.evaluation {
        // A field that will fail should do so before the first question.
        outcome(None)?;
    }
    let file = FilePlan {
        target: Target { name: buffer.name.clone(), buffer: Some(buffer.number), ..Target::default() },
        outcome: outcome(needs.prompts.then_some(&mut Prompts::default()))?.unless_failed(),
        cursor: buffer.cursor,
        top_row: buffer.top_row,
        ..FilePlan::default()
    };
    Ok(Plan { files: vec![file], groups, ..Plan::default() })
}
