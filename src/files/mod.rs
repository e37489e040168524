//! Which files `files=` names, and which of them a command may concern. Nothing here writes a file.

pub mod disk;
mod globs;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use bstr::{BString, ByteSlice, ByteVec};
use serde::{Deserialize, Serialize};

use self::disk::Finding;
use self::globs::Globs;
pub use self::globs::globs_in;
use self::walk::{Taken, Visit, Walker};
use crate::error::{Error, Result, shown, shown_path};
use crate::host::{Host, Question};
use crate::limit;
use crate::text::class::Tables;

/// False only for a text that the command certainly finds nothing in.
pub type Sieve = Box<dyn Fn(&[u8]) -> bool + Send + Sync>;

/// A file, or some rows of one, to run a command on.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Target {
    /// Absolute; empty for a buffer without a name.
    pub path: BString,
    /// From the current directory.
    pub name: BString,
    /// If it is loaded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<(usize, usize)>,
    /// The engine reads it from the disk, so it need not be loaded.
    pub stays_on_disk: bool,
}

/// The answer to [`Question::Files`].
#[derive(Debug, Deserialize)]
struct Workspace {
    directory: BString,
    fileencodings: String,
    /// With the global 'iskeyword'.
    tables: Tables,
    loaded: Vec<Target>,
    /// Those of them that have text but no file yet.
    unsaved: Vec<Target>,
    /// What the lists hold; for the quickfix list, one for each line.
    listed: Vec<Target>,
}

pub struct Found {
    /// In the order of their paths.
    pub targets: Vec<Target>,
    /// For those that stay on disk.
    pub tables: Tables,
    pub passed_over: PassedOver,
}

/// What the options `files=` and `hidden=` say.
#[derive(Debug, Clone, Default)]
pub struct FileSet {
    pub values: Vec<BString>,
    pub takes_hidden: bool,
}

/// What a command was asked to work on, and could not.
#[derive(Debug, Clone, Default)]
pub struct PassedOver {
    /// Those that take no file.
    pub globs: Vec<BString>,
    /// Those that cannot be read.
    pub folders: Vec<BString>,
}

impl PassedOver {
    /// For the end of a report.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        let globs = self.globs.iter().map(|glob| format!("no file in `{}`", shown_path(glob)));
        globs.chain(self.folders.iter().map(|folder| format!("{}/ cannot be read", shown_path(folder))))
    }
}

const LISTS: [&str; 3] = ["@args", "@buffers", "@quickfix"];

fn path_of(bytes: &[u8]) -> PathBuf {
    bytes.to_path_lossy().into()
}

fn bytes_of(path: &Path) -> BString {
    Vec::from_path_lossy(path).into_owned().into()
}

/// With `/` between its folders on every system, so that files come in the same order.
fn name_of(path: &Path, directory: &Path) -> BString {
    let name = bytes_of(path.strip_prefix(directory).unwrap_or(path));
    if cfg!(windows) { name.replace("\\", "/").into() } else { name }
}

/// `only_reads` lets files stay on disk.
pub fn targets(set: &FileSet, sieve: &Sieve, only_reads: bool, host: &mut dyn Host) -> Result<Found> {
    let (lists, patterns): (Vec<_>, Vec<_>) = set.values.iter().partition(|value| value.starts_with(b"@"));
    if let Some(unknown) = lists.iter().find(|list| !LISTS.iter().any(|known| **list == known)) {
        return Err(Error::usage(format!("no list `{}`; there are {}", shown(unknown), LISTS.join(", "))));
    }
    let Workspace { directory, fileencodings, tables, loaded, unsaved, listed } =
        host.ask(&Question::Files { lists: lists.iter().map(|list| list.as_bstr()).collect() })?;
    let directory = path_of(&directory);
    let globs = Globs::new(&directory, patterns.iter().map(|value| value.as_slice()))?;
    let buffers: HashMap<_, _> = loaded.iter().map(|target| (path_of(&target.path), target.buffer)).collect();
    let examined = |mut target: Target, skips_binary: bool| {
        let path = path_of(&target.path);
        target.name = name_of(&path, &directory);
        target.buffer = target.buffer.or(buffers.get(&path).copied().flatten());
        if target.buffer.is_some() {
            let is_skipped = skips_binary && disk::starts_as_binary(&path);
            return Ok(if is_skipped { Visit::Skipped } else { Visit::Wanted(target) });
        }
        let finding = disk::examine(&path, sieve, &fileencodings);
        Ok(match finding.map_err(|error| error.within(shown_path(&target.name)))? {
            Finding::Nothing => Visit::Unwanted,
            Finding::Binary if skips_binary => Visit::Skipped,
            finding => {
                Visit::Wanted(Target { stays_on_disk: only_reads && finding == Finding::Plain, ..target })
            }
        })
    };

    let walks = lists.is_empty() || globs.has_directory;
    let unsaved = unsaved.into_iter().filter(|target| walks && path_of(&target.path).starts_with(&directory));
    let mut taken = Taken::new(&globs);
    for target in listed.into_iter().chain(unsaved) {
        host.reach(0)?;
        if let Some(takers) = walk::takers(&globs, &path_of(&target.path), |_| true) {
            taken.add(&takers, examined(target, false)?);
        }
    }
    if walks {
        let examine = |path: &Path| examined(Target { path: bytes_of(path), ..Target::default() }, true);
        Walker::new(&globs, &examine).run(set.takes_hidden, &mut taken, host)?;
    }
    if !taken.is_any {
        let hint =
            if walks { "; name a hidden or ignored one by its path, any other in `@args`" } else { "" };
        return Err(Error::usage(format!("no file in `{}`{hint}", shown(&bstr::join(" ", &set.values)))));
    }
    let targets = in_order(taken.wanted);
    limit::LOADED
        .check(targets.iter().filter(|target| target.buffer.is_none() && !target.stays_on_disk).count())?;
    let unused = globs.taken.iter().zip(taken.by_glob).filter(|(_, has_taken)| !has_taken);
    let mut folders: Vec<_> = taken.unreadable.iter().map(|folder| name_of(folder, &directory)).collect();
    folders.sort();
    folders.dedup();
    let passed_over = PassedOver { globs: unused.map(|(glob, _)| glob.typed.clone()).collect(), folders };
    Ok(Found { targets, tables, passed_over })
}

/// Each row once, with rows that touch as one run.
fn in_order(mut targets: Vec<Target>) -> Vec<Target> {
    targets.sort_by(|a, b| (&a.name, a.buffer, a.rows).cmp(&(&b.name, b.buffer, b.rows)));
    targets.dedup_by(|later, earlier| {
        let is_same_file = (&later.path, later.buffer) == (&earlier.path, earlier.buffer);
        match (&mut earlier.rows, later.rows) {
            (Some((_, end)), Some((first, later_end))) if is_same_file && first <= *end => *end = later_end,
            (Some(_), _) => return false,
            (None, _) => {}
        }
        is_same_file
    });
    targets
}
