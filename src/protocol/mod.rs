//! Every message between the engine and the shim. `make protocol` writes their types for Lua.

pub mod command;
pub mod preview;
pub mod reply;
