//! The preview, as it shows on an attached screen.

use rmpv::Value;

use crate::support::{Editor, editor};

const READ_SCREEN: &str = "
    local rows = {}
    for row = 1, vim.o.lines - 1 do
        local text, was_marked = '', false
        for col = 1, vim.o.columns do
            local is_marked = vim.fn.screenattr(row, col) ~= vim.fn.screenattr(1, vim.o.columns - 1) and col < 20
            text = text .. (is_marked == was_marked and '' or is_marked and '[' or ']') .. vim.fn.screenstring(row, col)
            was_marked = is_marked
        end
        rows[row] = vim.trim(text):gsub('%s+%]$', '…]')
    end
    return table.concat(rows, '⏎')";

fn with_screen(text: &str) -> Editor {
    let mut editor = editor(text);
    editor.child.call(
        "nvim_ui_attach",
        vec![40.into(), 14.into(), Value::Map(vec![("ext_linegrid".into(), true.into())])],
    );
    editor.given("set laststatus=0 noruler nohlsearch");
    editor
}

/// Marked text is in brackets. The first row must not be marked at its right end.
#[track_caller]
fn expect_screen(editor: &mut Editor, rows: &str) {
    let mut shown = Value::Nil;
    editor.wait_for(rows, |editor| {
        let screen = editor.lua_with(READ_SCREEN, vec![]);
        if screen != shown {
            println!("{screen}");
        }
        shown = screen;
        shown.as_str().unwrap().contains(rows)
    });
}

#[test]
fn replacements_show_their_real_numbers() {
    let mut editor = with_screen(&"a x⏎".repeat(100));
    expect_screen(editor.keys(r"51Gzt:%Whittle s/x/\#"), "a [51]⏎a [52]");
    editor
        .keys("<Esc>")
        .expect(&"a x⏎".repeat(100))
        .expect_that("[&modified, undotree().seq_last, @/]", "[0, 0, '']");
}

#[test]
fn a_half_typed_command_shows_what_it_can() {
    let mut editor = with_screen("ab cd");
    expect_screen(editor.keys(":Whittle s/cd"), "ab [cd]");
    expect_screen(editor.keys(r"/x\#{n+"), "ab [x1]");
    expect_screen(editor.keys("$0}"), "ab [cd]");
    editor.keys("<Esc>").expect("ab cd");
}

#[test]
fn lines_that_would_go_or_be_found_are_marked() {
    for command in ["drop b", "keep [ac]", "find! [ac]", r"list \(b\)\@="] {
        expect_screen(with_screen("a⏎b⏎c").keys(&format!(":Whittle {command}")), "a⏎[b…]⏎c");
    }
    expect_screen(with_screen("a⏎b  ").keys(":Whittle trim"), "a⏎b[…]");
}

#[test]
fn rename_and_recipes_show_their_result() {
    expect_screen(with_screen("a myCat").keys(":Whittle rename /cat/dog"), "a my[Dog]");
    expect_screen(
        with_screen("a b").config("{ recipes = { r = { 's/b/c/', 's/c/dd/' } } }").keys(":Whittle run r"),
        "a [dd]",
    );
}

#[test]
fn the_split_lists_lines_that_are_out_of_view() {
    let mut editor = with_screen(&("a⏎".repeat(50) + "b x"));
    expect_screen(editor.given("set inccommand=split").keys(r":%Whittle s/x/\#"), "|51| b [1]");
}

#[test]
fn a_pattern_that_would_keep_neovim_for_ever_has_no_preview() {
    let mut editor = with_screen(&"a".repeat(60));
    editor.keys(r":Whittle s/\%#=1\(a\|aa\)*\d");
    editor.wait_for("the command line", |editor| editor.eval("getcmdline()").ends_with('d'));
    editor.keys("<Esc>").expect(&"a".repeat(60));
}

#[test]
fn the_window_goes_to_a_match_that_is_out_of_view_and_comes_back() {
    for command in ["%Whittle s/x/y", "Whittle cut /y", "90,101Whittle s/x/y"] {
        let mut editor = with_screen(
            &("ˇa⏎".to_owned() + &"a⏎".repeat(99) + if command.contains('x') { "b x" } else { "b y" }),
        );
        expect_screen(editor.keys(&format!(":{command}")), "b [y]");
        editor.keys("<Esc>").expect_that("[line('.'), line('w0')]", "[1, 1]");
    }
}

#[test]
fn a_preview_leaves_folds_marks_and_the_last_search() {
    for command in ["%Whittle s/x/y", r"%Whittle s/x\@=./y", "Whittle rename /x/y"] {
        let mut editor = with_screen("a x⏎b x⏎c x⏎d");
        editor.given("1,3fold | foldopen | 2mark A | call setqflist([#{bufnr: 1, lnum: 2}])").keys("G?c<CR>");
        expect_screen(editor.keys(&format!(":{command}")), "a [y]⏎b [y]");
        editor.keys("<Esc>").expect_that("map(range(1, 4), 'foldlevel(v:val)')", "[1, 1, 1, 0]");
        editor.expect_that("[line(\"'A\"), getqflist()[0].lnum, @/, v:searchforward]", "[2, 2, 'c', 0]");
    }
}

#[test]
fn a_huge_line_is_not_rewritten_for_a_preview() {
    for (len, shown) in [(100_000, "[c]aaa"), (3_000_000, "baaa")] {
        let mut editor = with_screen(&("a⏎b".to_owned() + &"a".repeat(len)));
        editor.given("set nowrap").keys(":%Whittle s/b/c/").expect_that("getcmdline()", "%Whittle s/b/c/");
        expect_screen(&mut editor, shown);
    }
}

#[test]
fn a_preview_that_cannot_choose_marks_every_match_that_nth_chooses_from() {
    expect_screen(with_screen("x a x").keys(r":Whittle s/x/\#{$0+1}/ nth=2"), "[x] a [x]");
}

#[test]
fn without_a_command_line_the_prompt_has_a_window_of_its_own() {
    let mut editor = with_screen("x x");
    editor.given("set cmdheight=0 inccommand=").run(
        "local getcharstr = vim.fn.getcharstr
        vim.fn.getcharstr = function()
            Shown = table.concat(vim.tbl_map(function(col) return vim.fn.screenstring(vim.o.lines, col) end, vim.fn.range(1, 16)))
            return getcharstr()
        end",
    );
    editor.ex("silent Whittle s/x/y/gc").keys("ny").expect("x y").expect_that("winnr('$')", "1");
    assert_eq!(editor.lua("Shown"), "replace with y (");
}

#[test]
fn surplus_blanks_are_lit_but_not_where_one_types_nor_outside_files() {
    let mut editor = with_screen("ˇa⏎b  ⏎⏎⏎⏎c ⏎d");
    editor.config("{ blanks = { highlight = true } }");
    expect_screen(editor.keys("G"), "a⏎b[…]⏎⏎⏎[…]⏎c[…]⏎d");
    expect_screen(editor.keys("kA "), "b[…]⏎⏎⏎[…]⏎c⏎d");
    expect_screen(editor.keys("<Esc>"), "c[…]⏎d");
    expect_screen(editor.ex("setlocal buftype=nofile"), "a⏎b⏎⏎⏎⏎c⏎d");
}

#[test]
fn across_files_the_preview_marks_matches_and_lists_those_of_other_files() {
    let mut editor = with_screen("a x");
    editor.given("set inccommand=split | call mkdir('p') | cd p | call writefile(['', 'b x'], 'f')");
    expect_screen(editor.keys(":Whittle s/x/y/ files=."), "a [x]");
    expect_screen(&mut editor, "f|2| b [x]");
}
