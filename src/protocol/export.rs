//! What `search()` and `plan()` get for one file. The shim reshapes it for their callers.

use bstr::BString;
use serde::Serialize;

use super::command::Target;
use super::pos::Pos;

#[derive(Debug, Serialize)]
pub struct Exported {
    pub target: Target,
    /// In order, each with its start and its end. The text is that of a match's line, or the new one of an edit.
    pub spans: Vec<(Pos, Pos, BString)>,
}
