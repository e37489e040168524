//! Files and folders that get another name, and the order in which to rename them. The shim does that.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use bstr::{BString, ByteSlice, ByteVec};

use super::bytes_of;
use super::globs::is_git_folder;
use crate::error::{Error, Result, shown_path};
use crate::protocol::reply::Rename;

/// Gives the new name for the last part of a path.
pub type Renamer<'a> = Box<dyn Fn(&[u8]) -> Result<BString> + 'a>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Move {
    /// It stays in its folder, and moves with that.
    pub new_name: BString,
    pub is_folder: bool,
    /// Otherwise it is only the name of a buffer that has not been saved yet.
    pub is_on_disk: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Moves {
    directory: PathBuf,
    /// By its path from the directory, as it is before any move.
    by_path: BTreeMap<BString, Move>,
}

/// The folder with its `/`, if there is one, and the name.
fn split(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(path.rfind_byte(b'/').map_or(0, |at| at + 1))
}

/// Each folder that the path goes through, and then the path itself.
fn prefixes(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    path.find_iter("/").chain([path.len()]).map(|end| &path[..end])
}

fn refusal(path: &[u8], obstacle: &str) -> Error {
    Error::usage(obstacle).within(shown_path(path))
}

impl Moves {
    /// For the files with these paths from `directory`, and their folders. Others stay where they are.
    pub fn of(directory: &Path, files: &[BString], renamer: &Renamer) -> Result<Self> {
        let (mut by_path, mut known) = (BTreeMap::new(), HashSet::new());
        let is_below = |path: &&BString| {
            !path.is_empty()
                && path.to_path_lossy().is_relative()
                && !path.split_str("/").any(|name| is_git_folder(&name.to_os_str_lossy()))
        };
        for file in files.iter().filter(is_below) {
            for path in prefixes(file).filter(|path| known.insert(*path)) {
                let new_name = renamer(split(path).1)?;
                let is_no_name =
                    matches!(&new_name[..], b"" | b"." | b"..") || is_git_folder(&new_name.to_os_str_lossy());
                let forbidden: &[u8] = if cfg!(windows) { b"/\0\\:" } else { b"/\0" };
                if new_name == split(path).1 {
                    continue;
                } else if is_no_name || new_name.find_byteset(forbidden).is_some() {
                    return Err(refusal(path, &format!("`{}` cannot be its name", shown_path(&new_name))));
                }
                let is_on_disk = directory.join(path.to_path_lossy()).symlink_metadata().is_ok();
                by_path
                    .insert(path.into(), Move { new_name, is_folder: path.len() < file.len(), is_on_disk });
            }
        }
        Ok(Self { directory: directory.into(), by_path })
    }

    pub fn all(&self) -> &BTreeMap<BString, Move> {
        &self.by_path
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub fn filtered(&self, stays_in: impl Fn(&BString) -> bool) -> Self {
        let mut moves = self.clone();
        moves.by_path.retain(|path, _| stays_in(path));
        moves
    }

    /// Where a path is after all moves.
    pub fn destination(&self, path: &[u8]) -> BString {
        let name = |prefix| {
            self.by_path.get(<[u8]>::as_bstr(prefix)).map_or(split(prefix).1, |moved| &moved.new_name)
        };
        bstr::join("/", prefixes(path).map(name)).into()
    }

    fn absolute(&self, path: &[u8]) -> PathBuf {
        self.directory.join(path.to_path_lossy())
    }

    /// Checks every move against the disk as it is now, and gives the steps that make them. None overwrites.
    pub fn renames(&self) -> Result<Vec<Rename>> {
        let mut by_folder: BTreeMap<&[u8], Vec<(&[u8], &Move)>> = BTreeMap::new();
        for (path, moved) in &self.by_path {
            self.check_source(path, moved)?;
            by_folder.entry(split(path).0).or_default().push((split(path).1, moved));
        }
        let mut renames = Vec::new();
        // What is inside a folder comes before the folder, while that still has its old name.
        for (folder, siblings) in by_folder.iter().rev() {
            renames.extend(self.renames_in(folder, siblings)?);
        }
        Ok(renames)
    }

    fn check_source(&self, path: &[u8], moved: &Move) -> Result<()> {
        let kind = |path| self.absolute(path).symlink_metadata().map(|metadata| metadata.file_type());
        if prefixes(path).any(|prefix| kind(prefix).is_ok_and(|kind| kind.is_symlink())) {
            Err(refusal(path, "it lies behind a link, so it is not moved"))
        } else if kind(path).map_or(moved.is_on_disk, |kind| kind.is_dir() != moved.is_folder) {
            Err(refusal(path, "it is gone, so it cannot be moved"))
        } else {
            Ok(())
        }
    }

    fn renames_in(&self, folder: &[u8], siblings: &[(&[u8], &Move)]) -> Result<Vec<Rename>> {
        let exists = |name: &[u8]| self.absolute(&[folder, name].concat()).symlink_metadata().is_ok();
        let entries = self.absolute(folder).read_dir().into_iter().flatten().flatten();
        let listed: HashSet<_> =
            entries.map(|entry| Vec::from_os_str_lossy(&entry.file_name()).into_owned()).collect();
        let step = |from: &[u8], to: &[u8], moved: &Move| {
            let [from, to] = [from, to].map(|name| bytes_of(&self.absolute(&[folder, name].concat())));
            Rename { from, to, may_be_missing: !moved.is_on_disk }
        };
        let (mut first, mut last, mut arriving) = (Vec::new(), Vec::new(), HashMap::new());
        for (index, &(name, moved)) in siblings.iter().enumerate() {
            let (new_name, new_path) = (moved.new_name.as_slice(), [folder, &moved.new_name].concat());
            // Where the disk ignores case, a name may be taken though no entry is spelt so.
            let holds_it = |other: &[u8]| match listed.contains(new_name) {
                true => other == new_name,
                false => other.to_lowercase() == new_name.to_lowercase(),
            };
            if let Some(other) = arriving.insert(new_name, name) {
                let names =
                    format!("both {} and {} would get this name", shown_path(other), shown_path(name));
                return Err(refusal(&new_path, &names));
            } else if !exists(new_name) {
                first.push(step(name, new_name, moved));
            } else if siblings.iter().any(|(other, _)| holds_it(other)) {
                // Its new name is free only once the others have left, so it waits under a third.
                let mut spare = format!("whittle-moving-{index}").into_bytes();
                while exists(&spare) {
                    spare.push(b'_');
                }
                first.push(step(name, &spare, moved));
                last.push(step(&spare, new_name, moved));
            } else {
                return Err(refusal(
                    &new_path,
                    &format!("it exists, so {} cannot get its name", shown_path(name)),
                ));
            }
        }
        Ok([first, last].concat())
    }

    /// Each file on disk that ends up elsewhere, by its path from the directory.
    pub fn files(&self) -> Result<Vec<BString>> {
        let mut pending: Vec<_> =
            self.by_path.iter().filter(|(_, moved)| moved.is_on_disk).map(|(path, _)| path.clone()).collect();
        let mut files = Vec::new();
        while let Some(path) = pending.pop() {
            let unreadable = |error: std::io::Error| refusal(&path, &error.kind().to_string());
            if !self.absolute(&path).symlink_metadata().map_err(unreadable)?.is_dir() {
                files.push(path);
                continue;
            }
            for entry in self.absolute(&path).read_dir().map_err(unreadable)? {
                let name = entry.map_err(unreadable)?.file_name();
                pending.push([&path[..], b"/", &Vec::from_os_str_lossy(&name)].concat().into());
            }
        }
        files.sort();
        files.dedup();
        Ok(files)
    }
}
