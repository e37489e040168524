//! A fingerprint of the engine's sources. `build.rs` takes it too, so the two can be compared.

use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::Path;

/// Of the Rust files under `folder`, whatever their line ends.
pub fn fingerprint(folder: &Path) -> io::Result<u64> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    let mut hasher = DefaultHasher::new();
    for path in paths {
        if path.is_dir() {
            hasher.write_u64(fingerprint(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") && path.is_file() {
            std::fs::read_to_string(path)?.lines().for_each(|line| hasher.write(line.as_bytes()));
        }
    }
    Ok(hasher.finish())
}
