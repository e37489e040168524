//! Every way that a key or a command can fail, and its wording. The shim adds `whittle: `.

use std::collections::TryReserveError;

use unicode_segmentation::UnicodeSegmentation;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("Pattern not found: {}", shown(.0))]
    NotFound(Vec<u8>),
    #[error("bad {language}: {problem} {place}")]
    Syntax { language: &'static str, problem: String, place: String },
    #[error("{0}")]
    Usage(String),
    /// A bare pattern ends in what looks like an option, and matches no line. It holds what was meant.
    #[error("no line matches; with options write `{}`", shown(.0))]
    SwallowedOptions(Vec<u8>),
    /// Nothing tells the code of this text from its comments and strings.
    #[error("{0}")]
    UnknownRegions(String),
    #[error("{place}: {cause}")]
    Within { place: String, cause: Box<Error> },
    #[error("{name} is over the limit of {amount}")]
    OverLimit { name: &'static str, amount: &'static str },
    #[error("out of memory; nothing was changed")]
    OutOfMemory,
    /// Neovim could not answer a question, in its own words.
    #[error("{0}")]
    Editor(String),
    /// The engine's copy of the buffer has turned out not to be its text.
    #[error("the buffer was changed while the command ran")]
    Stale,
    /// Nobody waits for the result any more, or a preview has used its time.
    #[error("stopped")]
    Stopped,
}

impl Error {
    /// A mistake at byte `at` of `source`.
    pub fn syntax(language: &'static str, source: &[u8], at: usize, problem: impl Into<String>) -> Self {
        let (before, rest) = source.split_at(at.min(source.len()));
        let place = if rest.is_empty() {
            format!("at the end of `{}`", shown(source))
        } else {
            format!("at character {}: `{}`", String::from_utf8_lossy(before).chars().count() + 1, shown(rest))
        };
        Self::Syntax { language, problem: problem.into(), place }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    /// Without the places that [`Error::within`] has added.
    pub fn cause(&self) -> &Self {
        if let Self::Within { cause, .. } = self { cause.cause() } else { self }
    }

    /// Says where it happened: on which line, in which step of a recipe, in which option.
    pub fn within(self, place: impl Into<String>) -> Self {
        match self {
            Self::Stopped | Self::Stale => self,
            cause => Self::Within { place: place.into(), cause: Box::new(cause) },
        }
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// A path for a message: on one line, and whole, since the shim knows how much room there is.
pub fn shown_path(bytes: &[u8]) -> String {
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    String::from_utf8_lossy(bytes).chars().map(escaped).collect()
}

/// Users' text for a message, on one line. Only a very long one is cut, between two words; the shim
/// shortens what does not fit the screen.
pub fn shown(bytes: &[u8]) -> String {
    const MOST_BYTES: usize = 400;
    // With more than is kept, so that the last word is seen to go on.
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(2 * MOST_BYTES)]);
    let cut = text.split_word_bound_indices().find(|(start, word)| start + word.len() > MOST_BYTES);
    match cut {
        Some((start, _)) => shown_path(text[..start].as_bytes()) + "…",
        None => shown_path(text.as_bytes()),
    }
}
