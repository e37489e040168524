//! Reads the source of a pattern.

mod collection;
pub mod lex;
pub mod parse;
pub mod rust;
pub mod skip;
pub mod source;
