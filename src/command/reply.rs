//! An outcome as orders for `lua/whittle/command/outcome.lua`.

use std::ops::Range;

use bstr::BString;
use serde::Serialize;

use super::outcome::{Change, Cursor, Errand, Landing, Memory, Register, Report, Shown, Work};
use super::{Context, Request};
use crate::error::Result;
use crate::host::Host;
use crate::route::switch::Switch;
use crate::route::{self, Route, Script};
use crate::text::Pos;

#[derive(Debug, Serialize)]
#[serde(rename = "CommandReply")]
pub struct Reply {
    #[serde(skip_serializing_if = "Option::is_none")]
    edit: Option<Editing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    errand: Option<Errand>,
    report: Report,
    memory: Memory,
    /// For `:verbose`.
    notes: Vec<String>,
    /// The Ex command after a `|`.
    #[serde(skip_serializing_if = "Option::is_none")]
    rest: Option<BString>,
}

#[derive(Debug, Serialize)]
struct Editing {
    script: Script,
    /// The rows that the script replaces.
    #[serde(skip)]
    replaced: Vec<Range<usize>>,
    landing: Landing,
    /// The rows for `'[` and `']`.
    #[serde(skip_serializing_if = "Option::is_none")]
    marked: Option<(usize, usize)>,
    registers: Vec<Register>,
    /// The script goes on from replacements that were made at prompts.
    has_asked: bool,
}

impl Reply {
    pub fn replaced_rows(&self) -> &[Range<usize>] {
        self.edit.as_ref().map_or(&[], |edit| &edit.replaced)
    }
}

/// Plans a command, down to the steps that apply it.
pub fn plan(request: &Request, switch: Switch, host: &mut dyn Host) -> Result<Reply> {
    let mut context = Context::new(request, host, None);
    let (outcome, rest) = context.run(&request.line)?;
    let notes = context.notes;
    let (edit, errand) = match outcome.work {
        Work::None => (None, None),
        Work::Change(change) => (Some(routed(*change, request, switch, host)?), None),
        Work::Errand(errand) => (None, Some(errand)),
    };
    Ok(Reply { edit, errand, report: outcome.report, memory: outcome.memory, notes, rest })
}

fn routed(change: Change, request: &Request, switch: Switch, host: &mut dyn Host) -> Result<Editing> {
    let Change { text, edits, shown_as, cursor, marked, registers, has_asked } = change;
    let route = match shown_as {
        Shown::Match => Route::default(),
        _ => route::plan(&text, &edits, switch, host)?,
    };
    let following = |pos| Landing::Follow {
        cursor: edits.moved(&text, pos),
        top_row: edits.moved(&text, Pos::new(request.top_row, 0)).row,
    };
    let landing = match cursor {
        Cursor::Lands(landing) => landing,
        _ if route.script.steps.is_empty() => Landing::Stay,
        Cursor::Follows(pos) => following(pos),
        Cursor::FollowsItsText => following(request.cursor),
    };
    let marked = marked.or(route.changed);
    Ok(Editing { script: route.script, replaced: route.replaced, landing, marked, registers, has_asked })
}
