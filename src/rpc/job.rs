//! Work on a thread of its own, so that requests are answered however long it takes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::error::{Error, Result, shown};
use crate::host::{Editor, Host, Progress, Question};
use crate::limit::STACK_BYTES;
use crate::sync::lock;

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

pub fn without_panic(work: impl FnOnce() -> Result<Reply>) -> Result<Reply> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Editor(format!(
            "the engine failed, which is a bug: {}",
            shown(message.unwrap_or("").as_bytes())
        )))
    })
}

/// Dropping it stops the work, at its next question or report of progress.
pub struct Job {
    replies: UnboundedReceiver<Result<Reply>>,
    answers: mpsc::Sender<Vec<u8>>,
    row: Arc<AtomicUsize>,
}

struct Worker {
    replies: UnboundedSender<Result<Reply>>,
    answers: Mutex<mpsc::Receiver<Vec<u8>>>,
    row: Arc<AtomicUsize>,
}

impl Job {
    /// The host that `work` gets has no text yet.
    pub fn start(work: impl FnOnce(Host) -> Result<Reply> + Send + 'static) -> Result<Self> {
        let ((reply_sender, replies), (answers, answer_receiver)) = (unbounded_channel(), mpsc::channel());
        let row = Arc::<AtomicUsize>::default();
        let worker = Worker { replies: reply_sender, answers: answer_receiver.into(), row: row.clone() };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let reply = without_panic(|| work(Host { editor: &worker, progress: &worker, ..Host::ABSENT }));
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

impl Progress for Worker {
    fn reach(&self, row: usize) -> Result<()> {
        self.row.store(row, Ordering::Relaxed);
        if self.replies.is_closed() { Err(Error::Stopped) } else { Ok(()) }
    }
}

impl Editor for Worker {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        // The lock keeps another thread's question from coming between this one and its answer.
        let answers = lock(&self.answers);
        self.replies.send(Ok(Reply::Ask(encode(question)?))).map_err(|_| Error::Stopped)?;
        answers.recv().map_err(|_| Error::Stopped)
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
