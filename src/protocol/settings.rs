//! The options and the configuration that decide what matches, what a word is and which blanks may go.

use bstr::BString;
use serde::{Deserialize, Serialize};

/// Everything outside a pattern that decides what it matches.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub regex: Flavor,
    pub magic: bool,
    pub ignorecase: bool,
    pub smartcase: bool,
    pub regexpengine: u8,
    /// 'cpoptions' has `l`.
    pub literal_collections: bool,
    pub tables: Tables,
    pub last_search: BString,
    pub previous_replacement: Option<BString>,
    /// In a recipe, the pattern of the last `sub` so far. It stands in for the last search.
    #[serde(skip)]
    pub previous_step: Option<BString>,
    #[serde(skip)]
    pub refinement: Refinement,
    pub filetype: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            regex: Flavor::Vim,
            magic: true,
            ignorecase: false,
            smartcase: false,
            regexpengine: 0,
            literal_collections: false,
            tables: Tables::default(),
            last_search: BString::default(),
            previous_replacement: None,
            previous_step: None,
            refinement: Refinement::default(),
            filetype: String::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Flavor {
    #[default]
    Vim,
    Rust,
}

/// What the options `in=` and `skip=` say.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Refinement {
    /// Where a match may lie; anywhere if there are none, and it is not `in_prose`.
    pub regions: Vec<Region>,
    /// It may lie in text that is written for people.
    pub in_prose: bool,
    /// It must lie in the last Visual area too.
    pub in_selection: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip: Option<BString>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Region {
    Comment,
    String,
    Code,
}

/// For each character below 256, a byte with a bit for each [`Table`] that holds it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Tables(pub BString);

impl Default for Tables {
    /// Letters, digits and `_` are in every table.
    fn default() -> Self {
        let holds = |c: char| c.is_ascii_alphanumeric() || c == '_' || c >= 'À';
        Self(('\0'..='ÿ').map(|c| if holds(c) { 15 } else { 0 }).collect::<Vec<u8>>().into())
    }
}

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

/// The `blanks` table of the configuration, with what the buffer says of its own.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct Blanks {
    /// How many blank lines in a row may stay.
    pub most: usize,
    pub unicode: bool,
    /// It is binary, or its EditorConfig keeps trailing blanks.
    pub are_kept: bool,
    /// 'formatoptions' has `w`, so a trailing blank says that the paragraph goes on.
    pub continue_paragraphs: bool,
    /// The cursor's, in Insert mode.
    pub spared_row: Option<usize>,
}
