//! An outcome as orders for `lua/whittle/command/outcome.lua`.

use std::cell::RefCell;
use std::ops::Range;

use bstr::BString;
use serde::Serialize;

use super::arguments::Arguments;
use super::carry::Carry;
use super::outcome::{Change, Cursor, Errand, Landing, Memory, Register, Report, Shown, Work};
use super::tour::{FilePlan, Tour};
use super::{Context, Request};
use crate::error::Result;
use crate::files;
use crate::host::Host;
use crate::route::switch::Switch;
use crate::route::{self, Route, Script};
use crate::text::edit::{Edits, Shift};
use crate::text::{Pos, Text};

#[derive(Debug, Default, Serialize)]
#[serde(rename = "CommandReply")]
pub struct Reply {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) edit: Option<Editing>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) errand: Option<Errand>,
    pub(super) files: Vec<FilePlan>,
    pub(super) registers: Vec<Register>,
    pub(super) report: Report,
    pub(super) memory: Memory,
    /// For `:verbose`.
    pub(super) notes: Vec<String>,
    /// The Ex command after a `|`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rest: Option<BString>,
}

#[derive(Debug, Serialize)]
pub struct Editing {
    pub script: Script,
    /// The rows that the script replaces.
    #[serde(skip)]
    replaced: Vec<Range<usize>>,
    landing: Landing,
    /// The rows for `'[` and `']`.
    #[serde(skip_serializing_if = "Option::is_none")]
    marked: Option<(usize, usize)>,
    /// The script goes on from replacements that were made at prompts.
    has_asked: bool,
    /// In one file's turn: the first place on each line that changes, as it is afterwards.
    #[serde(skip)]
    pub places: Vec<Pos>,
    #[serde(skip)]
    pub added_rows: isize,
}

impl Reply {
    pub(super) fn has_steps(&self) -> bool {
        self.edit.as_ref().is_some_and(|edit| !edit.script.steps.is_empty())
    }

    pub fn replaced_rows(&self) -> &[Range<usize>] {
        self.edit.as_ref().map_or(&[], |edit| &edit.replaced)
    }
}

/// Plans a command, down to the steps that apply it.
pub fn plan(request: &Request, switch: Switch, host: &mut dyn Host) -> Result<Reply> {
    planned(request, None, switch, host)
}

/// The same for one file of several.
pub fn plan_turn(
    request: &Request,
    carry: &RefCell<Carry>,
    switch: Switch,
    host: &mut dyn Host,
) -> Result<Reply> {
    planned(request, Some(carry), switch, host)
}

fn planned(
    request: &Request,
    carry: Option<&RefCell<Carry>>,
    switch: Switch,
    host: &mut dyn Host,
) -> Result<Reply> {
    let mut context = Context { carry, ..Context::new(request, host, None) };
    let (outcome, rest) = context.run(&request.line)?;
    let mut reply = Reply {
        report: outcome.report,
        memory: outcome.memory,
        notes: context.notes,
        rest,
        ..Reply::default()
    };
    match outcome.work {
        Work::None => {}
        Work::Change(mut change) => {
            reply.registers = std::mem::take(&mut change.registers);
            let rival = change.rival.take();
            reply.edit = routed(*change, rival.is_some(), request, switch, host)?;
            reply.errand = rival.filter(|_| reply.edit.is_none());
        }
        Work::Errand(errand) => reply.errand = Some(errand),
        Work::Files { .. } if !request.is_across => reply.errand = Some(Errand::Files),
        Work::Files { set, sieve, needs_buffers } => {
            let only_reads = Arguments::new(&request.line, &request.patterns).subcommand()?.only_reads();
            let found = files::targets(&set, &sieve, only_reads && !needs_buffers, host)?;
            let request =
                Request { cursor_name: reply.memory.cursor_name.unwrap_or_default(), ..request.clone() };
            return Tour::new(request, switch, host).run(found);
        }
    }
    Ok(reply)
}

fn places(text: &Text, edits: &Edits) -> Vec<Pos> {
    let (mut locator, mut shift) = (text.locator(), Shift::default());
    let mut places = Vec::new();
    for edit in edits.changes(text) {
        let start = locator.pos(edit.span.start);
        let place = shift.moved(start);
        places.extend(places.last().is_none_or(|last: &Pos| last.row < place.row).then_some(place));
        shift.pass(start, &text.bytes()[edit.span], edit.text);
    }
    places
}

/// None if its rival should make it.
fn routed(
    change: Change,
    has_rival: bool,
    request: &Request,
    switch: Switch,
    host: &mut dyn Host,
) -> Result<Option<Editing>> {
    let Change { text, edits, shown_as, cursor, marked, has_asked, .. } = change;
    let route = match shown_as {
        Shown::Match => Some(Route::default()),
        _ => route::plan_unless_outrun(&text, &edits, switch, has_rival, host)?,
    };
    let Some(route) = route else { return Ok(None) };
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
    let places = if request.turn.is_some() { places(&text, &edits) } else { Vec::new() };
    let marked = marked.or(route.changed);
    Ok(Some(Editing {
        script: route.script,
        replaced: route.replaced,
        landing,
        marked,
        added_rows: route.added_rows,
        has_asked,
        places,
    }))
}
