//! Work on a thread of its own, so that requests are answered however long it takes.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::buffer::Buffer;
use super::copies::Copies;
use super::given::GivenRows;
use crate::error::{Error, Result, shown};
use crate::host::{Absent, Host, Question};
use crate::limit::STACK_BYTES;
use crate::route::switch::Switch;
use crate::text::Text;
use crate::{command, key};

/// How long a request stays open, and so how soon the shim notices CTRL-C.
const POLL: Duration = Duration::from_millis(40);

#[derive(Debug)]
pub enum Reply {
    Done(Vec<u8>),
    Ask(Vec<u8>),
    /// With the row that work has reached.
    Busy(usize),
}

impl Reply {
    pub fn done(value: &impl Serialize) -> Result<Self> {
        encode(value).map(Self::Done)
    }
}

fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    rmp_serde::to_vec_named(value).map_err(|_| Error::OutOfMemory)
}

pub fn decode<T: DeserializeOwned>(payload: &[u8]) -> Result<T> {
    rmp_serde::from_slice(payload).map_err(|error| Error::Editor(format!("unreadable request: {error}")))
}

fn without_panic(work: impl FnOnce() -> Result<Reply>) -> Result<Reply> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Editor(format!(
            "the engine failed, which is a bug: {}",
            shown(message.unwrap_or("").as_bytes())
        )))
    })
}

pub fn complete(payload: &[u8]) -> Result<Reply> {
    without_panic(|| Reply::done(&command::complete::complete(&decode(payload)?)))
}

pub fn key(payload: &[u8], host: &mut dyn Host) -> Result<Reply> {
    Reply::done(&key::plan(&decode(payload)?, host)?)
}

/// Most keys need only the text that came with them, and so no thread.
pub fn key_at_once(payload: &[u8]) -> Option<Result<Reply>> {
    Some(without_panic(|| key(payload, &mut Absent))).filter(|reply| !matches!(reply, Err(Error::Stopped)))
}

/// The same goes for most commands on a few lines.
pub fn command_at_once(request: &command::Request) -> Option<Result<Reply>> {
    let host = &mut GivenRows::of(request)?;
    let reply = without_panic(|| Reply::done(&command::plan(request, Switch::from_environment(), host)?));
    Some(reply).filter(|reply| !matches!(reply, Err(Error::Stopped)))
}

pub fn command(request: &command::Request, copies: &Mutex<Copies>, host: &mut dyn Host) -> Result<Reply> {
    let switch = Switch::from_environment();
    let host = &mut Buffer::new(request, switch, copies, host);
    if let Some(runs) = &request.highlighted {
        return Reply::done(&command::tidy::spans(request, runs, host)?);
    }
    match request.view {
        Some(view) => Reply::done(&command::preview::preview(request, view, host)),
        None => {
            let mut proven_plan = || {
                let reply = command::plan(request, switch, host)?;
                host.prove(reply.replaced_rows()).map(|()| reply)
            };
            Reply::done(&match proven_plan() {
                Err(Error::Stale) => proven_plan()?,
                outcome => outcome?,
            })
        }
    }
}

/// Dropping it stops the work, at its next question or report of progress.
pub struct Job {
    replies: UnboundedReceiver<Result<Reply>>,
    answers: mpsc::Sender<Vec<u8>>,
    row: Arc<AtomicUsize>,
}

struct Worker {
    replies: UnboundedSender<Result<Reply>>,
    answers: mpsc::Receiver<Vec<u8>>,
    row: Arc<AtomicUsize>,
}

impl Job {
    pub fn start(work: impl FnOnce(&mut dyn Host) -> Result<Reply> + Send + 'static) -> Result<Self> {
        let ((reply_sender, replies), (answers, answer_receiver)) = (unbounded_channel(), mpsc::channel());
        let row = Arc::<AtomicUsize>::default();
        let mut worker = Worker { replies: reply_sender, answers: answer_receiver, row: row.clone() };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let reply = without_panic(|| work(&mut worker));
            worker.replies.send(reply).is_ok()
        });
        thread.map(|_| Self { replies, answers, row }).map_err(|_| Error::OutOfMemory)
    }

    pub fn answered(self, answer: Vec<u8>) -> Self {
        // If the worker is gone, `reply` says so.
        self.answers.send(answer).ok();
        self
    }

    pub async fn reply(&mut self) -> Result<Reply> {
        match tokio::time::timeout(POLL, self.replies.recv()).await {
            Ok(reply) => reply.unwrap_or(Err(Error::Stopped)),
            Err(_) => Ok(Reply::Busy(self.row.load(Ordering::Relaxed))),
        }
    }
}

impl Host for Worker {
    /// [`Buffer`] reads, by asking.
    fn read(&mut self, _rows: Range<usize>) -> Result<Text> {
        Err(Error::Stopped)
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        self.row.store(row, Ordering::Relaxed);
        if self.replies.is_closed() { Err(Error::Stopped) } else { Ok(()) }
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        self.replies.send(Ok(Reply::Ask(encode(question)?))).map_err(|_| Error::Stopped)?;
        self.answers.recv().map_err(|_| Error::Stopped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_one_line() {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let mut job = Job::start(|_| panic!("two\nlines")).unwrap();
        let error = std::iter::repeat_with(|| runtime.block_on(job.reply())).find_map(Result::err).unwrap();
        assert_eq!(error.to_string(), "the engine failed, which is a bug: two\\nlines");
    }
}
