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
use crate::error::{Error, Result, shown};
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
}

const LISTS: [&str; 3] = ["@args", "@buffers", "@quickfix"];

fn path_of(bytes: &[u8]) -> PathBuf {
    bytes.to_path_lossy().into()
}

/// `only_reads` lets files stay on disk.
pub fn targets(values: &[BString], sieve: &Sieve, only_reads: bool, host: &mut dyn Host) -> Result<Found> {
    let (lists, patterns): (Vec<_>, Vec<_>) = values.iter().partition(|value| value.starts_with(b"@"));
    if let Some(unknown) = lists.iter().find(|list| !LISTS.iter().any(|known| **list == known)) {
        return Err(Error::usage(format!("no list `{}`; there are {}", shown(unknown), LISTS.join(", "))));
    }
    let Workspace { directory, fileencodings, tables, loaded, unsaved, listed } =
        host.ask(&Question::Files { lists: lists.iter().map(|list| list.as_bstr()).collect() })?;
    let directory = path_of(&directory);
    let globs =
        Globs::new(&directory, patterns.iter().map(|value| value.as_slice()).filter(|value| *value != b"."))?;
    let buffers: HashMap<_, _> = loaded.iter().map(|target| (path_of(&target.path), target.buffer)).collect();
    let name_of =
        |path: &Path| Vec::from_path_lossy(path.strip_prefix(&directory).unwrap_or(path)).into_owned();
    let examined = |mut target: Target, skips_binary: bool| {
        let path = path_of(&target.path);
        target.name = name_of(&path).into();
        target.buffer = target.buffer.or(buffers.get(&path).copied().flatten());
        if target.buffer.is_some() {
            return Ok(Some(target).filter(|_| !(skips_binary && disk::starts_as_binary(&path))));
        }
        Ok(
            match disk::examine(&path, sieve, &fileencodings)
                .map_err(|error| error.within(shown(&target.name)))?
            {
                Finding::Nothing => None,
                Finding::Binary if skips_binary => None,
                finding => Some(Target { stays_on_disk: only_reads && finding == Finding::Plain, ..target }),
            },
        )
    };

    let walks = lists.is_empty() || patterns.iter().any(|value| *value == ".");
    let unsaved = unsaved.into_iter().filter(|target| walks && path_of(&target.path).starts_with(&directory));
    let mut found = Vec::new();
    let mut files = 0;
    for target in listed.into_iter().chain(unsaved).filter(|target| globs.take(&path_of(&target.path))) {
        host.reach(0)?;
        files += 1;
        found.extend(examined(target, false)?);
    }
    if walks {
        let at = |path: &Path| Target {
            path: Vec::from_path_lossy(path).into_owned().into(),
            ..Target::default()
        };
        files += walk::each_file(&directory, &globs, &|path| examined(at(path), true), &mut found, host)?;
    }
    if files == 0 {
        let hint =
            if walks { "; only `@args` and its like reach hidden, ignored or outside ones" } else { "" };
        return Err(Error::usage(format!("no file in `{}`{hint}", shown(&bstr::join(" ", values)))));
    }
    let found = in_order(found);
    limit::LOADED
        .check(found.iter().filter(|target| target.buffer.is_none() && !target.stays_on_disk).count())?;
    Ok(Found { targets: found, tables })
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
