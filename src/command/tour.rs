//! Takes a command with `files=` from file to file, and sums up what it comes to in each.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use bstr::BString;
use serde::Serialize;

use super::Request;
use super::across::Turn;
use super::carry::Carry;
use super::outcome::{Errand, Memory, Register, Report};
use super::reply::{Editing, Reply, plan_turn};
use crate::error::{Result, shown_path};
use crate::files::disk::Unloaded;
use crate::files::{Found, Target};
use crate::host::{Host, Question};
use crate::route::switch::Switch;
use crate::substitute::{Consent, Tally};
use crate::text::{Pos, Text};

/// What is to be done in one file.
#[derive(Debug, Serialize)]
pub struct FilePlan {
    target: Target,
    /// From the bottom up.
    edits: Vec<Editing>,
    /// For the quickfix list: where lines are once the edits are made.
    places: Vec<Pos>,
    /// The text of each of those lines, if they are only listed.
    texts: Vec<BString>,
}

/// One target with its reply.
struct Planned {
    target: Target,
    reply: Reply,
    /// Where replacements have been made at prompts.
    confirmed: Vec<Pos>,
}

pub struct Tour<'a> {
    /// For the files that stay on disk.
    request: Request,
    switch: Switch,
    carry: RefCell<Carry>,
    host: Prompts<'a>,
}

impl<'a> Tour<'a> {
    pub fn new(request: Request, switch: Switch, host: &'a mut dyn Host) -> Self {
        Self {
            request,
            switch,
            carry: RefCell::default(),
            host: Prompts { host, confirmed: Vec::new(), last: None },
        }
    }

    pub fn run(mut self, Found { mut targets, tables, passed_over }: Found) -> Result<Reply> {
        (self.request.patterns.tables, self.request.patterns.filetype) = (tables, String::new());
        // An empty text gets the command to say what it says when it finds nothing.
        targets.extend(targets.is_empty().then(|| Target { stays_on_disk: true, ..Target::default() }));
        let mut plans = self.pass(targets.into_iter().map(|target| (target, false)).collect())?;
        while !self.carry.borrow().is_settled() {
            plans = self.pass(plans.into_iter().map(|plan| (plan.target, false)).collect())?;
        }
        let changing = plans.iter().filter(|plan| plan.reply.has_steps()).map(|plan| &plan.target);
        self.host.answer(&Question::Changeable { targets: changing.collect() })?;
        if self.carry.borrow().asks {
            plans =
                self.pass(plans.into_iter().map(|plan| (plan.target, plan.reply.has_steps())).collect())?;
        }
        let mut reply = sum(plans);
        let Report { message, failure, .. } = &mut reply.report;
        for remark in passed_over.remarks() {
            let line = if failure.is_some() { &mut *failure } else { &mut *message };
            *line = Some(line.take().map_or(remark.clone(), |line| format!("{line}; {remark}")));
        }
        Ok(reply)
    }

    /// Plans each target. With one that is marked, the user is asked about each replacement.
    fn pass(&mut self, targets: Vec<(Target, bool)>) -> Result<Vec<Planned>> {
        self.carry.borrow_mut().start_next_pass();
        let (count, mut plans) = (targets.len(), Vec::new());
        // For each buffer, the path by which it was first entered and how many rows it had then.
        let mut entered: HashMap<i64, (BString, usize)> = HashMap::new();
        // A match may run on into later rows of its buffer, which then get no turn.
        let mut replaced_ends: HashMap<i64, usize> = HashMap::new();
        for (index, (mut target, has_prompts)) in targets.into_iter().enumerate() {
            let may_ask = has_prompts && self.host.last != Some(Consent::All);
            let mut request = self.enter(&target, may_ask, index * 100 / count)?;
            let mut added_rows = 0;
            if !target.stays_on_disk {
                let (path, rows) =
                    entered.entry(request.buffer).or_insert((target.path.clone(), request.rows));
                // Two names for one file lead to one buffer.
                if *path != target.path {
                    continue;
                }
                (target.buffer, added_rows) = (Some(request.buffer), request.rows as isize - *rows as isize);
            }
            request.range = target
                .rows
                .map(|rows| <[_; 2]>::from(rows).map(|row| row.saturating_add_signed(added_rows)).into());
            let taken = target.buffer.and_then(|buffer| replaced_ends.get(&buffer)).copied().unwrap_or(0);
            request.range = request.range.map(|(first, end)| (first.max(taken), end));
            if request.range.is_some_and(|(first, end)| first >= end) {
                continue;
            }
            request.turn = Some(Turn { is_part: target.rows.is_some(), may_ask });
            let reply =
                self.plan(request, &target).map_err(|error| error.within(shown_path(&target.name)))?;
            replaced_ends.extend(target.buffer.zip(reply.replaced_rows().last().map(|rows| rows.end)));
            plans.push(Planned { target, reply, confirmed: std::mem::take(&mut self.host.confirmed) });
            if matches!(self.host.last, Some(Consent::Quit | Consent::Last)) {
                break;
            }
        }
        Ok(plans)
    }

    /// The request as it is in the target's buffer, if it needs one.
    fn enter(&mut self, target: &Target, shows: bool, percent: usize) -> Result<Request> {
        let own = match target.stays_on_disk {
            true => self.request.clone(),
            false => self.host.host.ask(&Question::Enter { target, shows, percent })?,
        };
        Ok(Request {
            name: target.name.clone(),
            cursor_name: self.request.cursor_name.clone(),
            is_locked: false,
            ..own
        })
    }

    fn plan(&mut self, request: Request, target: &Target) -> Result<Reply> {
        if !target.stays_on_disk {
            self.host.host.enter(request.rows, request.buffer_bytes);
            return plan_turn(&request, &self.carry, self.switch, &mut self.host);
        }
        self.host.reach(0)?;
        let file = &mut Unloaded::new(target, &mut self.host)?;
        plan_turn(&Request { rows: file.text.buffer_rows(), ..request }, &self.carry, self.switch, file)
    }
}

/// Listens to the user's answers.
struct Prompts<'a> {
    host: &'a mut dyn Host,
    confirmed: Vec<Pos>,
    last: Option<Consent>,
}

impl Host for Prompts<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        self.host.read(rows)
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        self.host.reach(row)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        let answer = self.host.answer(question)?;
        if let Question::Confirm { start, .. } = question {
            self.last = rmp_serde::from_slice(&answer).ok();
            self.confirmed
                .extend((!matches!(self.last, Some(Consent::No | Consent::Quit))).then_some(*start));
        }
        Ok(answer)
    }
}

fn sum(plans: Vec<Planned>) -> Reply {
    let mut sum = Reply { report: report_of(&plans), ..Reply::default() };
    let mut added_rows = 0;
    for Planned { target, reply, confirmed } in plans {
        let Memory { search, tilde, sub, .. } = reply.memory;
        let known = std::mem::take(&mut sum.memory);
        sum.memory = Memory {
            search: search.or(known.search),
            tilde: tilde.or(known.tilde),
            sub: sub.or(known.sub),
            ..known
        };
        sum.notes = reply.notes;
        reply.registers.into_iter().for_each(|register| add_register(&mut sum.registers, register));

        let is_new =
            |file: &mut FilePlan| (&file.target.path, file.target.buffer) != (&target.path, target.buffer);
        if sum.files.last_mut().is_none_or(is_new) {
            sum.files.push(FilePlan { target, edits: Vec::new(), places: Vec::new(), texts: Vec::new() });
            added_rows = 0;
        }
        let Some(file) = sum.files.last_mut() else { continue };
        file.places.extend(confirmed);
        if let Some(edit) =
            reply.edit.filter(|edit| !edit.script.steps.is_empty() && sum.report.tally.matches > 0)
        {
            file.places.extend(
                edit.places.iter().map(|pos| Pos::new(pos.row.saturating_add_signed(added_rows), pos.col)),
            );
            added_rows += edit.added_rows;
            file.edits.insert(0, edit);
        } else if let Some(Errand::List { entries, .. }) = reply.errand {
            file.places.extend(entries.iter().map(|(row, _)| Pos::new(*row, 0)));
            file.texts.extend(entries.into_iter().map(|(_, text)| text));
        }
    }
    sum.files.retain(|file| !file.places.is_empty() || !file.edits.is_empty());
    sum
}

fn add_register(registers: &mut Vec<Register>, register: Register) {
    match registers.iter_mut().find(|known| known.name == register.name) {
        Some(known) => known.lines.extend(register.lines),
        None => registers.push(register),
    }
}

fn report_of(plans: &[Planned]) -> Report {
    let reports = || plans.iter().map(|plan| &plan.reply.report);
    let tally =
        Tally::new(reports().map(|own| own.tally.matches).sum(), reports().map(|own| own.tally.lines).sum());
    let mut files: Vec<_> = plans.iter().filter(|plan| plan.reply.report.tally.matches > 0).collect();
    files.dedup_by_key(|plan| (plan.target.path.clone(), plan.target.buffer));
    let message = reports().rfind(|own| own.tally.matches > 0 || own.message.is_some()).map(|own| {
        let plural = if files.len() == 1 { "" } else { "s" };
        format!("{} in {} file{plural}", own.words.unwrap_or(Tally::as_lines)(&tally), files.len())
    });
    let failure = reports().next_back().and_then(|own| own.failure.clone()).filter(|_| tally.matches == 0);
    Report { message, failure, ..Report::quiet(tally) }
}
