//! Words and subwords: where they start and end, how to move over them and how to restyle them.

pub mod motion;
pub mod object;
pub mod split;
pub mod style;
pub mod walker;

use bstr::BString;
use serde::{Deserialize, Serialize};

pub const USUAL_SEPARATORS: &str = "_-";

/// The `words` table of the configuration.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Words {
    pub subwords: bool,
    pub digits: Digits,
    pub separators: Option<BString>,
    pub punctuation: Punctuation,
    pub whole: Vec<BString>,
}

impl Default for Words {
    fn default() -> Self {
        Self {
            subwords: true,
            digits: Digits::Join,
            separators: None,
            punctuation: Punctuation::Stop,
            whole: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Digits {
    Join,
    Split,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Punctuation {
    Stop,
    Skip,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Forward,
    Backward,
}
