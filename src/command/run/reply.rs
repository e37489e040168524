//! A plan as orders for the shim.

use crate::error::{Result, shown_path};
use crate::host::{Host, Question};
use crate::plan::{Change, Cursor, FilePlan, Plan};
use crate::protocol::command::Request;
use crate::protocol::reply::{CursorAfter, Editing, FileReply, Reply, SideEffect};
use crate::route::switch::Switch;
use crate::route::{self, Route};
use crate::text::Pos;

/// `fallback` is a real `:s` that makes the same edit, for the case that it would be done sooner.
pub fn of(
    mut plan: Plan,
    fallback: Option<SideEffect>,
    request: &Request,
    switch: Switch,
    host: Host,
) -> Result<Reply> {
    let renames = plan.moves.renames()?;
    let mut reply =
        Reply { renames, report: plan.report(), registers: plan.take_registers(), ..Reply::default() };
    for file in plan.files {
        if plan.passed_over.is_some() {
            reply.files.extend(of_file(file, switch, host)?);
        } else if let Some(change) = &file.outcome.change {
            let route =
                route::plan_unless_slower(&change.text, &change.edits, switch, fallback.is_some(), host)?;
            reply.side_effect = fallback.clone().filter(|_| route.is_none());
            reply.edit = route.map(|route| editing(route, change, &file, host)).transpose()?;
        } else if file.outcome.listed.is_empty() {
            reply.side_effect = file.outcome.side_effect;
        } else {
            let title = [b":Whittle ", request.line.as_slice()].concat().into();
            reply.side_effect = Some(SideEffect::List { title, entries: file.outcome.listed });
        }
    }
    Ok(reply)
}

fn of_file(file: FilePlan, switch: Switch, host: Host) -> Result<Option<FileReply>> {
    let routed = |change: &Change| {
        host.editor.answer(&Question::Reenter { target: &file.target })?;
        let route = route::plan(&change.text, &change.edits, switch, host);
        editing(route.map_err(|error| error.within(shown_path(&file.target.name)))?, change, &file, host)
    };
    let (edit, places) = (file.alteration().map(routed).transpose()?, file.places());
    let texts = file.outcome.listed.into_iter().map(|(_, text)| text).collect();
    Ok((!places.is_empty()).then_some(FileReply {
        target: file.target,
        edit,
        places,
        texts,
        fingerprint: file.fingerprint,
    }))
}

fn editing(route: Route, change: &Change, file: &FilePlan, host: Host) -> Result<Editing> {
    let Change { text, edits, .. } = change;
    // Replacements at prompts have changed the buffer since its text was checked.
    if !change.has_asked {
        host.source.verify(&route.replaced)?;
    }
    let following = |pos| CursorAfter::Follow {
        pos: edits.moved(text, pos),
        top_row: edits.moved(text, Pos::new(file.top_row, 0)).row,
    };
    let cursor = match change.cursor.clone() {
        Cursor::Placed(cursor) => cursor,
        _ if route.script.steps.is_empty() => CursorAfter::Stay,
        Cursor::Follows(pos) => following(pos),
        Cursor::FollowsItsText => following(file.cursor),
    };
    Ok(Editing {
        script: route.script,
        cursor,
        marked: change.marked.or(route.changed),
        has_asked: change.has_asked,
    })
}
