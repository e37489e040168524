//! An error that is too long for the screen.

use rmpv::Value;

use crate::across::project;
use crate::support::{Editor, editor};

const DEEP: &str = "packages/frontend/source/components/settings/notifications/channels/panel.txt";

#[track_caller]
fn expect_shortened(editor: &mut Editor, short: &str, full: &str) {
    editor.expect_that("v:errmsg", short).expect_message(full);
}

#[test]
fn a_path_gives_way_first() {
    let mut editor = project(&[(DEEP, "x⏎")]);
    editor.given("autocmd BufReadPost * setlocal readonly").ex("Whittle s/x/y/ files=.");
    let full = format!("whittle: {DEEP}: it is read-only");
    expect_shortened(&mut editor, "whittle: …/notifications/channels/panel.txt: it is read-only", &full);
}

#[test]
fn quoted_text_is_cut_between_words_and_numbers() {
    let (mut editor, pattern) = (editor("a"), "größe 1234567 naïve 3.14159 ".repeat(4));
    let full = format!("whittle: Pattern not found: {pattern}");
    for columns in 56..100 {
        editor.given(&format!("set columns={columns}")).ex(&format!("Whittle s/{pattern}/x/"));
        editor.expect_message(&full).expect_that("strdisplaywidth(v:errmsg) <= v:echospace", "1");
        let short = editor.eval("v:errmsg");
        let rest = full.strip_prefix(short.strip_suffix('…').unwrap()).unwrap();
        assert!(rest.starts_with(' '), "{short}");
    }
}

#[test]
fn the_cause_stays_whole_even_if_it_does_not_fit() {
    let mut editor = editor("9223372036854775807");
    let command = r"Whittle s/\d\+/\#{$0+1234567890}/";
    let full = editor.given("set columns=200").ex(command).eval("v:errmsg");
    assert!(full.contains("1234567890"), "{full}");
    expect_shortened(editor.given("set columns=40").ex(command), &full, &full);
}

/// Where `Whittle s/x/y/ files=.` fails.
fn with_screen() -> Editor {
    let mut editor = project(&[(DEEP, "x⏎")]);
    let options = Value::Map(vec![("ext_linegrid".into(), true.into())]);
    editor.child.call("nvim_ui_attach", vec![60.into(), 10.into(), options]);
    editor.given("autocmd BufReadPost * setlocal readonly");
    editor
}

#[test]
fn the_screen_shows_the_short_one_without_a_prompt() {
    let mut editor = with_screen();
    editor.ex("Whittle s/x/y/ files=.");
    let last_row = "range(1, 48)->map('screenstring(10, v:val)')->join('')->trim()";
    editor.expect_that(last_row, "whittle: …/channels/panel.txt: it is read-only");
    editor.expect_message(&format!("whittle: {DEEP}: it is read-only"));
}

#[test]
fn shortening_does_not_have_neovim_pause() {
    let mut editor = with_screen();
    let start = std::time::Instant::now();
    for _ in 0..10 {
        editor.ex("Whittle s/x/y/ files=.").expect_error("…");
    }
    // Each pause would take over a second, however fast the machine.
    assert!(start.elapsed().as_secs() < 10);
}

#[test]
fn a_script_catches_the_full_text() {
    let mut editor = project(&[(DEEP, "x⏎")]);
    editor.given("autocmd BufReadPost * setlocal readonly");
    editor.given("try\nWhittle s/x/y/ files=.\ncatch\nlet g:caught = v:exception\nendtry");
    assert!(editor.eval("g:caught").ends_with(&format!("whittle: {DEEP}: it is read-only")));
}

#[test]
fn an_error_cancels_the_operator_and_ends_a_function_whether_or_not_it_is_shortened() {
    for pattern in ["x".to_owned(), "x ".repeat(50) + "x"] {
        let mut editor = with_screen();
        editor.given(&format!(
            "function Fail() abort\nWhittle find /{pattern}/\nlet g:went_on = 1\nendfunction"
        ));
        editor.given(&format!("onoremap Q <Cmd>call cursor(1, 3)<Bar>Whittle find /{pattern}/<CR>"));
        editor.text("ˇabc").keys("dQ").expect_error("not found").expect("abc");
        editor.ex("call Fail()").keys("<CR>").expect_that("exists('g:went_on')", "0");
    }
}
