//! Shows the groups of a `tally` as a table, and leads from a row to its lines.

use std::io::Write;

use bstr::{BString, ByteSlice};

use super::reply;
use crate::command::operation::Environment;
use crate::command::ops::{self, Filter, List, Tallying};
use crate::command::parse::{Command, parse};
use crate::command::syntax::arguments::Arguments;
use crate::error::{Error, Result, shown};
use crate::group::{Group, Grouping};
use crate::host::Host;
use crate::page::{self, Page};
use crate::plan::report::counted;
use crate::protocol::command::{Buffer, Request};
use crate::protocol::page::{PageAction, PageContent, PageRequest, PageUpdate, TallyGroup};
use crate::protocol::reply::{Reply, Report, SideEffect};
use crate::route::switch::Switch;

pub struct Table {
    /// The one that opened it.
    request: Request,
    grouping: Grouping,
    groups: Vec<Group>,
}

impl Page for Table {
    fn act(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        match request.action {
            PageAction::Visit => self.visit(request.cursor.row, switch, host),
            PageAction::Groups => self.as_data(switch, host),
            _ => self.open(request, switch, host),
        }
    }
}

impl Table {
    pub fn new(request: &Request, host: Host) -> Result<Self> {
        let mut arguments = Arguments::new(&request.line, &request.buffer.patterns);
        ops::subcommand(&mut arguments)?;
        let grouping = Tallying::parse(&mut arguments, Environment { request, host })?.grouping;
        Ok(Self { request: request.clone(), grouping, groups: Vec::new() })
    }

    fn command(&self, host: Host) -> Result<Command> {
        parse(&self.request.line, &self.request, host).command
    }

    /// The groups, the report, and with `files=` the names of the files.
    fn count(
        &self,
        buffer: &Buffer,
        switch: Switch,
        host: Host,
    ) -> Result<(Vec<Group>, Report, Option<Vec<BString>>)> {
        let request = Request { buffer: buffer.clone(), ..self.request.clone() };
        let mut plan = super::plan(&self.command(host)?, &request, switch, host)?;
        let report = plan.report();
        if let Some(failure) = report.failure {
            return Err(Error::Usage(failure));
        }
        let files = plan.passed_over.is_some().then(|| std::mem::take(&mut plan.groups.files));
        Ok((plan.groups.into_groups(&self.grouping, host)?, report, files))
    }

    fn open(&mut self, request: &PageRequest, switch: Switch, host: Host) -> Result<Reply> {
        let (mut groups, mut report, _) = self.count(&request.command.buffer, switch, host)?;
        let mut lines = Vec::new();
        for group in &mut groups {
            group.places = Vec::new();
            write!(lines, "{} ", group.count).map_err(|_| Error::OutOfMemory)?;
            // A line break in a match shows as `^@`, as it does in a register.
            lines.extend(group.text.iter().map(|&byte| if byte == b'\n' { 0 } else { byte }));
            lines.push(b'\n');
        }
        let message = report.message.take().unwrap_or_default();
        let (totals, remarks) = message.split_once("; ").unwrap_or((&message, ""));
        report.message = (!remarks.is_empty()).then(|| remarks.into());
        let content = PageContent {
            title: match self.grouping {
                Grouping::Matches(_) => format!("{totals}, {} different", groups.len()),
                Grouping::Shapes => format!("{} in {totals}", counted(groups.len(), "shape")),
            },
            label: shown(self.request.line.trim()),
            ..page::content_of(&lines, request, switch)
        };
        self.groups = groups;
        Ok(Reply {
            page: Some(PageUpdate { content: Some(content), cursor: None }),
            report,
            ..Reply::default()
        })
    }

    fn as_data(&self, switch: Switch, host: Host) -> Result<Reply> {
        let (groups, report, files) = self.count(&self.request.buffer, switch, host)?;
        let groups = groups.into_iter().map(|Group { text, count, places, .. }| TallyGroup {
            text,
            count,
            rows: places.iter().map(|place| place.row as usize + 1).collect(),
            files: files
                .as_ref()
                .map(|files| places.iter().map(|place| files[place.file as usize].clone()).collect()),
        });
        Ok(Reply { groups: Some(groups.collect()), report, ..Reply::default() })
    }

    /// The lines are looked for anew, so they are right even if the text has changed since it was counted.
    fn visit(&self, row: usize, switch: Switch, host: Host) -> Result<Reply> {
        let Group { keys, text, .. } =
            self.groups.get(row).ok_or_else(|| Error::usage("no group on this line"))?;
        let command = self.command(host)?;
        if command.files.is_none() {
            let side_effect = SideEffect::ViewGroup { keys: keys.clone(), text: text.clone() };
            return Ok(Reply { side_effect: Some(side_effect), ..Reply::default() });
        }
        let filter = Filter::of_group(self.grouping.clone(), keys, text);
        let command = Command { operation: Box::new(List { filter }), ..command };
        reply::of(super::plan(&command, &self.request, switch, host)?, None, &self.request, switch, host)
    }
}
