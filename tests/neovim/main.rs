//! The plugin as users meet it, in a real Neovim.

mod support;

mod across;
mod batch;
mod choosing;
mod commands;
mod config;
mod faults;
mod files;
mod folds_twin;
mod global;
mod install;
mod keys;
mod keys_twin;
mod large;
mod loading;
mod long_lists;
mod losses;
mod manual;
mod messages;
mod names;
mod neighbours;
mod numbers;
mod patterns;
mod patterns_twin;
mod queries;
mod regions;
mod screen;
mod stops;
mod sub;
mod sub_twin;
mod tidy;
mod typing;
mod undo;
mod undo_model;
mod undocumented;
