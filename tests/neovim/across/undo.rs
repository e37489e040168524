//! `:Whittle undo`.

use crate::across::{MODIFIED, expect_saved, project};
use crate::support::Editor;

const TWO: &[(&str, &str)] = &[("a", "x⏎"), ("b", "x⏎")];

/// What the user would find in `a` and `b`: the buffer if it is loaded, and otherwise the file.
#[track_caller]
fn expect_texts(editor: &mut Editor, expected: &str) {
    let text = "join(bufloaded(v:val) ? getbufline(bufadd(v:val), 1, '$') : readfile(v:val), '⏎')";
    editor.expect_that("v:errmsg", "");
    editor.expect_that(&format!("['a', 'b']->map({{ -> {text} }})->join(', ')"), expected);
}

fn edited_after(setup: &str) -> Editor {
    println!("{setup}");
    let mut editor = project(TWO);
    editor.given(setup).ex("Whittle s/x/y/ files=.");
    editor
}

#[test]
fn typing_stays_whatever_became_of_the_undo_numbers() {
    for discarding in
        ["undo", "undo!", "edit!", "set undoreload=0 | edit!", "bdelete! | edit a", "bwipeout! | edit a"]
    {
        let mut editor = edited_after("");
        editor.ex("edit a").ex(discarding).keys("A mine<Esc>");
        expect_texts(editor.ex("Whittle undo").expect_error("a has been changed since"), "x mine, y");
    }
}

#[test]
fn a_buffer_that_has_its_earlier_text_again_is_left_as_it_is() {
    for discarding in ["undo", "undo!", "edit!", "bdelete!", "bwipeout!", "bwipeout! | edit a"] {
        let mut editor = edited_after("");
        editor.ex("edit a").ex(discarding).ex("Whittle undo").expect_message("taken back in 1 file");
        expect_texts(&mut editor, "x, x");
    }
    let mut editor = edited_after("");
    editor.ex("bufdo undo").ex("Whittle undo").expect_message("that edit had been taken back already");
}

#[test]
fn an_undo_number_that_leads_to_another_text_is_not_followed() {
    let mut editor = edited_after("");
    editor.ex("call writefile(['other'], 'b')").ex("bwipeout! b | edit b").keys("ccy<Esc>");
    expect_texts(editor.ex("Whittle undo").expect_error("b has lost its undo history"), "y, y");
    expect_texts(editor.keys("u"), "y, other");
}

#[test]
fn a_file_that_was_closed_is_taken_back_with_its_undo_file() {
    for closing in ["bunload", "bdelete", "bwipeout"] {
        let mut editor = edited_after("set undofile undodir=../tmp");
        expect_saved(editor.ex(&format!("wall | {closing} a")).ex("Whittle undo"), TWO);
        let mut editor = edited_after("");
        editor
            .ex(&format!("wall | {closing} b"))
            .ex("Whittle undo")
            .expect_error("b has lost its undo history");
        expect_texts(editor.expect_that("bufloaded('b')", "0"), "y, y");
    }
    let mut editor = edited_after("");
    editor.ex("bwipeout! b | call delete('b')").ex("Whittle undo").expect_error("b has been unloaded since");
}

#[test]
fn each_call_goes_back_by_one_more_edit() {
    let mut editor = project(&[("a", "0⏎"), ("b", "100⏎")]);
    for _ in 0..12 {
        editor.ex(r"Whittle s/\d\+/\#{$0+1}/ files=. | wall");
    }
    for left in (0..12).rev() {
        expect_texts(editor.ex("Whittle undo"), &format!("{left}, {}", 100 + left));
    }
    editor.ex("Whittle undo").expect_error("no edit across files");
}

#[test]
fn typing_between_two_edits_stops_the_way_back() {
    let mut editor = edited_after("edit b");
    expect_texts(editor.keys("A!<Esc>").ex("Whittle s/y/z/ files=.").ex("Whittle undo"), "y, y!");
    expect_texts(editor.ex("Whittle undo").expect_error("b has been changed since"), "y, y!");
    expect_texts(editor.keys("u").ex("Whittle undo"), "x, x");
}

#[test]
fn the_options_of_vi_do_not_halve_it() {
    for option in ["cpoptions+=u", "undolevels=0", "cpoptions+=u undolevels=1"] {
        let mut editor = project(TWO);
        editor.given(&format!("set {option} | edit a")).keys("A mine<Esc>").ex("Whittle s/x/y/ files=.");
        expect_texts(editor.ex("Whittle undo"), "x mine, x");
    }
    let mut editor = edited_after("set cpoptions+=u | edit a");
    expect_texts(editor.ex("Whittle s/y/z/ files=.").ex("Whittle undo").ex("Whittle undo"), "x, x");
}

/// Each makes capitals of the text, in the buffer or in its file.
const FORMATTERS: [&str; 6] = [
    r"autocmd BufWritePre * %s/.*/\U&/",
    "autocmd BufWritePre * silent %!tr a-z A-Z",
    "autocmd BufWritePre * call luaeval('pcall(vim.cmd.undojoin)') | call setline(1, toupper(getline(1)))",
    "autocmd BufWritePost * call writefile([toupper(getline(1)), ''], @%, 'b') | call system(['touch', '-t', '200101010000', @%])",
    "autocmd BufWritePost * call writefile([toupper(getline(1))], @%) | edit",
    "autocmd BufWritePost * ++nested call writefile([toupper(getline(1))], @%) | edit",
];

#[test]
fn what_a_formatter_did_on_saving_goes_back_too() {
    for formatter in FORMATTERS {
        for (early, late) in [(formatter, ""), ("", formatter)] {
            let mut editor = edited_after(early);
            expect_texts(editor.given(late).ex("wall"), "Y, Y");
            expect_texts(editor.ex("Whittle s/Y/z/ files=. | wall"), "Z, Z");
            expect_texts(editor.ex("Whittle undo"), "Y, Y");
            expect_texts(editor.ex("wall").ex("Whittle undo"), "x, x");
        }
    }
}

#[test]
fn typing_does_not_pass_for_the_work_of_a_formatter() {
    for formatter in FORMATTERS {
        for keys in ["A1<Esc>:w<CR>", ":w<CR>A1<Esc>", ":w<CR>A1<Esc>:w<CR>", ":s/$/1/ | w<CR>"] {
            let mut editor = edited_after("edit a");
            editor.given(formatter).keys(keys).ex("Whittle undo").expect_error("a has been changed since");
            expect_texts(&mut editor, "Y1, y");
        }
    }
}

#[test]
fn a_formatter_counts_after_typing_that_was_undone() {
    let mut editor = edited_after(FORMATTERS[0]);
    expect_texts(editor.ex("edit a").keys("A1<Esc>u").ex("wall").ex("Whittle undo"), "x, x");
}

#[test]
fn an_edit_that_does_what_the_formatter_once_did_is_taken_back() {
    let mut editor = edited_after(FORMATTERS[0]);
    editor.ex("wall").ex("bufdo undo").ex("Whittle s/y/Y/ files=.");
    expect_texts(editor.ex("Whittle undo"), "y, y");
}

#[test]
fn a_file_that_has_changed_on_disk_stops_it() {
    for (option, words) in
        [("autoread", "b has been changed since"), ("noautoread", "b has been changed on disk")]
    {
        let mut editor = edited_after(&format!("set {option}"));
        editor.ex("wall").run("vim.fn.writefile({ 'theirs' }, 'b') vim.uv.fs_utime('b', 2e9, 2e9)");
        for _ in 0..2 {
            editor.ex("Whittle undo").expect_error(words).expect_that(MODIFIED, "0");
        }
    }
}

#[test]
fn other_windows_stay_on_their_text() {
    const VIEWS: &str = "win_findbuf(bufnr('^a$'))->filter('v:val != win_getid()')->map({ _, window -> \
        [getbufoneline('^a$', line('.', window)), col('.', window), getbufoneline('^a$', line('w0', window))] })";
    let long = (1..6000).fold("x⏎".to_owned(), |text, row| text + &format!("line {row}⏎"));
    for windows in ["split b", "split | split b", "tabedit b", "split", "split | tabedit b"] {
        for (pattern_and_replacement, formatter) in [
            ("x/y", ""),
            (r"x/y\ry", ""),
            (r"x\|ine/\U&", ""),
            ("x/y", "autocmd BufWritePre * silent %!cat"),
            (r"x/y\ry", "autocmd BufWritePre * silent %!cat"),
        ] {
            println!("{windows}, {pattern_and_replacement}, {formatter}");
            let mut editor = project(&[("a", &long), ("b", "x⏎")]);
            editor.given(formatter).given(&format!("edit a | {windows}"));
            editor.ex(&format!("Whittle s/{pattern_and_replacement}/ files=. | wall"));
            editor.given(
                "for window in win_findbuf(bufnr('^a$'))
                    call win_execute(window, 'call winrestview(#{lnum: 3000, col: 5, topline: 2998})')
                endfor",
            );
            let before = editor.eval(VIEWS).to_lowercase();
            editor.ex("Whittle undo").expect_message("taken back in 2 files").expect_that(VIEWS, &before);
        }
    }
}

#[test]
fn an_edit_leaves_another_window_on_its_text() {
    let mut editor = project(&[("a", "x⏎one⏎two⏎x⏎")]);
    editor.given("edit a | call cursor(3, 2) | new").ex(r"Whittle s/x/y\ry/ files=.");
    editor.ex("wincmd p").expect("y⏎y⏎one⏎tˇwo⏎y⏎y");
}
