//! What the keys do where something new is asked.

use crate::support::{editor, examples};

#[test]
fn motions_stop_at_subwords() {
    examples(
        &mut editor(""),
        &[
            ("ˇparseHTTPResponse x", "ww", "parseHTTPˇResponse x"),
            ("one_two_siˇx", "2b", "one_ˇtwo_six"),
            ("ˇHTTPServer", "e", "HTTˇPServer"),
            ("dry-rˇun", "ge", "drˇy-run"),
            ("ˇмойДом", "w", "мойˇДом"),
            ("ˇa_b⏎⏎cD", "4w", "a_b⏎⏎cˇD"),
            ("ˇfooBar", "i{e}X<Esc>", "fooˇXBar"),
            ("ˇfooBarBaz", "vwwd", "ˇaz"),
        ],
    );
}

#[test]
fn operators_take_subwords_and_repeat() {
    examples(
        &mut editor(""),
        &[
            ("one_ˇtwo_six", "cwX<Esc>", "one_ˇX_six"),
            ("one_ˇtwo_six", "dw", "one_ˇsix"),
            ("ˇplain oneTwoSix", "dw.", "ˇTwoSix"),
            ("ˇaOneTwoSixTen", "dw2.", "ˇSixTen"),
            ("oneˇTwo⏎next", "dw", "onˇe⏎next"),
            ("oneTwˇoSix", "dge", "onˇSix"),
            ("ˇoneTwo⏎sixTen", "ceX<Esc>j0.", "XTwo⏎ˇXTen"),
            ("ˇoneTwo", "ywP", "onˇeoneTwo"),
        ],
    );
}

#[test]
fn around_takes_a_separator_but_no_blank_from_part_of_a_name() {
    examples(
        &mut editor(""),
        &[
            ("x ˇMY_KEY y", "daw", "x ˇKEY y"),
            ("x MY_KˇEY y", "daw", "x MYˇ y"),
            ("x fˇooBar y", "daw", "x ˇBar y"),
            ("x fooBˇar y", "daw", "x fooˇ y"),
            ("x ˇfooBar y", "d2aw", "x ˇy"),
            ("a_bˇb_c", "viwd", "a_ˇ_c"),
        ],
    );
}

#[test]
fn a_text_object_leaves_gv_alone() {
    editor("ˇab⏎oneTwo").keys("vl<Esc>j$diwgvd").expect("ˇ⏎one");
}

#[test]
fn a_motion_that_fails_stops_a_macro() {
    editor("oneˇTwo").given("let @q = '2b2bx'").keys("@q").expect("ˇoneTwo");
}

#[test]
fn keys_work_under_normal_global_and_in_the_command_line_window() {
    editor("oneTwo⏎sixTen").ex("g/./normal dw").expect("Two⏎Ten");
    editor("").keys("q:ilet g:x = 'oneTwo'<Esc>bbdw<CR>").expect_that("g:x", "Two");
}

#[test]
fn a_typed_motion_opens_the_fold_that_it_enters() {
    editor("oneˇTwo⏎a⏎b").given("2,3fold | 1 | normal! $").keys("w").expect_that("foldclosed(2)", "-1");
    editor("oneˇTwo⏎a⏎b").given("2,3fold | 1 | normal! $").ex("normal w").expect_that("foldclosed(2)", "2");
}

#[test]
fn onemore_does_not_move_the_end_of_a_closed_fold() {
    editor("⏎a⏎bˇC").given("set virtualedit=onemore | 2,3fold | 3").keys("cwx<Esc>").expect("⏎a⏎bx");
}

#[test]
fn a_long_line_splits_alike_in_both_directions() {
    let mut editor = editor(&"oneTwo_sixé ".repeat(400));
    editor.keys("900w").expect_that("col('.')", "3901").keys("899b").expect_that("col('.')", "4");
}

#[test]
fn edges_and_selections() {
    examples(
        &mut editor(""),
        &[
            ("ˇfoo   bar", "{edge-next}", "fooˇ   bar"),
            ("ˇfoo⏎bar", "{edge-next}{edge-next}", "foo⏎ˇbar"),
            ("a_b ˇc", "2{edge-prev}", "a_ˇb c"),
            ("ˇfoo", "d{edge-next}", "ˇ"),
            ("ˇfooBarBaz", "i{select-next}{select-next}X<Esc>", "ˇXBaz"),
            ("ˇfooBarBaz", "{select-next}{select-next}{select-prev}X<Esc>", "ˇXBarBaz"),
            ("ˇaB c", "A{select-prev}{select-prev}{select-prev}X<Esc>", "aˇX"),
            ("ˇfoo", "i{select-next}{select-prev}X<Esc>", "ˇXfoo"),
        ],
    );
}

#[test]
fn delete_to_word_crosses_lines() {
    examples(
        &mut editor(""),
        &[
            ("red ˇfox⏎⏎   ran", "{delete-to-word}", "red ˇran"),
            ("  ˇfox⏎ran", "{delete-to-word}", "  ˇran"),
            ("a ˇb⏎⏎", "{delete-to-word}", "aˇ "),
            ("ˇoneTwo six ten", "2{delete-to-word}", "ˇsix ten"),
            ("aˇ ⏎⏎  b", "i{delete-to-word}X<Esc>", "aˇXb"),
        ],
    );
}

#[test]
fn a_deletion_while_inserting_is_part_of_the_insert() {
    examples(
        &mut editor(""),
        &[
            ("ˇitIsLong⏎one_two", "A{delete-back}X<Esc>u", "itIsLong⏎one_two"),
            ("ˇ⏎", "ifooBar {delete-back}X<Esc>j.", "fooX⏎fooX"),
            ("ˇa⏎⏎⏎b", "ix{squeeze-here}y<Esc>", "xˇya⏎b"),
            ("a⏎⏎ˇ ⏎⏎b", "i{squeeze-here}x<Esc>", "a⏎ˇx⏎b"),
            ("a  ˇ  b", "i{one-space}x<Esc>", "a ˇxb"),
        ],
    );
    editor("").keys(":let g:x = 'fooBar{delete-back}'<CR>").expect_that("g:x", "foo");
}

#[test]
fn backspace_goes_by_indent_stops() {
    examples(
        editor("").given("set shiftwidth=4 tabstop=8 nosmarttab"),
        &[
            ("      ˇa", "i{backspace}<Esc>", "    a"),
            ("\tˇa", "i{backspace}<Esc>", "    a"),
            ("a      ˇb", "i{backspace}<Esc>", "a  b"),
            ("abˇc", "i{backspace}<Esc>", "ac"),
        ],
    );
}

#[test]
fn till_crosses_lines() {
    examples(
        &mut editor(""),
        &[
            ("a ˇb;⏎c;⏎d e;", "d3{till};", "a ˇ;"),
            ("f(ˇa,⏎b⏎)", "d{till})", "f(ˇ)"),
            ("(a⏎b ˇc", "d{till-back}(", "(ˇc"),
            ("ˇa⏎b, c, d", "{till},;", "a⏎b, ˇc, d"),
            ("ˇfoo", "d{till}(", "ˇfoo"),
            ("ˇa⏎b.c⏎d.", "d{till}.l.", ".ˇ."),
        ],
    );
}

#[test]
fn blanks_around_the_cursor() {
    examples(
        &mut editor(""),
        &[
            ("a⏎ ⏎ˇ⏎⏎b", "{squeeze-here}", "a⏎ˇ⏎b"),
            ("a⏎ˇ⏎b", "{squeeze-here}", "a⏎ˇb"),
            ("ˇa⏎⏎ ⏎b⏎⏎c", "{squeeze-here}j.", "a⏎ˇb⏎c"),
            ("a \tˇ  b", "{one-space}", "aˇ b"),
            ("aˇ b", "3{one-space}", "a  ˇ b"),
        ],
    );
    editor("ˇa⏎ ⏎b").keys("\"x{squeeze-here}").expect_that("@x", " \n");
    editor("ˇaB cD").keys("\"x2{case-snake}").expect_that("@x", "aB cD");
    editor("aˇ b").keys("{one-space}").expect_that("&modified", "0");
}

#[test]
fn case_styles() {
    examples(
        &mut editor(""),
        &[
            ("a parseHTTˇPResponse b", "{case-snake}", "a ˇparse_http_response b"),
            ("ˇ__user_id__", "{case-pascal}", "ˇ__UserId__"),
            ("ˇdry-run⏎MAX_LEN", "{case-camel}j.", "dryRun⏎ˇmaxLen"),
            ("ˇ(aB, cD, eF)", "2{case-constant}", "(ˇA_B, C_D, eF)"),
            ("ˇмойДом", "{case-kebab}", "ˇмой-дом"),
        ],
    );
}

#[test]
fn actions_run_from_lua_and_from_the_command_line() {
    let mut editor = editor("ˇfoo:find(a)");
    editor
        .run("require('whittle').action('w', { count = 2, words = { punctuation = 'skip' } })")
        .expect("foo:find(ˇa)");
    editor
        .text("see ˇ a  b")
        .run("require('whittle').action('one-space', { with = '~' })")
        .keys("fa.")
        .expect("see~a~b");
    editor.text("ˇoneTwoSix").ex("Whittle do w 2").expect("oneTwoˇSix");
    editor
        .run("vim.keymap.set('o', 'L', function() require('whittle').action('e') end)")
        .keys("0dL")
        .expect("ˇTwoSix");
    editor.ex("Whittle do backspace").expect_error("does not work in normal mode");
}

#[test]
fn options_that_reinterpret_keys_do_not_reach_our_own() {
    for options in ["selectmode=cmd", "langremap langmap=oj"] {
        examples(
            editor("").given(&format!("set {options}")),
            &[
                ("a oˇne two", "diw", "a ˇ two"),
                ("a oˇneTwo", "yiw", "a ˇoneTwo"),
                ("oneTwˇo", "dge", "oˇn"),
                ("ˇoneTwo", "{select-next}A<Esc>", "ˇATwo"),
            ],
        );
    }
}

#[test]
fn replace_mode_overwrites_nothing_and_stays_on() {
    examples(
        editor("").given("set shiftwidth=4 nosmarttab"),
        &[
            ("a ˇ   bcd", "R{one-space}X<Esc>", "a ˇXcd"),
            ("a⏎⏎ˇ⏎⏎b", "R{squeeze-here}<Esc>", "a⏎ˇ⏎b"),
            ("\t\tˇabc", "R{backspace}<Esc>", "\t\tabc"),
            ("ˇ12345678", "RoneTwo{delete-back}<Esc>", "onˇe45678"),
        ],
    );
}

#[test]
fn backspace_knows_variable_tab_stops() {
    examples(
        editor("").given("set shiftwidth=2 vartabstop=4,6 nosmarttab"),
        &[("\tˇa", "i{backspace}<Esc>", "  a"), ("\t\t\tˇa", "i{backspace}<Esc>", "\t\t    a")],
    );
}

#[test]
fn till_follows_language_mappings() {
    editor("ˇа⏎бж;").given("lnoremap ; ж").given("set iminsert=1").keys("d{till};").expect("ˇж;");
}

#[test]
fn a_clipboard_that_is_missing_is_no_named_register() {
    let mut editor = editor("ˇoneTwo");
    editor.given("let g:loaded_clipboard_provider = 1 | let @\" = 'mine' | set clipboard=unnamedplus");
    editor.keys("{case-snake}").expect("one_two").expect_that("@0", "mine");
}

#[test]
fn a_motion_that_opens_a_fold_aims_for_its_own_column() {
    editor("ˇa⏎   bc⏎defgh").given("2,3fold").keys("wj").expect("a⏎   bc⏎defˇgh");
}

#[test]
fn a_selection_that_enters_a_closed_fold_opens_it_and_takes_no_more() {
    for keys in ["vwd", "vwwd"] {
        let builtin =
            editor("ˇa⏎b c⏎d").given("2,3fold | 1 | xunmap w").keys(keys).eval("join(getline(1, '$'), '⏎')");
        editor("ˇa⏎b c⏎d").given("2,3fold | 1").keys(keys).expect(&builtin);
    }
}
