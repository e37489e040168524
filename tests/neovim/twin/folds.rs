//! Nested and adjacent folds of every method go through a `sub`, its undo and its redo as for `:s`.

use fastrand::Rng;

use crate::support::Editor;
use crate::support::twin::{Case, by_route, cases, compare, pick};

const METHODS: &[&str] = &[
    "setlocal foldmethod=indent",
    "setlocal foldmethod=marker",
    "setlocal foldmethod=expr foldexpr=(getline(v:lnum)=~'{'?'>':'')..(indent(v:lnum)+1)",
    "exe 'syntax region Fold start=/{{{/ end=/}}}/ fold contains=Fold' | syntax sync fromstart | setlocal foldmethod=syntax",
    "setlocal foldmethod=marker | call foldlevel(1) | setlocal foldmethod=manual",
];

const LEFT: &[&str] = &["lines", "levels", "closed", "extmarks", "marks"];

fn without_internals(route: &str) -> Editor {
    let mut editor = by_route(route);
    editor.without_internals();
    editor
}

/// Each block has both markers and a deeper indent.
fn blocks(rng: &mut Rng, depth: usize, lines: &mut Vec<String>) {
    for _ in 0..rng.usize(1..5) {
        let line = |rng: &mut Rng| " ".repeat(depth) + pick(rng, &["xa", "xa a", "xb,", "xb a,"]);
        if depth < 3 && rng.usize(..5) < 2 {
            lines.push(line(rng) + " {{{");
            blocks(rng, depth + 1, lines);
            lines.push(line(rng) + " }}}");
        } else {
            lines.push(line(rng));
        }
    }
}

fn among_folds(rng: &mut Rng, substitutions: &[&str]) -> Case {
    let mut lines = Vec::new();
    blocks(rng, 0, &mut lines);
    blocks(rng, 0, &mut lines);
    let line = |rng: &mut Rng| rng.usize(1..=lines.len());
    let mut setup = vec![
        format!("setlocal shiftwidth=1 foldenable foldlevel={}", pick(rng, &["0", "1", "99", "99"])),
        pick(rng, METHODS).into(),
    ];
    for _ in 0..rng.usize(..5) {
        let things = ["normal! zo", "normal! zc", "split", "normal! $\nlua Twin.extmark(true)", "normal! ma"];
        setup.extend([line(rng).to_string(), pick(rng, &things).into()]);
    }
    setup.push(pick(rng, &["", "", "", "setlocal nofoldenable"]).into());
    setup.push("call map(nvim_list_wins(), {_, window -> win_execute(window, 'normal! zt')})".into());
    let (one, other) = (line(rng), line(rng));
    let range = [format!("{one}"), format!("{},{}", one.min(other), one.max(other)), "%".into()];
    let keys = format!(":{}@s/{}\r", range[rng.usize(..3)], pick(rng, substitutions));
    let setup: Vec<_> = setup.iter().map(String::as_str).collect();
    Case::new(&(lines.join("\n") + pick(rng, &["", "\nend"])), &setup, &keys)
}

#[test]
fn within_lines() {
    let cases = cases(500, |rng| among_folds(rng, &["a/yy/g", "x/é/", "b/"]));
    let observed =
        [LEFT, &["views", "undo", "levels", "closed", "extmarks", "redo", "levels", "closed"]].concat();
    for route in ["by size", "api", "file"] {
        compare(&mut by_route(route), &cases, &[&observed[..], &["extmarks"]].concat());
    }
    for route in ["by size", "api", "file"] {
        compare(&mut without_internals(route), &cases, &observed);
    }
}

#[test]
fn line_undo_serves_on_the_first_line_of_a_fold() {
    let setup = ["setlocal foldmethod=marker foldlevel=99", "3", "normal! rz"];
    let case = Case::new("a a {{{\nb\nc }}}", &setup, ":1@s/a/x/g\rU");
    for mut editor in [by_route("by size"), without_internals("by size")] {
        compare(&mut editor, std::slice::from_ref(&case), &["lines", "levels", "closed"]);
    }
}

#[test]
fn folds_that_wait_to_be_computed_in_another_tab_still_are() {
    for mut editor in [by_route("by size"), without_internals("by size")] {
        editor.text("a⏎\tb⏎\tc⏎d⏎\te⏎\tf");
        editor.given("tab split | setlocal foldmethod=indent | tabfirst").ex("Whittle s/a/x/");
        editor.keys("gt").expect_that("[foldclosedend(2), foldclosedend(5)]", "[3, 6]");
    }
}

#[test]
fn another_window_does_not_scroll() {
    let cases = ["1@s/a/x", "1@s/a/x\\r", "3@s/c/x\\r", "1@s/a\\n/x"].map(|command| {
        let setup = ["2,3fold", "split", "wincmd p", "normal! 4Gzt5G", "wincmd p", "normal! zR"];
        Case::new("a\nb\nc\nd\ne\nf", &setup, &format!(":{command}\r"))
    });
    for mut editor in [by_route("by size"), without_internals("by size")] {
        compare(&mut editor, &cases, &["lines", "views"]);
    }
}

#[test]
fn splitting_and_joining_lines() {
    let cases = cases(500, |rng| among_folds(rng, &["\\( *\\)xa/\\1y\\r\\1z/", ",\\n *x\\ze[^{}]*$/;/"]));
    for route in ["by size", "api", "file"] {
        compare(&mut by_route(route), &cases, &[LEFT, &["undo", "extmarks", "redo", "extmarks"]].concat());
    }
    let observed = ["lines", "levels", "extmarks", "marks", "undo", "extmarks"];
    compare(&mut without_internals("by size"), &cases, &observed);
}

fn in_one_fold(line: &str, rows: usize) -> Editor {
    let mut editor = without_internals("by size");
    editor.text(&vec![line; rows].join("⏎"));
    editor.given("setlocal foldmethod=expr foldexpr=1 foldlevel=99 | call foldlevel(1)");
    editor
}

#[test]
fn without_internals_many_lines_are_one_change() {
    // By whole lines, and by spans.
    for rows in [600, 40] {
        let mut editor = in_one_fold("é a\\b a", rows);
        let tick = editor.eval("b:changedtick");
        editor.ex(r"%Whittle s/a/\\&\#{k}/g").expect(&vec![r"é \a1\b \a2"; rows].join("⏎"));
        editor.expect_that(&format!("b:changedtick - {tick} < 10"), "1");
        editor.keys("u").expect(&vec!["é a\\b a"; rows].join("⏎"));
    }
}

#[test]
fn without_internals_the_last_substitute_stays_and_does_not_interfere() {
    for flags in ["", "g", "n", "gc", "p"] {
        let [ours, theirs] =
            ["Whittle trim", r"call setline(1, getline(1, 9)->map('trim(v:val)'))"].map(|trim| {
                let mut editor = in_one_fold("a a a a  ", 9);
                editor.keys(&format!(":1s/a/b/{flags}<CR>{}", if flags == "gc" { "l" } else { "" }));
                editor.given(&format!("silent {trim}")).expect_that("search(' $', 'nw')", "0");
                editor
                    .keys(&format!(":2&&<CR>{}", if flags == "gc" { "l" } else { "" }))
                    .eval("getline(1, '$')")
            });
        assert_eq!(ours, theirs, "{flags}");
    }
}

#[test]
fn without_internals_any_byte_can_be_put_anywhere() {
    for substitution in
        [r"/a/\n/", "/a/\\\u{16}\r/", r"/\R\x{301}/x/", r"/$/x/", r"/^/x/", r"/\zs/-/g", "/.*//"]
    {
        for rows in [6, 200] {
            let [batched, plain] = ["expr", "manual"].map(|method| {
                let mut editor = in_one_fold("a e\u{301}", rows);
                editor
                    .given(&format!("setlocal foldmethod={method}"))
                    .ex(&format!("%Whittle s{substitution}"));
                editor.eval("[getline(1, '$'), getpos('.'), &modified, v:errmsg]")
            });
            assert_eq!(batched, plain, "{substitution}");
        }
    }
}
