//! A review's plan as a patch, with paths from the top of the git work tree.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bstr::{BString, ByteSlice, ByteVec};

use crate::command::run::files::Document;
use crate::error::{Error, Result, shown_path};
use crate::plan::{FilePlan, Plan, patch};

fn real(path: &Path) -> Result<PathBuf> {
    path.canonicalize().map_err(|error| Error::usage(error.kind().to_string()))
}

fn relative(path: &Path, base: &Path) -> Option<BString> {
    let parts = path.strip_prefix(base).ok()?.iter().map(Vec::from_os_str_lossy);
    Some(bstr::join("/", parts).into())
}

/// `documents` has an item for each file of the plan that changes.
pub fn as_patch(plan: &Plan, documents: &[Document], directory: &Path) -> Result<Vec<u8>> {
    let directory = real(directory)?;
    let top = directory.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&directory);
    let from_top = |path: &Path| {
        relative(path, top)
            .ok_or_else(|| Error::usage("it lies outside the work tree, so no patch can name it"))
    };

    // By its path from the top: where each file goes, and its hunks.
    let mut files: BTreeMap<BString, (BString, Vec<u8>)> = BTreeMap::new();
    plan.moves.renames()?;
    for path in plan.moves.files()? {
        let base = real(plan.moves.directory())?;
        let [from, to] =
            [&path, &plan.moves.destination(&path)].map(|path| from_top(&base.join(path.to_path_lossy())));
        files.insert(from?, (to?, Vec::new()));
    }
    for (file, document) in plan.files.iter().filter(|file| file.alteration().is_some()).zip(documents) {
        let name =
            if file.target.name.is_empty() { "[No Name]".into() } else { shown_path(&file.target.name) };
        let (path, hunks) = hunks(file, document)
            .and_then(|(path, hunks)| Ok((from_top(&path)?, hunks)))
            .map_err(|error| error.within(name))?;
        files.entry(path.clone()).or_insert((path, Vec::new())).1 = hunks;
    }
    Ok(files.iter().flat_map(|(from, (to, hunks))| patch::of_file(from, to, hunks)).collect())
}

fn hunks(file: &FilePlan, Document { buffer, text }: &Document) -> Result<(PathBuf, Vec<u8>)> {
    let path = file.target.path.to_path_lossy();
    if buffer.is_modified || !path.is_file() {
        return Err(Error::usage("a patch is for the files on disk; save this buffer first"));
    }
    let saved = std::fs::read(&path).map_err(|error| Error::usage(error.kind().to_string()))?;
    let hunks =
        file.alteration().map(|change| patch::hunks(change, text, &saved, buffer.lacks_final_newline));
    Ok((real(&path)?, hunks.transpose()?.unwrap_or_default()))
}
