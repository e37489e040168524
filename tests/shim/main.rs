//! The shape of the source: its layers, and the Lua files that are generated from the Rust types.

mod layers;
mod modules;
mod protocol;

use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each file under a folder of the project, with its text, in the order of their paths.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for entry in Path::new(ROOT).join(folder).read_dir().unwrap() {
        let path = entry.unwrap().path();
        match std::fs::read_to_string(&path) {
            Ok(text) => found.push((path, text)),
            Err(_) => found.extend(sources(&path)),
        }
    }
    found.sort();
    found
}
