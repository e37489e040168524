//! The three regions of a text.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Region {
    Comment,
    String,
    Code,
}

impl Region {
    pub fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"code" => Some(Self::Code),
            b"comment" => Some(Self::Comment),
            b"string" => Some(Self::String),
            _ => None,
        }
    }

    /// What is inside it and looks like `inner`. Only an interpolation leaves a string, and nothing
    /// leaves a comment.
    pub(super) fn around(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Code, _) | (Self::String, Self::Code) => inner,
            _ => self,
        }
    }
}
