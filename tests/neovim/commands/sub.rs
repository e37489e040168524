//! What `sub` and `rename` add to `:s`.

use crate::support::{editor, examples};

#[test]
fn fields() {
    examples(
        &mut editor(""),
        &[
            ("k k k", r":Whittle s/k/&\#/g", "k1 k2 k3"),
            ("x x", r":Whittle s/x/\#{-10+i*15:03}\#{n/2:2}/g", "-10 0 005 1"),
            ("x x⏎x", r":%Whittle s/x/\#{k:a}\#{n:R}\#{total}\#{line}/g", "aI31 bII31⏎aIII32"),
            ("xaaé", r":Whittle s/x\zs.*/\#{fill('/')}\#{len($0)}\#{repeat('}''', 2)}/", "x///3}'}'"),
            ("U+00A9", r":Whittle s/U+\(\x\+\)/\#{char(hex($1))} \#{hex($1):04X}/", "© 00A9"),
            ("9 4 9", r":Whittle s/\d/\#{id($0)}\#{cycle('a', 'b')}/g", "1a 2b 1a"),
            (
                "userId",
                r":Whittle s/.*/\#{constant($0)} \u\#{kebab($0)} \#{upper($0)}/",
                "USER_ID User-id USERID",
            ),
            ("-0x1f ΩΣ", r":Whittle s/\(.*\) \(.*\)/\#{hex($1)} \#{pascal($2)}/", "-31 Ως"),
            ("a/b", r":Whittle s#/#\##", "a#b"),
        ],
    );
}

#[test]
fn a_field_that_fails_names_the_line_and_the_value() {
    let mut editor = editor("1⏎two");
    for (field, words) in [
        ("$0+1", "line 2: `two` is not a number"),
        ("1/(2-line)", "line 2: 1 / 0 is a division by zero"),
        ("9223372036854775807+n", "line 1: 9223372036854775807 + 1 overflows"),
        ("m", "unknown name `m`"),
        ("i:r", "0 has no Roman numeral"),
        ("repeat('ab', 99999999999)", "a field's value is over the limit of 64 MiB"),
    ] {
        editor.ex(&format!(r"%Whittle s/.\+/\#{{{field}}}/")).expect_error(words).expect("1⏎two");
    }
}

#[test]
fn chosen_matches() {
    examples(
        &mut editor(""),
        &[
            ("xx⏎xx⏎x", ":%Whittle s/x/y/ nth=2..3,-1", "xy⏎yx⏎y"),
            ("x x x⏎x x", r":%Whittle s/x/\#/ nth=-2 per=line", "x 1 x⏎2 x"),
            ("aa bb cc", r":Whittle s/\(.\)\1/\#\1/ nth=2..", "aa 1b 2c"),
            (
                "1a 2b 3c",
                r":Whittle s/\(\d\)\(.\)/\=submatch(2).submatch(1)*line('.')*2/ nth=odd",
                "a2 2b c6",
            ),
            ("x x x", ":Whittle s/x/y/c nth=2..<CR>ny", "x x y"),
        ],
    );
}

#[test]
fn prompts_count_only_what_is_accepted_and_make_one_undo_step() {
    let mut editor = editor("x x x⏎x x");
    editor.ex(r"%Whittle s/x/\#\r/gc").keys("y").keys("n<C-e>").keys("y").keys("a").expect("1⏎ x 2⏎⏎3⏎ 4⏎");
    editor.keys("u").expect("x x x⏎x x");
}

#[test]
fn the_previous_sub_is_ours_and_the_built_in_one_is_left_alone() {
    let mut editor = editor("a a⏎b b⏎c c⏎a a");
    editor
        .ex("s/a/X/g")
        .ex("2Whittle s/b/Y/g")
        .ex(r"3Whittle s/c\@=./~Z/&")
        .keys("j&")
        .expect("X X⏎Y Y⏎YZ YZ⏎X X");
    editor.text("c c").ex("Whittle s").expect("YZZ c");
}

#[test]
fn an_expression_is_a_real_substitute() {
    let mut editor = editor("4 5");
    assert_eq!(
        editor.lua(r"require('whittle').execute([[s/\d/\=submatch(0)*2/g]])"),
        "{ lines = 1, matches = 2 }"
    );
    editor.expect("8 10").ex(r"Whittle s/z/\=1/").expect_error("Pattern not found: z");
    editor.text("1⏎2").ex(r"%Whittle s/\d/\=[0, 0][submatch(0)]/").expect_error("E684").expect("1⏎2");
}

#[test]
fn it_runs_under_argdo() {
    let mut editor = editor("");
    editor.given("call writefile(['x x'], 'a') | call writefile(['x'], 'b') | args a b");
    editor
        .ex(r"argdo %Whittle s/x/\#/g | update")
        .expect_that("readfile('a') + readfile('b')", "['1 2', '1']");
}

#[test]
fn keeppatterns_and_what_vim_cannot_read_leave_the_last_search() {
    let mut editor = editor("abc");
    editor
        .given("let @/ = 'mine'")
        .ex("keeppatterns Whittle s/a/x/")
        .ex(r"Whittle s/\Rb/y/")
        .expect_that("@/", "mine");
}

#[test]
fn rename_follows_the_style() {
    examples(
        &mut editor(""),
        &[
            (
                "getUserId m_user_id USER_ID user-id userID userid",
                ":Whittle rename /userId/userKey/",
                "getUserKey m_user_key USER_KEY user-key userKey userid",
            ),
            (
                "cat Cat CAT concat _cat",
                ":Whittle rename /cat/big_dog/",
                "big_dog BigDog BIG_DOG concat _big_dog",
            ),
            (
                "getCat cat-food MAX_CAT catFood",
                ":Whittle rename /cat/bigDog/",
                "getBigDog big-dog-food MAX_BIG_DOG bigDogFood",
            ),
            ("up down goUp", ":Whittle rename /{up,down}/{down,up}/", "down up goDown"),
            ("city Cities", ":Whittle rename /cit{y,ies}/town{,s}/", "town Towns"),
            ("foo FOO", ":Whittle rename /FOO/BAR_BAZ/", "bar_baz BAR_BAZ"),
            ("οδος ΟΔΟΣ", ":Whittle rename /οδος/way/", "way WAY"),
            ("cat catFood", ":Whittle rename /cat/dog/w", "dog catFood"),
            ("cat Cat", ":Whittle rename /cat/dog/c<CR>ny", "cat Dog"),
        ],
    );
    editor("a").ex("Whittle rename /{a,b}/{x,y,z}/").expect_error("do not pair up");
    editor("a").ex("Whittle rename /a/{}b/").expect_error("do not pair up");
}

#[test]
fn a_repeat_takes_the_previous_pattern_and_the_flag_r_the_last_search() {
    for (keys, expected) in [
        (":1Whittle s/a/X/<CR>/b<CR>:2Whittle s r<CR>", "X b⏎a X"),
        ("/a<CR>:1Whittle s//X/<CR>/b<CR>:2Whittle s<CR>", "X b⏎X b"),
        (r"/a<CR>:1Whittle s//\=1/<CR>/b<CR>:2Whittle s<CR>", "1 b⏎1 b"),
        (r":1Whittle s/a/X/<CR>/b<CR>:2Whittle s\&Y&<CR>", "X b⏎Y b"),
        (":1Whittle s/a/X/<CR>j$:Whittle s<CR>", "X b⏎X ˇb"),
    ] {
        for keys in [keys, &keys.replace("Whittle ", "")] {
            editor("a b⏎a b").keys(keys).expect(expected);
        }
    }
}

#[test]
fn a_tilde_in_a_pattern_is_ours_with_either_matcher() {
    for pattern in ["~", r"~\@=.", r"\v(~)@=[~XY]", r"\V\~\@=\."] {
        let mut editor = editor("a b⏎X Y");
        editor.ex("s/a/X/").ex("Whittle s/b/Y/").ex(&format!("2Whittle s/{pattern}/Z/")).expect("X Y⏎X Z");
    }
}

#[test]
fn nomagic_holds_after_a_choice_of_engine() {
    editor("axb a.b").given("set nomagic").ex(r"Whittle s/\%#=1a.b/Z/").expect("axb Z");
}

#[test]
fn a_search_by_neovim_keeps_the_flags_of_the_built_in() {
    for (flags, answers, expected) in [("g", "", "b b"), ("gc", "ny", "a b"), ("gn", "", "a a")] {
        let mut editor = editor("");
        editor.ex(&format!("silent! s/a/b/{flags}")).text("a a").ex(r"silent! Whittle count /a\@=/");
        editor.ex("&&").keys(answers).expect(expected);
    }
}

#[test]
fn highlighting_comes_back_as_after_the_built_in() {
    for command in ["s/a/b/", "find a"] {
        editor("a a").ex("nohlsearch").ex(&format!("Whittle {command}")).expect_that("v:hlsearch", "1");
    }
}

#[test]
fn keepjumps_holds_at_a_prompt() {
    editor("a⏎b")
        .ex("clearjumps | keepjumps %Whittle s/b/c/c")
        .keys("y")
        .expect_that("getjumplist()[0]", "[]");
}

#[test]
fn a_function_or_autocommand_gives_the_last_search_back() {
    let mut editor = editor("a b/");
    editor.given(
        "let [@/, @=] = ['mine', '1+1']\nfunction F()\nWhittle s/a/x/\nlet g:inside = @/\nendfunction",
    );
    editor
        .ex("call F()")
        .expect("x b/")
        .expect_that("[g:inside, @/, getreg('=', 1)]", "['a', 'mine', '1+1']");
    editor
        .run("vim.api.nvim_create_autocmd('User', { callback = function() vim.cmd('Whittle s/b./y/') end })");
    editor.ex("doautocmd User").expect("x y").expect_that("@/", "mine");
    editor.ex("verbose Whittle s/y/z/").keys("<CR>").expect("x z").expect_that("@/", "y");
}

#[test]
fn prompts_under_global_make_one_undo_step() {
    let mut editor = editor("x x⏎x⏎x");
    editor.ex("g/x/Whittle s/x/y/gc").keys("y").keys("n").keys("n").keys("y").expect("y x⏎x⏎y");
    editor.keys("u").expect("x x⏎x⏎x");
}

#[test]
fn undo_moves_the_marks_that_were_set_after_the_edit() {
    for lines in [1, 3000] {
        let mut editor = editor(&"aaa x bbb⏎".repeat(lines));
        editor.ex("%Whittle s/x/yyyy/").keys("ma");
        editor.given("call nvim_buf_set_extmark(0, nvim_create_namespace('t'), 0, 9, {})").keys("u");
        editor.expect_that("line(\"'a\")", &lines.to_string());
        if lines == 1 {
            editor.expect_that("nvim_buf_get_extmarks(0, -1, 0, -1, {})", "[[1, 0, 6]]");
        }
    }
}

#[test]
fn a_repeat_on_all_lines_never_mixes_two_substitutions() {
    for keys in [":Whittle s/x/y/<CR>g&", ":s/1/z/<CR>u:Whittle s#x#y#<CR>g&"] {
        editor("ˇx 1⏎x 2").keys(keys).expect("y 1⏎y 2");
    }
    editor("ˇx⏎x").keys(":Whittle s#x#/#<CR>g&").expect("/⏎/");
    editor("ˇx⏎x").keys(r":Whittle s/x/\#/<CR>g&").expect("1⏎x");
    for (keys, expected) in [
        (r":Whittle s/x/\#/g<CR>g&", "a 1⏎a 1 2"),
        (":Whittle s/x//<CR>g&", "a ⏎a  x"),
        (":Whittle s/x/y/g<CR>/a<CR>g&", "y y⏎y x x"),
        (":Whittle s/x/y/<CR>:s/a/b/<CR>g&", "b y⏎b x x"),
    ] {
        editor("ˇa x⏎a x x").config("{ keys = true }").keys(keys).expect(expected);
    }
}

#[test]
fn the_last_search_the_change_list_and_the_jump_are_as_after_the_built_in() {
    for (text, keys) in [
        ("ˇa b a b", ":@s/a/x/<CR>/b<CR>:@s<CR>n"),
        ("ˇx a a⏎z", ":@s/a/b/g<CR>Gg;"),
        ("ˇz⏎x a⏎x a⏎z", "x:%@s/a/b/<CR>Gg;g;"),
        ("ˇx a⏎z", ":@s/a/b/c<CR>yG`."),
        ("ˇx⏎a⏎z", "Gk:@s/a/b/c<CR>y``"),
    ] {
        let [ours, builtin] = ["Whittle ", ""].map(|name| {
            editor(text).keys(&keys.replace('@', name)).eval("[getpos('.'), @/, getline(1, '$'), v:errmsg]")
        });
        assert_eq!(ours, builtin, "{keys}");
    }
}

#[test]
fn captured_output_is_the_report_alone() {
    editor("a a")
        .given("let F = {-> execute('Whittle s/a//gn')}")
        .expect_that("trim(F())", "2 matches on 1 line");
}

#[test]
fn an_expression_is_counted_without_a_command_line() {
    let mut editor = editor("x x x");
    editor.given("set cmdheight=0");
    assert_eq!(editor.lua(r"require('whittle').execute([[sub /x/\=1/g]])"), "{ lines = 1, matches = 3 }");
}

#[test]
fn a_count_of_lines_has_the_bounds_of_the_built_in() {
    editor("a")
        .ex("Whittle s/a/b/0")
        .expect_error("at least 1")
        .ex("Whittle s/a/b/2147483647")
        .expect_error("too large")
        .expect("a");
}
