//! A key press, and what comes of it.

use bstr::BString;
use serde::{Deserialize, Serialize};

use super::answer::Page;
use super::pos::Pos;
use super::script::Script;
use super::settings::{Settings, Words};

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, rename = "KeyRequest")]
pub struct Request {
    pub action: BString,
    /// 0 if none was given.
    pub count: usize,
    pub mode: Mode,
    pub cursor: Pos,
    pub rows: usize,
    pub pages: Vec<Page>,
    pub words: Words,
    pub patterns: Settings,
    pub selection: Selection,
    pub virtualedit: String,
    pub cpoptions: String,
    pub foldopen: String,
    /// Normal mode is that of CTRL-O in Insert mode.
    pub is_from_insert: bool,
    pub wants_stops: bool,
    /// The other end of the Visual selection.
    pub anchor: Option<Pos>,
    /// How many cells of virtual space the anchor is past its character.
    pub anchor_offset: usize,
    /// The same for the cursor of a Visual selection.
    pub cursor_offset: usize,
    /// Of the Visual selection, or forced on the operator.
    pub shape: Option<Shape>,
    /// A selection of one character was made leftward.
    pub is_leftward: bool,
    pub operator: BString,
    /// The character for `till`, or the text for `one-space`.
    pub text: Option<BString>,
    /// For `one-space`, every kind of space is a blank.
    pub unicode_blanks: bool,
    /// For an edit of a Visual selection: its text on each line, with where that starts.
    pub selected: Vec<(Pos, BString)>,
    pub shiftwidth: usize,
    /// The widths of the tab stops; the last repeats.
    pub tabstops: Vec<usize>,
    /// Insert mode is Replace mode.
    pub is_replacing: bool,
    pub smarttab: bool,
    pub delcombine: bool,
    /// In a prompt buffer, where the text after the prompt starts.
    pub prompt_end: Pos,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    #[default]
    Normal,
    Visual,
    Operator,
    Insert,
    Cmdline,
}

/// The option 'selection'.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Selection {
    #[default]
    Inclusive,
    Exclusive,
    Old,
}

/// The kind of a Visual selection or of a forced motion, as the key that asks for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    #[serde(rename = "v")]
    Chars,
    #[serde(rename = "V")]
    Lines,
    #[serde(rename = "\u{16}")]
    Block,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename = "KeyReply")]
pub struct Reply {
    pub effect: Effect,
    pub press: Press,
    /// The action's twin does the same here, so it is typed in place of `press`.
    pub is_builtin: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stops: Option<Stops>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Effect {
    /// Under an operator, this is its motion.
    Move {
        cursor: Pos,
    },
    /// It fails, as a motion may, after moving the cursor.
    Fail {
        cursor: Pos,
        /// Where the other end of the Visual selection has gone.
        #[serde(skip_serializing_if = "Option::is_none")]
        anchor: Option<Pos>,
    },
    /// Under an operator, this is its text, read with 'selection' inclusive unless it is a block.
    Visual {
        anchor: Pos,
        cursor: Pos,
        shape: Shape,
    },
    Select {
        anchor: Pos,
        cursor: Pos,
        is_leftward: bool,
    },
    /// The selection has shrunk to nothing.
    Deselect {
        cursor: Pos,
    },
    /// No move or selection gives an operator quite what the built-in would; this comes nearest.
    #[serde(skip)]
    Nearly {
        effect: Box<Effect>,
    },
    /// Keys, in Vim's notation, for Insert mode or the command line.
    Type {
        keys: BString,
    },
    Edit {
        script: Script,
        cursor: Pos,
    },
}

/// Keys in Vim's notation, around a call of the shim's.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Press {
    pub before: BString,
    pub call: Call,
    pub after: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Call {
    None,
    /// Apply the effect.
    Take,
    /// The same, and open the fold that it ends in.
    Reveal,
    /// Be an operator's motion, now and on each `.`.
    Operate,
}

/// Places in the order in which a motion comes to them, if it meets no closed fold. From one of them,
/// or from anywhere before the next, it goes to the next.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Stops {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    /// Whether the action's twin goes there too.
    pub are_builtin: Vec<bool>,
}
