//! The process's end of msgpack-RPC; `lua/whittle/engine` is the other.
//!
//! Neovim cannot interrupt or time out a request, so none is left open for long. A job's reply is
//! `done`, `fail`, `ask` or `busy`, and the shim goes on with `answer` or `poll`. What nobody
//! may wait for comes as the notification `background`, and only for its reply does the engine call
//! Neovim. Payloads are msgpack inside a string, so that they may hold any bytes.

mod given;
mod job;
mod methods;
mod sources;
mod stdio;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use bstr::BString;
use nvim_rs::{Handler, Neovim, Value};

use self::job::{Job, Reply};
use crate::buffer::Copies;
use crate::error::{Error, Result};
use crate::sync::lock;
use crate::{limit, region};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

const RECEIVE: &str = "require('whittle.engine.background').receive(...)";

/// Whether the sources in this folder, if it is there, are others than the engine was built from.
fn is_outdated(folder: &[u8]) -> bool {
    let present = bstr::ByteSlice::to_path(folder).ok().and_then(|folder| sources::fingerprint(folder).ok());
    present.is_some_and(|present| present.to_string() != env!("WHITTLE_SOURCES"))
}

#[derive(Clone, Default)]
struct Server {
    /// Those that are between two requests. An expression or an autocommand may start another.
    jobs: Arc<Mutex<HashMap<u64, Job>>>,
    /// What has come of a large payload; see `PART_BYTES` in the shim.
    parts: Arc<Mutex<Vec<u8>>>,
    copies: Arc<Mutex<Copies>>,
    pages: Arc<methods::Pages>,
}

impl Server {
    /// `bytes`, after the parts that came before them.
    fn whole(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let mut payload = std::mem::take(&mut *lock(&self.parts));
        limit::BUFFER.check(payload.len())?;
        payload.try_reserve(bytes.len())?;
        payload.extend_from_slice(bytes);
        Ok(payload)
    }

    async fn reply(&self, method: &str, id: u64, payload: Vec<u8>) -> Result<Reply> {
        let known = || lock(&self.jobs).remove(&id).ok_or(Error::Stopped);
        let mut job = match method {
            "version" => return Reply::done(&VERSION),
            "is_outdated" => return Reply::done(&is_outdated(&payload)),
            "relevant_patterns" => return Reply::done(&BString::from(region::relevant_patterns(&payload))),
            "part" => {
                *lock(&self.parts) = payload;
                return Reply::done(&());
            }
            "complete" => return methods::complete(&payload),
            "key" => match methods::key_at_once(&payload) {
                Some(reply) => return reply,
                None => Job::start(move |host| methods::key(&payload, host))?,
            },
            "command" => {
                let (request, copies) = (job::decode(&payload)?, self.copies.clone());
                match methods::command_at_once(&request) {
                    Some(reply) => return reply,
                    None => Job::start(move |host| methods::command(&request, &copies, host))?,
                }
            }
            "preview" | "surplus" | "search" | "plan" => {
                let work = match method {
                    "preview" => methods::preview,
                    "surplus" => methods::surplus,
                    "search" => methods::search,
                    _ => methods::plan,
                };
                let copies = self.copies.clone();
                Job::start(move |host| work(&payload, &copies, host))?
            }
            "page" => {
                let (pages, copies) = (self.pages.clone(), self.copies.clone());
                Job::start(move |host| methods::page(&payload, &pages, &copies, host))?
            }
            "answer" => known()?.answered(payload),
            "poll" => known()?,
            _ => return Err(Error::Editor(format!("unknown request `{method}`"))),
        };
        let reply = job.reply().await;
        if matches!(reply, Ok(Reply::Ask(_) | Reply::Busy(_))) {
            lock(&self.jobs).insert(id, job);
        }
        reply
    }
}

fn as_values(reply: Result<Reply>) -> [Value; 2] {
    match reply {
        Ok(Reply::Done(payload)) => ["done".into(), Value::Binary(payload)],
        Ok(Reply::Ask(payload)) => ["ask".into(), Value::Binary(payload)],
        Ok(Reply::Busy(row)) => ["busy".into(), row.into()],
        Err(error) => ["fail".into(), error.to_string().into()],
    }
}

#[async_trait]
impl Handler for Server {
    type Writer = stdio::Writer;

    async fn handle_request(
        &self,
        method: String,
        args: Vec<Value>,
        _: Neovim<Self::Writer>,
    ) -> Result<Value, Value> {
        let id = args.first().and_then(Value::as_u64).unwrap_or(0);
        let reply = match self.whole(args.get(1).and_then(Value::as_slice).unwrap_or_default()) {
            Ok(payload) => self.reply(&method, id, payload).await,
            Err(error) => Err(error),
        };
        Ok(Value::Array(as_values(reply).into()))
    }

    async fn handle_notify(&self, method: String, args: Vec<Value>, neovim: Neovim<Self::Writer>) {
        match (method.as_str(), args.first().and_then(Value::as_u64)) {
            ("cancel", Some(id)) => drop(lock(&self.jobs).remove(&id)),
            ("close_page", Some(id)) => drop(lock(&self.pages).remove(&id)),
            ("forget", Some(buffer)) => drop(lock(&self.copies).take(buffer as i64)),
            ("background", Some(id)) => {
                let server = self.clone();
                tokio::spawn(async move {
                    let bytes = |index: usize| args.get(index).and_then(Value::as_slice).unwrap_or_default();
                    let [kind, value] = as_values(
                        server.reply(&String::from_utf8_lossy(bytes(1)), id, bytes(2).into()).await,
                    );
                    neovim.exec_lua(RECEIVE, vec![id.into(), kind, value]).await.ok()
                });
            }
            _ => {}
        }
    }
}

/// Serves Neovim on standard input and output until it goes away.
pub fn serve() -> std::io::Result<()> {
    // A job reports its own panic, in one line.
    std::panic::set_hook(Box::new(|_| {}));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let served = runtime.block_on(async {
        let (_neovim, io) = Neovim::new(stdio::reader(), stdio::writer(), Server::default());
        match tokio::spawn(io).await? {
            Err(error) if !error.is_reader_error() => Err(std::io::Error::other(error)),
            _ => Ok(()),
        }
    });
    // Standard input may have a thread that blocks for ever.
    runtime.shutdown_background();
    served
}
