//! What each key does: from the editor's state to one effect for the shim to apply.

mod actions;
mod editing;
mod moving;
mod operator;
mod press;
mod stops;
mod typing;

pub use self::actions::{ACTIONS, Action, ActionKind, action_named};
pub use self::press::FAILING_KEY;
use crate::error::Result;
use crate::host::Host;
pub use crate::protocol::key::{Effect, Mode, Reply, Request, Selection, Shape};
use crate::text::Pos;
use crate::word::split::Splitter;
use crate::word::walker::Walker;
use crate::word::{Punctuation, USUAL_SEPARATORS, Words};

impl Request {
    fn times(&self) -> usize {
        self.count.max(1)
    }

    fn is_all_virtual(&self) -> bool {
        self.virtualedit.contains("all")
    }

    /// Whether 'virtualedit' lets the cursor rest on a line's end.
    fn is_virtual(&self) -> bool {
        self.is_all_virtual() || self.virtualedit.contains("onemore")
    }
}

impl Effect {
    fn failure(cursor: Pos) -> Self {
        Self::Fail { cursor, anchor: None }
    }
}

fn words_for(action: &Action, request: &Request) -> Words {
    let mut words = request.words.clone();
    if !matches!(action.kind, ActionKind::Motion | ActionKind::Selection) || request.mode == Mode::Operator {
        words.punctuation = Punctuation::Stop;
    }
    if request.mode == Mode::Cmdline {
        // The buffer's language has no say there.
        words.separators.get_or_insert(USUAL_SEPARATORS.into());
    }
    words.subwords |= action.needs_subwords;
    words
}

pub fn plan(request: &Request, host: Host) -> Result<Reply> {
    let action = action_named(&request.action)?;
    let splitter = Splitter::new(words_for(action, request), &request.patterns, host.editor)?;
    let walker = &mut Walker::new(request.cursor, request.rows, request.pages.clone(), &splitter, host);
    walker.may_rest_on_line_end =
        request.mode == Mode::Insert || (request.mode == Mode::Visual && request.selection != Selection::Old);
    let effect = (action.plan)(walker, request, action.direction)?;
    let reply = press::reply(walker, request, action, effect)?;
    Ok(Reply { stops: request.wants_stops.then(|| stops::near_cursor(request, action, &splitter)), ..reply })
}
