//! `tidy`, and what it would remove.

use super::arguments::Arguments;
use super::blanks::{removing, sieve};
use super::outcome::{Cursor, Outcome};
use super::{Context, Request};
use crate::blank::surplus::Rule;
use crate::error::Result;
use crate::host::Host;
use crate::text::Pos;

fn rule(request: &Request, only_changed: bool) -> Rule<'_> {
    Rule { blanks: &request.blanks, filetype: &request.patterns.filetype, only_changed }
}

pub(super) fn tidy(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let options = arguments.finish()?;
    // Another buffer may allow fewer blank lines than this one.
    let most = context.request.blanks.most.min(1);
    if let Some(outcome) = context.fan_out(&options, || sieve(Some(most), true))? {
        return Ok(outcome);
    }
    context.will_edit()?;
    let rows = context.narrowed(context.rows(), false, false);
    let (text, edits) = rule(context.request, options.only_changed).surplus(rows, context.host)?;
    Ok(removing(text, edits, Cursor::FollowsItsText))
}

/// Where each surplus starts and ends. That of a whole line ends at the start of the next.
pub fn spans(request: &Request, runs: &[(usize, usize)], host: &mut dyn Host) -> Result<Vec<(Pos, Pos)>> {
    rule(request, false).spans_in_view(runs, host)
}
