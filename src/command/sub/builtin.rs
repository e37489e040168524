//! Where a `sub` is handed back to Neovim's `:s`, which alone can do it or does it sooner.

use bstr::ByteSlice;

use super::plan::Plan;
use crate::command::Context;
use crate::command::outcome::{Errand, Outcome, Report};
use crate::error::Result;
use crate::pattern::{Wanted, source};
use crate::substitute::Tally;
use crate::substitute::choice::Search;
use crate::substitute::matches::With;
use crate::substitute::replacement::between_slashes;

/// `:s` copies a line for each of its matches.
const MOST_MATCHES_PER_LINE: usize = 8;

impl Plan<'_> {
    pub(super) fn is_for_neovim(&self, context: &Context) -> bool {
        (self.is_expression() || self.is_join() || self.is_step_of_global(context))
            && self.can_be_said(context)
    }

    /// Changing lines one by one takes the shim longer than `:s` takes in all, if that has only
    /// fixed text to look for.
    pub(super) fn rival(&self, context: &Context, tally: Tally) -> Option<Errand> {
        let is_quick = self.pattern.is_fixed_text() && tally.matches <= MOST_MATCHES_PER_LINE * tally.lines;
        (is_quick && self.can_be_said(context) && self.is_plain(context)).then(|| self.errand(context))
    }

    fn can_be_said(&self, context: &Context) -> bool {
        self.body.is_as_typed
            && !self.flags.has(b'c')
            && self.choice.nth.is_none()
            && self.pattern.for_vim.is_some()
            && !self.is_refined
            && context.request.turn.is_none()
            && context.view.is_none()
            && context.recipes.is_empty()
    }

    /// `:s/\n//` is a join in Neovim, with the cursor and the marks of one.
    fn is_join(&self) -> bool {
        self.body.pattern == b"\\n"
            && self.body.replacement.as_ref().is_none_or(Vec::is_empty)
            && self.flags.0.iter().all(|flag| b"glp#".contains(flag))
    }

    /// Whether it asks nothing new. `:verbose` asks for the engine's account.
    fn is_plain(&self, context: &Context) -> bool {
        let typed = self.body.replacement.as_deref().unwrap_or_default();
        !context.request.verbose
            && !self.builds_on_previous
            && self.flags.0.iter().all(|flag| b"egiI".contains(flag))
            && matches!(self.with, With::Replacement(replacement) if !replacement.has_fields())
            // Or else `~` would not be left as the shim expects.
            && between_slashes(typed) == typed
    }

    /// A request for each line would cost far more than the work.
    fn is_step_of_global(&self, context: &Context) -> bool {
        let is_short = context.request.given.is_some();
        context.request.may_join_global && is_short && self.is_plain(context) && self.pattern.is_ordinary()
    }

    fn tally(&self, context: &mut Context) -> Result<Tally> {
        let Self { flags, pattern, choice, rows, .. } = self;
        if self.is_join() {
            let joins = rows.len() - usize::from(rows.end == context.rows);
            return Ok(Tally::new(joins, joins.min(1)));
        }
        let text = context.host.read(pattern.extent(rows))?;
        let wanted = Wanted { order: flags.order(), groups: 0 };
        Search { pattern, text: &text, rows: rows.clone(), wanted, choice }.tally(context.host)
    }

    fn errand(&self, context: &Context) -> Errand {
        let Self { body, flags, rows, .. } = self;
        let mut arguments = source::with_paired_backslashes(&body.typed);
        arguments.extend(body.replacement.is_none().then_some(body.delimiter));
        arguments.push(body.delimiter);
        arguments.extend(flags.0.replace("g", ""));
        arguments.extend((flags.has(b'g') != context.request.gdefault).then_some(b'g'));
        let is_reusable = self.is_step_of_global(context) && self.ends_with_flags;
        Errand::Substitute { first: rows.start, end: rows.end, arguments: arguments.into(), is_reusable }
    }

    pub(super) fn by_neovim(&self, context: &mut Context) -> Result<Outcome> {
        let tally = self.tally(context)?;
        // With the flag `n`, Neovim reports whatever 'report' says.
        let report = if self.flags.has(b'n') {
            Report::quiet(tally)
        } else {
            Report::of_any(tally, Tally::as_substitutions)
        };
        Ok(Outcome::new(self.errand(context), report))
    }
}
