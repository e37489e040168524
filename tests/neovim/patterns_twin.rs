//! Generated patterns match what they match in Neovim, groups included, with either matcher.

use fastrand::Rng;

use crate::support::Editor;
use crate::support::twin::{Case, cases, compare, pick, pieces};

pub const PLAIN: &[&str] =
    &["a", "a", "b", "ab", "A", "B", "1", "_", "-", " ", " ", ".", "*", "(", "\t", "\n", "\n"];
const WIDE: &[&str] =
    &["a", "b", "é", "É", "ß", "ж", "Ж", "山", "の", "😀", "k", "\u{212a}", " ", "-", "\n", "\0"];
const IRREGULAR: &[&[u8]] = &[
    b"a",
    b"b",
    b"e",
    b" ",
    b"\n",
    b"\xcc\x81",
    b"e\xcc\x81",
    b"\xe9",
    b"\xff",
    b"\xc0\x8a",
    b"\xc3\xa9",
    "👩‍💻".as_bytes(),
    "🇩🇪".as_bytes(),
];

const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "b",
    "e",
    "A",
    "k",
    "é",
    "ж",
    "ß",
    "山",
    "💻",
    " ",
    "-",
    ".",
    ".",
    "\\.",
    "\\*",
    "\\w",
    "\\W",
    "\\s",
    "\\S",
    "\\d",
    "\\a",
    "\\l",
    "\\u",
    "\\U",
    "\\h",
    "\\x",
    "\\k",
    "\\K",
    "\\i",
    "\\f",
    "\\p",
    "\\t",
    "[ab]",
    "[^a]",
    "[a-z]",
    "[^a-z ]",
    "[]a-]",
    "[é-ж]",
    "[[:upper:]1]",
    "[^[:lower:]]",
    "[[:punct:][:space:]]",
    "[\\t\\d97]",
    "[\\x00-a]",
    "\\%d97",
    "\\%u00e9",
    "\\%x00",
];
const LINE_BREAKS: &[&str] = &["\\n", "\\n", "\\_.", "\\_s", "\\_[ab]", "\\_[^a]", "[a\\n]", "\\_[a-z]"];
const LOOKS: &[&str] =
    &["^", "$", "\\<", "\\>", "\\<", "\\>", "\\zs", "\\ze", "\\_^", "\\_$", "\\%^", "\\%$", "\\c", "\\C"];
const MULTIS: &[&str] =
    &["*", "*", "\\+", "\\+", "\\=", "\\?", "\\{-}", "\\{2}", "\\{1,2}", "\\{-1,}", "\\{-,2}", "\\{,2\\}"];
const FOREIGN: &[&str] =
    &["\\(a\\)\\@=", "a\\@!", "b\\@<=", "\\%[ab]", "\\(.\\)\\1", "\\%>1c", "[[=e=]]", "\\%(a*\\)\\@>"];

fn sequence(rng: &mut Rng, depth: u8, extras: &[&str]) -> String {
    let piece = |rng: &mut Rng| {
        let atom = match rng.u8(..12) {
            0 | 1 => return pick(rng, LOOKS).into(),
            2 | 3 if depth < 2 => {
                format!("{}{}\\)", pick(rng, &["\\(", "\\(", "\\%("]), choice(rng, depth + 1, extras))
            }
            4 | 5 if !extras.is_empty() => pick(rng, extras).into(),
            _ => pick(rng, ATOMS).to_owned(),
        };
        atom + if rng.u8(..3) == 0 { pick(rng, MULTIS) } else { "" }
    };
    (0..rng.usize(1..4)).map(|_| piece(rng)).collect()
}

fn choice(rng: &mut Rng, depth: u8, extras: &[&str]) -> String {
    (0..1 + usize::from(rng.u8(..4) == 0))
        .map(|_| sequence(rng, depth, extras))
        .collect::<Vec<_>>()
        .join("\\|")
}

/// Any mix of special characters at any magic level, most of it nonsense. It may hold our `\%b`.
fn soup(rng: &mut Rng) -> String {
    let symbols: Vec<_> = r"a b a B \S . * ^ $ \^ \$ [ ] \[ ( ) \( \) | \| + \+ { \{ } 1 , - < \< > \. \* % \% \v \m \M \V = ? \\ _".split(' ').collect();
    pick(rng, &["", "\\v", "\\M", "\\V"]).to_owned()
        + str::from_utf8(&pieces(rng, &symbols, 6)).unwrap()
        + pick(rng, &["a", "b", "$"])
}

const REPLACEMENT: &str = r"/<&|\1|\2|\3>/g";

fn options(rng: &mut Rng) -> Vec<String> {
    vec![
        pick(
            rng,
            &[
                "",
                "",
                "",
                "set ignorecase",
                "set ignorecase smartcase",
                "setlocal iskeyword+=-",
                "set regexpengine=1",
                "set cpoptions+=l",
            ],
        )
        .into(),
    ]
}

fn against_builtin(text: Vec<u8>, setup: Vec<String>, pattern: &str) -> Case {
    let typed = |command: &str| format!(":%{command}/{pattern}{REPLACEMENT}\r").into_bytes();
    Case { text, setup, ours: typed("Whittle s"), builtin: typed("s"), is_macro: false }
}

fn run(cases: &[Case]) {
    compare(&mut Editor::start(|_| {}), cases, &["lines", "failed", "report"]);
}

#[test]
fn on_ascii() {
    run(&cases(1500, |rng| against_builtin(pieces(rng, PLAIN, 12), options(rng), &choice(rng, 0, &[]))));
}

#[test]
fn on_other_scripts() {
    run(&cases(1000, |rng| against_builtin(pieces(rng, WIDE, 12), options(rng), &choice(rng, 0, &[]))));
}

#[test]
fn on_clusters_and_stray_bytes() {
    run(&cases(1500, |rng| against_builtin(pieces(rng, IRREGULAR, 8), options(rng), &choice(rng, 0, &[]))));
}

#[test]
fn at_every_magic_level() {
    let text = &["a", "b", "Ab", ".", "*", "^", "$", "[", "]", "(", "|", "+", "{", "<", "%", "\\", "1", "\n"];
    run(&cases(1500, |rng| {
        against_builtin(pieces(rng, text, 16), options(rng), &soup(rng).replace("%b", "%a"))
    }));
}

#[test]
fn with_an_anchor_and_a_later_branch_that_are_both_empty() {
    let patterns = [r"^\|a*", r"\<\p\{-,2}\|b*", r"\d\=\%^\|[ab]\="];
    run(&patterns.map(|pattern| against_builtin("aa b".into(), Vec::new(), pattern)));
}

#[test]
fn with_what_only_neovim_matches() {
    run(&cases(700, |rng| against_builtin(pieces(rng, PLAIN, 12), options(rng), &choice(rng, 0, FOREIGN))));
}

/// `:s` looks again at lines that it has joined, so here the oracle is Neovim's first match, and
/// Neovim as our own matcher.
#[test]
fn across_lines() {
    run(&cases(1500, |rng| {
        let (text, pattern) = (pieces(rng, PLAIN, 12), choice(rng, 0, LINE_BREAKS));
        let typed = |engine: &str| format!(":%Whittle s/{engine}{pattern}{REPLACEMENT}\r").into_bytes();
        let first = |command: &str| format!(":1{command}/{pattern}/<&|\\1|\\2>/\r").into_bytes();
        let (ours, builtin) =
            if rng.bool() { (typed(""), typed("\\%#=2")) } else { (first("Whittle s"), first("s")) };
        let setup = options(rng).into_iter().filter(|option| !option.contains("engine")).collect();
        Case { text, setup, ours, builtin, is_macro: false }
    }));
}
