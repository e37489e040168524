//! Generated patterns match what they match in Neovim, groups included.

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
/// With `·` between.
const RARER_ATOMS: &str = "\\1·\\1·\\2·\\%[ab]·\\%[a[be]é]·[[=e=]]·[^[=a=]]·[b[.a.]]·e\u{301}·\u{301}·.\u{301}·\\%C·👩‍💻·\\Z·[\\ud800-\\ue000]";
const PLACES: &str =
    r"\%V·\%V·\%#·\%'a·\%<'a·\%>'a·\%'<·\%2l·\%<2l·\%>.l·\%2c·\%>1c·\%<.c·\%3v·\%>2v·\%<9v·\%.v";
const AROUNDS: &[&str] =
    &["\\@=", "\\@!", "\\@<=", "\\@<!", "\\@>", "\\@1<=", "\\@2<!", "\\@3<=", "\\{0}", "\\{2,1}"];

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
        atom + match rng.u8(..9) {
            0..3 => pick(rng, MULTIS),
            3 | 4 if !extras.is_empty() => pick(rng, AROUNDS),
            _ => "",
        }
    };
    (0..rng.usize(1..4)).map(|_| piece(rng)).collect()
}

fn choice(rng: &mut Rng, depth: u8, extras: &[&str]) -> String {
    (0..1 + usize::from(rng.u8(..4) == 0))
        .map(|_| sequence(rng, depth, extras))
        .collect::<Vec<_>>()
        .join(if extras.is_empty() || rng.u8(..3) > 0 { "\\|" } else { "\\&" })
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
                "set regexpengine=2",
                "set cpoptions+=l",
            ],
        )
        .into(),
    ]
}

fn against_builtin(text: Vec<u8>, setup: Vec<String>, pattern: &str) -> Case {
    let typed = |command: &str| format!(":%{command}/{pattern}{REPLACEMENT}\r").into_bytes();
    Case { text, setup, ours: typed("Whittle s"), builtin: typed("s"), ..Case::default() }
}

fn run(cases: &[Case]) {
    compare(&mut Editor::start(|_| {}), cases, &["lines", "failed", "report"]);
}

#[test]
fn on_ascii() {
    run(&cases(1500, |rng| against_builtin(pieces(rng, PLAIN, 12), options(rng), &choice(rng, 0, &[]))));
}

#[test]
fn with_a_fixed_start_and_no_group_to_write() {
    run(&cases(500, |rng| {
        let start = pieces(rng, &["a", "b", ".", "^", r"\<", r"\w", r"\n", r"\_s", "a*", r"\zs"], 3);
        let pattern = format!(r"{}\zs{}", String::from_utf8_lossy(&start), choice(rng, 0, &[]));
        let typed = |command: &str| format!(":%{command}/{pattern}/<&>/g\r").into_bytes();
        Case {
            ours: typed("Whittle s"),
            builtin: typed("s"),
            ..against_builtin(pieces(rng, PLAIN, 12), options(rng), "")
        }
    }));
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
fn where_a_line_number_or_a_bracket_bears_on_what_follows() {
    let patterns =
        [r"^\%1l*", r"^\%1l^", r"\v%1l*", r"\v^%1l*", r"\va%1l*", r"\v(%1l*)", r"\Va\|\[]$", r"\V\[]a]"];
    run(&patterns.map(|pattern| against_builtin("*a*^a[]$".into(), Vec::new(), pattern)));
}

#[test]
fn where_the_two_engines_differ() {
    let mut cases = Vec::new();
    for (text, pattern) in [
        ("b\u{301}", r"\a\+\|b\@!x\|bx"),
        ("abc", r"\(a\)\(b\)\@=\(.\)c"),
        ("a b", r"\%(a\>\|a.\|a\)b\="),
        ("ab,ab cd,ab", r"\1\@<=,\([a-z]\+\)"),
        ("xba", "[[.a.]b]"),
        ("ab", "[b[.a.]]\u{301}"),
        (" a\nB", r"\(\n\zs\)\="),
        ("a", r"\(^\)\(\1\|.\=\)"),
        ("aaaa", r"\(a*\)\@>a\|a\+"),
        ("", r"\%(\n\)\@>[a\n]"),
        ("a\nabc\nd", r"\(a\n\)\1"),
        ("aé aé x", r"\c\(aé\) \1"),
    ] {
        for (engine, setup) in [("", ""), (r"\%#=2", "set regexpengine=1")] {
            cases.push(against_builtin(text.into(), vec![setup.into()], &format!("{engine}{pattern}")));
        }
    }
    cases.push(against_builtin(b"\xe9\xcc\x81ab".into(), Vec::new(), r"\%6v."));
    for (pattern, setup) in [
        (r"\%#=1\(a\)\(b\)\@=\(.\)c", ""),
        (r"\(a\)\(b\)\@=\(.\)c", "set regexpengine=1"),
        (r"\(a\)\(b\)\@=\(.\)c\{1,300}", ""),
    ] {
        cases.push(against_builtin("abc".into(), vec![setup.into()], pattern));
    }
    run(&cases);
}

fn rarer_atoms() -> Vec<&'static str> {
    RARER_ATOMS.split('·').collect()
}

fn any_text(rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..3) {
        0 => pieces(rng, PLAIN, 12),
        1 => pieces(rng, WIDE, 12),
        _ => pieces(rng, IRREGULAR, 8),
    }
}

#[test]
fn with_look_around_references_and_combining_marks() {
    let extras = rarer_atoms();
    run(&cases(2500, |rng| against_builtin(any_text(rng), options(rng), &choice(rng, 0, &extras))));
}

#[test]
fn with_places() {
    let extras: Vec<_> = PLACES.split('·').collect();
    run(&cases(1500, |rng| {
        let text = any_text(rng);
        let mut setup = options(rng);
        let selection = pick(rng, &["vl", "vj", "Vj", "\\<C-v>jl", "\\<C-v>j$", "vh"]);
        for command in [format!("exe \"normal! {selection}\\e\""), "normal! ma".into(), String::new()] {
            setup.extend([format!("goto {}", rng.usize(1..text.len() + 2)), command]);
        }
        setup.push(
            pick(rng, &["", "", "set selection=exclusive", "setlocal tabstop=3", "setlocal vartabstop=2,5"])
                .into(),
        );
        against_builtin(text, setup, &choice(rng, 0, &extras))
    }));
}

#[test]
fn in_lines_that_have_been_changed_ahead() {
    let ahead = [r"\n\zs", r"\n.*\n\zs", r"[a\n]\zs", r"\_.\{3}\zs"];
    let cases = cases(500, |rng| {
        let pattern = format!(
            r"{}{}\|{}",
            pick(rng, &ahead),
            pick(rng, &["", ".", r"\_.", ".*"]),
            pick(rng, &["^", "a", "<", "$", r">\n"])
        );
        let arguments = format!("/{pattern}/{}/{}", pick(rng, &["<&>", "", r"<\r>"]), pick(rng, &["", "g"]));
        let text = String::from_utf8(pieces(rng, &["a", "b", "\n", "\n"], 10)).unwrap();
        Case::new(&text, &[], &format!(":{}@s{arguments}\r", pick(rng, &["%", "%", "1,2"])))
    });
    compare(&mut Editor::start(|_| {}), &cases, &["lines", "failed", "report", "cursor"]);
}

#[test]
fn across_lines() {
    let extras = [LINE_BREAKS, &["\\1", "\\n\\zs"]].concat();
    run(&cases(2500, |rng| {
        let (text, pattern) = (pieces(rng, PLAIN, 12), choice(rng, 0, &extras));
        let (range, flags) = (pick(rng, &["%", "%", "%", "1", "1,$-1"]), pick(rng, &["", "g"]));
        let typed = |command: &str| format!(":{range}{command}/{pattern}/<&|\\1>/{flags}\r").into_bytes();
        Case { text, setup: options(rng), ours: typed("Whittle s"), builtin: typed("s"), ..Case::default() }
    }));
}
