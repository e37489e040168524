//! The globs of `files=`, in the syntax of `.gitignore`, and the paths among them.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use bstr::{BString, ByteSlice};
use globset::{GlobBuilder, GlobMatcher};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::error::{Error, Result, shown};

/// A folder with more is too large to choose from.
const MOST_OFFERED: usize = 5000;

/// What a name must have escaped to stand for itself in a value of `files=`.
const SPECIAL: &str = " *?[]{}\\";

/// For completion: what names each entry of a folder that is not hidden.
pub fn globs_in(folder: &Path) -> impl Iterator<Item = BString> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MOST_OFFERED);
    entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        // On Windows a backslash before a bracket would end a folder's name, and a path needs none.
        let escaped = escaped(&name, if cfg!(windows) { " " } else { SPECIAL });
        let slash = entry.file_type().is_ok_and(|kind| kind.is_dir()).then_some('/');
        Some(escaped.chars().chain(slash).collect::<String>().into())
    })
}

pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// In any letter case, since some file systems ignore that.
pub fn is_git_folder(name: &OsStr) -> bool {
    name.eq_ignore_ascii_case(".git")
}

/// One value of `files=`, without its `!`.
#[derive(Clone)]
pub struct Glob {
    pub typed: BString,
    /// The file or folder that it is the path of, if a walk may start there.
    pub path: Option<PathBuf>,
    matcher: Gitignore,
    /// What its first folders must be, if it cannot match at any depth.
    leading_parts: Vec<GlobMatcher>,
    /// The parts that start with a dot.
    hidden_parts: Vec<GlobMatcher>,
}

impl Glob {
    /// None if it stands for the whole directory.
    fn new(directory: &Path, typed: &[u8]) -> Result<Option<Self>> {
        let bad = || Error::usage(format!("bad glob `{}`", shown(typed)));
        let text = with_slashes(typed.to_str().map_err(|_| bad())?);
        let below = below(directory, &text);
        if text == "." || below == Some("") {
            return Ok(None);
        }
        let on_disk = as_on_disk(directory, below.unwrap_or(&text));
        let (is_path, rest) = (on_disk.is_some(), on_disk.as_deref().or(below).unwrap_or(&text));
        let relative = PathBuf::from(unescaped(rest));
        let mut glob = if below.is_some() { format!("/{rest}") } else { rest.into() };
        if is_path {
            glob = with_plain_brackets(&glob);
        }

        let mut builder = GitignoreBuilder::new(".");
        // These would start a comment or an exception.
        let escape = if glob.starts_with(['#', '!']) { "\\" } else { "" };
        builder.add_line(None, &format!("{escape}{glob}")).map_err(|_| bad())?;
        let parts = || glob.split('/').filter(|part| !part.is_empty());
        let is_anchored = glob.trim_end_matches('/').contains('/');
        let leading_parts = parts().take_while(|part| is_anchored && *part != "**").map_while(part_matcher);
        Ok(Some(Self {
            typed: typed.into(),
            path: is_path.then(|| walkable(directory, &relative)).flatten(),
            matcher: builder.build().map_err(|_| bad())?,
            leading_parts: leading_parts.collect(),
            hidden_parts: parts().filter(|part| starts_with_dot(part)).filter_map(part_matcher).collect(),
        }))
    }

    pub fn matches(&self, relative: &Path, is_folder: bool) -> bool {
        self.matcher.matched_path_or_any_parents(relative, is_folder).is_ignore()
    }

    /// False only if it takes nothing in that folder.
    pub fn may_match_below(&self, relative: &Path) -> bool {
        self.leading_parts.iter().zip(relative).all(|(part, name)| part.is_match(name))
    }

    pub fn has_hidden_part(&self) -> bool {
        !self.hidden_parts.is_empty()
    }

    /// Whether each hidden name in the path is matched by a part that starts with a dot.
    pub fn reveals(&self, relative: &Path) -> bool {
        let mut hidden_names = relative.iter().filter(|name| is_hidden(name));
        hidden_names.all(|name| self.hidden_parts.iter().any(|part| part.is_match(name)))
    }
}

/// On Windows a backslash separates folders, unless it stands before a blank.
fn with_slashes(text: &str) -> String {
    if cfg!(windows) { text.replace('\\', "/").replace("/ ", "\\ ") } else { text.into() }
}

/// What follows `./` or the directory's own path.
fn below<'a>(directory: &Path, text: &'a str) -> Option<&'a str> {
    let mut ends = text.match_indices('/').map(|(at, _)| at).chain([text.len()]);
    let is_here = |start: &str| {
        let path = PathBuf::from(unescaped(start));
        start == "." || (path.is_absolute() && path.canonicalize().ok() == directory.canonicalize().ok())
    };
    ends.find(|&end| is_here(&text[..end])).map(|end| text[end..].trim_start_matches('/'))
}

/// The path in the letter case that a walk will find, where the file system ignores case. None if it is no
/// path, or reaches a file by another name than its own, such as Windows' `GIT~1` for `.git`.
fn as_on_disk(directory: &Path, text: &str) -> Option<String> {
    let relative = PathBuf::from(unescaped(text));
    if !relative.is_relative() || directory.join(relative).symlink_metadata().is_err() {
        return None;
    }
    let (mut folder, mut parts) = (directory.to_owned(), Vec::new());
    for part in text.split('/') {
        let typed = unescaped(part);
        let name = match folder.read_dir() {
            Ok(entries) if !["", ".", ".."].contains(&typed.as_str()) => {
                own_name(&typed, entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()))?
            }
            _ => typed.clone(),
        };
        parts.push(if name == typed { part.into() } else { escaped(&name, SPECIAL) });
        folder.push(name);
    }
    Some(parts.join("/"))
}

fn own_name(typed: &str, names: impl Iterator<Item = String>) -> Option<String> {
    let lowercase = typed.to_lowercase();
    names.filter(|name| name.to_lowercase() == lowercase).min_by_key(|name| name != typed)
}

fn escaped(name: &str, special: &str) -> String {
    name.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn unescaped(text: &str) -> String {
    let mut chars = text.chars();
    std::iter::from_fn(|| chars.next().map(|c| if c == '\\' { chars.next().unwrap_or(c) } else { c }))
        .collect()
}

fn with_plain_brackets(glob: &str) -> String {
    let (mut plain, mut chars) = (String::new(), glob.chars());
    while let Some(c) = chars.next() {
        plain.extend("[]{}".contains(c).then_some('\\'));
        plain.push(c);
        if c == '\\' {
            plain.push(chars.next().unwrap_or(c));
        }
    }
    plain
}

fn starts_with_dot(part: &str) -> bool {
    let first_choices = part.strip_prefix('{').and_then(|rest| rest.split('}').next()).unwrap_or_default();
    part.starts_with('.') || first_choices.split(',').any(|choice| choice.starts_with('.'))
}

/// None for half of a pair of braces with a `/` between them.
fn part_matcher(part: &str) -> Option<GlobMatcher> {
    GlobBuilder::new(part).backslash_escape(true).build().ok().map(|glob| glob.compile_matcher())
}

/// The whole path, unless the way there follows a link, enters `.git` or leaves the directory.
fn walkable(directory: &Path, relative: &Path) -> Option<PathBuf> {
    relative.components().try_fold(directory.to_owned(), |path, component| match component {
        Component::CurDir => Some(path),
        Component::Normal(name) if !is_git_folder(name) => {
            Some(path.join(name)).filter(|path| !path.is_symlink())
        }
        _ => None,
    })
}

#[derive(Clone)]
pub struct Globs {
    pub directory: PathBuf,
    /// One of the values is `.`.
    pub has_directory: bool,
    /// Without any, all files are taken.
    pub taken: Vec<Glob>,
    left_out: Vec<Glob>,
}

impl Globs {
    pub fn new<'a>(directory: &Path, values: impl Iterator<Item = &'a [u8]>) -> Result<Self> {
        let mut globs = Self {
            directory: directory.into(),
            has_directory: false,
            taken: Vec::new(),
            left_out: Vec::new(),
        };
        for value in values {
            match value.strip_prefix(b"!") {
                Some(glob) => globs.left_out.extend(Glob::new(directory, glob)?),
                None => match Glob::new(directory, value)? {
                    Some(glob) => globs.taken.push(glob),
                    None => globs.has_directory = true,
                },
            }
        }
        Ok(globs)
    }

    /// A file outside the directory goes by its name alone.
    pub fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.directory).ok().or(path.file_name().map(Path::new)).unwrap_or(Path::new(""))
    }

    pub fn leave_out(&self, relative: &Path, is_folder: bool) -> bool {
        self.left_out.iter().any(|glob| glob.matches(relative, is_folder))
    }
}
