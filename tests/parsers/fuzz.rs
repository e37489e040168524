//! `make fuzz`: libFuzzer on the parser that `WHITTLE_PARSER` names.
#![no_main]

#[path = "mod.rs"]
mod parsers;

use std::sync::LazyLock;

use bstr::ByteSlice;

use self::parsers::{PARSERS, Parser};

static PARSER: LazyLock<&Parser> = LazyLock::new(|| {
    let name = std::env::var("WHITTLE_PARSER").unwrap_or_default();
    let known = PARSERS.iter().find(|parser| parser.name == name);
    known.unwrap_or_else(|| panic!("choose a parser of {:?}", PARSERS.map(|parser| parser.name)))
});

/// The byte 1 and the one after it stand for a piece of the parser's language.
fn spelled_out(mut bytes: &[u8]) -> Vec<u8> {
    let (pieces, mut input): (Vec<_>, _) = (PARSER.pieces.split('·').collect(), Vec::new());
    while let Some((before, [index, rest @ ..])) = bytes.split_once_str("\x01") {
        input.extend([before, pieces[usize::from(*index) % pieces.len()].as_bytes()].concat());
        bytes = rest;
    }
    [&input, bytes].concat()
}

// The first line is the parser's input, and the others are the buffer.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (input, text) = bytes.split_once_str("\n").unwrap_or((bytes, b"a b\n\n1"));
    PARSER.feed(&spelled_out(input), text);
});
