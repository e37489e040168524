//! `do`.

use bstr::BString;

use super::find;
use crate::command::operation::{Environment, Input, Needs, Operation};
use crate::command::syntax::arguments::Arguments;
use crate::error::Result;
use crate::key::{ActionKind, action_named};
use crate::plan::Outcome;
use crate::protocol::reply::SideEffect;

struct Action {
    name: BString,
    count: usize,
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    let name = arguments.word();
    if name.is_empty() {
        return Err(arguments.mistake("expected the name of an action"));
    }
    let action = action_named(name)?;
    let count = arguments.number().unwrap_or(0);
    arguments.finish()?;
    match action.kind {
        ActionKind::Find => find::again(count, action.direction, environment),
        _ => Ok(Box::new(Action { name: name.into(), count })),
    }
}

impl Operation for Action {
    fn needs(&self) -> Needs {
        Needs::default()
    }

    fn plan(&self, _input: &mut Input) -> Result<Outcome> {
        let side_effect = Some(SideEffect::Act { name: self.name.clone(), count: self.count });
        Ok(Outcome { side_effect, ..Outcome::default() })
    }
}
