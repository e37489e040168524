//! The three regions of a text.

pub use crate::protocol::settings::Region;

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
