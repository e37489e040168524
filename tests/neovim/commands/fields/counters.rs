//! Options after a bare `sub`, and counting anew with `per=`.

use crate::support::{editor, examples, refusals};

#[test]
fn a_bare_sub_takes_options() {
    examples(
        &mut editor(""),
        &[
            ("x x⏎x x", ":Whittle s/x/y/<CR>j:Whittle sub nth=2<CR>", "y x⏎x y"),
            ("x x⏎x x x", ":Whittle s/x/y/<CR>j:Whittle sub g 1 nth=2..<CR>", "y x⏎x y y"),
            // `per` is not the flags `p`, `e` and `r`, of which the last would take the search for `q`.
            ("x x⏎x x q", ":Whittle s/x/y/<CR>/q<CR>:Whittle sub per=line nth=2<CR>", "y x⏎x y q"),
            ("ab⏎a-b", ":Whittle s/ab/y/<CR>j:Whittle sub skip=/-/<CR>", "y⏎y"),
        ],
    );
    editor("x").ex("Whittle sub nth=2").expect_error("no previous substitution");
    editor("x x").ex("Whittle s/x/y/").ex("Whittle sub nht=2").expect_error("unknown option `nht=`");
}

#[test]
fn counting_starts_again_in_each_unit() {
    examples(
        &mut editor(""),
        &[
            ("⏎x x⏎x⏎ \t⏎⏎x", r":%Whittle s/x/\#{k}.\#/g per=paragraph", "⏎1.1 2.2⏎3.3⏎ \t⏎⏎1.4"),
            ("a⏎b⏎⏎c⏎d", ":%Whittle s/$/./ nth=-1 per=paragraph", "a⏎b.⏎⏎c⏎d."),
            ("⏎a⏎b⏎⏎c", ":%Whittle s/^/-/ nth=1 per=paragraph", "⏎-a⏎b⏎⏎-c"),
            ("x⏎x⏎x⏎⏎x", r":2,$Whittle s/x/\#{k}/ per=paragraph", "x⏎1⏎2⏎⏎1"),
            ("x⏎é x⏎x⏎é⏎é⏎x", r":%Whittle s/x/\#{k}/ per=/^é/", "1⏎é 1⏎2⏎é⏎é⏎1"),
            ("x⏎a | b⏎x⏎x", ":%Whittle s/x/y/ per=/a | b/ nth=-1", "y⏎a | b⏎x⏎y"),
            ("x⏎x⏎x⏎=", r":1,3Whittle s/x/\#{k}/ per=/.\ze\n=/", "1⏎2⏎1⏎="),
            ("x⏎x x", r":%Whittle s/x/\#{k}/g per=file", "1⏎2 3"),
            ("x x⏎x x⏎⏎x x", r":%Whittle s/x/\#{k}/ nth=2.. per=paragraph", "x 1⏎2 3⏎⏎x 1"),
            ("a⏎b⏎⏎c⏎d", r":Whittle cut /\a/ nth=2 per=paragraph<CR>Gp", "a⏎⏎⏎c⏎⏎b⏎d"),
            ("x⏎x⏎x⏎⏎x", r":%Whittle s/x/\#{k}/c per=paragraph<CR>ynyy", "1⏎x⏎2⏎⏎1"),
        ],
    );
    refusals(&[
        ("x", "Whittle s/x/y/ per=page", "`per=` takes `line`, `paragraph`, `file` or `/PAT/`, not `page`"),
        ("x", r"Whittle s/x/y/ per=/\(/", "bad pattern"),
    ]);
}

#[test]
fn no_unit_goes_on_in_the_next_file() {
    for per in ["file", "paragraph", "/^#/"] {
        let mut editor = editor("");
        editor.given("call writefile(['x x', 'x'], 'a.t') | call writefile(['x', 'x x'], 'b.t')");
        editor.ex(&format!(r"Whittle s/x/\#{{k}}.\#/ nth=-2.. per={per} files=*.t | wall"));
        editor.expect_that("readfile('a.t') + readfile('b.t')", "['x 1.1', '2.2', 'x', '1.3 2.4']");
    }
}

#[test]
fn a_unit_may_be_longer_than_what_one_thread_takes() {
    let mut editor = editor("");
    editor.given("call setline(1, repeat(['x' .. repeat(' ', 99)], 30000) + ['', 'x'])");
    editor
        .ex(r"%Whittle s/x */\#{k}/ per=paragraph")
        .expect_that("getline(30000, '$')", "['30000', '', '1']");
}
