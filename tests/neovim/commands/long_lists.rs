//! The location list of `list`, and edits under long lists.

use crate::support::{Editor, editor};

const ENTRIES: &str = "getloclist(0)->map('v:val.lnum .. v:val.text')->join()";

#[test]
fn list_means_the_same_file_again_from_its_own_window() {
    let mut editor = editor("one⏎x two⏎x three⏎four two");
    editor.ex("Whittle list /x/").expect_that("&buftype", "quickfix").ex("Whittle list /two/");
    editor.expect_that(ENTRIES, "2x two 4four two").expect_that("[&buftype, winnr('$')]", "['quickfix', 2]");
    editor.ex("Whittle list /none/").expect_error("none").expect_that("&buftype", "quickfix");
    editor
        .ex("1Whittle list /two/")
        .expect_error("the lines of a list")
        .expect_that(ENTRIES, "2x two 4four two");
}

/// With an earlier and a present location list, and a quickfix list, each for a part of 9000 lines.
fn under_lists() -> Editor {
    let lines: Vec<_> =
        (0..9000).map(|row| format!("{} {row}", ["keep", "drop", "other"][row % 3])).collect();
    let mut editor = editor(&lines.join("⏎"));
    editor.run(
        "local function list(first)
            local items = {}
            for line = first, 9000, 2 do
                table.insert(items, { bufnr = 1, lnum = line, end_lnum = line, col = 2, text = 't' .. line, user_data = { line } })
            end
            return { items = items, title = 'from ' .. first, context = { first }, idx = 700 }
        end
        vim.fn.setloclist(0, {}, ' ', list(1))
        vim.fn.setloclist(0, {}, ' ', list(2))
        vim.fn.setqflist({}, ' ', list(3))
        vim.cmd('lopen | 900 | wincmd p')",
    );
    editor
}

fn lists(editor: &mut Editor) -> String {
    let what = "items: 0, title: 0, context: 0, idx: 0, id: 0";
    editor.expect_that("v:errmsg", "").lua(&format!(
        "vim.fn.eval([=[[getline(1, '$'), getloclist(0, #{{nr: 1, {what}}}), getloclist(0, #{{{what}}}), getqflist(#{{{what}}}), line('.', win_getid(2))] ]=])"
    ))
}

#[test]
fn long_lists_end_up_as_after_the_built_in_command() {
    for (ours, builtin) in [
        ("Whittle drop /drop/", "for line in range(8999, 2, -3) | execute line .. 'delete' | endfor"),
        ("lockmarks Whittle drop /drop/", "lockmarks global/drop/lockmarks delete"),
        (r"%Whittle s/drop.*/&\r/", r"%s/drop.*/&\r/"),
        (r"%Whittle s/o/\r/g", r"%s/o/\r/g"),
    ] {
        let (own, theirs) = (lists(under_lists().ex(ours)), lists(under_lists().ex(builtin)));
        for (own, theirs) in own.split('{').zip(theirs.split('{')) {
            assert_eq!(own, theirs, "{ours}");
        }
    }
}

#[test]
fn an_entry_of_a_long_list_moves_as_one_of_a_short_list() {
    const SOME: &str = "getloclist(0)->map('v:val.lnum')->slice(-400)";
    const SHORTEN: &str = "call setqflist([], 'f')
        call setloclist(0, [], 'r', #{nr: 1, items: []})
        call setloclist(0, [], 'r', #{items: getloclist(0)[-400:]})";
    for command in [r"%Whittle s/\ndrop//", r"%Whittle s/rop.*\n/\r\r/", r"%Whittle s/p .*\n.*\no/\r/"] {
        for setup in [
            "",
            "8000,8500fold",
            "for row in range(9000) | call nvim_buf_set_extmark(0, 1, row, 1, {}) | endfor",
        ] {
            let [moved, expected] = ["", SHORTEN].map(|shortening| {
                let mut editor = under_lists();
                editor.given("call nvim_create_namespace('first')").given(setup).given(shortening);
                editor.ex(command).expect_that("v:errmsg", "").eval(SOME)
            });
            assert_eq!(moved, expected, "{command} after {setup}");
        }
    }
}

#[test]
fn long_lists_are_not_visited_for_each_line_that_goes() {
    let mut editor = under_lists();
    editor.run(
        "Most = 0
        vim.api.nvim_buf_attach(0, false, { on_lines = function()
            Most = math.max(Most, vim.fn.getloclist(0, { size = 0 }).size, vim.fn.getqflist({ size = 0 }).size)
        end })",
    );
    editor.ex("Whittle drop /drop/").expect_that("[line('$'), len(getqflist())]", "[6000, 4499]");
    assert_eq!(editor.lua("Most"), "0");
}
