//! Every message between the engine and the shim. `make protocol` writes their types for Lua.
//!
//! This is only data, and imports nothing else. The module that works with a type has its methods.

pub mod answer;
pub mod command;
pub mod export;
pub mod key;
pub mod page;
pub mod pos;
pub mod preview;
pub mod question;
pub mod reply;
pub mod script;
pub mod settings;
