//! Queries, blank lines, recipes, and what all commands share.

use crate::support::{Editor, editor, examples};

#[test]
fn find_goes_to_the_next_line_that_satisfies_the_query() {
    examples(
        &mut editor(""),
        &[
            ("bad⏎ˇok⏎ok", ":Whittle find! ok", "ˇbad⏎ok⏎ok"),
            ("x⏎ˇok⏎y", ":%Whittle find! ok", "ˇx⏎ok⏎y"),
            ("ˇx⏎foo baz⏎ baz", r#":Whittle find !("foo"|"bar") & /ba[zq]/"#, "x⏎foo baz⏎ˇ baz"),
            ("ˇa⏎b⏎a⏎b", r":Whittle find b\na", "a⏎ˇb⏎a⏎b"),
            ("ˇok⏎a⏎ok⏎ b", ":Whittle find! ok<CR>n", "ok⏎a⏎ok⏎ˇ b"),
            ("ˇx⏎a⏎a b⏎c⏎a", r#":Whittle find "a" & !"b" | "z"<CR>n"#, "x⏎a⏎a b⏎c⏎ˇa"),
            ("ˇok⏎a⏎b⏎c", ":Whittle find! ok<CR>2{find-next}{find-prev}", "ok⏎a⏎ˇb⏎c"),
            ("ˇx⏎a⏎b⏎x⏎c", ":Whittle find a<CR>:Whittle find x<CR>ggjd{find-next}", "x⏎ˇc"),
            ("ˇok⏎ok⏎a", ":Whittle find! ok<CR><C-o>", "ˇok⏎ok⏎a"),
        ],
    );
    editor("bad⏎ˇok")
        .given("set nowrapscan")
        .ex("Whittle find bad")
        .expect_error("Pattern not found")
        .expect("bad⏎ˇok");
}

#[test]
fn keep_and_drop_take_sets_and_context() {
    examples(
        &mut editor(""),
        &[
            ("1⏎2⏎3⏎4⏎5", ":Whittle drop /^/ nth=even", "1⏎3⏎5"),
            ("a⏎b⏎ERR⏎c⏎d", ":Whittle keep /ERR/ context=1", "b⏎ERR⏎c"),
            ("a⏎b⏎c⏎d", r":Whittle drop b\nc", "a⏎d"),
            ("a⏎b⏎c", r":Whittle drop b\n", "a⏎c"),
            ("[E] \"a⏎E b", r#":Whittle keep "[E] \"""#, "[E] \"a"),
            ("a⏎a", ":Whittle drop a", "ˇ"),
            ("x⏎x⏎ˇ b⏎x", ":1,3Whittle drop x", "ˇ b⏎x"),
        ],
    );
    editor("a⏎b").ex("Whittle keep zzz").expect_error("Pattern not found: zzz").expect("a⏎b");
}

#[test]
fn drop_reports_and_touches_no_register_unless_asked() {
    let mut editor = editor("a1⏎b⏎a2");
    editor
        .given("autocmd TextYankPost * let g:yanked = 1")
        .given("call setqflist([{'bufnr': bufnr(), 'lnum': 2}])");
    editor.ex("Whittle drop /a/ reg=x").expect_message("2 fewer lines");
    editor.expect_that("[@x, @\", exists('g:yanked'), getqflist()[0].lnum]", "['a1\na2\n', '', 0, 1]");
}

#[test]
fn list_fills_the_location_list_and_never_opens_an_empty_one() {
    let mut editor = editor("ok⏎a⏎ok⏎b");
    editor.ex("Whittle list zzz").expect_error("Pattern not found").expect_that("winnr('$')", "1");
    editor.ex("Whittle list! ok").keys("j<CR>").expect("ok⏎a⏎ok⏎ˇb");
}

#[test]
fn count_cut_and_yank() {
    editor("x x⏎x⏎y").ex("Whittle count /x/").expect_message("3 matches on 2 lines");
    editor("y").ex("Whittle count /x/").expect_message("0 matches on 0 lines");
    editor("a1 b22⏎c3").ex(r"Whittle cut /\d\+/").expect("a b⏎c").expect_that("@\"", "1\n22\n3\n");
    editor("1 2⏎3 4")
        .ex(r"Whittle yank /\d/ nth=-1 per=line reg=a")
        .expect("1 2⏎3 4")
        .expect_that("@a", "2\n4\n");
}

#[test]
fn squeeze_and_trim_keep_the_cursor_on_its_text() {
    examples(
        &mut editor(""),
        &[
            ("a⏎⏎ ⏎⏎bˇc", ":Whittle squeeze", "a⏎⏎bˇc"),
            ("a⏎⏎⏎ˇ⏎b", ":Whittle squeeze", "a⏎ˇ⏎b"),
            ("a⏎⏎b⏎ ⏎c", ":Whittle squeeze 0", "a⏎b⏎c"),
            ("⏎a ⏎bˇc  ⏎⏎ ", ":Whittle trim", "a⏎bˇc"),
            ("⏎a ⏎b ", ":1,2Whittle trim", "⏎a⏎b "),
        ],
    );
    let mut editor = editor(&"a⏎⏎⏎".repeat(100));
    editor.keys("151Gzt5j").ex("Whittle squeeze").expect_that("[line('w0'), line('.')]", "[101, 104]");
}

#[test]
fn an_edit_that_changes_nothing_leaves_no_trace() {
    for command in ["squeeze", "trim", "s/a/a/", "keep ^", "rename /a/a/"] {
        editor("a⏎⏎b")
            .ex(&format!("Whittle {command}"))
            .expect_that("[&modified, undotree().seq_last]", "[0, 0]");
    }
}

#[test]
fn a_recipe_is_one_edit_that_keeps_marks() {
    let mut editor = editor("<<a>>b* ⏎*#c⏎*dd");
    editor.config(r"{ recipes = { clean = { 'sub /<<.*>>//g', 'run stars', 'sub /absent//', 'drop ^#', [[sub /^\(.\)\1/\=2/]], 'trim' },
        stars = { [[sub /\*//g]] } } }");
    editor.given("3mark m").ex("Whittle run clean").expect("b⏎2").expect_that("line(\"'m\")", "2");
    editor.keys("u").expect("<<a>>b* ⏎*#c⏎*dd");
}

#[test]
fn a_recipe_keeps_to_its_range() {
    let mut editor = editor("a⏎a⏎b⏎a");
    editor.config(
        r"{ recipes = { grows = { [[sub /a/c\rb/]], 'drop b' }, empties = { 'drop c', 'sub /a/x/ 1' } } }",
    );
    editor.ex("2Whittle run grows").expect("a⏎c⏎b⏎a").ex("2Whittle run empties").expect("a⏎b⏎a");
}

#[test]
fn a_step_repeats_the_pattern_and_the_replacement_of_the_one_before() {
    let mut editor = editor("z a a");
    editor
        .config("{ recipes = { r = { 's/a/b/', 's//~c/' } } }")
        .ex("Whittle s/z/y/")
        .ex("Whittle run r")
        .expect("y b bc");
}

#[test]
fn a_wrong_recipe_names_its_step_and_changes_nothing() {
    let mut editor = editor("a");
    editor.config(r"{ recipes = { bad = { 'sub /a/b/', [[sub /\(/x/]] }, loop = { 'run loop' }, moves = { 'find a' } } }");
    editor.ex("Whittle run bad").expect_error("recipe `bad`, step 2: bad pattern").expect("a");
    editor.ex("Whittle run loop").expect_error("runs itself");
    editor.ex("Whittle run moves").expect_error("`find` cannot be a step");
    editor.ex("Whittle run other").expect_error("there are bad, loop, moves");
}

#[test]
fn mistakes_get_one_line_that_says_where() {
    let mut editor = editor("a");
    for (command, words) in [
        ("frob", "unknown subcommand `frob`"),
        (r"s/a\(b/x/", r"unclosed group at character 2: `\(b`"),
        (r"s/a\@x/x/", "bad pattern"),
        (r"count /\Ra(/", "unclosed group at character 2"),
        ("keep (\"a\" &", "expected `/pattern/` or `\"text\"` at the end"),
        ("keep /a/ nht=2", "unknown option `nht=`; there are nth="),
        ("s/a/b/ nth=0", "numbers start at 1"),
        ("s/a/b/ nth=99999999999", "too large"),
        ("s/a/b/z", "trailing characters at character 7"),
        ("s//b/", "no previous search pattern"),
        ("%s/a/b/", "a range goes before `Whittle`"),
        ("run", "name a recipe"),
        ("squeeze -1", "expected a number of lines"),
        ("find /api/v1", "goes in quotes"),
        ("trim x", "trailing characters"),
    ] {
        editor.ex(&format!("Whittle {command}")).expect_error(words).expect("a");
    }
}

#[test]
fn an_error_is_a_real_ex_error() {
    let mut editor = editor("a");
    editor.given("let @q = \":Whittle drop z\\rx\"").keys("@q").expect_error("not found").expect("a");
    editor
        .given("try\nWhittle drop z\ncatch /whittle:/\nlet g:caught = 1\nendtry")
        .expect_that("g:caught", "1");
    editor.given("messages clear").ex("silent! Whittle drop z").expect_that("execute('messages')", "");
}

#[test]
fn a_bar_starts_the_next_command() {
    editor("a ")
        .ex("Whittle trim | Whittle s/a/|/ | let g:after = 1")
        .expect("|")
        .expect_that("g:after", "1");
}

#[test]
fn an_expression_and_the_next_command_run_in_the_calling_function() {
    let mut editor = editor("a");
    editor
        .given("function F(x)\nWhittle s/a/\\=a:x/ | return a:x\nendfunction")
        .expect_that("F('b')", "b")
        .expect("b");
}

#[test]
fn execute_works_on_any_buffer_and_raises() {
    let mut editor = editor("x x⏎x⏎x");
    editor.given("new");
    assert_eq!(
        editor.lua("require('whittle').execute('sub /x/y/g', { buf = 1, range = { 1, 2 } })"),
        "{ lines = 2, matches = 3 }"
    );
    editor.expect_that("getbufline(1, 1, '$')", "['y y', 'y', 'x']");
    assert_eq!(
        editor.lua("select(2, pcall(require('whittle').execute, 'drop z'))"),
        "whittle: Pattern not found: z"
    );
    assert!(
        editor
            .lua("select(2, pcall(require('whittle').execute, 'trim', { range = { 1, 9 } }))")
            .contains("options.range")
    );
}

#[test]
fn completion_knows_subcommands_actions_recipes_and_options() {
    let mut editor = editor("a");
    editor.config("{ recipes = { clean = { 'trim' } } }");
    for (typed, words) in [
        ("Whittle s", "['squeeze', 'sub']"),
        ("silent 1,$Whittle do case-c", "['case-camel', 'case-constant']"),
        ("%Whittle run ", "['clean']"),
        ("Whittle s/a/b/ ", "['files=', 'in=', 'nth=', 'per=', 'skip=']"),
        ("Whittle s/White /x/ n", "['nth=']"),
        ("Whittle keep a c", "[]"),
        ("Whittle keep /a/ c", "['context=']"),
    ] {
        editor.expect_that(&format!("getcompletion('{typed}', 'cmdline')"), words);
    }
}

#[test]
fn completion_knows_fields_and_the_values_of_options() {
    let mut editor = editor("a");
    for (typed, words) in [
        (r"s/x/\#{to", r"s/x/\#{total"),
        (r"review sub /x/\#{n}\#{1+fil", r"/x/\#{n}\#{1+file /x/\#{n}\#{1+fill("),
        (r"s/x/\#{cycle('}', sh", "shift("),
        (r"s/x/\#{cycle('(sh", ""),
        (r"s/x/\#{n:d", ""),
        (r"s/x/\#{n}/ n", "nth="),
        (r"keep /\#{to", ""),
        ("sub per=", "per=/ per=file per=line per=paragraph"),
        ("sub per=/", "per=/"),
        ("s/x/y/ in=code,p", "in=code,prose"),
        ("count (li", "(like"),
        ("cut (li", ""),
        ("count !s", ""),
        ("view (/a/ & !t", "!time"),
        ("tally in=p", "in=prose"),
    ] {
        assert_eq!(
            editor.lua(&format!("table.concat(vim.fn.getcompletion([[Whittle {typed}]], 'cmdline'), ' ')")),
            words
        );
    }
    for option in whittle::command::SUBCOMMANDS.iter().flat_map(|subcommand| subcommand.options) {
        assert!(!option.examples.is_empty(), "{option}");
    }
    editor.keys(r":Whittle s/a/\#{2 * tot<Tab>}/<CR>").expect("2");
}

#[test]
fn the_subcommands_are_listed_by_job() {
    let overview = editor("").eval("execute('Whittle')");
    let lines: Vec<_> = overview.trim().lines().collect();
    assert_eq!(lines.iter().filter(|line| !line.starts_with(' ')).count(), 5, "{overview}");
    assert!(lines[0] == "Find and filter lines" && lines.iter().all(|line| line.len() < 80), "{overview}");
    assert!(overview.contains("Clean up blanks\n  squeeze"), "{overview}");
}

#[test]
fn under_silent_the_next_command_runs_after_a_failure() {
    for command in ["s/z/b/", r"s/z/\=1/", "cut /z/"] {
        let mut editor = editor("a");
        editor.ex(&format!("Whittle {command} | let g:after = 1")).expect_error("not found");
        editor.expect_that("exists('g:after')", "0");
        editor
            .ex(&format!("silent! Whittle {command} | let g:after = 1"))
            .expect_that("exists('g:after')", "1");
    }
}

#[test]
fn cut_fills_the_registers_as_a_deletion_does() {
    let mut editor = editor("ˇa⏎b⏎c1");
    editor.keys("yyjdd").ex(r"Whittle cut /\d/").expect_that("@\" .. @0 .. @1 .. @2", "1\na\n1\nb\n");
}

#[test]
fn a_later_step_sees_the_visual_area_while_lines_stay_in_place() {
    let mut editor = editor("aˇab⏎aab");
    editor.config(
        r"{ recipes = { r = { 's/b/c/', [[s/\%Va/X/g]] }, shifts = { 'drop /^/ nth=1', [[s/\%Va/X/]] } } }",
    );
    editor.keys("<C-v>j<Esc>").ex("Whittle run r").expect("aXc⏎aXc");
    editor.ex("Whittle run shifts").expect_error("step 2: lines have shifted");
}

#[test]
fn searching_works_where_nothing_is_modifiable() {
    let mut editor = Editor::start(|command| _ = command.arg("-M"));
    editor.ex(r"Whittle count /^a\@!/").expect_message("1 match on 1 line").expect("");
}

#[test]
fn an_extmark_in_a_fold_follows_its_text_whatever_it_shows() {
    let mut editor = editor("ab⏎c");
    editor.given("1,2fold | foldopen");
    editor.given("call nvim_buf_set_extmark(0, nvim_create_namespace('t'), 0, 1, #{virt_text: [['v']], virt_text_win_col: 9})");
    editor.ex("Whittle s/a/xxx/").expect_that("nvim_buf_get_extmarks(0, -1, 0, -1, {})", "[[1, 0, 3]]");
}

#[test]
fn line_undo_takes_the_line_of_a_small_edit_and_never_overwrites_another() {
    examples(
        &mut editor(""),
        &[
            ("ˇa⏎b b⏎b", "A!<Esc>:%Whittle s/b/c/g<CR>U", "a!⏎b b⏎c"),
            ("a⏎x⏎x⏎ˇb⏎c⏎d", "A!<Esc>:Whittle drop x<CR>U", "a⏎b!⏎c⏎d"),
            ("a⏎b⏎c⏎d", ":Whittle drop c<CR>uU", "a⏎b⏎c⏎d"),
            ("a⏎b", ":Whittle drop a<CR>U", "b"),
            ("a⏎b", ":Whittle drop a<CR>Uu", "a⏎b"),
            ("\ta⏎ˇ⏎⏎b⏎c", "{squeeze-here}U", "\ta⏎⏎b⏎c"),
            ("a,b⏎ˇc", r"A!<Esc>:1Whittle s/,/\r/<CR>U", "a⏎b⏎c!"),
        ],
    );
}

#[test]
fn forgetting_the_line_for_line_undo_rewrites_no_blanks() {
    let mut editor = editor("x⏎a \tb⏎c        d");
    editor.given("set expandtab cpoptions+=l").ex("Whittle drop x").expect("a \tb⏎c        d");
}

#[test]
fn a_small_edit_keeps_the_previous_context_and_undo_comes_back_to_it() {
    for keys in [":Whittle trim<CR>", "{case-snake}", "{one-space}"] {
        let mut editor = editor("a⏎x  ˇaB c ⏎d");
        editor.keys("m`").keys(keys).expect_that("getpos(\"''\")[1:2]", "[2, 4]");
        editor.keys("u").expect_that("[line('.'), col('.') > 1, line(\"'.\"), line(\"']\")]", "[2, 1, 2, 2]");
    }
}

#[test]
fn in_select_mode_nothing_is_typed_over_the_selection() {
    for command in ["Whittle find b", "2Whittle s/b/b/", "Whittle do w"] {
        editor("ˇone two⏎b")
            .keys(&format!("gh<Right><Cmd>{command}<CR>"))
            .expect("one two⏎b")
            .expect_that("mode()", "s");
    }
}

#[test]
fn in_a_computed_fold_signs_and_extmarks_last_through_undo_and_redo() {
    let mut editor = editor("if⏎\tb foo⏎\tc⏎\td⏎e");
    editor.given("setlocal foldmethod=indent foldlevel=99 | call sign_define('s', #{text: 's'})");
    editor.given("let ns = nvim_create_namespace('t') | call nvim_buf_set_extmark(0, ns, 1, 1, {})");
    editor.given("call sign_place(1, '', 's', '', #{lnum: 3})").ex(r"%Whittle s/foo\n/X/");
    editor.expect_that("map(range(1, 4), 'foldlevel(v:val)')", "[0, 1, 1, 0]").keys("u<C-r>");
    editor.expect_that(
        "[nvim_buf_get_extmarks(0, ns, 0, -1, {}), len(sign_getplaced()[0].signs)]",
        "[[[1, 1, 1]], 1]",
    );
}
