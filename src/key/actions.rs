//! The one table of actions. `make protocol` copies it to `lua/whittle/actions.lua`.

use serde::Serialize;

use super::editing::{backspace, delete_back, delete_to_word, one_space, restyle, squeeze_here};
use super::moving::{edge, object, select, till, word_end, word_start};
use super::{Effect, Request};
use crate::error::{Error, Result, shown};
use crate::word::Direction::{self, Backward, Forward};
use crate::word::style::Style;
use crate::word::walker::Walker;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ActionKind {
    Motion,
    /// A motion to a character that is typed after the key.
    Till,
    Object,
    /// Starts Select mode.
    Selection,
    /// In Normal mode, it is the motion of a `d`.
    Deletion,
    Edit,
    /// Repeats the last `find`, as a command.
    Find,
    /// Repeats the last substitution, as a command.
    Everywhere,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Action {
    pub kind: ActionKind,
    /// What it does, for `:map` and for plugins that list keys.
    pub desc: &'static str,
    /// Those of `:map`, in which its `<Plug>` mapping exists.
    pub modes: &'static str,
    pub direction: Direction,
    /// What `keys = true` maps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<&'static str>,
    /// The modes in which a key is mapped unless the user names them, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key_modes: Option<&'static str>,
    /// The built-in key that does the same on text without subwords, and stands in for the engine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twin: Option<&'static str>,
    /// The twin takes the character that it ends on.
    pub is_inclusive: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub insert_twin: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cmdline_twin: Option<&'static str>,
    /// If 'foldopen' has `hor`.
    #[serde(skip)]
    pub opens_folds: bool,
    /// Whatever `words.subwords` says.
    #[serde(skip)]
    pub needs_subwords: bool,
    #[serde(skip)]
    pub plan: fn(&mut Walker, &Request, Direction) -> Result<Effect>,
}

const MOTION: Action = Action {
    kind: ActionKind::Motion,
    desc: "",
    modes: "nxoi",
    direction: Forward,
    key: None,
    key_modes: None,
    twin: None,
    is_inclusive: false,
    insert_twin: None,
    cmdline_twin: None,
    opens_folds: true,
    needs_subwords: false,
    plan: |_, _, _| Err(Error::usage("this action is a command, not a key")),
};
const TILL: Action = Action { kind: ActionKind::Till, modes: "nxo", plan: till, ..MOTION };
const OBJECT: Action = Action { kind: ActionKind::Object, modes: "xo", is_inclusive: true, ..MOTION };
const SELECTION: Action = Action { kind: ActionKind::Selection, modes: "nixs", plan: select, ..MOTION };
const EDIT: Action = Action { kind: ActionKind::Edit, modes: "ni", ..MOTION };
const CASE: Action = Action { modes: "nx", key_modes: Some("n"), needs_subwords: true, ..EDIT };
const FIND: Action = Action { kind: ActionKind::Find, modes: "nxo", ..MOTION };

#[rustfmt::skip]
pub static ACTIONS: &[(&str, Action)] = &[
    ("w", Action { desc: "to the start of the next subword",
        key: Some("w"), twin: Some("w"), insert_twin: Some("<S-Right>"), plan: word_start, ..MOTION }),
    ("b", Action { desc: "back to the start of a subword",
        key: Some("b"), twin: Some("b"), insert_twin: Some("<S-Left>"), plan: word_start,
        direction: Backward, ..MOTION }),
    ("e", Action { desc: "to the end of a subword",
        key: Some("e"), twin: Some("e"), is_inclusive: true, plan: word_end, ..MOTION }),
    ("ge", Action { desc: "back to the end of the previous subword",
        key: Some("ge"), twin: Some("ge"), is_inclusive: true, plan: word_end,
        direction: Backward, opens_folds: false, ..MOTION }),
    ("iw", Action { desc: "inner subword",
        key: Some("iv"), twin: Some("iw"), plan: |w, r, _| object(w, r, false), ..OBJECT }),
    ("aw", Action { desc: "a subword with its separator",
        key: Some("av"), twin: Some("aw"), plan: |w, r, _| object(w, r, true), ..OBJECT }),
    ("edge-next", Action { desc: "to the next start or end of a subword",
        key: Some("<C-Right>"), plan: edge, ..MOTION }),
    ("edge-prev", Action { desc: "to the previous start or end of a subword",
        key: Some("<C-Left>"), plan: edge, direction: Backward, ..MOTION }),
    ("select-next", Action { desc: "select to the next start or end of a subword",
        key: Some("<C-S-Right>"), ..SELECTION }),
    ("select-prev", Action { desc: "select to the previous start or end of a subword",
        key: Some("<C-S-Left>"), direction: Backward, ..SELECTION }),
    ("delete-to-word", Action { desc: "delete up to the next subword",
        key: Some("<M-d>"), kind: ActionKind::Deletion,
        plan: |w, r, _| delete_to_word(w, r), ..EDIT }),
    ("delete-back", Action { desc: "delete the subword before the cursor",
        key: Some("<M-BS>"), modes: "ic", insert_twin: Some("<C-S-w>"),
        cmdline_twin: Some("<C-w>"), direction: Backward, plan: |w, r, _| delete_back(w, r), ..EDIT }),
    ("backspace", Action { desc: "delete back by one indent or character",
        modes: "i", insert_twin: Some("<BS>"), plan: |w, r, _| backspace(w, r), ..EDIT }),
    ("till", Action { desc: "till before a character, across lines",
        key: Some("<M-t>"), ..TILL }),
    ("till-back", Action { desc: "back till after a character, across lines",
        key: Some("<M-T>"), direction: Backward, ..TILL }),
    ("squeeze-here", Action { desc: "squeeze the blank lines at the cursor",
        key: Some("<M-o>"), plan: |w, r, _| squeeze_here(w, r), ..EDIT }),
    ("one-space", Action { desc: "make one space of the blanks at the cursor",
        key: Some("<M-Space>"), plan: |w, r, _| one_space(w, r), ..EDIT }),
    ("find-next", Action { desc: "repeat the last :Whittle find downward",
        key: Some("]!"), ..FIND }),
    ("find-prev", Action { desc: "repeat the last :Whittle find upward",
        key: Some("[!"), direction: Backward, ..FIND }),
    ("sub-everywhere", Action { desc: "repeat the last substitution on all lines",
        key: Some("g&"), kind: ActionKind::Everywhere, modes: "n", ..MOTION }),
    ("case-snake", Action { desc: "change to snake_case",
        key: Some("crs"), plan: |w, r, _| restyle(w, r, Style::SNAKE), ..CASE }),
    ("case-camel", Action { desc: "change to camelCase",
        key: Some("crc"), plan: |w, r, _| restyle(w, r, Style::CAMEL), ..CASE }),
    ("case-pascal", Action { desc: "change to PascalCase",
        key: Some("crp"), plan: |w, r, _| restyle(w, r, Style::PASCAL), ..CASE }),
    ("case-constant", Action { desc: "change to CONSTANT_CASE",
        key: Some("cru"), plan: |w, r, _| restyle(w, r, Style::CONSTANT), ..CASE }),
    ("case-kebab", Action { desc: "change to kebab-case",
        key: Some("crk"), plan: |w, r, _| restyle(w, r, Style::KEBAB), ..CASE }),
    ("case-title", Action { desc: "change to Title Case",
        key: Some("crt"), plan: |w, r, _| restyle(w, r, Style::TITLE), ..CASE }),
    ("case-words", Action { desc: "change to separate words",
        key: Some("cr<Space>"), plan: |w, r, _| restyle(w, r, Style::WORDS), ..CASE }),
    ("case-dot", Action { desc: "change to dot.case",
        key: Some("cr."), plan: |w, r, _| restyle(w, r, Style::DOT), ..CASE }),
];

pub fn action_named(name: &[u8]) -> Result<&'static Action> {
    let known = ACTIONS.iter().find(|(known, _)| known.as_bytes() == name);
    let unknown = || Error::usage(format!("unknown action `{}`; see :help whittle-keys", shown(name)));
    known.map(|(_, action)| action).ok_or_else(unknown)
}
