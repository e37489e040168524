#[path = "src/rpc/sources.rs"]
mod sources;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=WHITTLE_SOURCES={}", sources::fingerprint("src".as_ref())?);
    Ok(())
}
