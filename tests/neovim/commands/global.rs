//! `sub` under `:global`, where a plain one is handed to `:s`.

use crate::support::{Editor, editor};

/// `Requests` counts the commands that go to the engine.
fn counting(text: &str) -> Editor {
    let mut editor = editor(text);
    editor.count_requests(&["command", "answer"]).given("set inccommand=");
    editor
}

#[test]
fn it_is_one_undo_step_and_no_line_must_match() {
    editor("a⏎ab").ex("g/a/Whittle s/b/c/").expect("a⏎ac").keys("u").expect("a⏎ab");
    editor("a").ex("g/a/Whittle s/b/c/").expect("a");
}

#[test]
fn a_plain_sub_takes_one_request_and_is_reported_in_the_end() {
    let mut editor = counting("a a⏎b⏎ a⏎a⏎a");
    editor.ex("g/a/Whittle s//x/g | normal! A.").expect("x x.⏎b⏎ x.⏎x.⏎ˇx.");
    editor.expect_message("5 substitutions on 4 lines");
    assert_eq!(editor.lua("Requests"), "1");
}

#[test]
fn any_other_takes_one_for_each_line() {
    let mut editor = counting("a⏎a⏎a");
    editor.ex(r"g/a/Whittle s//\#{line}/").expect("1⏎2⏎3");
    assert_eq!(editor.lua("Requests"), "3");
}

#[test]
fn nothing_is_reused_once_the_command_means_something_else() {
    let mut editor = editor("a+⏎aa");
    editor.ex("g/a/Whittle s/a+/x/").expect("x⏎aa");
    editor.config("{ regex = 'rust' }").ex("g//Whittle s/a+/x/").expect("x⏎aa");
    editor.ex("2g/^/let @/ = 'a+' | Whittle s/a+/x/").expect("x⏎x");

    let mut editor = self::editor("a(b)⏎a(b)");
    editor.ex(r"g/a/let @/ = line('.') == 1 ? 'b' : '(\%b)' | Whittle s//x/").expect("a(x)⏎ax");
    editor.text("a⏎a⏎a").ex("g/a/Whittle s/a/~y/").expect("xy⏎xyy⏎xyyy");
    editor.text("a a⏎a a⏎a a").ex("g/a/Whittle s/a/x/&g").expect("x x⏎x a⏎x x");
    editor.text("a⏎b⏎a⏎b").ex("g/a/Whittle s/$/x/ 2").expect("ax⏎bx⏎ax⏎bx");
}

#[test]
fn a_later_sub_repeats_it_and_execute_still_counts() {
    let mut editor = editor("a⏎a⏎b⏎c");
    editor.ex("1g/a/Whittle s//x/").ex("3Whittle s/b/y/").ex("g/a/Whittle s//x/");
    editor.ex("$put ='a'").ex("Whittle s").expect("x⏎x⏎y⏎c⏎x");
    editor.run(
        "function Count() vim.g.sum = (vim.g.sum or 0) + require('whittle').execute('s//z/').matches end",
    );
    editor.ex("g/x/lua Count()").expect_that("[g:sum, execute('messages') =~# '3 subst']", "[3, 0]");
}

#[test]
fn a_line_that_is_joined_to_the_one_above_gets_no_turn() {
    for replacement in ["1", r"\#"] {
        editor("k⏎v⏎l⏎w").ex(&format!(r"g/^/Whittle s/\n/{replacement}/")).expect("k1v⏎l1w");
    }
}

#[test]
fn the_flags_that_are_remembered_follow_gdefault() {
    let mut editor = editor("a a");
    editor.ex("g/a/Whittle s/a/y/").keys("u").given("set gdefault").ex("g/a/Whittle s/a/y/").keys("u");
    editor.ex("Whittle s/a/z/&").expect("z z");
}
