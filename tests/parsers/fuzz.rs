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

/// A byte from 128 up stands for a piece of the parser's language, unless it follows the byte 1. So
/// one mutation can add a whole word, and most inputs get past the first token.
fn spelled_out(bytes: &[u8]) -> Vec<u8> {
    let (pieces, mut input): (Vec<_>, _) = (PARSER.pieces.split('·').collect(), Vec::new());
    let mut bytes = bytes.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            1 => input.extend(bytes.next()),
            128.. => input.extend(pieces[usize::from(byte) % pieces.len()].bytes()),
            _ => input.push(byte),
        }
    }
    input
}

// The first line is the parser's input, and the others are the buffer.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (input, text) = bytes.split_once_str("\n").unwrap_or((bytes, b"a b\n\n1"));
    PARSER.feed(&spelled_out(input), text);
});
