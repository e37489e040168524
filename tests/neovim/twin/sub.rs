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
    let mut text = pieces(rng, TEXT, 16);
    let mut setup = furniture(rng, &text);
    setup.push(
        pick(
            rng,
            &["", "", "", "set gdefault", "set ignorecase", "set nomagic", "let @/ = 'b'", "normal! $"],
        )
        .into(),
    );
    let range = pick(rng, &["%", "%", "%", "", "1", "$", ".,$", "g/a/", "g/a/", "lockmarks %"]);
    let (delimiter, pattern) = (pick(rng, &["/", "/", "/", "#", "!"]), pick(rng, PATTERNS));
    let replacement = String::from_utf8(pieces(rng, REPLACEMENTS, 3)).unwrap() + pick(rng, &["", "="]);
    let flags = pick(rng, flags);
    let tail = if flags.is_empty() && rng.bool() { String::new() } else { format!("{delimiter}{flags}") };
    let answers = if answers {
        [pieces(rng, &["y", "y", "n", "n", "a", "l"], 4), b"qqqqqqqq".into()].concat()
    } else {
        Vec::new()
    };
    let is_global = range == "g/a/";
    if is_global && !text.contains(&b'a') {
        text.push(b'a');
    }
    // Under `:global` a plain `sub` goes to the real `:s`, unless it looks around or `:verbose` asks for the engine.
    let is_verbose = is_global && rng.u8(..3) > 0;
    let typed = |command: &str| {
        let line = format!(":{range}{command}{delimiter}{pattern}{delimiter}{replacement}{tail}");
        [line.as_bytes(), b"\r", &answers].concat()
    };
    Case {
        ours: typed(if is_verbose { "verbose Whittle s" } else { "Whittle s" }),
        builtin: typed("s"),
        is_handed_back: is_global && !is_verbose && answers.is_empty() && !pattern.contains(r"\@"),
        text,
        setup,
        is_macro: false,
    }
}

fn deletion(rng: &mut Rng) -> Case {
    // That no line satisfies the query is an error only for us.
    let mut lines = vec![pieces(rng, TEXT, 10), pieces(rng, TEXT, 10), b"ab".into(), b"x".into()];
    rng.shuffle(&mut lines);
    let text = bstr::join("\n", lines);
    let ((ours, builtin), pattern) =
        (*pick(rng, &[&("drop", "g"), &("keep", "v"), &("drop!", "v")]), pick(rng, &["a", "^a", "b\\|,"]));
    let (ours, builtin) =
        (format!(":Whittle {ours} {pattern}\r"), format!(":keepjumps {builtin}/{pattern}/d _\r"));
    Case { setup: furniture(rng, &text), text, ours: ours.into(), builtin: builtin.into(), ..Case::default() }
}

fn substitutions(route: &str) {
    let cases =
        cases(1500, |rng| substitution(rng, &["", "g", "g", "g", "gi", "I", "e", "gg", "g 2"], false));
    let observed =
        [OBSERVED, &["change", "search", "jumps", "undo", "marks", "extmarks", "undo_cursor"]].concat();
    // Another window's cursor, on a line that is joined and split again, stays with the first part.
    let known = Known {
        help: "Another window's cursor stays with the first part of a line that is joined and split again",
        observations: &["windows"],
        applies: |case| case.ours.contains_str(",\\n") && case.ours.contains_str("\\r"),
        example: Case::new("a,\nb\nx", &["2", "split", "1"], ":1@s/,\\n/y\\rz/\r"),
    };
    match route {
        "by size" => compare_but_for(&mut by_route(route), &cases, &observed, &[known]),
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
    let known = [Known {
        help: "may not fall back on the mark before if its line is joined, or ends a |:global|",
        observations: &["context"],
        applies: |case| {
            case.ours.contains_str(",\\n") || (case.ours.starts_with(b":g/") && !case.is_handed_back)
        },
        example: Case::new(",\na\nb\nc", &["goto 7", "goto 3"], ":1@s/,\\n/X/\r"),
    }];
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

/// Whether a list has an entry on a line that goes, as does the line above it.
fn has_entry_in_deleted_block(case: &Case) -> bool {
    let goes = |line: &[u8]| {
        let matches = match case.builtin.split_str("/").nth(1).unwrap() {
            b"a" => line.contains(&b'a'),
            b"^a" => line.starts_with(b"a"),
            _ => line.find_byteset("b,").is_some(),
        };
        matches == case.builtin.contains_str(" g/")
    };
    let lines: Vec<_> = case.text.split_str("\n").collect();
    case.setup.windows(2).filter(|pair| pair[1].contains("list(")).any(|pair| {
        let offset = pair[0].strip_prefix("goto ").unwrap().parse::<usize>().unwrap() - 1;
        let row = case.text[..offset].find_iter("\n").count();
        row > 0 && goes(lines[row]) && goes(lines[row - 1])
    })
}

#[test]
fn keep_and_drop_by_either_route() {
    let observed = [OBSERVED, &["other_cursors", "undo"]].concat();
    let dropping_a = |text, setup| Case {
        builtin: b":keepjumps g/a/d _\r".into(),
        ..Case::new(text, setup, ":@drop a\r")
    };
    let known = [
        Known {
            help: "`keep` and `drop` leave the cursor on the text that it was on",
            observations: &["cursor", "windows"],
            applies: |_| true,
            example: dropping_a("a\nb\nc", &["3"]),
        },
        Known {
            help: "quickfix entry on one of them keeps its line number",
            observations: &["quickfix"],
            applies: has_entry_in_deleted_block,
            example: dropping_a("a\na\nb\nc", &["goto 3", "call setqflist([{'bufnr': bufnr(), 'lnum': 2}])"]),
        },
    ];
    for route in ["api", "file"] {
        compare_but_for(&mut by_route(route), &cases(500, deletion), &observed, &known);
    }
}

/// `arguments` go to the real `:s`, and with `for_engine` after them they mean the same but stay with us.
fn either_way(rng: &mut Rng, arguments: &str, for_engine: &str) -> Case {
    let (text, range) = (pieces(rng, TEXT, 16), pick(rng, &["%", "%", "", "1", "$", ".,$"]));
    let is_handed_back = rng.u8(..4) == 0;
    let arguments = [arguments, if is_handed_back { "" } else { for_engine }].concat();
    Case {
        setup: furniture(rng, &text),
        ours: format!(":{range}Whittle s{arguments}\r").into(),
        builtin: format!(":{range}s{}\r", arguments.trim_end_matches(" nth=1..")).into(),
        is_handed_back,
        text,
        is_macro: false,
    }
}

#[test]
fn expressions_by_either_way() {
    let expressions =
        ["'X'", "submatch(0)..'-'", "toupper(submatch(1))..'='", "line('.')", r#""y\nz""#, "['y', 'z']"];
    let cases = cases(400, |rng| {
        let arguments = format!(r"/{}/\={}/g", pick(rng, PATTERNS), pick(rng, &expressions));
        either_way(rng, &arguments, " nth=1..")
    });
    compare(&mut by_route("by size"), &cases, &[OBSERVED, &["report", "undo"]].concat());
}

#[test]
fn joins_by_either_way() {
    let cases = cases(300, |rng| either_way(rng, r"/\n//", "e"));
    compare(&mut by_route("by size"), &cases, &[OBSERVED, &["report", "undo"]].concat());
}

#[test]
fn fixed_text_on_many_lines_of_a_diff_by_either_way() {
    let cases = [("a", true), (r"a\+", false)].map(|(pattern, is_handed_back)| Case {
        is_handed_back,
        ..Case::new(&"b a\n".repeat(5000), &["diffthis", "9mark a"], &format!(":%@s/{pattern}/x/\r"))
    });
    compare(&mut by_route("by size"), &cases, &[OBSERVED, &["report", "change", "undo"]].concat());
}

#[test]
fn sub_with_prompts() {
    let cases = cases(500, |rng| substitution(rng, &["ce", "gce"], true));
    let mut editor = by_route("api");
    // Answers that no prompt takes must do nothing.
    editor.run("for key in ('ynalq'):gmatch('.') do vim.keymap.set('n', key, '<Nop>') end");
    let known = Known {
        help: "The report at the end of a `:global` counts only what a real `:s` has changed",
        observations: &["report"],
        applies: |case| case.ours.starts_with(b":g/"),
        example: Case::new("a", &[], ":g/a/@s/a/b/c\ry"),
    };
    compare_but_for(&mut editor, &cases, &["lines", "marks", "extmarks", "report", "undo"], &[known]);
}
