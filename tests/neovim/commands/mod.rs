//! The subcommands, on one buffer.

mod basics;
mod fields;
mod global;
mod large;
mod long_lists;
mod lua;
mod messages;
mod names;
mod patterns;
mod queries;
mod regions;
mod screen;
mod sub;
mod tidy;
