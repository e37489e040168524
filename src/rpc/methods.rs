//! What each request runs, and where that gets its text from.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::given::GivenRows;
use super::job::{Reply, decode, without_panic};
use crate::buffer::{Cached, Copies, Reader};
use crate::command::{self, run};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::key;
use crate::page::Page;
use crate::protocol::command::{Buffer, Request, SurplusRequest};
use crate::protocol::page::{PageAction, PageRequest};
use crate::protocol::preview::PreviewRequest;
use crate::route::switch::Switch;
use crate::sync::lock;

/// A preview does without a buffer that would take more than about half a second to read.
const MOST_BYTES_FOR_PREVIEW: usize = 128 << 20;

/// Those that are open, by the id that the shim has given them.
pub type Pages = Mutex<HashMap<u64, Arc<Mutex<Box<dyn Page>>>>>;

pub fn complete(payload: &[u8]) -> Result<Reply> {
    without_panic(|| Reply::done(&command::complete(&decode(payload)?)))
}

pub fn key(payload: &[u8], host: Host) -> Result<Reply> {
    Reply::done(&key::plan(&decode(payload)?, host)?)
}

/// Most keys need only the text that came with them, and so no thread.
pub fn key_at_once(payload: &[u8]) -> Option<Result<Reply>> {
    unless_stopped(|| key(payload, Host::ABSENT))
}

/// The same goes for most commands on a few lines.
pub fn command_at_once(request: &Request) -> Option<Result<Reply>> {
    let given = GivenRows::of(request)?;
    unless_stopped(|| Reply::done(&run::execute(request, Switch::from_environment(), given.host())?))
}

fn unless_stopped(work: impl FnOnce() -> Result<Reply>) -> Option<Result<Reply>> {
    Some(without_panic(work)).filter(|reply| !matches!(reply, Err(Error::Stopped)))
}

fn cached<'a>(
    buffer: &'a Buffer,
    copies: &'a Mutex<Copies>,
    most_bytes: usize,
    host: Host<'a>,
) -> Cached<'a> {
    Cached::new(
        Reader { buffer, switch: Switch::from_environment(), editor: host.editor },
        copies,
        most_bytes,
    )
}

pub fn command(request: &Request, copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    drive(run::execute, request, copies, host)
}

pub fn search(payload: &[u8], copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    drive(run::export::matches, &decode(payload)?, copies, host)
}

pub fn plan(payload: &[u8], copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    drive(run::export::edits, &decode(payload)?, copies, host)
}

fn drive<T: serde::Serialize>(
    driver: fn(&Request, Switch, Host) -> Result<T>,
    request: &Request,
    copies: &Mutex<Copies>,
    host: Host,
) -> Result<Reply> {
    let (switch, source) = (Switch::from_environment(), &cached(&request.buffer, copies, usize::MAX, host));
    let run = || driver(request, switch, Host { source, threads: switch.threads(), ..host });
    Reply::done(&match run() {
        // The wrong copy is gone now.
        Err(Error::Stale) => run()?,
        reply => reply?,
    })
}

pub fn preview(payload: &[u8], copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    let PreviewRequest { command, window } = decode(payload)?;
    let source = &cached(&command.buffer, copies, MOST_BYTES_FOR_PREVIEW, host);
    Reply::done(&run::preview(&command, window, Host { source, ..host }))
}

pub fn surplus(payload: &[u8], copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    let SurplusRequest { buffer, runs } = decode(payload)?;
    let source = &cached(&buffer, copies, usize::MAX, host);
    Reply::done(&command::surplus(&buffer, &runs, Host { source, ..host })?)
}

pub fn page(payload: &[u8], pages: &Pages, copies: &Mutex<Copies>, host: Host) -> Result<Reply> {
    let (request, switch): (PageRequest, _) = (decode(payload)?, Switch::from_environment());
    let source = &cached(&request.command.buffer, copies, usize::MAX, host);
    let host = Host { source, threads: switch.threads(), ..host };
    let known = lock(pages).get(&request.id).cloned();
    let page = match (known, request.action) {
        (Some(page), _) => page,
        (None, PageAction::Open | PageAction::Groups) => Arc::new(Mutex::new(run::page(&request, host)?)),
        (None, _) => {
            return Err(Error::usage("the engine has restarted since this was opened; :e opens it anew"));
        }
    };
    let reply = lock(&page).act(&request, switch, host)?;
    lock(pages).insert(request.id, page);
    Reply::done(&reply)
}
