//! The engine of whittle.nvim. `doc/architecture.md` shows how the modules fit together.
//!
//! Only [`rpc`] talks to Neovim. The rest are functions from text and a request to a result, and
//! ask a [`host::Host`] for what they lack.

pub mod blank;
mod buffer;
pub mod command;
pub mod editor;
pub mod error;
pub mod files;
pub mod group;
pub mod host;
pub mod key;
pub mod limit;
pub mod page;
pub mod pattern;
mod pieces;
pub mod plan;
pub mod protocol;
pub mod query;
pub mod region;
pub mod route;
pub mod rpc;
pub mod substitute;
mod sync;
pub mod text;
pub mod time;
pub mod word;
