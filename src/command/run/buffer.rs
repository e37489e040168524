//! Runs an operation on the current buffer.

use crate::command::counters::Counters;
use crate::command::operation::{DefaultRange, Input, Operation};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::plan::{FilePlan, Plan};
use crate::protocol::command::{Request, Target};
use crate::substitute::Prompts;
use crate::text::Scope;

/// The lines that the request names for the operation.
pub fn scope(operation: &dyn Operation, request: &Request) -> Scope {
    let buffer = &request.buffer;
    let (first, end) = request.range.unwrap_or(match operation.default_range() {
        DefaultRange::Buffer => (0, buffer.rows),
        DefaultRange::CursorLine => buffer.cursor_rows,
    });
    operation.counted((first.min(buffer.rows)..end.min(buffer.rows)).into(), buffer.rows)
}

pub fn check_modifiable(operation: &dyn Operation, request: &Request) -> Result<()> {
    if operation.needs().modifiable && request.buffer.is_locked {
        return Err(Error::usage("cannot make changes, 'modifiable' is off"));
    }
    Ok(())
}

pub fn plan(operation: &dyn Operation, request: &Request, host: Host) -> Result<Plan> {
    check_modifiable(operation, request)?;
    let (buffer, needs) = (&request.buffer, operation.needs());
    let outcome = |prompts: Option<&mut Prompts>| {
        let (scope, has_range, counters) =
            (scope(operation, request), request.range.is_some(), &mut Counters::default());
        operation.outcome(&mut Input { buffer, scope, has_range, counters, prompts, host })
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
    Ok(Plan { files: vec![file], passed_over: None })
}
