//! A page is a read-only buffer whose lines the engine renders, such as a review. Its keys send a row back.

use bstr::BString;
use serde::{Deserialize, Serialize};

use super::command::Request as CommandRequest;
use super::pos::Pos;

#[derive(Debug, Deserialize)]
pub struct PageRequest {
    /// The shim chooses it when it opens the page.
    pub id: u64,
    pub action: PageAction,
    /// The page's cursor.
    pub cursor: Pos,
    /// The rows of the page that the action is for: the first, and the one after the last.
    pub rows: (usize, usize),
    pub count: usize,
    pub directory: BString,
    /// With the line that opens the page, or that was typed in it.
    pub command: CommandRequest,
    /// Where the engine may write many lines. The shim removes the file.
    pub spare_path: Option<BString>,
    /// Only for a view. `command` then describes its source.
    pub view: Option<ViewRequest>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PageKind {
    View,
    Tally,
}

#[derive(Debug, Deserialize)]
pub struct ViewRequest {
    pub steps: Vec<ViewStep>,
    /// The last step has just been typed, so it fails if it finds nothing.
    pub is_new: bool,
    /// Since the last request.
    pub change: Option<SourceChange>,
    /// Matches are highlighted within `reach` rows of the view from these rows of the source.
    pub around: Vec<usize>,
    pub reach: usize,
}

#[derive(Debug, Deserialize)]
pub struct ViewStep {
    pub id: u64,
    /// A `view`, `keep`, `drop` or `tally`, with the settings that it was typed under.
    pub command: CommandRequest,
    /// Its range, in rows of the source as it is now. Without an end it takes in the lines that are appended.
    pub first: usize,
    pub end: Option<usize>,
    /// For a `tally`, which of its rows is meant.
    pub group: Option<ChosenGroup>,
}

#[derive(Debug, Deserialize)]
pub struct ChosenGroup {
    pub keys: Vec<BString>,
    pub text: BString,
}

#[derive(Debug, Deserialize)]
pub struct SourceChange {
    /// So many rows at its start and at its end are as they were.
    pub same_above: usize,
    pub same_below: usize,
    /// Its file, if it has been read from there and not changed since.
    pub reloaded_from: Option<BString>,
    pub has_crlf: bool,
}

#[derive(Debug, Serialize)]
pub struct TallyGroup {
    pub text: BString,
    pub count: usize,
    /// From 1.
    pub rows: Vec<usize>,
    /// With `files=`, the file of each of those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files: Option<Vec<BString>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PageAction {
    /// Render it, or render it anew.
    Open,
    /// `keep` or `drop` was typed in it.
    Filter,
    Undo,
    Redo,
    /// Show where the cursor's row comes from.
    Visit,
    LeaveOut,
    LeaveOutMatch,
    NextFile,
    PreviousFile,
    NextChange,
    PreviousChange,
    Apply,
    Patch,
    /// Give the groups of a tally as data, and render nothing.
    Groups,
}

#[derive(Debug, Default, Serialize)]
pub struct PageUpdate {
    /// Not if only the cursor moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub content: Option<PageContent>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cursor: Option<Pos>,
}

#[derive(Debug, Default, Serialize)]
pub struct PageContent {
    /// The lines replace these rows: the first, and the one after the last. Without them they replace all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<(usize, usize)>,
    pub lines: Vec<BString>,
    /// If set, the lines are in this file instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<BString>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub numbers: Option<LineNumbers>,
    /// The runs of rows that the highlights are for, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub highlighted: Option<Vec<(usize, usize)>>,
    /// All highlights, in the order of their rows. Each is a row, a first column, an end column and an index
    /// into `groups`, in four bytes each with the lowest first. The shim would take far longer to decode a list.
    pub highlights: BString,
    pub groups: Vec<&'static str>,
    pub sections: Vec<Section>,
    /// What stays in view above the page.
    pub title: String,
    /// What follows it, outside any section. If it does not fit, its start is cut.
    pub label: String,
}

/// The row in the source of each line of a view.
#[derive(Debug, Serialize)]
pub struct LineNumbers {
    /// So many stay as they were, and the others follow.
    pub kept: usize,
    /// In four bytes each, with the lowest first.
    pub packed: BString,
}

/// Rows that are a fold, and whose label is shown while the cursor is in them.
#[derive(Debug, Clone, Serialize)]
pub struct Section {
    pub first: usize,
    pub end: usize,
    pub label: String,
}
