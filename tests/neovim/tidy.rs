//! Surplus blanks: `tidy`, the highlight and saving.

use fastrand::Rng;

use crate::support::twin::pieces;
use crate::support::{Editor, by_filetype, editor};

#[test]
fn tidy_spares_what_has_meaning() {
    by_filetype(&[
        ("text", r"⏎a ⏎⏎ ⏎⏎⏎b⏎⏎c\ ⏎", ":Whittle tidy", r"a⏎⏎⏎b⏎⏎c\ "),
        ("text", " ⏎ ", ":Whittle tidy", ""),
        ("text", "a ⏎b ⏎c ", ":2Whittle tidy", "a ⏎b⏎c "),
        ("markdown", "a   ⏎b ⏎c  ⏎⏎d", ":Whittle tidy", "a  ⏎b⏎c⏎⏎d"),
        ("lua", "x = [[a ⏎⏎⏎⏎b]] -- c ", ":Whittle tidy", "x = [[a ⏎⏎⏎⏎b]] -- c"),
        ("python", r#"x = """a ⏎⏎⏎⏎""" "#, ":Whittle tidy", r#"x = """a ⏎⏎⏎⏎""""#),
        ("sh", "cat <<E⏎a ⏎E⏎b ", ":Whittle tidy", "cat <<E⏎a ⏎E⏎b"),
        ("yaml", "k: | ⏎  a  ⏎⏎⏎⏎  b⏎z: 1 ", ":Whittle tidy", "k: |⏎  a  ⏎⏎⏎⏎  b⏎z: 1"),
        ("tsv", "a\tb\t", ":Whittle tidy", "a\tb\t"),
        ("make", "A = b ⏎c: d ", ":Whittle tidy", "A = b ⏎c: d"),
        (
            "vim",
            r"syn match a /a/ cchar= ⏎echo a ⏎\b ⏎\ c",
            ":Whittle tidy",
            r"syn match a /a/ cchar= ⏎echo a ⏎\b⏎\ c",
        ),
        ("diff", "+a ⏎ ", ":Whittle tidy", "+a ⏎ "),
        ("vim", "nnoremap e :e ⏎let a = 1 ", ":Whittle tidy", "nnoremap e :e ⏎let a = 1"),
    ]);
}

#[test]
fn a_buffer_can_keep_its_blanks() {
    for setup in
        ["setlocal binary", "setlocal fo+=w", "let b:editorconfig = #{trim_trailing_whitespace: 'false'}"]
    {
        editor("a ").given(setup).ex("Whittle tidy").expect("a ");
    }
    editor("a⏎⏎⏎⏎b").given("let b:whittle = #{blanks: #{most: v:false}}").ex("Whittle tidy").expect("a⏎⏎⏎⏎b");
}

#[test]
fn unicode_spaces_are_blanks_only_if_asked() {
    for command in ["Whittle tidy", "Whittle trim | Whittle squeeze 0"] {
        editor("a\u{a0}⏎\u{3000}").ex(command).expect("a\u{a0}⏎\u{3000}");
        editor("a\u{a0}⏎\u{3000}").config("{ blanks = { unicode = true } }").ex(command).expect("a");
    }
}

fn saving(on_save: &str, options: &str) -> Editor {
    let mut editor = editor("é ⏎b⏎c");
    editor.given(&format!("setlocal {options} | silent write a.txt"));
    editor.config(&format!("{{ blanks = {{ on_save = '{on_save}' }} }}"));
    editor
}

#[test]
fn saving_tidies_the_changed_lines_of_any_format() {
    for options in ["ff=unix", "ff=dos bomb", "fenc=latin1 ff=mac", "fenc=utf-16le bomb"] {
        saving("changed", options).keys("jAx  <Esc>G:w<CR>").expect("é ⏎bx⏎ˇc").expect_that("&modified", "0");
    }
}

#[test]
fn saving_breaks_neither_redo_nor_typing_nor_a_write() {
    saving("all", "ff=unix").keys("Gxu:w<CR><C-r>").expect("é ⏎b⏎");
    saving("all", "ff=unix").keys("GA <Cmd>w<CR>d<Esc>").expect("é⏎b⏎c d");
    saving("all", "ff=unix").keys("Gx:new<CR>:wall<CR>").expect_that("readfile('a.txt')", "['é', 'b']");
    let mut editor = saving("all", "ff=unix");
    editor
        .config("{ bin = 'nowhere', blanks = { on_save = 'all' } }")
        .keys("Gx:w<CR>:w other<CR>")
        .run("vim.wait(20)");
    editor.expect("é ⏎b⏎").expect_that("readfile('other')", "['é ', 'b', '']");
    assert_eq!(editor.eval("execute('messages')").matches("is missing").count(), 1);
}

const MARKS: &str =
    "nvim_buf_get_extmarks(0, nvim_create_namespace('whittle.surplus'), 0, -1, #{details: 1})";

#[test]
fn what_is_lit_is_exactly_what_goes() {
    let parts = ["a", " ", "  ", "\t", "\n", "\n", "\n", "[[", "]]", "--", "\\"];
    let (mut editor, mut rng) = (editor(""), Rng::with_seed(1));
    editor.config("{ blanks = { highlight = true } }");
    for filetype in ["lua", "markdown", "python"].repeat(20) {
        let text = format!("z{}z ", String::from_utf8(pieces(&mut rng, &parts, 20)).unwrap());
        let text = text.trim_start_matches(if rng.bool() { 'z' } else { '?' }).to_owned() + "\nend\n";
        editor
            .given(&format!("enew! | setlocal filetype={filetype}"))
            .text(&text.replace('\n', "⏎"))
            .keys("<Esc>");
        editor.run("vim.cmd('doautocmd SafeState') vim.wait(2000, function() return vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, {})[1] end, 1)");
        let spans = editor.eval(&format!("{MARKS}->map('line2byte(v:val[1] + 1) + v:val[2] - 1 .. \" \" .. (line2byte(v:val[3].end_row + 1) + v:val[3].end_col - 1)')->join()"));
        let offsets: Vec<usize> = spans.split_whitespace().map(|offset| offset.parse().unwrap()).collect();
        let mut unlit = format!("{text}\n");
        offsets.chunks(2).rev().for_each(|span| unlit.replace_range(span[0]..span[1], ""));
        editor.ex("Whittle tidy").expect(&unlit.strip_suffix('\n').unwrap().replace('\n', "⏎"));
    }
}
