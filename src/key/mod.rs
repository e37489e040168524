//! What each key does: from the editor's state to one effect for the shim to carry out.

mod editing;
mod moving;
mod operator;
mod typing;

use bstr::BString;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, shown};
use crate::host::Host;
use crate::pattern::Settings;
use crate::route::Step;
use crate::text::Pos;
use crate::word::Direction::{Backward, Forward};
use crate::word::split::Splitter;
use crate::word::style::Style;
use crate::word::walker::{Page, Walker};
use crate::word::{Direction, Punctuation, Words};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    WordStart(Direction),
    WordEnd(Direction),
    Object {
        around: bool,
    },
    Edge(Direction),
    Select(Direction),
    Till(Direction),
    /// The shim runs these as commands.
    Command,
    DeleteToWord,
    DeleteBack,
    Backspace,
    SqueezeHere,
    OneSpace,
    Case(Style<'static>),
}

pub const ACTIONS: [(&str, Action); 25] = [
    ("w", Action::WordStart(Forward)),
    ("b", Action::WordStart(Backward)),
    ("e", Action::WordEnd(Forward)),
    ("ge", Action::WordEnd(Backward)),
    ("iw", Action::Object { around: false }),
    ("aw", Action::Object { around: true }),
    ("edge-next", Action::Edge(Forward)),
    ("edge-prev", Action::Edge(Backward)),
    ("select-next", Action::Select(Forward)),
    ("select-prev", Action::Select(Backward)),
    ("delete-to-word", Action::DeleteToWord),
    ("delete-back", Action::DeleteBack),
    ("backspace", Action::Backspace),
    ("till", Action::Till(Forward)),
    ("till-back", Action::Till(Backward)),
    ("squeeze-here", Action::SqueezeHere),
    ("one-space", Action::OneSpace),
    ("find-next", Action::Command),
    ("find-prev", Action::Command),
    ("sub-everywhere", Action::Command),
    ("case-snake", Action::Case(Style::SNAKE)),
    ("case-camel", Action::Case(Style::CAMEL)),
    ("case-pascal", Action::Case(Style::PASCAL)),
    ("case-constant", Action::Case(Style::CONSTANT)),
    ("case-kebab", Action::Case(Style::KEBAB)),
];

pub fn action_named(name: &[u8]) -> Result<Action> {
    let known = ACTIONS.iter().find(|(known, _)| known.as_bytes() == name);
    let unknown = || Error::usage(format!("unknown action `{}`; see :help whittle-keys", shown(name)));
    known.map(|(_, action)| *action).ok_or_else(unknown)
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

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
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
    /// 'virtualedit' lets the cursor rest on a line's end.
    pub is_virtual: bool,
    /// 'virtualedit' has `all`.
    pub is_all_virtual: bool,
    /// The other end of the Visual selection.
    pub anchor: Option<Pos>,
    /// Of the Visual selection, or forced on the operator.
    pub shape: Option<Shape>,
    /// A selection of one character was made leftward.
    pub is_leftward: bool,
    pub operator: BString,
    /// 'cpoptions' has `_`.
    pub cw_is_ce: bool,
    /// The character for `till`, or the text for `one-space`.
    pub text: Option<BString>,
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
    Nearly {
        effect: Box<Effect>,
    },
    /// Keys, in Vim's notation, for Insert mode or the command line.
    Type {
        keys: BString,
    },
    Edit {
        steps: Vec<Step>,
        cursor: Pos,
    },
}

impl Effect {
    fn failure(cursor: Pos) -> Self {
        Self::Fail { cursor, anchor: None }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Reply {
    pub effect: Effect,
    /// Whether the built-in key of the same name would do otherwise.
    pub met_subwords: bool,
}

pub fn plan(request: &Request, host: &mut dyn Host) -> Result<Reply> {
    let action = action_named(&request.action)?;
    let mut words = request.words.clone();
    let is_motion =
        matches!(action, Action::WordStart(_) | Action::WordEnd(_) | Action::Edge(_) | Action::Select(_));
    if !is_motion || request.mode == Mode::Operator {
        words.punctuation = Punctuation::Stop;
    }
    words.subwords |= matches!(action, Action::Case(_));
    let splitter = Splitter::new(words, &request.patterns, host)?;
    let walker = &mut Walker::new(request.cursor, request.rows, request.pages.clone(), &splitter, host);
    walker.may_rest_on_line_end =
        request.mode == Mode::Insert || (request.mode == Mode::Visual && request.selection != Selection::Old);

    let effect = match action {
        Action::WordStart(direction) => moving::word_start(walker, request, direction),
        Action::WordEnd(direction) => moving::word_end(walker, request, direction),
        Action::Object { around } => moving::object(walker, request, around),
        Action::Edge(direction) => moving::edge(walker, request, direction),
        Action::Select(direction) => moving::select(walker, request, direction),
        Action::Till(direction) => moving::till(walker, request, direction),
        Action::DeleteToWord => editing::delete_to_word(walker, request),
        Action::DeleteBack => editing::delete_back(walker, request),
        Action::Backspace => editing::backspace(walker, request),
        Action::SqueezeHere => editing::squeeze_here(walker, request),
        Action::OneSpace => editing::one_space(walker, request),
        Action::Case(style) => editing::restyle(walker, request, style),
        Action::Command => Err(Error::usage("this action is a command, not a key")),
    }?;
    Ok(Reply { effect, met_subwords: walker.met_subwords })
}
