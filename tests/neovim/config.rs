//! Starting up, and the configuration.

use crate::support::{Editor, editor};

#[test]
fn starting_loads_no_module_and_takes_no_key() {
    let mut editor = Editor::start(|_| {});
    assert_eq!(
        editor.lua(
            "vim.tbl_filter(function(name) return name:find('whittle') end, vim.tbl_keys(package.loaded))"
        ),
        "{}"
    );
    assert_eq!(editor.lua("vim.api.nvim_get_proc_children(vim.fn.getpid())"), "{}");
    editor.expect_that("maparg('w', 'n')", "");
}

#[test]
fn an_old_neovim_gets_one_line() {
    let pretend = "lua local has = vim.fn.has vim.fn.has = function(what) return what == 'nvim-0.11' and 0 or has(what) end";
    let mut editor = Editor::start(|command| _ = command.args(["--cmd", pretend]));
    editor.expect_message("whittle: needs Neovim 0.11 or later").expect_that("exists(':Whittle')", "0");
}

#[test]
fn recommended_keys_never_replace_the_users() {
    let mut editor = Editor::start(|command| {
        _ = command.args(["--cmd", "nnoremap e 0", "--cmd", "let g:whittle = {'keys': v:true}"])
    });
    editor.expect_that(
        "[maparg('e', 'n'), maparg('e', 'o'), maparg('w', 'i')]",
        "['0', '<Plug>(whittle-e)', '']",
    );
    editor.text("ˇuser_id").keys("crcwdiv").expect("user");
}

#[test]
fn a_change_of_keys_takes_effect_at_once() {
    let mut editor = Editor::start(|_| {});
    editor.config("{ keys = { w = { '<M-w>', mode = { 'n', 'i' } }, ['delete-to-word'] = '<Space>d' } }");
    editor.expect_that(
        "map(['n', 'i', 'x'], {_, mode -> [maparg('<M-w>', mode) != '', maparg(' d', mode) != '']})",
        "[[1, 1], [1, 0], [0, 0]]",
    );
    editor
        .run("vim.g.whittle = { keys = false }")
        .expect_that("maparg('<M-w>', 'n') .. maparg(' d', 'n')", "");
}

#[test]
fn words_can_differ_by_buffer() {
    let mut editor = editor("ˇutf8IPv6Addr");
    editor.config("{ words = { whole = { 'IPv[46]' } } }").keys("ww").expect("utf8IPv6ˇAddr");
    editor.run("vim.b.whittle = { words = { digits = 'split' } }").keys("0w").expect("utfˇ8IPv6Addr");
    editor
        .run(r"vim.b.whittle = { words = { whole = { [[8\@<=IPv6A]] } } }")
        .keys("0ww")
        .expect("utf8IPv6Aˇddr");
}

#[test]
fn a_mistake_is_named_by_its_path() {
    let mut editor = editor("ˇoneTwo six");
    for (options, words) in [
        ("{ words = { digits = 'both' } }", r#"config.words.digits must be "join" or "split", not "both""#),
        ("{ keys = { ww = 'w' } }", "config.keys.ww is unknown"),
        ("{ recipes = { a = { 'trim', 3 } } }", "config.recipes.a[2] must be a string"),
    ] {
        let error = editor.lua(&format!("select(2, pcall(require('whittle').setup, {options}))"));
        assert!(error.starts_with(&format!("whittle: {words}")), "{error}");
    }
    editor.run("vim.b.whittle = { words = { subwords = 'no' } }").keys("w");
    editor.expect_error("vim.b.whittle.words.subwords").expect("oneTwo ˇsix");
}

#[test]
fn a_whole_subword_ends_with_its_line() {
    editor("ˇaFooBar⏎b")
        .config(r"{ words = { whole = { [[FooBar\_s*]] } } }")
        .keys("ww")
        .expect("aFooBar⏎ˇb");
}

#[test]
fn each_mapping_says_what_it_does() {
    let mut editor = editor("");
    editor.given("mapclear").given("unlet g:loaded_whittle").config("{ keys = true }");
    for (name, action) in whittle::key::ACTIONS {
        assert!(action.desc.contains(' '), "{name}");
        let plug = format!("maparg('<Plug>(whittle-{name})', '{}', 0, 1).desc", &action.modes[..1]);
        editor.expect_that(&plug, &format!("whittle: {}", action.desc));
    }
    editor.expect_that("maparg('w', 'n', 0, 1).desc", "whittle: to the start of the next subword");
    editor.expect_that("maparg('rs', 'o', 0, 1).desc", "whittle: change to snake_case");
}
