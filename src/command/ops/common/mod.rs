//! What several subcommands share.

pub mod bare;
pub mod filter;
pub mod incremental;
pub mod replacing;
