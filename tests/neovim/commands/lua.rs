//! `search()` and `plan()`.

use crate::support::child::ROOT;
use crate::support::{Editor, editor};

fn places(editor: &mut Editor, query: &str) -> String {
    let place =
        "function(item) return ('%d:%d-%d:%d'):format(item.lnum, item.col, item.end_lnum, item.end_col) end";
    editor.lua(&format!("vim.iter(require('whittle').search([==[{query}]==])):map({place}):join(' ')"))
}

fn failure(editor: &mut Editor, call: &str) -> String {
    editor.lua(&format!("select(2, pcall(function() require('whittle').{call} end))"))
}

#[test]
fn search_gives_the_first_match_of_each_listed_line() {
    let mut editor = editor("é ab ab⏎ˇb⏎c -- b");
    editor.given("setlocal filetype=lua");
    for (query, expected) in [
        ("ab", "1:4-1:6"),
        ("/b/ | /é/", "1:1-1:3 2:1-2:2 3:6-3:7"),
        ("!/c/ & /b/", "1:5-1:6 2:1-2:2"),
        ("!/é/ | /b$/", "1:8-1:9 2:1-2:2 3:6-3:7"),
        ("!/é/", "2:1-2:2 3:1-3:7"),
        ("/c/ before=1", "2:1-2:2 3:1-3:2"),
        ("/[bc]/ in=comment", "3:6-3:7"),
        (r"/b\nc/", "2:1-3:2 3:1-3:7"),
        (r"/ b\n/", "3:5-3:7"),
        ("/b/ nth=-1", "3:6-3:7"),
        ("/z/", ""),
        (r#"/\<\a/ > "b""#, "3:1-3:2"),
    ] {
        assert_eq!(places(&mut editor, query), expected, "{query}");
    }
    editor.expect("é ab ab⏎ˇb⏎c -- b").expect_that("[getloclist(0), winnr('$'), @/]", "[[], 1, '']");
    assert!(failure(&mut editor, "search('/b/ nth=1 | quit')").contains("no other command"));
    assert!(failure(&mut editor, "search(1)").contains("must be a string"));
    assert_eq!(editor.lua("#require('whittle').search('b', { range = { 2, 3 } })"), "2");
}

#[test]
fn search_across_files_agrees_with_list_and_loads_nothing() {
    let entries = "getqflist()->map({_, e -> [bufname(e.bufnr)->fnamemodify(':.'), e.lnum, e.text]})";
    for query in ["/x/ files=./*.lua", "/x/ in=comment files=./*.lua"] {
        let mut editor = editor("");
        editor.given("call writefile(['x', 'é -- x'], 'a.lua') | call writefile(['-- x'], 'b c.lua')");
        editor.run(&format!("items = require('whittle').search('{query}')"));
        editor.expect_that("[getqflist(), winnr('$'), bufloaded('a.lua')]", "[[], 1, 0]");
        let found = editor.run("vim.fn.setqflist(items)").eval(entries);
        editor.ex(&format!("Whittle list {query}")).expect_that(entries, &found);
    }
}

#[test]
fn the_picker_of_the_help_goes_to_the_chosen_match() {
    let help = std::fs::read_to_string(format!("{ROOT}/doc/whittle.txt")).unwrap();
    let example = help
        .split(">lua")
        .filter_map(|rest| rest.split("\n<").next())
        .find(|code| code.contains("ui.select"));
    let mut editor = editor("");
    editor.given("call mkdir('d') | cd d | call writefile(['TODO', 'é TODO'], 'a %.txt')");
    editor.run("vim.ui.select = function(items, options, choose) shown = options.format_item(items[2]) choose(items[2]) end");
    editor.run(example.unwrap()).expect("TODO⏎é ˇTODO");
    assert_eq!(editor.lua("shown"), "a %.txt:2: é TODO");
}

#[test]
fn a_plan_that_is_applied_gives_the_text_of_the_command() {
    let mut editor = editor("");
    editor.config(
        "{ recipes = { both = { [[sub /b/x\\ry/]], 'drop /a/' }, grow = { [[sub /$/\\r/]], 'drop /b/' } } }",
    );
    editor.given("file name");
    let commands = [
        r"sub /a/é\#/g",
        r"sub /\n//",
        r"sub /$/\r/",
        r"sub /b\n/\r\r/",
        r"sub /\_.*/z/",
        r"sub /a/\n/",
        r"sub /\zs/-/g",
        r"sub /a/\=line('.')/",
        "drop /b/",
        "drop /^/",
        "keep /é/",
        "cut /b/",
        "trim",
        "squeeze 0",
        "rename /a/c/",
        "run both",
        "run grow",
    ];
    for endofline in ["endofline", "noendofline nofixendofline"] {
        editor.given(&format!("setlocal {endofline}"));
        for (text, first) in [("é a ⏎⏎a b⏎b", 1), ("b⏎é a b⏎⏎", 1), ("a⏎⏎é a b", 3), ("é a b", 1)]
        {
            for command in commands {
                let arguments = format!("[==[{command}]==], {{ range = {{ {first}, vim.fn.line('$') }} }}");
                editor.text(text).run(&format!("pcall(require('whittle').execute, {arguments})"));
                let expected = editor.eval("getline(1, '$')");
                editor.text(text).run(&format!("edit = require('whittle').plan({arguments})")).expect(text);
                editor.run("vim.lsp.util.apply_workspace_edit(edit, 'utf-8')");
                assert_eq!(editor.eval("getline(1, '$')"), expected, "{command} on {text} with {endofline}");
            }
        }
    }
}

#[test]
fn a_plan_leaves_no_trace() {
    let mut editor = editor("x");
    editor.given(r#"file name | call writefile(["\ufeffé x\r", "x\r"], 'a b.t')"#);
    editor.run("require('whittle').plan('cut /x/') edit = require('whittle').plan('sub /x/y/ files=*.t')");
    editor.expect_that("[@\", @/, getqflist(), bufloaded('a b.t')]", "['', '', [], 0]").expect("x");
    editor
        .run("vim.lsp.util.apply_workspace_edit(edit, 'utf-8')")
        .expect_that("getbufline('a b.t', 1, 2)", "['é y', 'y']");
    assert_eq!(editor.lua("vim.json.encode(require('whittle').plan('sub /z/y/e'))"), r#"{"changes":{}}"#);
}

#[test]
fn plan_refuses_what_an_lsp_edit_cannot_hold() {
    let mut editor = editor("x");
    for command in ["sub /x/y/", "sub /x/y/ files=@buffers"] {
        assert!(failure(&mut editor, &format!("plan('{command}')")).contains("without a name"), "{command}");
    }
    editor.given("file name");
    for (command, words) in [
        ("rename /x/y/ files=. paths=yes", "cannot move files"),
        ("sub /x/y/c", "flag `c`"),
        ("yank /x/", "a command that edits"),
        ("review trim", "a command that edits"),
        ("trim | quit", "no other command"),
        ("sub /z/y/", "Pattern not found: z"),
        (r"sub /x/\\\ry/", "line 1: an LSP edit cannot write a carriage return"),
    ] {
        let message = failure(&mut editor, &format!("plan('{command}')"));
        assert!(message.contains(words), "{command}: {message}");
    }
    editor.expect("x");
}
