//! Shows an operation's plan as a diff, plans it again as the user leaves changes out, and then applies it.

mod choices;
mod export;
mod render;
mod rows;
mod snapshot;

use bstr::ByteSlice;

use self::choices::{Choice, Choices};
use self::render::Diff;
use self::snapshot::Snapshot;
use super::files::{self, Document, Visit};
use super::{buffer, reply};
use crate::command::operation::Operation;
use crate::command::parse::{Command, parse};
use crate::error::{Error, Result, shown_path};
use crate::host::Host;
use crate::page::Page;
use crate::plan::{Plan, diff, report};
use crate::protocol::command::{Buffer, Request, Target};
use crate::protocol::page::{PageAction, PageRequest, PageUpdate};
use crate::protocol::reply::{Reply, Report, SideEffect};
use crate::route::switch::Switch;
use crate::text::{LeftOut, Pos, Text};

pub struct Review {
    command: Command,
    /// The one that opened it.
    request: Request,
    snapshot: Snapshot,
    state: State,
}

/// What some choices make of the snapshot.
#[derive(Default)]
struct State {
    choices: Choices,
    plan: Plan,
    /// For each file of the plan, its index in the snapshot.
    origins: Vec<usize>,
    diff: Diff,
}

impl State {
    fn of(choices: Choices, operation: &dyn Operation, snapshot: &Snapshot, host: Host) -> Result<Self> {
        let (mut plan, origins) = snapshot.plan(operation, &choices.left_out(snapshot.files.len()), host)?;
        let unmoved = choices.unmoved();
        plan.moves = plan.moves.filtered(|path| !unmoved.contains(path));
        let diff = Diff::of(&plan, &origins, snapshot)?;
        Ok(Self { choices, plan, origins, diff })
    }

    fn is_empty(&self) -> bool {
        self.diff.blocks.is_empty() && self.plan.moves.all().is_empty()
    }
}

impl Page for Review {
    fn act(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        let (diff, cursor, count) = (&self.state.diff, request.cursor, request.count.max(1));
        let below = |stops: Vec<Pos>| going_to(stops.into_iter().filter(|stop| stop.row > cursor.row), count);
        let above =
            |stops: Vec<Pos>| going_to(stops.into_iter().rev().filter(|stop| stop.row < cursor.row), count);
        let (choices, rows) = (&self.state.choices, request.rows.0..request.rows.1);
        let with = |choice: Choice, if_empty: &str| {
            if choice.is_empty() { Err(Error::usage(if_empty)) } else { Ok(Some(choices.with(choice))) }
        };
        let chosen = match request.action {
            PageAction::LeaveOut => with(diff.without_rows(&rows), "no change on this line")?,
            PageAction::LeaveOutMatch => with(diff.without_match(cursor), "no match under the cursor")?,
            PageAction::Filter => with(self.filtered(&request.command, host)?, "that leaves no change out")?,
            PageAction::Undo => choices.stepped(-(count as isize)),
            PageAction::Redo => choices.stepped(count as isize),
            PageAction::NextFile => return Ok(below(diff.file_stops())),
            PageAction::PreviousFile => return Ok(above(diff.file_stops())),
            PageAction::NextChange => return Ok(below(diff.change_stops())),
            PageAction::PreviousChange => return Ok(above(diff.change_stops())),
            PageAction::Open => return self.open(request, switch, host),
            PageAction::Visit => return self.visit(cursor),
            PageAction::Apply => return self.apply(&request.command, switch, host),
            PageAction::Patch => return self.patch(request, switch, host),
            PageAction::Groups => return Err(Error::usage("a review has no groups")),
        };
        match chosen {
            Some(choices) => self.show(choices, request, switch, host),
            None if request.action == PageAction::Undo => Ok(saying("no choice to take back")),
            None => Ok(saying("no choice to make again")),
        }
    }
}

fn going_to(stops: impl Iterator<Item = Pos>, count: usize) -> Reply {
    Reply { page: Some(PageUpdate { content: None, cursor: stops.take(count).last() }), ..Reply::default() }
}

fn saying(message: impl Into<String>) -> Reply {
    Reply { report: Report { message: Some(message.into()), ..Report::default() }, ..Reply::default() }
}

impl Review {
    pub fn new(command: Command, request: &Request) -> Self {
        Self { command, request: request.clone(), snapshot: Snapshot::default(), state: State::default() }
    }

    fn open(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        let (operation, is_first) = (self.command.operation.as_ref(), self.snapshot.files.is_empty());
        // The cursor may have moved since, but the lines that the command was given are still meant.
        let Buffer { cursor, cursor_rows, .. } = self.request.buffer;
        let present = Request {
            buffer: Buffer { cursor, cursor_rows, ..request.command.buffer.clone() },
            range: request.command.range,
            ..self.request.clone()
        };
        let snapshot =
            Snapshot::take(&self.command, &present, &request.directory.to_path_lossy(), switch, host)?;
        let state =
            State::of(self.state.choices.transferred(&self.snapshot, &snapshot), operation, &snapshot, host)?;
        if is_first && state.is_empty() {
            return state
                .plan
                .report()
                .failure
                .map_or_else(|| Ok(saying("nothing would change")), |failure| Err(Error::Usage(failure)));
        }
        // What would keep `:w` from working is said now, while the user can still leave it out.
        let passed_over = state.plan.passed_over.iter().flat_map(report::remarks);
        let remarks: Vec<_> =
            state.plan.moves.renames().err().iter().map(ToString::to_string).chain(passed_over).collect();
        let page = Some(PageUpdate {
            content: Some(state.diff.canvas.content(None, request, switch)),
            cursor: None,
        });
        // Planning again means the same files, even after `:cd` or with 'autochdir'.
        if let Some(files) = &mut self.command.files {
            files.directory.clone_from(&snapshot.directory);
        }
        (self.snapshot, self.state) = (snapshot, state);
        Ok(Reply { page, ..if remarks.is_empty() { Reply::default() } else { saying(remarks.join("; ")) } })
    }

    /// The cursor goes to what has come back, or to the change after what has gone.
    fn show(&mut self, choices: Choices, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        let state = State::of(choices, self.command.operation.as_ref(), &self.snapshot, host)?;
        let cursor =
            state.choices.first_difference(&self.state.choices).and_then(|choice| state.diff.row_of(choice));
        let content = Some(state.diff.canvas.content(Some(&self.state.diff.canvas), request, switch));
        self.state = state;
        Ok(Reply { page: Some(PageUpdate { content, cursor }), ..Reply::default() })
    }

    /// Runs `keep` or `drop` on the old lines of the changes, and leaves out those whose lines would go.
    fn filtered(&self, request: &Request, host: Host) -> Result<Choice> {
        let Command { operation, files, .. } = parse(&request.line, request, host).command?;
        if files.is_some() || operation.needs_buffer() {
            return Err(Error::usage(
                "in a review a query sees only the old lines, so it takes no `files=`, `in=` or mark",
            ));
        }
        let diff = &self.state.diff;
        let blocks = diff.blocks_in(&request.range.map_or(0..usize::MAX, |(first, end)| first..end));
        let old_lines = blocks.iter().map(|&index| {
            let (file, block) = &diff.blocks[index];
            let text = &self.snapshot.files[*file].document.text;
            &text.bytes()[text.span_of(&block.rows)]
        });
        let text = Text::from_bytes(bstr::concat(old_lines));
        let buffer = Buffer { rows: text.buffer_rows(), is_locked: false, ..request.buffer.clone() };
        let whole = Request { range: None, buffer, ..request.clone() };
        let plan =
            buffer::plan(operation.as_ref(), &whole, LeftOut::default(), Host { source: &text, ..host })?;
        if let Some(failure) = plan.report().failure {
            return Err(Error::Usage(failure));
        }

        let mut goes = vec![false; text.buffer_rows()];
        plan.files
            .iter()
            .filter_map(|file| file.alteration())
            .flat_map(diff::blocks)
            .for_each(|block| goes[block.rows].fill(true));
        let (mut goes, keeps) = (goes.into_iter(), operation.needs().unmatched_lines);
        Ok(diff.without_blocks(blocks.into_iter().filter(|&index| {
            let rows = diff.blocks[index].1.rows.len();
            goes.by_ref().take(rows).filter(|&goes| goes).count() >= if keeps { rows } else { 1 }
        })))
    }

    fn visit(&self, cursor: Pos) -> Result<Reply> {
        let (file, pos) = self
            .state
            .diff
            .place(cursor)
            .ok_or_else(|| Error::usage("this line shows no place in a text"))?;
        let target = self.snapshot.files[file].file.target.clone();
        Ok(Reply { side_effect: Some(SideEffect::Visit { target, pos }), ..Reply::default() })
    }

    /// The plan for the buffers as they are now, and the documents that it changes, unless one has another text.
    fn verified(
        &self,
        mut read: impl FnMut(&mut Target, Visit) -> Result<Document>,
    ) -> Result<(Plan, Vec<Document>)> {
        let (mut plan, mut documents) = (self.state.plan.clone(), Vec::new());
        let count = plan.files.len();
        for (index, (file, &origin)) in plan.files.iter_mut().zip(&self.state.origins).enumerate() {
            if file.alteration().is_none() {
                continue;
            }
            // The review names a file, and after `:saveas` its buffer holds another.
            if self.command.files.is_some() && !file.target.path.is_empty() {
                file.target.buffer = None;
            }
            let document = read(&mut file.target, Visit { shows: false, percent: index * 100 / count })?;
            if document.text.bytes() != self.snapshot.files[origin].document.text.bytes() {
                let name = if file.target.name.is_empty() {
                    "the buffer".into()
                } else {
                    shown_path(&file.target.name)
                };
                return Err(Error::usage(format!(
                    "{name} has changed since the review was made; :e plans again"
                )));
            }
            (file.cursor, file.top_row) = (document.buffer.cursor, document.buffer.top_row);
            documents.push(document);
        }
        Ok((plan, documents))
    }

    /// Without `files=`, the reviewed buffer is the current one of the request.
    fn apply(&self, request: &Request, switch: Switch, host: Host) -> Result<Reply> {
        if self.state.is_empty() {
            return Ok(saying("nothing was left to change"));
        }
        let operation = self.command.operation.as_ref();
        let (plan, _) = if self.command.files.is_some() {
            let verified =
                self.verified(|target, visit| Document::enter(target, visit, switch, host.editor))?;
            files::check_changeable(&verified.0.files, host.editor)?;
            verified
        } else {
            buffer::check_modifiable(operation, request)?;
            self.verified(|_, _| Document::read(request.buffer.clone(), switch, host.editor))?
        };
        Ok(Reply { memory: operation.memory(), ..reply::of(plan, None, request, switch, host)? })
    }

    fn patch(&self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        if self.state.is_empty() {
            return Err(Error::usage("nothing is left to write"));
        }
        let (plan, documents) =
            self.verified(|target, visit| Document::enter(target, visit, switch, host.editor))?;
        let bytes = export::as_patch(&plan, &documents, &request.directory.to_path_lossy())?.into();
        let message = format!("wrote a patch with {}", self.state.diff.canvas.title);
        Ok(Reply { side_effect: Some(SideEffect::Write { bytes }), ..saying(message) })
    }
}
