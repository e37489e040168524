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
    /// All highlights, in the order of their rows. Each is a row, a first column, an end column and an index
    /// into `groups`, in four bytes each with the lowest first. The shim would take far longer to decode a list.
    pub highlights: BString,
    pub groups: Vec<&'static str>,
    pub sections: Vec<Section>,
    /// What stays in view above the page.
    pub title: String,
}

/// Rows that are a fold, and whose label is shown while the cursor is in them.
#[derive(Debug, Clone, Serialize)]
pub struct Section {
    pub first: usize,
    pub end: usize,
    pub label: String,
}
