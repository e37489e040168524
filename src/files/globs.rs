//! The globs of `files=`, in the syntax of `.gitignore`.

use std::path::{Path, PathBuf};

use bstr::{BString, ByteSlice};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::error::{Error, Result, shown};

/// A folder with more is too large to choose from.
const MOST_OFFERED: usize = 5000;

/// For completion: what names each entry of a folder that is not hidden.
pub fn globs_in(folder: &Path) -> impl Iterator<Item = BString> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MOST_OFFERED);
    entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        let escaped =
            name.chars().flat_map(|c| " *?[]{}\\".contains(c).then_some('\\').into_iter().chain([c]));
        let slash = entry.file_type().is_ok_and(|kind| kind.is_dir()).then_some('/');
        Some(escaped.chain(slash).collect::<String>().into())
    })
}

#[derive(Clone)]
pub struct Globs {
    directory: PathBuf,
    /// All files, if it is empty.
    taken: Gitignore,
    left_out: Gitignore,
}

impl Globs {
    pub fn new<'a>(directory: &Path, values: impl Iterator<Item = &'a [u8]>) -> Result<Self> {
        let (mut taken, mut left_out) = (GitignoreBuilder::new("."), GitignoreBuilder::new("."));
        for value in values {
            let bad = || Error::usage(format!("bad glob `{}`", shown(value)));
            let glob = value.to_str().map_err(|_| bad())?;
            let (builder, glob) =
                glob.strip_prefix('!').map_or((&mut taken, glob), |glob| (&mut left_out, glob));
            // A `#` would start a comment, and `./` or an absolute path would match nothing.
            let here = format!("{}/", directory.display());
            let glob = glob
                .strip_prefix("./")
                .or(glob.strip_prefix(&here))
                .map_or(glob.into(), |rest| format!("/{rest}"));
            let escape = if glob.starts_with('#') { "\\" } else { "" };
            builder.add_line(None, &format!("{escape}{glob}")).map_err(|_| bad())?;
        }
        let built =
            |builder: GitignoreBuilder| builder.build().map_err(|_| Error::usage("the globs are too large"));
        Ok(Self { directory: directory.into(), taken: built(taken)?, left_out: built(left_out)? })
    }

    /// A file outside the directory goes by its name alone.
    fn matches(&self, globs: &Gitignore, path: &Path, is_folder: bool) -> bool {
        let relative = path.strip_prefix(&self.directory).ok().or(path.file_name().map(Path::new));
        relative.is_some_and(|path| globs.matched_path_or_any_parents(path, is_folder).is_ignore())
    }

    pub fn leave_out_folder(&self, path: &Path) -> bool {
        self.matches(&self.left_out, path, true)
    }

    pub fn take(&self, path: &Path) -> bool {
        (self.taken.is_empty() || self.matches(&self.taken, path, false))
            && !self.matches(&self.left_out, path, false)
    }
}
