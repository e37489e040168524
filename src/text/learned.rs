//! What the running Neovim says of characters. It differs between builds, even of one version.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use crate::editor::Editor;
use crate::error::{Error, Result};
use crate::protocol::question::Question;

/// Characters are asked about a page at a time, when the first of the page occurs.
pub const PAGE_CHARS: usize = 256;

/// A number for each character.
pub struct Property {
    /// The number says whether the character matches this atom of a pattern. Without one it is the
    /// character's `charclass()`.
    atom: Option<String>,
    pages: Box<[OnceLock<Box<[u16]>>]>,
}

pub static WORD_CLASS: LazyLock<Arc<Property>> = LazyLock::new(|| Property::new(None));

impl Property {
    fn new(atom: Option<String>) -> Arc<Self> {
        let pages = (0..=char::MAX as usize / PAGE_CHARS).map(|_| OnceLock::new()).collect();
        Arc::new(Self { atom, pages })
    }

    /// 1 for the characters that an atom such as `\p` matches, else 0.
    pub fn of_atom(atom: &str) -> Arc<Self> {
        static KNOWN: LazyLock<Mutex<HashMap<String, Arc<Property>>>> = LazyLock::new(Mutex::default);
        const MOST_KNOWN: usize = 64;
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_KNOWN {
            known.clear();
        }
        known.entry(atom.into()).or_insert_with(|| Self::new(Some(atom.into()))).clone()
    }

    #[inline]
    pub fn of(&self, c: char, editor: &dyn Editor) -> Result<u16> {
        let (page, index) = (c as usize / PAGE_CHARS, c as usize % PAGE_CHARS);
        match self.pages[page].get() {
            Some(values) => Ok(values[index]),
            None => Ok(self.learn(page, editor)?[index]),
        }
    }

    #[cold]
    fn learn(&self, page: usize, editor: &dyn Editor) -> Result<&[u16]> {
        let first = page * PAGE_CHARS;
        let question = Question::Characters { first, end: first + PAGE_CHARS, atom: self.atom.as_deref() };
        let values: Box<[u16]> = editor.ask(&question)?;
        if values.len() != PAGE_CHARS {
            return Err(Error::Editor("the editor did not classify every character".into()));
        }
        Ok(self.pages[page].get_or_init(|| values))
    }
}

impl std::fmt::Debug for Property {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.atom.fmt(formatter)
    }
}
