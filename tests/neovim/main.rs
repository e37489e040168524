//! The plugin as users meet it, in a real Neovim.

mod support;

mod keys_twin;
mod patterns_twin;
mod sub_twin;
