//! Seeded random cases, played with the plugin and with the built-ins.

mod folds;
mod keys;
mod patterns;
mod sub;
