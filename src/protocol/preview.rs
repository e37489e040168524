//! The preview of a command that is being typed.

use bstr::BString;
use serde::{Deserialize, Serialize};

use super::command::Request as CommandRequest;
use super::pos::Pos;
use super::script::Script;

#[derive(Debug, Deserialize)]
pub struct PreviewRequest {
    pub command: CommandRequest,
    pub window: Window,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Window {
    /// The rows that it shows.
    pub first: usize,
    pub end: usize,
    /// How many lines the preview window has; 0 without one.
    pub listed: usize,
}

#[derive(Debug, Default, Serialize)]
pub struct Preview {
    pub script: Script,
    /// What to mark after the steps.
    pub spans: Vec<Span>,
    /// Where the window is to go, if it has nothing to show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cursor_row: Option<usize>,
    pub listing: Listing,
}

/// What the preview window shows.
#[derive(Debug, Default, Serialize)]
pub struct Listing {
    pub lines: Vec<BString>,
    pub spans: Vec<Span>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Span {
    pub start: Pos,
    pub end: Pos,
    pub shown_as: Shown,
}

/// How a preview shows edits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Shown {
    Replacement,
    Removal,
    /// The edits only stand for what was found, and are never made.
    Match,
}
