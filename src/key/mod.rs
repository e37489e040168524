//! What each key does: from the editor's state to one effect for the shim to carry out.

mod actions;
mod editing;
mod moving;
mod operator;
mod press;
mod stops;
mod typing;

use bstr::BString;
use serde::{Deserialize, Serialize};

pub use self::actions::{ACTIONS, Action, ActionKind, action_named};
pub use self::press::FAILING_KEY;
use self::press::Press;
use self::stops::Stops;
use crate::error::Result;
use crate::host::Host;
use crate::pattern::Settings;
use crate::route::Script;
use crate::text::Pos;
use crate::word::split::Splitter;
use crate::word::walker::{Page, Walker};
use crate::word::{Punctuation, USUAL_SEPARATORS, Words};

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

impl Request {
    fn times(&self) -> usize {
        self.count.max(1)
    }

    fn is_all_virtual(&self) -> bool {
        self.virtualedit.contains("all")
    }

    /// Whether 'virtualedit' lets the cursor rest on a line's end.
    fn is_virtual(&self) -> bool {
        self.is_all_virtual() || self.virtualedit.contains("onemore")
    }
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

impl Effect {
    fn failure(cursor: Pos) -> Self {
        Self::Fail { cursor, anchor: None }
    }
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

fn words_for(action: &Action, request: &Request) -> Words {
    let mut words = request.words.clone();
    if !matches!(action.kind, ActionKind::Motion | ActionKind::Selection) || request.mode == Mode::Operator {
        words.punctuation = Punctuation::Stop;
    }
    if request.mode == Mode::Cmdline {
        // The buffer's language has no say there.
        words.separators.get_or_insert(USUAL_SEPARATORS.into());
    }
    words.subwords |= action.needs_subwords;
    words
}

pub fn plan(request: &Request, host: Host) -> Result<Reply> {
    let action = action_named(&request.action)?;
    let splitter = Splitter::new(words_for(action, request), &request.patterns, host.editor)?;
    let walker = &mut Walker::new(request.cursor, request.rows, request.pages.clone(), &splitter, host);
    walker.may_rest_on_line_end =
        request.mode == Mode::Insert || (request.mode == Mode::Visual && request.selection != Selection::Old);
    let effect = (action.plan)(walker, request, action.direction)?;
    let reply = press::reply(walker, request, action, effect)?;
    Ok(Reply { stops: request.wants_stops.then(|| stops::near_cursor(request, action, &splitter)), ..reply })
}
