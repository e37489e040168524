//! Runs an operation on each file that `files=` names. No buffer changes, except at the user's word at a prompt.

use std::collections::HashSet;

use bstr::{BString, ByteSlice};

use crate::buffer::Reader;
use crate::command::counters::Counters;
use crate::command::operation::{Input, Operation};
use crate::command::parse::Command;
use crate::error::{Error, Result, shown_path};
use crate::files::{self, File, FileSet, Found, Wanted, disk, entries};
use crate::host::{Host, Question, Source};
use crate::pattern::Settings;
use crate::plan::{FilePlan, Plan};
use crate::protocol::command::{Buffer, Request};
use crate::route::switch::Switch;
use crate::substitute::{Consent, Prompts};
use crate::text::Text;

/// The files that the command may concern, with the settings for those that stay on disk.
pub fn find(
    command: &Command,
    set: &FileSet,
    may_stay_on_disk: bool,
    request: &Request,
    host: Host,
) -> Result<(Found, Buffer)> {
    let operation = &command.operation;
    let wanted = Wanted {
        prefilter: &|bytes| operation.prefilter(bytes),
        all_with_entries: operation.needs().unmatched_lines,
        may_stay_on_disk: may_stay_on_disk && !operation.needs_buffer(),
    };
    let found = files::find(set, &wanted, host)?;
    let patterns =
        Settings { tables: found.tables.clone(), filetype: String::new(), ..request.buffer.patterns.clone() };
    Ok((found, Buffer { patterns, ..request.buffer.clone() }))
}

pub fn read_from_disk(file: &File, settings: &Buffer) -> Result<(Buffer, Text)> {
    let text = if file.target.path.is_empty() {
        Text::from_bytes("\n")
    } else {
        disk::text(&file.target.path.to_path_lossy())?
    };
    Ok((Buffer { name: file.target.name.clone(), rows: text.buffer_rows(), ..settings.clone() }, text))
}

pub fn plan(command: &Command, set: &FileSet, request: &Request, switch: Switch, host: Host) -> Result<Plan> {
    let (Found { mut files, mut passed_over, .. }, on_disk) =
        find(command, set, command.kind.only_reads(), request, host)?;
    // An empty text gets the command to say what it says when it finds nothing.
    files.extend(files.is_empty().then(|| File { stays_on_disk: true, ..File::default() }));
    let operation = command.operation.as_ref();
    let driver = Driver { operation, on_disk, switch, host };

    let mut counters = Counters::default();
    let mut pass = driver.pass(&mut files, &mut counters, &HashSet::new())?;
    if let (Some((name, error)), false) = (pass.without_regions.first(), pass.knows_a_match) {
        return Err(error.clone().within(shown_path(name)));
    }
    passed_over.without_regions = pass.without_regions.drain(..).map(|(name, _)| name).collect();
    // A file that was passed over half-way may have taken numbers.
    if !passed_over.without_regions.is_empty() && operation.needs().earlier_lines {
        counters = Counters::default();
        pass = driver.pass(&mut files, &mut counters, &HashSet::new())?;
    }
    while !counters.is_settled() {
        counters = counters.next_pass();
        pass = driver.pass(&mut files, &mut counters, &HashSet::new())?;
    }

    let mut plans = pass.plans;
    if plans.iter().all(|plan| plan.outcome.summary.failure.is_some()) {
        plans.iter_mut().for_each(|plan| plan.outcome = std::mem::take(&mut plan.outcome).unless_failed());
    }
    let changing: Vec<_> =
        plans.iter().filter(|plan| plan.alteration().is_some()).map(|plan| &plan.target).collect();
    let with_prompts: HashSet<_> = changing.iter().filter_map(|target| target.buffer).collect();
    host.editor.answer(&Question::Changeable { targets: changing })?;
    if operation.needs().prompts {
        plans = driver.pass(&mut files, &mut counters.next_pass(), &with_prompts)?.plans;
    }
    Ok(Plan { files: plans, passed_over: Some(passed_over) })
}

struct Driver<'a> {
    operation: &'a dyn Operation,
    /// The settings for a file that stays on disk.
    on_disk: Buffer,
    switch: Switch,
    host: Host<'a>,
}

/// What one pass over all files comes to.
#[derive(Default)]
struct Pass {
    plans: Vec<FilePlan>,
    /// The files in which `in=` cannot be answered, each with the reason.
    without_regions: Vec<(BString, Error)>,
    /// Some other file may have a match.
    knows_a_match: bool,
}

impl Driver<'_> {
    /// Plans each file, and leaves only those in `files` that have a plan. The user is asked about each
    /// replacement in the buffers `with_prompts`.
    fn pass(
        &self,
        files: &mut Vec<File>,
        counters: &mut Counters,
        with_prompts: &HashSet<i64>,
    ) -> Result<Pass> {
        let (count, mut pass) = (files.len(), Pass::default());
        let (mut prompts, mut entered) = (Prompts::default(), HashSet::new());
        for (index, mut file) in std::mem::take(files).into_iter().enumerate() {
            let has_prompts = file.target.buffer.is_some_and(|buffer| with_prompts.contains(&buffer));
            let asks = has_prompts && prompts.last_answer != Some(Consent::All);
            let name = shown_path(&file.target.name);
            let (buffer, text) = self.open(&mut file, asks, index * 100 / count)?;
            // Two names for one file lead to one buffer.
            if !file.stays_on_disk && !entered.insert(buffer.number) {
                continue;
            }
            match self.plan_file(&file, &buffer, &text, counters, asks.then_some(&mut prompts)) {
                Ok(plan) => {
                    pass.knows_a_match = pass.knows_a_match
                        || (self.operation.needs_buffer() && self.operation.prefilter(text.bytes()));
                    pass.plans.push(FilePlan { confirmed: std::mem::take(&mut prompts.confirmed), ..plan });
                    files.push(file);
                }
                Err(error) if matches!(error.cause(), Error::UnknownRegions(_)) => {
                    pass.without_regions.push((file.target.name, error));
                }
                Err(error) => return Err(error.within(name)),
            }
            if matches!(prompts.last_answer, Some(Consent::Quit | Consent::Last)) {
                break;
            }
        }
        Ok(pass)
    }

    /// Its settings and its whole text. If it needs a buffer, later questions are about that.
    fn open(&self, file: &mut File, shows: bool, percent: usize) -> Result<(Buffer, Text)> {
        let name = shown_path(&file.target.name);
        if file.stays_on_disk {
            self.host.reach(0)?;
            return read_from_disk(file, &self.on_disk).map_err(|error| error.within(name));
        }
        let own: Buffer = self.host.ask(&Question::Enter { target: &file.target, shows, percent })?;
        let buffer = Buffer { name: file.target.name.clone(), ..own };
        file.target.buffer = Some(buffer.number);
        let text =
            Reader { buffer: &buffer, switch: self.switch, editor: self.host.editor }.read(0..buffer.rows);
        Ok((buffer, text.map_err(|error| error.within(name))?))
    }

    fn plan_file(
        &self,
        file: &File,
        buffer: &Buffer,
        text: &Text,
        counters: &mut Counters,
        prompts: Option<&mut Prompts>,
    ) -> Result<FilePlan> {
        let listed = file.entries.as_ref().map(|entries| entries::scope(entries, text)).transpose()?;
        let has_range = listed.is_some();
        let scope = self.operation.counted(listed.unwrap_or(text.rows().into()), buffer.rows);
        let host = Host { source: text, ..self.host };
        let mut outcome =
            self.operation.outcome(&mut Input { buffer, scope, has_range, counters, prompts, host })?;
        // The lines of the quickfix list count as one text, in which other files may have the match.
        if !has_range {
            outcome = outcome.unless_failed();
        }
        outcome.change = outcome.change.filter(|change| change.alters_text());
        Ok(FilePlan {
            target: file.target.clone(),
            fingerprint: (!file.was_loaded && !outcome.listed.is_empty()).then(|| text.fingerprint()),
            outcome,
            cursor: buffer.cursor,
            top_row: buffer.top_row,
            confirmed: Vec::new(),
        })
    }
}
