//! The keys.

mod actions;
mod stops;
mod typing;
