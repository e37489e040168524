//! The plugin as users meet it, in a real Neovim.

mod support;

mod across;
mod batch;
mod commands;
mod config;
mod faults;
mod files;
mod install;
mod keys;
mod logs;
mod losses;
mod manual;
mod neighbours;
mod review;
mod twin;
mod undocumented;
