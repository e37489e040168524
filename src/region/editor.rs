//! Asks the editor's parser or syntax.

use super::kind::Region;
use super::parser::Parsed;
use super::syntax::Syntax;
use crate::error::Result;
use crate::host::Host;
pub use crate::protocol::answer::Highlighting;
use crate::text::Pos;

impl Highlighting {
    /// Neovim takes any file for `conf` that it does not know and that starts with a `#` comment.
    pub fn lacks_filetype(&self) -> bool {
        self.filetype == "conf" || (self.filetype.is_empty() && !self.has_syntax)
    }

    /// Without a filetype, a name such as `main.roc` shows that the text is in some language all the same.
    pub fn is_plain_text(&self) -> bool {
        let names_language = self.extension.first().is_some_and(u8::is_ascii_alphabetic)
            && !["txt", "text", "log", "out"]
                .iter()
                .any(|plain| self.extension.eq_ignore_ascii_case(plain.as_bytes()));
        self.filetype.is_empty() && !self.has_syntax && !self.has_shebang && !names_language
    }
}

pub enum Source {
    Parser(Parsed),
    Syntax(Syntax),
}

impl Source {
    /// For the places of the host's text from `first` to `last`.
    pub fn parser(first: Pos, last: Pos, host: Host) -> Result<Self> {
        let rows = host.in_buffer(first).row..host.in_buffer(last).row + 1;
        Parsed::new(rows, host).map(Self::Parser)
    }

    /// The region of each place of the host's text, if it can be known. They are in order.
    pub fn at(&mut self, places: &[Pos], host: Host) -> Result<Vec<Option<Region>>> {
        let places: Vec<_> = places.iter().map(|&place| host.in_buffer(place)).collect();
        match self {
            Self::Parser(parsed) => Ok(places.into_iter().map(|place| Some(parsed.at(place))).collect()),
            Self::Syntax(syntax) => syntax.at(&places, host),
        }
    }
}
