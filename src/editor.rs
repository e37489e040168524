//! The editor, as far as the pure code knows it: something that answers questions.

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::protocol::question::Question;

/// Answers questions. In Neovim, `lua/whittle/read/answers.lua` does.
pub trait Editor: Sync {
    /// The answer, as msgpack.
    fn answer(&self, question: &Question) -> Result<Vec<u8>>;
}

impl dyn Editor + '_ {
    pub fn ask<T: DeserializeOwned>(&self, question: &Question) -> Result<T> {
        rmp_serde::from_slice(&self.answer(question)?)
            .map_err(|error| Error::Editor(format!("unreadable answer from the editor: {error}")))
    }
}
