//! The drivers. Each runs any operation: on the current buffer, over files, for a preview or in a review.

mod buffer;
pub mod export;
mod fallback;
mod files;
mod preview;
mod reply;
mod review;
mod tally;
mod view;

pub use self::preview::preview;
use self::review::Review;
use self::tally::Table;
use self::view::View;
use super::parse::{Command, Parsed, parse};
use crate::error::{Error, Result, shown};
use crate::host::{Host, Question};
use crate::page::Page;
use crate::plan::Plan;
use crate::protocol::command::Request;
use crate::protocol::page::{PageKind, PageRequest};
use crate::protocol::reply::{Reply, Report, SideEffect};
use crate::route::switch::Switch;
use crate::text::LeftOut;

/// Parses and plans a command, down to the steps that apply it.
pub fn execute(request: &Request, switch: Switch, host: Host) -> Result<Reply> {
    let Parsed { command, next_command } = parse(&request.line, request, host);
    if let (Ok(Command { files: Some(_), .. }), Some(text)) = (&command, &next_command) {
        host.editor.answer(&Question::NextCommand { text: text.as_ref() })?;
    }
    let reply = match command.and_then(|command| reply_to(&command, request, switch, host)) {
        // The shim must hear of the next command even so.
        Err(error) if next_command.is_some() && !matches!(error, Error::Stopped | Error::Stale) => Reply {
            report: Report { failure: Some(error.to_string()), ..Report::default() },
            ..Reply::default()
        },
        reply => reply?,
    };
    Ok(Reply { rest: next_command, ..reply })
}

/// The page that the command opens, before it has been rendered.
pub fn page(PageRequest { command: request, view, .. }: &PageRequest, host: Host) -> Result<Box<dyn Page>> {
    if view.is_some() {
        return Ok(Box::new(View::default()));
    }
    let command = parse(&request.line, request, host).command?;
    Ok(match command.operation.page() {
        Some(PageKind::Tally) => Box::new(Table::new(request, host)?),
        _ => Box::new(Review::new(command, request)),
    })
}

/// What the command would do, in the current buffer or in its files.
pub fn plan(command: &Command, request: &Request, switch: Switch, host: Host) -> Result<Plan> {
    match (&command.missing, &command.files) {
        (Some(error), _) => Err(error.clone()),
        (None, Some(set)) => files::plan(command, set, request, switch, host),
        (None, None) => buffer::plan(command.operation.as_ref(), request, LeftOut::default(), host),
    }
}

fn reply_to(command: &Command, request: &Request, switch: Switch, host: Host) -> Result<Reply> {
    let operation = command.operation.as_ref();
    if command.is_reviewed && command.missing.is_none() {
        return Ok(Reply {
            side_effect: Some(SideEffect::Review { is_across: command.files.is_some() }),
            ..Reply::default()
        });
    }
    if let Some(page) = operation.page() {
        let (scope, has_range) = buffer::scope(operation, request, host.editor)?;
        let rows = (has_range && command.files.is_none()).then(|| (scope.rows().start, scope.rows().end));
        return Ok(Reply { side_effect: Some(SideEffect::Page { page, rows }), ..Reply::default() });
    }
    let fallback =
        fallback::Fallback::of(operation, request, host.editor)?.filter(|_| command.files.is_none());
    let reply = match &fallback {
        Some(fallback) if fallback.is_needed() => fallback.reply(host)?,
        _ => {
            let plan = plan(command, request, switch, host)?;
            let quicker = fallback.filter(|fallback| fallback.may_be_quicker(&plan));
            let reply =
                reply::of(plan, quicker.map(|fallback| fallback.side_effect()), request, switch, host)?;
            Reply { notes: if request.verbose { notes(command) } else { Vec::new() }, ..reply }
        }
    };
    Ok(Reply { memory: operation.memory(), ..reply })
}

fn notes(command: &Command) -> Vec<String> {
    let mut notes = Vec::new();
    for pattern in command.operation.patterns() {
        let note = format!("`{}` is matched in Rust", shown(&pattern.source));
        notes.extend((!notes.contains(&note)).then_some(note));
    }
    notes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::PassedOver;
    use crate::protocol::command::Buffer;
    use crate::text::{Pos, Text};

    fn planned(line: &str, text: &str) -> Plan {
        let text = Text::from_bytes(text);
        let buffer = Buffer { rows: text.buffer_rows(), ..Buffer::default() };
        let request = Request { buffer, ..Request::default() };
        let command = parse(line.as_bytes(), &request, Host::of(&text)).command.unwrap();
        plan(&command, &request, Switch::BySize, Host::of(&text)).unwrap()
    }

    #[test]
    fn parsing_reads_no_text() {
        let request = Request { recipes: vec![("clean".into(), vec!["trim".into()])], ..Request::default() };
        for line in ["drop a nth=1", r"s/a/\#/g", "rename /a/b/", "count a", "tidy", "run clean files=."] {
            assert!(parse(line.as_bytes(), &request, Host::ABSENT).command.is_ok(), "{line}");
        }
    }

    #[test]
    fn the_report_the_registers_and_the_places_follow_from_the_files_of_a_plan() {
        let files =
            ["a\nx1 x2\n", "b\n", "x3\n"].into_iter().flat_map(|text| planned(r"cut /x\d/", text).files);
        let mut plan =
            Plan { files: files.collect(), passed_over: Some(PassedOver::default()), ..Plan::default() };
        assert_eq!(plan.report().message.unwrap(), "3 matches on 2 lines in 2 files");
        assert_eq!(plan.files[0].places(), [Pos::new(1, 0)]);

        plan.files.truncate(2);
        assert_eq!(plan.report().message.unwrap(), "2 matches on 1 line in 1 file");
        assert_eq!(plan.take_registers()[0].lines, ["x1", "x2"]);
    }
}
