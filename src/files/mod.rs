//! Which files `files=` names, and which of them a command may concern. Nothing here writes a file.

pub mod disk;
pub mod entries;
mod globs;
pub mod moves;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use bstr::{BString, ByteSlice, ByteVec};

use self::disk::{Finding, Format, Prefilter};
use self::globs::Globs;
pub use self::globs::globs_in;
use self::walk::{Taken, Visit, Walker};
use crate::error::{Error, Result, shown, shown_path};
use crate::host::{Host, Question};
use crate::limit;
use crate::protocol::answer::{Entry, Listed, Workspace};
use crate::protocol::command::Target;
use crate::sync::lock;
use crate::text::class::Tables;

/// A file to run a command on.
#[derive(Debug, Clone, Default)]
pub struct File {
    pub target: Target,
    /// The engine reads it from the disk, so it need not be loaded.
    pub stays_on_disk: bool,
    /// How it is read from there.
    pub format: Format,
    /// It had a buffer before the command.
    pub was_loaded: bool,
    /// If only its lines in the quickfix list count.
    pub entries: Option<Vec<Entry>>,
}

pub struct Found {
    /// In the order of their paths.
    pub files: Vec<File>,
    /// For those that stay on disk.
    pub tables: Tables,
    pub passed_over: PassedOver,
    pub directory: PathBuf,
    /// If they were asked for: the names of all files that are taken, wanted or not, and binary ones too.
    pub names: Vec<BString>,
}

/// What the options `files=` and `hidden=` say.
#[derive(Debug, Clone, Default)]
pub struct FileSet {
    pub values: Vec<BString>,
    pub takes_hidden: bool,
    /// Where to look, if not in the current directory.
    pub directory: Option<PathBuf>,
}

/// Which of the files that are not loaded a command may concern, and how it takes them.
pub struct Wanted<'a> {
    pub prefilter: Prefilter<'a>,
    /// A file of the quickfix list counts whatever the prefilter says.
    pub all_with_entries: bool,
    pub may_stay_on_disk: bool,
    /// See [`Found::names`].
    pub lists_names: bool,
}

/// What a command was asked to work on, and could not.
#[derive(Debug, Clone, Default)]
pub struct PassedOver {
    /// Those that take no file.
    pub globs: Vec<BString>,
    /// Those that cannot be read.
    pub folders: Vec<BString>,
    /// The files with a match of which `in=` cannot know where it lies.
    pub without_regions: Vec<BString>,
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

/// Those of the set that are loaded, or that pass the prefilter.
pub fn find(set: &FileSet, wanted: &Wanted, host: Host) -> Result<Found> {
    let (lists, patterns): (Vec<_>, Vec<_>) = set.values.iter().partition(|value| value.starts_with(b"@"));
    if let Some(unknown) = lists.iter().find(|list| !LISTS.iter().any(|known| **list == known)) {
        return Err(Error::usage(format!("no list `{}`; there are {}", shown(unknown), LISTS.join(", "))));
    }
    let Workspace { directory, fileencodings, fileformats, tables, loaded, unsaved, listed } =
        host.ask(&Question::Files { lists: lists.iter().map(|list| list.as_bstr()).collect() })?;
    let directory = set.directory.clone().unwrap_or_else(|| path_of(&directory));
    let globs = Globs::new(&directory, patterns.iter().map(|value| value.as_slice()))?;
    let buffers: HashMap<_, _> = loaded.iter().map(|target| (path_of(&target.path), target.buffer)).collect();
    let names = Mutex::new(Vec::new());
    let examined = |Listed { mut target, entries }, skips_binary: bool| {
        let path = path_of(&target.path);
        target.name = name_of(&path, &directory);
        target.buffer = target.buffer.or(buffers.get(&path).copied().flatten());
        lock(&names).extend(wanted.lists_names.then(|| target.name.clone()));
        let prefilter =
            if wanted.all_with_entries && entries.is_some() { &|_: &[u8]| true } else { wanted.prefilter };
        let finding = match target.buffer {
            Some(_) if skips_binary && disk::starts_as_binary(&path) => Finding::Binary,
            Some(_) => Finding::Encoded,
            None => disk::examine(&path, prefilter, &fileencodings, &fileformats)
                .map_err(|error| error.within(shown_path(&target.name)))?,
        };
        Ok(match finding {
            Finding::Nothing => Visit::Unwanted,
            Finding::Binary if skips_binary && wanted.lists_names => Visit::Unwanted,
            Finding::Binary if skips_binary => Visit::Skipped,
            _ => Visit::Wanted(File {
                was_loaded: target.buffer.is_some(),
                target,
                stays_on_disk: wanted.may_stay_on_disk && matches!(finding, Finding::Plain(_)),
                format: if let Finding::Plain(format) = finding { format } else { Format::default() },
                entries,
            }),
        })
    };

    let whole = |target| Listed { target, entries: None };
    let walks = lists.is_empty() || globs.has_directory;
    let unsaved = unsaved.into_iter().filter(|target| walks && path_of(&target.path).starts_with(&directory));
    let mut taken = Taken::new(&globs);
    for file in listed.into_iter().chain(unsaved.map(whole)) {
        host.reach(0)?;
        if let Some(takers) = walk::takers(&globs, &path_of(&file.target.path), |_| true) {
            taken.add(&takers, examined(file, false)?);
        }
    }
    if walks {
        let examine =
            |path: &Path| examined(whole(Target { path: bytes_of(path), ..Target::default() }), true);
        Walker::new(&globs, &examine).run(set.takes_hidden, &mut taken, host)?;
    }
    if !taken.is_any {
        let hint =
            if walks { "; name a hidden or ignored one by its path, any other in `@args`" } else { "" };
        return Err(Error::usage(format!("no file in `{}`{hint}", shown(&bstr::join(" ", &set.values)))));
    }
    let files = in_order(taken.wanted);
    limit::LOADED
        .check(files.iter().filter(|file| file.target.buffer.is_none() && !file.stays_on_disk).count())?;
    let unused = globs.taken.iter().zip(taken.by_glob).filter(|(_, has_taken)| !has_taken);
    let mut folders: Vec<_> = taken.unreadable.iter().map(|folder| name_of(folder, &directory)).collect();
    folders.sort();
    folders.dedup();
    let passed_over = PassedOver {
        globs: unused.map(|(glob, _)| glob.typed.clone()).collect(),
        folders,
        without_regions: Vec::new(),
    };
    let names = std::mem::take(&mut *lock(&names));
    Ok(Found { files, tables, passed_over, directory, names })
}

/// Each file once. One that is taken whole needs no entries.
fn in_order(mut files: Vec<File>) -> Vec<File> {
    files.sort_by_cached_key(|file| (file.target.name.clone(), file.target.buffer, file.entries.is_some()));
    files.dedup_by(|later, earlier| {
        let is_same =
            (&later.target.path, later.target.buffer) == (&earlier.target.path, earlier.target.buffer);
        if let (true, Some(entries)) = (is_same, &mut earlier.entries) {
            entries.extend(later.entries.take().into_iter().flatten());
        }
        is_same
    });
    files
}
