//! The subcommands, on one buffer.

mod basics;
mod counters;
mod dates;
mod global;
mod large;
mod long_lists;
mod lua;
mod messages;
mod names;
mod numbers;
mod patterns;
mod queries;
mod regions;
mod screen;
mod sub;
mod tidy;
