//! On text without subwords, the mapped keys leave exactly what the built-ins leave.

use bstr::ByteSlice;
use fastrand::Rng;

use crate::support::Editor;
use crate::support::twin::{Case, Known, cases, compare, compare_but_for, pick, pieces};

const TEXT: &[&str] = &[
    "a",
    "foo",
    "bar",
    "x1",
    "é",
    "мир",
    "山",
    "には",
    "e\u{301}",
    "😀",
    "👩‍💻",
    "🇩🇪",
    "$",
    ".",
    "(",
    "==",
    " ",
    " ",
    " ",
    "  ",
    "\t",
    "\u{a0}",
    "\n",
    "\n",
    "\n\n",
    "\n  ",
    "\0",
];
const MOTIONS: &[&str] = &["w", "b", "e", "ge"];
const OBJECTS: &[&str] = &["iw", "aw"];
const COUNTS: &[&str] = &["", "", "", "", "2", "3", "5", "99"];
const OBSERVED: &[&str] =
    &["lines", "cursor", "aim", "register", "visual", "jumps", "folds", "failed", "undo"];

fn target(rng: &mut Rng) -> String {
    let kinds = if rng.u8(..3) == 0 { OBJECTS } else { MOTIONS };
    [pick(rng, COUNTS), pick(rng, kinds)].concat()
}

fn moves(rng: &mut Rng) -> String {
    (0..rng.usize(1..4)).map(|_| [pick(rng, COUNTS), pick(rng, MOTIONS)].concat()).collect::<String>()
        + pick(rng, &["", "j", "x"])
}

fn selection(rng: &mut Rng) -> String {
    let targets: String = (0..rng.usize(1..4)).map(|_| target(rng)).collect();
    [pick(rng, &["v", "v", "V", "\x16", "vl", "vh"]), &targets, pick(rng, &["y", "d", "\x1b"])].concat()
}

fn operation(rng: &mut Rng) -> String {
    let operator = pick(rng, &["d", "d", "c", "c", "y", "gU", "g~", ">", "2d", "\"ad", "zf"]);
    let force = pick(rng, &["", "", "", "", "", "", "v", "V", "\x16"]);
    // If `c` fails these keys must be harmless, so they type a letter that is no command.
    let typed = if operator == "c" { "ü\x1c\x0e" } else { "" };
    [operator, force, &target(rng), typed].concat()
}

fn case(rng: &mut Rng, options: &[&str], keys: fn(&mut Rng) -> String) -> Case {
    let text = pieces(rng, TEXT, 14);
    let mut setup = vec![format!("set {}", pick(rng, options))];
    if rng.u8(..3) == 0 {
        setup.push(format!(
            "goto {} | exe \"normal! {}\\e\"",
            rng.usize(1..20),
            pick(rng, &["vl", "Vj", "vjo", "\\<C-v>j$"])
        ));
    }
    if rng.u8(..6) == 0 {
        setup.push(format!("{},+{}fold", rng.usize(1..4), rng.usize(1..3)));
    }
    setup.push(format!("goto {}", rng.usize(1..text.len() + 2)));
    let keys = keys(rng).into_bytes();
    Case { text, setup, ours: keys.clone(), builtin: keys, is_macro: rng.bool(), ..Case::default() }
}

const OPTIONS: &[&str] = &[
    "selection&",
    "selection&",
    "selection&",
    "selection=exclusive",
    "selection=old",
    "virtualedit=onemore",
    "virtualedit=all",
    "virtualedit=block",
    "cpoptions-=_",
    "iskeyword+=$,.",
    "foldopen-=hor",
];

fn run(count: u64, keys: fn(&mut Rng) -> String) {
    compare(&mut Editor::start(|_| {}), &cases(count, |rng| case(rng, OPTIONS, keys)), OBSERVED);
}

/// Outside an operator such text gets the built-in key. Here the engine's own result is taken, as it
/// would be had there been a subword on the way. No user can ask for that, so this patches the shim.
fn without_built_ins() -> Editor {
    let mut editor = Editor::start(|_| {});
    editor.run(
        "local request = require('whittle.key.stops')
        local plan = request.plan
        request.plan = function(...) return vim.tbl_extend('force', plan(...), { is_builtin = false }) end",
    );
    editor
}

fn run_without_built_ins(count: u64, keys: fn(&mut Rng) -> String) {
    // In a closed fold the built-ins aim for a column in virtual space that the cursor never had.
    let known = Known {
        help: "in Visual mode on a tab or in virtual space",
        observations: &["aim"],
        applies: |case| ["virtualedit", "fold"].iter().all(|word| case.setup.concat().contains(word)),
        example: Case {
            is_macro: true,
            ..Case::new("bar\t", &["set virtualedit=block", "1,+1fold", "goto 2"], "\x165aw99w\x1b")
        },
    };
    compare_but_for(
        &mut without_built_ins(),
        &cases(count, |rng| case(rng, OPTIONS, keys)),
        OBSERVED,
        &[known],
    );
}

#[test]
fn motions() {
    run(200, moves);
    run_without_built_ins(1000, moves);
}

#[test]
fn selections() {
    run(200, selection);
    run_without_built_ins(1000, selection);
}

#[test]
fn an_object_extends_a_selection_that_lies_in_virtual_space() {
    let cases = [
        ("", "1", "vl5aw"),
        (".(", "goto 3", "vliwiw"),
        ("a b\n\nc d", "2", "vl2iw"),
        ("a b", "normal! $3l", "vhiw"),
    ]
    .map(|(text, place, keys)| Case::new(text, &["set virtualedit=all", place], &format!("{keys}\x1b")));
    compare(&mut without_built_ins(), &cases, OBSERVED);
}

#[test]
fn operators() {
    run(3000, operation);
}

fn repetition(rng: &mut Rng) -> String {
    let first = pick(rng, &["dw", "de", "diw", "cwü\x1b", "ciwü\x1b", "gUw", "d2w"]);
    let place = pick(rng, &["j", "jl", "j$", "G", "G$"]);
    format!("ggOone two three\x1b0{first}{place}{}.", pick(rng, &["", "", "2"]))
}

/// `.` cannot hand over to the built-in key, so it differs where `:help whittle-differences` says:
/// in virtual space, and in the register and undo step after an operator that found no text.
#[test]
fn repeated_operators() {
    let options: Vec<_> = OPTIONS.iter().copied().filter(|option| !option.starts_with("virtual")).collect();
    let mut cases = cases(700, |rng| case(rng, &options, repetition));
    let mut editor = Editor::start(|_| {});
    compare(&mut editor, &cases, &["lines", "cursor", "visual", "jumps", "folds"]);
    for case in &mut cases {
        case.text = [b"x", &case.text.replace("\n", "\nx")[..], b"\nsome more text"].concat();
        case.ours.retain(|&key| key != b'G');
        case.builtin.clone_from(&case.ours);
    }
    compare(&mut editor, &cases, &["lines", "cursor", "register", "undo"]);
}
