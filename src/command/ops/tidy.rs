//! `tidy`, and what it would remove.

use super::blanks::{Squeeze, Trim, removing};
use crate::blank::surplus::Rule;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::host::Host;
use crate::plan::{Cursor, Outcome};
use crate::protocol::command::Buffer;
use crate::text::Pos;

struct Tidy {
    only_changed: bool,
    /// How many blank lines in a row a file may have without being loaded for a closer look.
    most_unchecked: usize,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    // Another buffer may allow fewer blank lines than this one.
    let most_unchecked = environment.request.buffer.blanks.most.min(1);
    Ok(Box::new(Tidy { only_changed: arguments.finish()?.only_changed, most_unchecked }))
}

fn rule(buffer: &Buffer, only_changed: bool) -> Rule<'_> {
    Rule { blanks: &buffer.blanks, filetype: &buffer.patterns.filetype, only_changed }
}

impl Operation for Tidy {
    fn needs(&self) -> Needs {
        Needs::EDIT
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let (text, edits) = rule(input.buffer, self.only_changed).surplus(input.scope.rows(), input.host)?;
        let edits = edits.within(&input.scope, &text)?;
        Ok(removing(text, edits, Cursor::FollowsItsText))
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        Squeeze { most: self.most_unchecked }.prefilter(bytes) || Trim.prefilter(bytes)
    }
}

/// Where each surplus in the runs of rows starts and ends. That of a whole line ends at the start of the next.
pub fn surplus(buffer: &Buffer, runs: &[(usize, usize)], host: Host) -> Result<Vec<(Pos, Pos)>> {
    rule(buffer, false).spans_in_view(runs, host)
}
