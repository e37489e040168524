//! Where a `sub` on the current buffer is handed back to Neovim's `:s`, which alone can do it or does it sooner.

use super::buffer;
use crate::command::operation::{Builtin, Operation};
use crate::error::Result;
use crate::host::{Editor, Host};
use crate::pattern::Wanted;
use crate::plan::Plan;
use crate::protocol::command::Request;
use crate::protocol::reply::{Reply, Report, SideEffect};
use crate::substitute::Tally;
use crate::substitute::choice::{Choice, Search};
use crate::text::Scope;

/// `:s` copies a line for each of its matches.
const MOST_MATCHES_PER_LINE: usize = 8;

pub struct Fallback<'a> {
    builtin: Builtin<'a>,
    operation: &'a dyn Operation,
    request: &'a Request,
    scope: Scope,
}

impl<'a> Fallback<'a> {
    pub fn of(
        operation: &'a dyn Operation,
        request: &'a Request,
        editor: &dyn Editor,
    ) -> Result<Option<Self>> {
        let Some(builtin) = operation.builtin() else { return Ok(None) };
        Ok(Some(Self { builtin, operation, request, scope: buffer::scope(operation, request, editor)?.0 }))
    }

    pub fn is_needed(&self) -> bool {
        self.operation.needs().evaluation || self.builtin.is_join || self.is_step_of_global()
    }

    /// Changing lines one by one takes the shim longer than `:s` takes in all, if that has only
    /// fixed text to look for.
    pub fn may_be_quicker(&self, plan: &Plan) -> bool {
        let is_sparse = |tally: Tally| tally.matches <= MOST_MATCHES_PER_LINE * tally.lines;
        self.is_plain()
            && self.builtin.pattern.is_fixed_text()
            && plan.files.iter().all(|file| is_sparse(file.outcome.summary.tally))
    }

    /// `:verbose` asks for the engine's account.
    fn is_plain(&self) -> bool {
        self.builtin.is_plain && !self.request.verbose
    }

    /// A request for each line would cost far more than the work.
    fn is_step_of_global(&self) -> bool {
        let is_short = self.request.given.is_some();
        self.request.may_join_global && is_short && self.is_plain() && self.builtin.pattern.is_ordinary()
    }

    pub fn side_effect(&self) -> SideEffect {
        let (rows, arguments) = (self.scope.rows(), self.builtin.arguments.clone());
        let is_reusable = self.is_step_of_global() && self.operation.line_count().is_none();
        SideEffect::Substitute { first: rows.start, end: rows.end, arguments, is_reusable }
    }

    pub fn reply(&self, host: Host) -> Result<Reply> {
        buffer::check_modifiable(self.operation, self.request)?;
        let tally = self.tally(host)?;
        // With the flag `n`, Neovim reports whatever 'report' says.
        let message = (tally.matches > 0 && !self.builtin.only_counts).then(|| tally.as_substitutions());
        let report = Report { tally, message, ..Report::default() };
        Ok(Reply { side_effect: Some(self.side_effect()), report, ..Reply::default() })
    }

    fn tally(&self, host: Host) -> Result<Tally> {
        let (Builtin { pattern, order, is_join, .. }, rows) = (&self.builtin, self.scope.rows());
        if *is_join {
            let joins = rows.len() - usize::from(rows.end == self.request.buffer.rows);
            return Ok(Tally::new(joins, joins.min(1)));
        }
        let (text, wanted) = (&host.read(pattern.extent(&rows))?, Wanted { order: *order, groups: 0 });
        Search { pattern, text, scope: self.scope.clone(), wanted, choice: &Choice::default() }.tally(host)
    }
}
