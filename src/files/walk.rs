//! Visits the files under the current directory that the globs take, in parallel.
//!
//! The first walk sees what ripgrep would. Others follow for the hidden names that a glob asks for, and
//! from each path that is hidden or ignored itself.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::globs::{Glob, Globs, is_git_folder, is_hidden};
use crate::error::{Error, Result, shown_path};
use crate::host::Host;
use crate::limit;

/// How often to look whether anybody still waits.
const POLL: Duration = Duration::from_millis(5);

/// What a look into a file comes to.
pub enum Visit<T> {
    /// It does not count as a file, as a binary one does not.
    Skipped,
    Unwanted,
    Wanted(T),
}

/// What the globs have taken so far, from the lists and on the walks.
pub struct Taken<T> {
    pub wanted: Vec<T>,
    /// Whether any file was taken, wanted or not.
    pub is_any: bool,
    /// The same for each of [`Globs::taken`].
    pub by_glob: Vec<bool>,
    /// Folders that cannot be read, where only a path's match at some depth could lie.
    pub unreadable: Vec<PathBuf>,
}

impl<T> Taken<T> {
    pub fn new(globs: &Globs) -> Self {
        Self {
            wanted: Vec::new(),
            is_any: false,
            by_glob: vec![false; globs.taken.len()],
            unreadable: Vec::new(),
        }
    }

    /// `takers` are the indexes of the globs that take the file.
    pub fn add(&mut self, takers: &[usize], visit: Visit<T>) {
        match visit {
            Visit::Skipped => return,
            Visit::Unwanted => {}
            Visit::Wanted(file) => self.wanted.push(file),
        }
        self.is_any = true;
        takers.iter().for_each(|&index| self.by_glob[index] = true);
    }
}

/// The indexes of the globs that match a file and pass `test`; none if the file is not taken.
pub fn takers(globs: &Globs, path: &Path, test: impl Fn(&Glob) -> bool) -> Option<Vec<usize>> {
    let relative = globs.relative(path);
    let matching =
        globs.taken.iter().enumerate().filter(|(_, glob)| glob.matches(relative, false) && test(glob));
    let takers: Vec<_> = matching.map(|(index, _)| index).collect();
    (!globs.leave_out(relative, false) && (globs.taken.is_empty() || !takers.is_empty())).then_some(takers)
}

/// Which hidden names a walk takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Hidden {
    None,
    All,
    /// Those that a glob asks for with a dot, and nothing that is not hidden.
    OnlyRevealed,
}

enum Event<T> {
    File(Vec<usize>, Visit<T>),
    Unreadable(PathBuf),
}

pub struct Walker<'a, T> {
    globs: &'a Globs,
    examine: &'a (dyn Fn(&Path) -> Result<Visit<T>> + Sync),
    entries: AtomicUsize,
    /// For each glob, whether a walk has come to its path.
    has_reached: Vec<AtomicBool>,
    /// For each glob, and last for all together, whether a file has been reported as taken.
    has_taken: Vec<AtomicBool>,
}

impl<'a, T: Send> Walker<'a, T> {
    pub fn new(globs: &'a Globs, examine: &'a (dyn Fn(&Path) -> Result<Visit<T>> + Sync)) -> Self {
        let has_reached = globs.taken.iter().map(|_| AtomicBool::new(false)).collect();
        let has_taken = (0..=globs.taken.len()).map(|_| AtomicBool::new(false)).collect();
        Self { globs, examine, entries: AtomicUsize::new(0), has_reached, has_taken }
    }

    /// A file may be taken more than once.
    pub fn run(&self, takes_hidden: bool, taken: &mut Taken<T>, host: Host) -> Result<()> {
        let (globs, hidden) = (self.globs, if takes_hidden { Hidden::All } else { Hidden::None });
        self.walk(&globs.directory, hidden, taken, host)?;
        let narrows = taken.is_any;
        for (glob, has_reached) in globs.taken.iter().zip(&self.has_reached) {
            if let Some(path) = glob.path.as_ref().filter(|_| !has_reached.load(Relaxed)) {
                self.walk(path, hidden, taken, host)?;
            }
        }
        if !takes_hidden && globs.taken.iter().any(Glob::has_hidden_part) {
            self.walk(&globs.directory, Hidden::OnlyRevealed, taken, host)?;
        }
        // Beside `.`, globs that take only what it leaves out can only be meant to add to it.
        if globs.has_directory && taken.is_any && !narrows {
            let mut all = globs.clone();
            all.taken.clear();
            Walker::new(&all, self.examine).walk(&globs.directory, hidden, taken, host)?;
        }
        Ok(())
    }

    fn visit(&self, entry: &DirEntry, hidden: Hidden) -> Result<Option<Event<T>>> {
        limit::FILES.check(self.entries.fetch_add(1, Relaxed))?;
        let (path, relative) = (entry.path(), self.globs.relative(entry.path()));
        if hidden == Hidden::OnlyRevealed && !relative.iter().any(is_hidden) {
            return Ok(None);
        }
        for (glob, has_reached) in self.globs.taken.iter().zip(&self.has_reached) {
            has_reached.fetch_or(glob.path.as_deref() == Some(path), Relaxed);
        }
        if !entry.file_type().is_some_and(|kind| kind.is_file()) {
            return Ok(None);
        }
        let takers =
            takers(self.globs, path, |glob| hidden != Hidden::OnlyRevealed || glob.reveals(relative));
        let Some(takers) = takers else { return Ok(None) };
        let visit = (self.examine)(path)?;
        // Waking the gathering thread for every file would cost a third of the walk.
        let is_news = match visit {
            Visit::Skipped => false,
            Visit::Unwanted => self.note_first_taking(&takers),
            Visit::Wanted(_) => true,
        };
        Ok(is_news.then_some(Event::File(takers, visit)))
    }

    /// Whether this is the first file that is taken at all, or by one of these globs.
    fn note_first_taking(&self, takers: &[usize]) -> bool {
        let flags = takers.iter().map(|&index| &self.has_taken[index]).chain(self.has_taken.last());
        flags.filter(|has_taken| !has_taken.swap(true, Relaxed)).count() > 0
    }

    /// A path stands for what is there, so a folder elsewhere need not be read for it.
    fn unreadable(&self, error: &ignore::Error) -> Result<Event<T>> {
        let cause =
            error.io_error().map_or_else(|| "cannot be read".into(), |error| error.kind().to_string());
        let path = match error {
            ignore::Error::WithDepth { err, .. } => return self.unreadable(err),
            ignore::Error::WithPath { path, .. } => path,
            _ => return Err(Error::usage(cause)),
        };
        let relative = self.globs.relative(path);
        let is_elsewhere = |glob: &Glob| match &glob.path {
            Some(own) => !path.starts_with(own) && !own.starts_with(path),
            None => !glob.may_match_below(relative),
        };
        if !self.globs.taken.is_empty() && self.globs.taken.iter().all(is_elsewhere) {
            return Ok(Event::Unreadable(relative.into()));
        }
        Err(Error::usage(cause).within(shown_path(relative.as_os_str().as_encoded_bytes())))
    }

    fn walk(&self, root: &Path, hidden: Hidden, taken: &mut Taken<T>, host: Host) -> Result<()> {
        self.entries.store(0, Relaxed);
        let globs = self.globs.clone();
        let walker = WalkBuilder::new(root)
            .current_dir(&globs.directory)
            .hidden(hidden == Hidden::None)
            .add_custom_ignore_filename(".rgignore")
            .filter_entry(move |entry| is_worth_a_visit(entry, &globs, hidden))
            .build_parallel();
        let visit = |entry: Result<DirEntry, ignore::Error>| match entry {
            Ok(entry) => self.visit(&entry, hidden),
            Err(error) if error.is_io() => self.unreadable(&error).map(Some),
            // A bad line in an ignore file, which git passes over too.
            Err(_) => Ok(None),
        };
        let (sender, receiver) = mpsc::channel();
        let (visit, is_over) = (&visit, &AtomicBool::new(false));
        std::thread::scope(|scope| {
            scope.spawn(move || {
                walker.run(|| {
                    let sender = sender.clone();
                    Box::new(move |entry| {
                        let is_heard =
                            visit(entry).transpose().is_none_or(|event| sender.send(event).is_ok());
                        if is_heard && !is_over.load(Relaxed) { WalkState::Continue } else { WalkState::Quit }
                    })
                })
            });
            let mut gather = || loop {
                host.reach(0)?;
                match receiver.recv_timeout(POLL) {
                    Ok(event) => match event? {
                        Event::File(takers, visit) => taken.add(&takers, visit),
                        Event::Unreadable(folder) => taken.unreadable.push(folder),
                    },
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
            };
            let result: Result<()> = gather();
            is_over.store(true, Relaxed);
            result
        })
    }
}

fn is_worth_a_visit(entry: &DirEntry, globs: &Globs, hidden: Hidden) -> bool {
    if is_git_folder(entry.file_name()) {
        return false;
    } else if !entry.file_type().is_some_and(|kind| kind.is_dir()) {
        return true;
    }
    let folder = globs.relative(entry.path());
    let concerns = |glob: &Glob| {
        let may_enter = hidden != Hidden::OnlyRevealed || (glob.has_hidden_part() && glob.reveals(folder));
        may_enter && glob.may_match_below(folder)
    };
    !globs.leave_out(folder, true) && (globs.taken.is_empty() || globs.taken.iter().any(concerns))
}
