//! The editor's answers to questions, where they are more than a number, a text or a list.

use bstr::BString;
use serde::Deserialize;

use super::command::Target;
use super::pos::Pos;
use super::settings::Tables;

#[derive(Debug, Clone, Deserialize)]
pub struct Page {
    pub row: usize,
    pub index: usize,
    /// The page with [`CONTEXT_BYTES`] on each side.
    pub text: BString,
    pub line_len: usize,
    /// The first and last row of the closed fold around the line.
    #[serde(default)]
    pub fold: Option<(usize, usize)>,
}

#[derive(Debug, Deserialize)]
pub struct Changes {
    /// The stamp at which `changes` begin; 0 if they are not known.
    pub since: u64,
    pub stamp: u64,
    pub changes: Vec<(usize, usize, usize)>,
}

/// The answer to [`Question::Slice`]: how much has been written. No rows if that cannot be done.
#[derive(Debug, Deserialize)]
pub struct Slice {
    pub rows: usize,
    pub bytes: usize,
}

#[derive(Debug, Deserialize)]
pub struct Dump {
    pub is_written: bool,
    pub bytes: usize,
}

/// The editor's answer to [`Question::Places`].
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Whereabouts {
    pub cursor: Pos,
    /// The last screen column of the cursor's character, from 1.
    pub cursor_column: usize,
    /// Those that are set in this buffer.
    pub marks: Vec<(char, Pos)>,
    pub visual: Option<Visual>,
    /// The widths of the tab stops; none if a tab shows as `^I`.
    pub tabstops: Vec<usize>,
    /// Lines with more cells than this wrap.
    pub wrap_width: Option<usize>,
    /// Whether wrapping adds cells even to ASCII, as 'linebreak' and 'showbreak' do.
    pub pads_wraps: bool,
    /// The rows with inline virtual text.
    pub padded_rows: Vec<usize>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Visual {
    pub ends: (Pos, Pos),
    pub is_linewise: bool,
    pub is_exclusive: bool,
    /// For a block: the first and the last screen column of each end, from 1.
    #[serde(default)]
    pub columns: Option<((usize, usize), (usize, usize))>,
    /// `$` has taken the block to the ends of its lines.
    #[serde(default)]
    pub is_stretched: bool,
}

/// What the user says at a prompt.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Consent {
    Yes,
    No,
    All,
    Last,
    Quit,
}

/// What the editor says of rows that may go through a file. Without a `path`, none may.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Anchors {
    /// In order.
    pub rows: Vec<usize>,
    /// What the names of temporary files start with.
    pub path: Option<BString>,
    /// There are folds besides, which only a rewrite leaves alone.
    #[serde(skip)]
    pub has_folds: bool,
}

/// The answer to [`Question::Saved`].
#[derive(Debug, Deserialize)]
pub struct Saved {
    /// Its text in each encoding that it may have: 'fileencoding' may have been set since it was read.
    /// One empty text if there is no file.
    pub readings: Vec<BString>,
}

/// The answer to [`Question::Highlighting`]: what the editor could tell of this buffer.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Highlighting {
    pub filetype: String,
    /// That of the file's name, without the dot.
    pub extension: BString,
    pub has_shebang: bool,
    pub bytes: usize,
    pub has_parser: bool,
    /// The parser highlights the buffer, so asking it costs little.
    pub shows_parser: bool,
    pub has_syntax: bool,
    /// The syntax highlights the buffer, so that it can be asked during a key press.
    pub shows_syntax: bool,
}

/// The answer to the question `files`.
#[derive(Debug, Deserialize)]
pub struct Workspace {
    pub directory: BString,
    pub fileencodings: String,
    /// Those that a file may get when it is loaded.
    pub fileformats: String,
    /// With the global 'iskeyword'.
    pub tables: Tables,
    pub loaded: Vec<Target>,
    /// Those of them that have text but no file yet.
    pub unsaved: Vec<Target>,
    /// What the lists hold.
    pub listed: Vec<Listed>,
}

#[derive(Debug, Deserialize)]
pub struct Listed {
    pub target: Target,
    /// For a file of the quickfix list.
    #[serde(default)]
    pub entries: Option<Vec<Entry>>,
}

/// An entry of the quickfix list.
#[derive(Debug, Clone, Deserialize)]
pub struct Entry {
    pub row: usize,
    pub text: BString,
    /// Of the file when Whittle listed it, unless Neovim has seen every change since and moved the entry along.
    #[serde(default)]
    pub fingerprint: Option<String>,
}
