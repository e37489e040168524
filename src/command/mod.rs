//! `:Whittle`: a command line is parsed into an operation, and a driver in `run` has that plan a text.

mod complete;
mod counters;
mod operation;
mod ops;
mod parse;
mod recipe;
pub mod run;
mod syntax;

pub use self::complete::complete;
pub use self::ops::{SUBCOMMANDS, surplus};
pub use self::parse::{Command, Parsed, parse};
