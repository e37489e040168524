//! An outcome as orders for `lua/whittle/command/outcome.lua`.

use std::cell::RefCell;
use std::ops::Range;

use bstr::BString;
use serde::Serialize;

use super::across::{Turn, add_to_report};
use super::arguments::Arguments;
use super::carry::Carry;
use super::outcome::{Change, Cursor, Errand, Landing, Memory, Register, Report, Shown, Work};
use super::{Context, Request};
use crate::error::Result;
use crate::files::disk::Unloaded;
use crate::files::{self, Target};
use crate::host::Host;
use crate::route::switch::Switch;
use crate::route::{self, Route, Script};
use crate::text::edit::{Edits, Shift};
use crate::text::{Pos, Text};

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
    /// In one file's turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    standing: Option<Standing>,
}

/// How the files so far stand.
#[derive(Debug, Serialize)]
struct Standing {
    /// After the last file: no other pass is needed for the sake of a total.
    is_settled: bool,
    /// The command has the flag `c`.
    asks: bool,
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
    /// In one file's turn: the first place on each line that changes, as it is afterwards.
    places: Vec<Pos>,
}

impl Reply {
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
    turn: &Turn,
    carry: &RefCell<Carry>,
    switch: Switch,
    host: &mut dyn Host,
) -> Result<Reply> {
    match (turn.pass, turn.index) {
        (1, 1) => *carry.borrow_mut() = Carry::default(),
        (_, 1) => carry.borrow_mut().start_next_pass(),
        _ => {}
    }
    let mut reply = if turn.target.stays_on_disk {
        let file = &mut Unloaded::new(&turn.target, host)?;
        planned(&Request { rows: file.text.buffer_rows(), ..request.clone() }, Some(carry), switch, file)?
    } else {
        planned(request, Some(carry), switch, host)?
    };
    let carry = &mut *carry.borrow_mut();
    add_to_report(&mut reply.report, request, carry);
    Ok(Reply { standing: Some(Standing { is_settled: carry.is_settled(), asks: carry.asks }), ..reply })
}

fn planned(
    request: &Request,
    carry: Option<&RefCell<Carry>>,
    switch: Switch,
    host: &mut dyn Host,
) -> Result<Reply> {
    let mut context = Context { carry, ..Context::new(request, host, None) };
    let (outcome, rest) = context.run(&request.line)?;
    let notes = context.notes;
    let (edit, errand) = match outcome.work {
        Work::None => (None, None),
        Work::Change(change) => (Some(routed(*change, request, switch, host)?), None),
        Work::Errand(errand) => (None, Some(errand)),
        Work::Files { values, sieve, needs_buffers } => {
            let only_reads = Arguments::new(&request.line, &request.patterns).subcommand()?.only_reads();
            let mut targets = files::targets(&values, &sieve, only_reads && !needs_buffers, host)?;
            // An empty text gets the command to say what it says when it finds nothing.
            targets.extend(targets.is_empty().then(|| Target { stays_on_disk: true, ..Target::default() }));
            (None, Some(Errand::Files { targets }))
        }
    };
    Ok(Reply { edit, errand, report: outcome.report, memory: outcome.memory, notes, rest, standing: None })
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
    let places = if request.turn.is_some() { places(&text, &edits) } else { Vec::new() };
    let marked = marked.or(route.changed);
    Ok(Editing {
        script: route.script,
        replaced: route.replaced,
        landing,
        marked,
        registers,
        has_asked,
        places,
    })
}
