//! Which keys a press becomes.
//!
//! Where the text has no subwords, they are the built-in key itself. An operator that `.` repeats gets
//! a command instead, which plans anew each time.

use bstr::BString;

use super::{Action, Effect, Mode, Reply, Request};
use crate::error::Result;
use crate::protocol::key::Call;
pub use crate::protocol::key::Press;
use crate::word::walker::Walker;

/// No command starts with this key, so it fails as a motion does: with a beep, and a macro stops.
pub const FAILING_KEY: &str = "<C-k>";

impl Press {
    fn new(before: impl Into<BString>, call: Call) -> Self {
        Self { before: before.into(), call, after: "" }
    }
}

fn operator_repeats(request: &Request) -> bool {
    match request.operator.as_slice() {
        b"zf" | b"!" => false,
        b"y" => request.cpoptions.contains('y'),
        _ => true,
    }
}

fn must_open_fold(walker: &mut Walker, request: &Request, action: &Action, effect: &Effect) -> Result<bool> {
    let motions_open = ["hor", "all"].iter().any(|word| request.foldopen.contains(word));
    Ok(match effect {
        Effect::Select { cursor, .. } => walker.fold(cursor.row)?.is_some(),
        Effect::Move { cursor } if action.opens_folds && motions_open => walker.fold(cursor.row)?.is_some(),
        _ => false,
    })
}

pub fn reply(walker: &mut Walker, request: &Request, action: &Action, effect: Effect) -> Result<Reply> {
    let (effect, is_exact) = match effect {
        Effect::Nearly { effect } => (*effect, false),
        effect => (effect, true),
    };
    let has_twin = action.twin.is_some() && !walker.met_subwords;
    let (press, is_builtin) = match (&effect, request.mode) {
        (Effect::Type { keys }, _) => (Press::new(keys.clone(), Call::None), false),
        (Effect::Select { .. }, Mode::Insert) => (Press::new(r"<C-\><C-o>", Call::Reveal), false),
        // An arrow key ends the insert for `u` and `.`, as moving must.
        (_, Mode::Insert) => {
            (Press::new(if request.cursor.col > 0 { "<Left>" } else { "<Home>" }, Call::Take), false)
        }
        (Effect::Fail { .. }, mode) => {
            let can_move_first = mode != Mode::Operator && !request.is_from_insert;
            let call = if can_move_first { Call::Take } else { Call::None };
            (Press { after: FAILING_KEY, ..Press::new("", call) }, has_twin)
        }
        (_, Mode::Operator) => {
            (Press::new("", Call::Operate), has_twin && !(is_exact && operator_repeats(request)))
        }
        (Effect::Edit { .. }, _) => (Press::new("g@", Call::Operate), false),
        _ if must_open_fold(walker, request, action, &effect)? => (Press::new("", Call::Reveal), false),
        _ => (Press::new("", Call::Take), has_twin),
    };
    Ok(Reply { effect, press, is_builtin, stops: None })
}
