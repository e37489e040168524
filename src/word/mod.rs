//! Words and subwords: where they start and end, how to move over them and how to restyle them.

pub mod like;
pub mod motion;
pub mod object;
pub mod split;
pub mod style;
pub mod walker;

pub use crate::protocol::settings::{Digits, Punctuation, Words};
use serde::Serialize;

pub const USUAL_SEPARATORS: &str = "_-";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Forward,
    Backward,
}
