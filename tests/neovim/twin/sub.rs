//! `sub`, `keep` and `drop` leave what `:s` and `:g` leave, by either route.

use bstr::ByteSlice;
use fastrand::Rng;

use crate::support::twin::{Case, Known, by_route, cases, compare, compare_but_for, pick, pieces};

const TEXT: &[&str] = &["a", "a", "b", "ab", "A", "é", ",", " ", "  ", "\t", "\n", "\n", "\n", "\0", "\r"];
const PATTERNS: &[&str] = &[
    "a",
    "a",
    "b",
    "\\(a\\)\\(b\\)",
    "\\w\\+",
    "\\s*",
    "^",
    "$",
    "^\\s\\+",
    ",\\zs",
    "b\\@<!a",
    ".",
    ",\\n",
    "",
];
const REPLACEMENTS: &[&str] = &[
    "X", "yz", "é", "&&", "\\&", "\\1", "\\2", "\\0-", "\\r", "\\n", "\\t", "\\\\", "\\u", "\\U", "\\L",
    "\\l", "\\E", "\\e", "\\x", " ",
];
const OBSERVED: &[&str] = &[
    "lines", "failed", "cursor", "marks", "extmarks", "folds", "quickfix", "windows", "register", "visual",
    "buffer", "listener", "tags",
];

/// Marks, extmarks, signs, folds, a quickfix entry and another window, at random places.
fn furniture(rng: &mut Rng, text: &[u8]) -> Vec<String> {
    let things = [
        "normal! ma",
        "normal! mb",
        "normal! mA",
        "exe \"normal! vj\\e\"",
        "lua Twin.extmark(true)",
        "lua Twin.extmark(false)",
        "lua Twin.extmark(true, true)",
        "call sign_define('s', {'text': 's'}) | call sign_place(0, '', 's', '', {'lnum': line('.')})",
        ".,+1fold | silent! foldopen",
        "call setqflist([{'bufnr': bufnr(), 'lnum': line('.')}], 'a')",
        "call setloclist(0, [{'bufnr': bufnr(), 'lnum': line('.')}], 'a')",
        "call settagstack(0, {'items': [{'tagname': 't', 'from': [bufnr(), line('.'), 1, 0]}]}, 'a')",
        "split",
        "setlocal foldmethod=indent shiftwidth=1 foldlevel=99",
        "foldclose",
    ];
    let place = |rng: &mut Rng| format!("goto {}", rng.usize(1..text.len() + 2));
    let mut setup: Vec<_> =
        (0..rng.usize(..5)).flat_map(|_| [place(rng), pick(rng, &things).into()]).collect();
    setup.push(place(rng));
    setup
}

fn substitution(rng: &mut Rng, flags: &[&str], answers: bool) -> Case {
    let text = pieces(rng, TEXT, 16);
    let mut setup = furniture(rng, &text);
    setup.push(
        pick(
            rng,
            &["", "", "", "set gdefault", "set ignorecase", "set nomagic", "let @/ = 'b'", "normal! $"],
        )
        .into(),
    );
    let (range, delimiter) = (
        pick(rng, &["%", "%", "%", "", "1", "$", ".,$", "g/a/", "lockmarks %"]),
        pick(rng, &["/", "/", "/", "#", "!"]),
    );
    // The marker makes every replacement a change: one that is none leaves the buffer unmodified.
    let replacement = String::from_utf8(pieces(rng, REPLACEMENTS, 3)).unwrap() + "=";
    let pattern = pick(rng, &PATTERNS[..PATTERNS.len() - 2 * usize::from(answers)]);
    // `:s` drops the signs of a last line whose break it takes.
    let text = if pattern == ",\\n" { [&text[..], b"\nx"].concat() } else { text };
    let flags = if pattern == ",\\n" && !answers { "" } else { pick(rng, flags) };
    let range = if pattern == ",\\n" {
        "1"
    } else if answers {
        "%"
    } else {
        range
    };
    let tail = if flags.is_empty() && rng.bool() { String::new() } else { format!("{delimiter}{flags}") };
    let answers = if answers {
        [pieces(rng, &["y", "y", "n", "n", "a", "l"], 4), b"q".into()].concat()
    } else {
        Vec::new()
    };
    let typed = |command: &str| {
        let line = format!(":{range}{command}{delimiter}{pattern}{delimiter}{replacement}{tail}");
        [line.as_bytes(), b"\r", &answers].concat()
    };
    Case { ours: typed("Whittle s"), builtin: typed("s"), text, setup, is_macro: false }
}

fn deletion(rng: &mut Rng) -> Case {
    let text = [b"ab\n".as_slice(), &pieces(rng, TEXT, 20), b"\nx"].concat();
    let ((ours, builtin), pattern) =
        (*pick(rng, &[&("drop", "g"), &("keep", "v"), &("drop!", "v")]), pick(rng, &["a", "^a", "b\\|,"]));
    let (ours, builtin) =
        (format!(":Whittle {ours} {pattern}\r"), format!(":keepjumps {builtin}/{pattern}/d _\r"));
    Case { setup: furniture(rng, &text), text, ours: ours.into(), builtin: builtin.into(), is_macro: false }
}

fn substitutions(route: &str) {
    let cases =
        cases(1500, |rng| substitution(rng, &["", "g", "g", "g", "gi", "I", "e", "gg", "g 2"], false));
    let observed =
        [OBSERVED, &["change", "search", "jumps", "undo", "marks", "extmarks", "undo_cursor"]].concat();
    // Another window's cursor, on a line that is joined and split again, stays with the first part.
    let known = Known {
        observation: "windows",
        applies: |case| case.ours.contains_str(",\\n") && case.ours.contains_str("\\r"),
        examples: vec![Case::new("a,\nb\nx", &["2", "split", "1"], ":1@s/,\\n/y\\rz/\r")],
    };
    match route {
        "by size" => compare_but_for(&mut by_route(route), &cases, &observed, &known),
        _ => compare(&mut by_route(route), &cases, &observed),
    }
}

#[test]
fn sub_through_the_api() {
    substitutions("api");
}

#[test]
fn sub_by_splices() {
    substitutions("by size");
}

#[test]
fn sub_keeps_the_previous_context() {
    // Where `''` has gone with a joined line, Neovim falls back on the mark
    // before, which no script can read or set.
    let known = Known {
        observation: "context",
        applies: |case| case.ours.contains_str(",\\n"),
        examples: vec![Case::new(",\na\nb\nc", &["goto 7", "goto 3"], ":1@s/,\\n/X/\r")],
    };
    let cases = cases(1500, |rng| substitution(rng, &["g"], false));
    compare_but_for(&mut by_route("by size"), &cases, &["context", "jumps", "cursor"], &known);
}

#[test]
fn sub_through_files() {
    substitutions("file");
}

#[test]
fn undo_returns_an_extmark_that_slid_to_the_end_of_a_block() {
    let mut cases = Vec::new();
    for keys in [r":%@s/\w\+/=/", ":%@s/a/X/", r":%@s/ab/=\r=/"] {
        for place in ["goto 9", "goto 10"] {
            for mark in ["lua Twin.extmark(false)", "lua Twin.extmark(true)", "lua Twin.extmark(false, true)"]
            {
                cases.push(Case::new("-\nab\nab\nab\nab", &[place, mark, "goto 1"], &format!("{keys}\r")));
            }
        }
    }
    compare(&mut by_route("file"), &cases, &["extmarks", "undo", "extmarks", "redo", "extmarks"]);
}

#[test]
fn keep_and_drop_by_either_route() {
    let observed: Vec<_> = OBSERVED
        .iter()
        .copied()
        .filter(|name| !["cursor", "windows", "quickfix"].contains(name))
        .chain(["undo"])
        .collect();
    for route in ["api", "file"] {
        compare(&mut by_route(route), &cases(500, deletion), &observed);
    }
}

#[test]
fn sub_with_prompts() {
    let cases = cases(500, |rng| substitution(rng, &["ce", "gce"], true));
    let mut editor = by_route("api");
    // Answers that no prompt takes must do nothing.
    editor.run("for key in ('ynalq'):gmatch('.') do vim.keymap.set('n', key, '<Nop>') end");
    compare(&mut editor, &cases, &["lines", "marks", "extmarks", "report", "undo"]);
}
