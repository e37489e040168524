//! The parts of a command line that subcommands share.

pub mod arguments;
pub mod options;
pub mod reader;
