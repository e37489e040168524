//! Runs an operation on each file that `files=` names. No buffer changes, except at the user's word at a prompt.

use std::collections::HashSet;
use std::ops::Range;

use bstr::{BString, ByteSlice};

use crate::buffer::Reader;
use crate::command::counters::Counters;
use crate::command::operation::{Input, Operation};
use crate::command::parse::Command;
use crate::error::{Error, Result, shown_path};
use crate::files::moves::Moves;
use crate::files::{self, File, FileSet, Found, Wanted, disk, entries};
use crate::host::{Editor, Host, Question, Source};
use crate::pattern::Settings;
use crate::plan::{FilePlan, Plan};
use crate::protocol::command::{Buffer, Request, Target};
use crate::route::switch::Switch;
use crate::substitute::{Consent, Prompts};
use crate::text::{LeftOut, Text};

/// The files that a command may concern.
pub struct Candidates {
    pub found: Found,
    /// The settings for a file that stays on disk.
    pub on_disk: Buffer,
    pub moves: Moves,
}

pub fn find(
    command: &Command,
    set: &FileSet,
    may_stay_on_disk: bool,
    request: &Request,
    host: Host,
) -> Result<Candidates> {
    let operation = &command.operation;
    let renamer = operation.renamer(&request.buffer, host)?;
    let wanted = Wanted {
        prefilter: &|bytes| operation.prefilter(bytes),
        all_with_entries: operation.needs().unmatched_lines,
        may_stay_on_disk: may_stay_on_disk && !operation.needs_buffer(),
        lists_names: renamer.is_some(),
    };
    let mut found = files::find(set, &wanted, host)?;
    // An empty text gets the command to say what it says when it finds nothing.
    found.files.extend(found.files.is_empty().then(|| File { stays_on_disk: true, ..File::default() }));
    let moves = renamer.map(|renamer| Moves::of(&found.directory, &found.names, &renamer)).transpose()?;
    let patterns =
        Settings { tables: found.tables.clone(), filetype: String::new(), ..request.buffer.patterns.clone() };
    Ok(Candidates {
        found,
        on_disk: Buffer { patterns, ..request.buffer.clone() },
        moves: moves.unwrap_or_default(),
    })
}

/// A file's settings and its whole text.
#[derive(Debug, Clone)]
pub struct Document {
    pub buffer: Buffer,
    pub text: Text,
}

impl Document {
    /// If the file needs a buffer, later questions are about that.
    pub fn open(file: &mut File, on_disk: &Buffer, visit: Visit, switch: Switch, host: Host) -> Result<Self> {
        if !file.stays_on_disk {
            return Self::enter(&mut file.target, visit, switch, host.editor);
        }
        host.reach(0)?;
        Self::from_disk(file, on_disk)
    }

    pub fn from_disk(file: &File, settings: &Buffer) -> Result<Self> {
        let Target { path, name, .. } = &file.target;
        let text = if path.is_empty() {
            Ok(Text::from_bytes("\n"))
        } else {
            disk::text(&path.to_path_lossy(), file.format)
        };
        let text = text.map_err(|error| error.within(shown_path(name)))?;
        Ok(Self { buffer: Buffer { name: name.clone(), rows: text.buffer_rows(), ..settings.clone() }, text })
    }

    /// Has the editor load the target if need be, and notes its buffer in it.
    pub fn enter(
        target: &mut Target,
        Visit { shows, percent }: Visit,
        switch: Switch,
        editor: &dyn Editor,
    ) -> Result<Self> {
        let own: Buffer = editor.ask(&Question::Enter { target, shows, percent })?;
        target.buffer = Some(own.number);
        Self::read(Buffer { name: target.name.clone(), ..own }, switch, editor)
            .map_err(|error| error.within(shown_path(&target.name)))
    }

    /// From the buffer that the editor answers about.
    pub fn read(buffer: Buffer, switch: Switch, editor: &dyn Editor) -> Result<Self> {
        let text = Reader { buffer: &buffer, switch, editor }.read(0..buffer.rows)?;
        Ok(Self { buffer, text })
    }
}

impl Source for Document {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        self.text.read(rows)
    }

    fn is_among_files(&self) -> bool {
        true
    }
}

/// See [`Question::Enter`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Visit {
    pub shows: bool,
    pub percent: usize,
}

/// A document as it is to be planned.
pub struct Opened<'a> {
    pub document: Document,
    /// Answers questions about it.
    pub editor: &'a dyn Editor,
    pub left_out: LeftOut,
}

pub fn plan(command: &Command, set: &FileSet, request: &Request, switch: Switch, host: Host) -> Result<Plan> {
    let Candidates { found: Found { mut files, mut passed_over, .. }, on_disk, moves } =
        find(command, set, command.kind.only_reads(), request, host)?;
    let open = &|file: &mut File, visit| {
        let document = Document::open(file, &on_disk, visit, switch, host)?;
        Ok(Opened { document, editor: host.editor, left_out: LeftOut::default() })
    };
    let driver = Driver { operation: command.operation.as_ref(), open, host };
    let (mut plans, mut counters) = driver.plan(&mut files, &mut passed_over.without_regions)?;
    let with_prompts = check_changeable(&plans, host.editor)?;
    if driver.operation.needs().prompts {
        plans = driver.pass(&mut files, &mut counters.next_pass(), &with_prompts)?.plans;
    }
    Ok(Plan {
        files: plans,
        passed_over: Some(passed_over),
        moves,
        groups: std::mem::take(&mut counters.groups),
    })
}

/// Gives the buffers that would change.
pub fn check_changeable(plans: &[FilePlan], editor: &dyn Editor) -> Result<HashSet<i64>> {
    let targets: Vec<_> =
        plans.iter().filter(|plan| plan.alteration().is_some()).map(|plan| &plan.target).collect();
    let buffers = targets.iter().filter_map(|target| target.buffer).collect();
    editor.answer(&Question::Changeable { targets })?;
    Ok(buffers)
}

pub struct Driver<'a> {
    pub operation: &'a dyn Operation,
    pub open: &'a dyn Fn(&mut File, Visit) -> Result<Opened<'a>>,
    pub host: Host<'a>,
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
    /// Passes over the files until every total is right. Those that it cannot plan go from `files` to `without_regions`.
    pub fn plan(
        &self,
        files: &mut Vec<File>,
        without_regions: &mut Vec<BString>,
    ) -> Result<(Vec<FilePlan>, Counters)> {
        let mut counters = Counters::default();
        let mut pass = self.pass(files, &mut counters, &HashSet::new())?;
        if let (Some((name, error)), false) = (pass.without_regions.first(), pass.knows_a_match) {
            return Err(error.clone().within(shown_path(name)));
        }
        without_regions.extend(pass.without_regions.iter().map(|(name, _)| name.clone()));
        // A file that was passed over half-way may have taken numbers.
        if !pass.without_regions.is_empty() && self.operation.needs().earlier_lines {
            counters = Counters::default();
            pass = self.pass(files, &mut counters, &HashSet::new())?;
        }
        while !counters.is_settled() {
            counters = counters.next_pass();
            pass = self.pass(files, &mut counters, &HashSet::new())?;
        }
        counters.check_times()?;
        let mut plans = pass.plans;
        if plans.iter().all(|plan| plan.outcome.summary.failure.is_some()) {
            plans
                .iter_mut()
                .for_each(|plan| plan.outcome = std::mem::take(&mut plan.outcome).unless_failed());
        }
        Ok((plans, counters))
    }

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
            let shows = has_prompts && prompts.last_answer != Some(Consent::All);
            let opened = (self.open)(&mut file, Visit { shows, percent: index * 100 / count })?;
            // Two names for one file lead to one buffer.
            if !file.stays_on_disk && !entered.insert(opened.document.buffer.number) {
                continue;
            }
            match self.plan_file(&file, &opened, counters, shows.then_some(&mut prompts)) {
                Ok(plan) => {
                    pass.knows_a_match = pass.knows_a_match
                        || (self.operation.needs_buffer()
                            && self.operation.prefilter(opened.document.text.bytes()));
                    pass.plans.push(FilePlan { confirmed: std::mem::take(&mut prompts.confirmed), ..plan });
                    files.push(file);
                }
                Err(error) if matches!(error.cause(), Error::UnknownRegions(_)) => {
                    pass.without_regions.push((file.target.name, error));
                }
                Err(error) => return Err(error.within(shown_path(&file.target.name))),
            }
            if matches!(prompts.last_answer, Some(Consent::Quit | Consent::Last)) {
                break;
            }
        }
        Ok(pass)
    }

    fn plan_file(
        &self,
        file: &File,
        opened: &Opened,
        counters: &mut Counters,
        prompts: Option<&mut Prompts>,
    ) -> Result<FilePlan> {
        let Opened { document: Document { buffer, text }, editor, left_out } = opened;
        let listed = file.entries.as_ref().map(|entries| entries::scope(entries, text)).transpose()?;
        let has_range = listed.is_some();
        let scope = listed.unwrap_or(text.rows().into()).leaving_out(left_out.clone());
        let (scope, host) = (
            self.operation.counted(scope, buffer.rows),
            Host { source: &opened.document, editor: *editor, ..self.host },
        );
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
