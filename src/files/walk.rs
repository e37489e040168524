//! Visits the files that ripgrep would search, in parallel.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::Target;
use super::globs::Globs;
use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::limit;

/// How often to look whether anybody still waits.
const POLL: Duration = Duration::from_millis(5);

type Examine<'a> = dyn Fn(&Path) -> Result<Option<Target>> + Sync + 'a;

fn unreadable(error: &ignore::Error, directory: &Path) -> Error {
    let cause = error.io_error().map_or_else(|| "cannot be read".into(), |error| error.kind().to_string());
    match error {
        ignore::Error::WithDepth { err, .. } => unreadable(err, directory),
        ignore::Error::WithPath { path, .. } => Error::usage(cause)
            .within(shown(path.strip_prefix(directory).unwrap_or(path).as_os_str().as_encoded_bytes())),
        _ => Error::usage(cause),
    }
}

/// Adds what `examine` gives to `found`, and says how many files there were.
pub fn each_file(
    directory: &Path,
    globs: &Globs,
    examine: &Examine,
    found: &mut Vec<Target>,
    host: &mut dyn Host,
) -> Result<usize> {
    let (seen, taken, is_over) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let visit = |entry: Result<DirEntry, ignore::Error>| {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) if error.is_io() => return Err(unreadable(&error, directory)),
            // A bad line in an ignore file, which git passes over too.
            Err(_) => return Ok(None),
        };
        limit::FILES.check(seen.fetch_add(1, Relaxed))?;
        if !entry.file_type().is_some_and(|kind| kind.is_file()) || !globs.take(entry.path()) {
            return Ok(None);
        }
        taken.fetch_add(1, Relaxed);
        examine(entry.path())
    };
    let own_globs = globs.clone();
    let is_wanted = move |entry: &DirEntry| {
        !(entry.file_type().is_some_and(|kind| kind.is_dir()) && own_globs.leave_out_folder(entry.path()))
    };
    let walker = WalkBuilder::new(directory)
        .current_dir(directory)
        .add_custom_ignore_filename(".rgignore")
        .filter_entry(is_wanted)
        .build_parallel();
    let (sender, receiver) = mpsc::channel();
    let (visit, is_over) = (&visit, &is_over);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            walker.run(|| {
                let sender = sender.clone();
                Box::new(move |entry| {
                    let is_heard = visit(entry).transpose().is_none_or(|result| sender.send(result).is_ok());
                    if is_heard && !is_over.load(Relaxed) { WalkState::Continue } else { WalkState::Quit }
                })
            })
        });
        let mut gather = || loop {
            host.reach(0)?;
            match receiver.recv_timeout(POLL) {
                Ok(target) => found.push(target?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        };
        let result: Result<()> = gather();
        is_over.store(true, Relaxed);
        result
    })?;
    Ok(taken.load(Relaxed))
}
