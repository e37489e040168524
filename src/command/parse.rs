//! From a command line to an operation.

use bstr::BString;

use super::operation::{Environment, Operation};
use super::ops::{self, Kind, Parser, Subcommand};
use super::recipe::{Recipe, Step};
use super::syntax::arguments::Arguments;
use crate::error::{Error, Result, shown};
use crate::files::FileSet;
use crate::host::Host;
use crate::limit;
use crate::protocol::command::Request;

pub struct Command {
    pub(super) operation: Box<dyn Operation>,
    pub(super) kind: Kind,
    /// Without this it is for the current buffer.
    pub(super) files: Option<FileSet>,
    /// Why it cannot run yet, though its matches can be shown.
    pub(super) missing: Option<Error>,
    /// It is to be shown in a review, and not made.
    pub(super) is_reviewed: bool,
}

pub struct Parsed {
    pub command: Result<Command>,
    /// What follows a `|`. Under `:silent!` it runs even if the command fails.
    pub next_command: Option<BString>,
}

/// Reads no text, except for the name under the cursor where the line stands for that.
pub fn parse(line: &[u8], request: &Request, host: Host) -> Parsed {
    parse_within(&[], line, Environment { request, host })
}

/// What follows `list`, as a command that also finds where on each line the match is.
pub fn parse_search(query: &[u8], request: &Request, host: Host) -> Parsed {
    let line = [b"list ", query].concat();
    let mut arguments = Arguments::new(&line, &request.buffer.patterns);
    let command = limit::COMMAND.check(line.len()).and_then(|()| {
        let list = Subcommand { parser: Parser::Own(ops::search), ..*ops::subcommand(&mut arguments)? };
        with_arguments(&list, &[], &mut arguments, Environment { request, host })
    });
    Parsed { command, next_command: arguments.next_command }
}

/// `recipes` are those that the line is a step of, the outermost first.
fn parse_within(recipes: &[&BString], line: &[u8], environment: Environment) -> Parsed {
    let mut arguments = Arguments::new(line, &environment.request.buffer.patterns);
    let command =
        limit::COMMAND.check(line.len()).and_then(|()| command(recipes, &mut arguments, environment));
    Parsed { command, next_command: arguments.next_command }
}

fn command(recipes: &[&BString], arguments: &mut Arguments, environment: Environment) -> Result<Command> {
    if arguments.is_at_end() {
        arguments.finish()?;
        return Ok(Command {
            operation: Box::new(ops::Overview),
            kind: Kind::Control,
            files: None,
            missing: None,
            is_reviewed: false,
        });
    }
    with_arguments(ops::subcommand(arguments)?, recipes, arguments, environment)
}

fn with_arguments(
    subcommand: &Subcommand,
    recipes: &[&BString],
    arguments: &mut Arguments,
    environment: Environment,
) -> Result<Command> {
    if !recipes.is_empty() && !matches!(subcommand.kind, Kind::Edit | Kind::Reading) {
        return Err(Error::usage(format!("`{}` cannot be a step of a recipe", subcommand.name)));
    }
    let operation = match subcommand.parser {
        Parser::Own(parse) => parse(arguments, environment)?,
        Parser::Recipe => Box::new(recipe(recipes, arguments, environment)?),
        Parser::Review => return reviewed(arguments, environment),
        Parser::Shim => return Err(arguments.mistake("trailing characters")),
    };
    let files = arguments.files.take();
    if files.is_some() && !recipes.is_empty() {
        return Err(Error::usage("`files=` goes after `run`, not in a step"));
    } else if files.is_some() && environment.request.range.is_some() {
        return Err(Error::usage("`files=` takes whole files, not a range"));
    }
    Ok(Command {
        operation,
        kind: subcommand.kind,
        files,
        missing: arguments.missing.take(),
        is_reviewed: false,
    })
}

fn reviewed(arguments: &mut Arguments, environment: Environment) -> Result<Command> {
    arguments.skip_blanks();
    if arguments.is_at_end() {
        return Err(arguments.mistake("expected a command that edits"));
    }
    let name = ops::subcommand(&mut Arguments::new(arguments.rest, &environment.request.buffer.patterns))?;
    if name.kind != Kind::Edit {
        return Err(Error::usage(format!("`{}` edits nothing, so there is nothing to review", name.name)));
    }
    let command = command(&[], arguments, environment)?;
    let needs = command.operation.needs();
    let obstacle = match command.missing {
        Some(_) => None,
        None if needs.evaluation => {
            Some("`\\=` may have side effects, so it cannot be reviewed; a field such as `\\#{n}` can")
        }
        None if needs.prompts => Some("a review takes the place of the flag `c`; leave that out"),
        None if !needs.modifiable => Some("this edits nothing, so there is nothing to review"),
        None => None,
    };
    obstacle.map_or(Ok(Command { is_reviewed: true, ..command }), |obstacle| Err(Error::usage(obstacle)))
}

fn recipe(outer: &[&BString], arguments: &mut Arguments, environment: Environment) -> Result<Recipe> {
    let name = arguments.word();
    arguments.finish()?;
    let (name, lines) = recipe_named(environment.request, name)?;
    if outer.contains(&name) {
        return Err(Error::usage(format!("recipe `{}` runs itself", shown(name))));
    }
    limit::NESTING.check(outer.len())?;

    let recipes = [outer, &[name]].concat();
    let mut request = environment.request.clone();
    let mut steps = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        let label = format!("recipe `{}`, step {number}", shown(name));
        let parsed = parse_within(&recipes, line, Environment { request: &request, ..environment });
        let operation = as_step(parsed).map_err(|error| error.within(&label))?;
        // An empty pattern, `~` and a bare `sub` mean the `sub` of an earlier step.
        if let Some(previous) = operation.memory().sub {
            request.buffer.patterns.previous_step = Some(previous.pattern.clone());
            request.buffer.patterns.previous_replacement = Some(previous.replacement.clone());
            request.previous_sub = Some(previous);
        }
        steps.push(Step { operation, label });
    }
    Ok(Recipe { steps })
}

fn as_step(parsed: Parsed) -> Result<Box<dyn Operation>> {
    let Command { operation, missing, .. } = parsed.command?;
    if let Some(error) = missing {
        Err(error)
    } else if operation.needs().prompts {
        Err(Error::usage("the flag `c` cannot be used in a recipe"))
    } else if parsed.next_command.is_some() {
        Err(Error::usage("a step is one command, without `|`"))
    } else {
        Ok(operation)
    }
}

fn recipe_named<'a>(request: &'a Request, name: &[u8]) -> Result<&'a (BString, Vec<BString>)> {
    request.recipes.iter().find(|(known, _)| known == name).ok_or_else(|| {
        let known: Vec<_> = request.recipes.iter().map(|(known, _)| shown(known)).collect();
        let hint = if known.is_empty() {
            "see :help whittle-recipes".into()
        } else {
            format!("there are {}", known.join(", "))
        };
        let problem =
            if name.is_empty() { "name a recipe".into() } else { format!("no recipe `{}`", shown(name)) };
        Error::usage(format!("{problem}; {hint}"))
    })
}
