//! `:Whittle view`.

use std::io::Write;

use crate::support::{Editor, editor, refusals};

const LOG: &str = "a 1⏎b 2⏎a 3⏎a 4";

fn numbers(editor: &mut Editor) -> String {
    editor.lua(
        "table.concat(vim.tbl_map(function(line)
            return vim.trim(vim.api.nvim_eval_statusline(vim.wo.statuscolumn, { use_statuscol_lnum = line }).str)
        end, vim.fn.range(1, vim.fn.line('$'))), ' ')",
    )
}

fn winbar(editor: &mut Editor) -> String {
    editor.lua("vim.api.nvim_eval_statusline(vim.wo.winbar, { use_winbar = true, maxwidth = 200 }).str")
}

fn wait_for_text(editor: &mut Editor, text: &str) {
    editor.wait_for(text, |editor| editor.eval("getline(1, '$')->join('⏎')") == text);
}

fn timers(editor: &mut Editor) -> String {
    editor.lua(
        "(function()
            local count = 0
            vim.uv.walk(function(handle)
                count = count + (handle:get_type() == 'timer' and handle:is_active() and 1 or 0)
            end)
            return count
        end)()",
    )
}

#[test]
fn it_narrows_and_widens_and_the_source_stays_as_it_is() {
    let mut editor = editor("a 1⏎b 2⏎ˇa 3⏎a 4");
    editor.given("set nohidden autowrite | setlocal nomodifiable readonly bufhidden=wipe syntax=c");
    editor.ex("Whittle view /a/").expect("a 1⏎ˇa 3⏎a 4").expect_that("&syntax .. &modifiable", "c0");
    editor
        .ex("Whittle drop 1")
        .expect("ˇa 3⏎a 4")
        .ex("Whittle view! /3/ nth=1.. | let g:next = 1")
        .expect("a 4");
    assert_eq!(numbers(&mut editor), "4");
    assert!(winbar(&mut editor).starts_with("[No Name]: 1 of 4 lines  view /a/ › drop 1 › view! /3/ "));
    editor.keys("9u").expect("a 1⏎a 3⏎ˇa 4").keys("<C-r>").expect("a 3⏎a 4");
    editor.ex("Whittle keep /z/").expect_error("Pattern not found").keys("<C-r>").expect("a 4");
    editor.keys("q").expect("a 1⏎b 2⏎ˇa 3⏎a 4");
    editor.expect_that(
        "[g:next, &modified, &bufhidden, len(getbufinfo({'bufloaded': 1})->filter('v:val.name != \"\"'))]",
        "[1, 0, 'wipe', 0]",
    );
}

#[test]
fn enter_goes_to_the_source_and_ctrl_o_comes_back() {
    let mut editor = editor(LOG);
    editor.ex("Whittle view /a/").keys("j$<CR>").expect("a 1⏎b 2⏎a ˇ3⏎a 4");
    editor
        .expect_that("&winbar .. &statuscolumn .. &number", "0")
        .given("call deletebufline(1, 1)")
        .keys("<C-o>");
    wait_for_text(&mut editor, "a 3⏎a 4");
    assert_eq!(numbers(editor.expect("a ˇ3⏎a 4")), "2 3");
}

#[test]
fn a_range_stays_on_its_text() {
    let mut editor = editor(LOG);
    editor.ex("2,3Whittle view /./").expect("b 2⏎a 3");
    editor.given(
        "call appendbufline(1, 0, 'top') | call appendbufline(1, 3, 'in') | call appendbufline(1, 5, 'out')",
    );
    wait_for_text(&mut editor, "b 2⏎in⏎a 3");
    editor.ex("1,2Whittle drop /\\d/").expect("in⏎a 3").keys("u").ex("1,2Whittle view /\\d/").expect("b 2");
}

#[test]
fn it_follows_a_growing_file_and_the_cursor_stays_on_the_last_line() {
    for end in ["\n", "\r\n"] {
        let mut editor = editor("");
        let path = editor.folder.path().join("app.log");
        std::fs::write(&path, format!("a 1{end}b 2{end}a 3")).unwrap();
        editor.given("edit app.log").ex("Whittle view /a/").keys("G").expect("a 1⏎ˇa 3");
        write!(std::fs::File::options().append(true).open(&path).unwrap(), "0{end}b{end}a 5{end}").unwrap();
        wait_for_text(&mut editor, "a 1⏎a 30⏎a 5");
        editor.expect("a 1⏎a 30⏎ˇa 5");
        // A line has changed but not its length, and the file has grown.
        std::fs::write(&path, ["a 1", "a 2", "a 30", "b", "a 5", "a 6", ""].join(end)).unwrap();
        wait_for_text(&mut editor, "a 1⏎a 2⏎a 30⏎a 5⏎a 6");
    }
}

#[test]
fn an_unloaded_source_is_named_and_followed_again_once_it_is_back() {
    let mut editor = editor("");
    std::fs::write(editor.folder.path().join("100%{1+1}.log"), "a %{2+2}\n").unwrap();
    editor.given("execute 'edit' fnameescape('100%{1+1}.log')").ex("Whittle view \"%{2+2}\"");
    assert!(winbar(&mut editor).starts_with("100%{1+1}.log: 1 of 1 line  view \"%{2+2}\""));
    editor.given("bunload 1").wait_for("the title", |editor| winbar(editor).contains("source unloaded"));
    editor.ex("Whittle keep a").expect_error("has been unloaded");
    editor.given("call bufload(1) | call appendbufline(1, 1, 'b %{2+2}')");
    wait_for_text(&mut editor, "a %{2+2}⏎b %{2+2}");
}

#[test]
fn nothing_is_left_of_a_closed_view_and_a_hidden_one_has_no_timer() {
    let mut editor = editor(LOG);
    let autocommands = "len(nvim_get_autocmds({'event': ['WinClosed', 'BufReadPost', 'BufWipeout']}))";
    editor.ex("Whittle view /a/").keys("q");
    let (idle, listeners) = (timers(&mut editor), editor.eval(autocommands));
    for keys in ["q", ":q<CR>", ":bdelete<CR>", "<CR>:q<CR>"] {
        editor.ex("vertical Whittle view /a/").expect_that("winnr('$')", "2");
        let view = editor.eval("bufnr()");
        editor.keys(keys).wait_for(keys, |editor| editor.eval(&format!("bufexists({view})")) == "0");
        editor.expect(LOG).expect_that("winnr('$')", "1").expect_that(autocommands, &listeners);
        editor.wait_for("the timer", |editor| timers(editor) <= idle);
    }
    editor.ex("Whittle view /a/").keys("<CR>").wait_for("the timer", |editor| timers(editor) <= idle);
}

#[test]
fn it_outlives_the_engine_and_edit() {
    let mut editor = editor(LOG);
    editor.ex("Whittle view /a/").ex("Whittle drop 1").ex("Whittle restart").keys("u").expect("a 1⏎a 3⏎a 4");
    editor.ex("edit").expect("a 1⏎a 3⏎a 4").keys("<C-r>").expect("a 3⏎a 4");
}

#[test]
fn many_lines_keep_every_byte() {
    let mut editor = editor("");
    let fill = r#"local lines = {}
        for row = 1, 12000 do lines[row] = row % 2 == 0 and 'b' or row .. ' a\0é\255\r' end
        vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)"#;
    editor.run(fill).ex("Whittle view /a/").ex("Whittle keep /^1/").keys("u");
    editor.expect_that("getline(1, '$') ==# getbufline(1, 1, '$')->filter('v:val != \"b\"')", "1");
    editor.given("call appendbufline(1, 1, repeat(['a'], 5000))");
    editor.wait_for("the new lines", |editor| editor.eval("line('$')") == "11000");
    editor.expect_that("getline(1, '$') ==# getbufline(1, 1, '$')->filter('v:val != \"b\"')", "1");
}

#[test]
fn matches_are_highlighted_also_far_from_where_it_opened() {
    let mut editor = editor("");
    editor.given("call setline(1, repeat(['b a', 'c'], 2000))").ex("Whittle view /a/ & !/z/");
    // The number takes five columns, and the winbar the first row.
    let is_marked = |editor: &mut Editor| {
        editor.given("redraw").eval("[screenstring(2, 8), screenattr(2, 8) != screenattr(2, 6)]")
            == "['a', 1]"
    };
    editor.wait_for("the first highlights", is_marked).keys("G").wait_for("the last ones", is_marked);
}

#[test]
fn a_later_query_sees_the_regions_of_the_source() {
    let mut editor = editor("/* y⏎x 1 */⏎x 2");
    editor
        .given("setlocal filetype=c")
        .ex("Whittle view /x/")
        .ex("Whittle keep /x/ in=comment")
        .expect("x 1 */");
}

#[test]
fn it_refuses_what_keep_refuses_and_the_options_that_edit() {
    refusals(&[
        ("a", "Whittle view /b/", "Pattern not found"),
        ("a", "Whittle view /a/ files=.", "unknown option `files=`"),
        ("a", "Whittle view /a/ reg=a", "unknown option `reg=`"),
        ("a", "Whittle view! a context=1", "with options write"),
    ]);
}
