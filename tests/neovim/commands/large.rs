//! Large buffers: the route through files, and the engine's copy.

use crate::support::{Editor, editor};

fn large() -> Editor {
    let mut editor = editor(&(0..12_000).map(|row| format!("line {row}")).collect::<Vec<_>>().join("⏎"));
    editor.run("Dumps = 0").before_each_answer("temporary_path", "Dumps = Dumps + 1");
    editor
}

/// The engine's view of the text is the text.
#[track_caller]
fn expect_fresh(editor: &mut Editor) {
    editor.run("require('whittle').execute('yank /^.*$/ reg=z')");
    editor.expect_that("getreg('z', 1, 1) ==# getline(1, '$')", "1");
}

#[test]
fn small_edits_patch_the_copy() {
    let mut editor = large();
    expect_fresh(&mut editor);
    for keys in [
        "5Gcwé<Esc>",
        "Gdd",
        "ggyyP3000GJ",
        "u",
        ":Whittle s/line/x/<CR>",
        ":10,12m0<CR>",
        ":%Whittle s/l/pre<Esc>",
    ] {
        expect_fresh(editor.keys(keys));
    }
    assert_eq!(editor.lua("Dumps"), "1");
}

#[test]
fn the_copy_is_never_stale() {
    let mut editor = large();
    editor.given("silent write file");
    for command in [
        "sort",
        "undo",
        "%s/1/2/",
        "edit!",
        "call nvim_buf_set_text(0, 9, 0, 9, 1, ['L'])",
        "g/7/d",
        "%Whittle s/line/enil/",
        "undo",
    ] {
        expect_fresh(&mut editor);
        expect_fresh(editor.given(&format!("silent {command}")));
    }
}

#[test]
fn find_reads_no_further_than_it_must() {
    let mut editor = large();
    editor.ex("Whittle find line 10").expect_that("line('.')", "11");
    assert_eq!(editor.lua("Dumps"), "0");
}

#[test]
fn the_route_through_files_leaves_no_trace_on_the_buffer() {
    let mut editor = large();
    editor.given("set cpoptions+=fF+ | 3000mark m | call sign_define('s', {'text': 's'}) | call sign_place(1, '', 's', '', {'lnum': 4000})");
    editor
        .ex(r"Whittle drop [02468]$")
        .expect_that("[line('$'), line(\"'m\"), sign_getplaced()[0].signs[0].lnum]", "[6000, 1500, 2000]");
    editor.expect_that("[bufname(), bufnr('$'), &modified, &binary, &cpoptions =~# 'F']", "['', 1, 1, 0, 1]");
    editor.keys("u").expect_that("[line('$'), line(\"'m\"), &modified]", "[12000, 3000, 0]");
}

#[test]
fn lockmarks_holds_on_the_route_through_files() {
    let mut editor = large();
    editor.given("9000mark m").ex("lockmarks Whittle drop [02468]$").ex("Whittle s/^/x/");
    editor.expect_that("[line('$'), getpos(\"'m\")[1]]", "[6000, 9000]");
    let mut editor = large();
    editor.given("6000mark m | lockmarks lua require('whittle').execute('s/l/L/', { range = { 1, 5000 } })");
    editor.expect_that("[line(\"'m\"), line(\"'.\")]", "[6000, 1]");
}

#[test]
fn computed_folds_go_through_a_large_edit_and_its_undo_as_for_substitute() {
    const FOLDS: &str = "range(1, line('$'))->map('foldclosed(v:val) .. foldlevel(v:val)')->join()->sha256()";
    for (folds, pattern) in [
        ("foldmethod=indent", "l"),
        ("foldmethod=indent foldlevel=99", r"l\+"),
        ("foldmethod=marker", r"l\+"),
        ("foldmethod=marker nofoldenable", r"l\+"),
    ] {
        let [ours, theirs] = ["Whittle s", "s"].map(|command| {
            let mut editor = editor(&"l⏎\tl {{{⏎\t\tl⏎\t\tl }}}⏎".repeat(4000));
            editor.given(&format!("setlocal {folds}")).ex(&format!("%{command}/{pattern}/L/"));
            ["zN", "2003Gza", "u", "<C-r>"].map(|keys| editor.keys(keys).eval(FOLDS))
        });
        assert_eq!(ours, theirs, "{folds}");
    }
}

#[test]
fn a_method_that_finds_no_fold_leaves_the_route_through_files_open() {
    let mut editor = large();
    let tick = editor.given("setlocal foldmethod=indent").eval("b:changedtick");
    editor
        .ex(r"%Whittle s/^/\t/")
        .expect_that(&format!("[b:changedtick - {tick} < 100, foldlevel(9)]"), "[1, 1]");
}

#[test]
fn lines_among_folds_are_rewritten_in_blocks() {
    for folds in ["setlocal foldmethod=indent", "%fold"] {
        let mut editor = editor(&"\tl l⏎".repeat(20_000));
        let tick = editor.given(folds).eval("b:changedtick");
        editor.ex(r"%Whittle s/l\+/L/g").expect_message("40000 substitutions on 20000 lines");
        editor.expect_that(
            &format!("[b:changedtick - {tick} < 20, search('l', 'nw'), foldclosedend(9) >= 20000]"),
            "[1, 0, 1]",
        );
    }
}

#[test]
fn fixed_text_that_would_go_line_by_line_is_left_to_neovim() {
    let extmarks =
        "call map(range(9000), {row -> nvim_buf_set_extmark(0, nvim_create_namespace('t'), row, 0, {})})";
    for (setup, replacement) in [("setlocal foldmethod=indent", r"L\r\t"), (extmarks, "L")] {
        let mut editor = editor(&"\tl l⏎".repeat(9000));
        let tick = editor.given(setup).eval("b:changedtick");
        editor
            .ex(&format!(r"%Whittle s/\<l\>\c/{replacement}/g"))
            .expect_message("18000 substitutions on 9000 lines");
        editor.expect_that(&format!("[b:changedtick - {tick}, search('l', 'nw')]"), "[1, 0]");
    }
}

#[test]
fn work_in_pieces_gives_what_it_gives_as_a_whole() {
    let text: String = (0..40).map(|row| format!("{} é{}⏎", "ab ".repeat(row % 4), row % 7)).collect();
    for command in [
        r"%Whittle s/b/\#:\#{k}:\#{line}/g",
        r"3,30Whittle s/a\zsb/\#{n}of\#{total}\r/",
        r"%Whittle s/\<é\d/\#{cycle('x', 'y', 'z')}\#{id($0)}/",
        r"%Whittle s/ab/\#/ nth=-1 per=line",
        r"%Whittle s/ab/\#/ nth=2../3",
        r"%Whittle s/\d/\#{10 / $0}/",
        "%Whittle s/b//gn",
        "Whittle cut /b./",
        "5,$Whittle drop /ab ab/ & !/3/",
    ] {
        let [whole, in_pieces] = ["api", "file"].map(|route| {
            let mut editor = Editor::start(|command| _ = command.env("WHITTLE_ROUTE", route));
            editor.text(&text).ex(command).eval("[getline(1, '$'), getpos('.'), @@, execute('messages')]")
        });
        assert_eq!(whole, in_pieces, "{command}");
    }
}

#[test]
fn a_refilled_quickfix_buffer_is_read_anew() {
    let mut editor = large();
    for text in ["one", "two"] {
        editor.given(&format!("call setqflist(map(range(5000), {{-> #{{text: '{text}'}}}}), 'r') | copen"));
        expect_fresh(&mut editor);
    }
}

#[test]
fn the_route_through_files_says_nothing() {
    large().expect_that("execute('silent Whittle drop [02468]$')", "\n6000 fewer lines");
}

#[test]
fn splitting_lines_in_diff_mode_compares_the_buffers_once() {
    let mut editor = editor(&"a x b⏎".repeat(200));
    editor.given(
        "diffthis | vnew | diffthis | wincmd p | let g:diffs = 0 | autocmd DiffUpdated * let g:diffs += 1",
    );
    editor
        .ex(r"%Whittle s/x/\r/")
        .expect_that("[line('$'), g:diffs < 9, &diffopt =~# 'filler']", "[401, 1, 1]");
}

#[test]
fn a_kept_copy_serves_under_verbose() {
    let mut editor = editor(&"a⏎".repeat(5000));
    editor.ex("Whittle count /a/").ex("verbose Whittle drop a").expect("");
}

#[test]
fn the_route_through_files_goes_around_manual_folds() {
    const FOLDS: &str = "range(1, line('$'))->map('foldclosed(v:val) .. foldlevel(v:val)')->join()->sha256()";
    for commands in [["%Whittle s/a/c/", "%s/a/c/"], ["Whittle drop a", "g/a/d"]] {
        let [(ours, changes), (theirs, _)] = commands.map(|command| {
            // Neovim's undo does not bring back a fold that has lost lines.
            let text = [("b⏎", 6), ("a⏎b⏎", 2496), ("b⏎", 12), ("a⏎b⏎", 3492), ("b⏎", 6)];
            let mut editor = editor(&text.map(|(lines, times)| lines.repeat(times)).concat());
            editor.given(
                "set foldopen= | 1,4fold | 5003,5006fold | 5000,5008fold | 5000foldopen | 11996,12001fold",
            );
            let tick = editor.eval("b:changedtick");
            editor.keys("zn").ex(command).expect_that("search('a', 'nw')", "0");
            let changes: usize = editor.eval(&format!("b:changedtick - {tick}")).parse().unwrap();
            (["zN", "u"].map(|keys| editor.keys(keys).eval(FOLDS)), changes)
        });
        assert_eq!(ours, theirs, "{commands:?}");
        assert!(changes < 100, "{changes} changes for {commands:?}");
    }
}

#[test]
fn a_rewrite_keeps_every_byte() {
    let [ours, theirs] = ["Whittle s", "s"].map(|command| {
        let mut editor = editor("");
        editor.run(r"vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.fn['repeat']({ '\239\187\191a é\r', '', 'a\255\r' }, 6000))");
        editor.given(r#"call setline(9000, "a\nb") | 1,2fold"#).ex(&format!(r"%{command}/a\+/x/"));
        editor.given("silent write file").eval("sha256(string(readblob('file')))")
    });
    assert_eq!(ours, theirs);
}

#[test]
fn a_buffer_of_several_slices_comes_whole_and_without_write() {
    let mut editor = large();
    editor.before_each_answer("dump", "error('it was written')").run(
        r"local lines = vim.tbl_map(function(row) return ('%d é\0\255\r '):format(row):rep(row % 90) end, vim.fn.range(16000))
        lines[7000] = ('long'):rep(800000)
        vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)",
    );
    expect_fresh(&mut editor);
    // The copy is compared with the buffer slice by slice, and found true.
    editor.ex("%Whittle s/^/x/").expect_message("16000 substitutions on 16000 lines");
    assert_eq!(editor.lua("Dumps"), "2");
}

#[test]
fn one_swap_takes_in_a_few_wide_gaps_but_no_sparse_tail() {
    let (dense, gap) = ("a⏎".repeat(3000), "b⏎".repeat(300));
    let mut editor =
        editor(&format!("b⏎{}{}", (dense + &gap).repeat(3), ("b⏎".repeat(2000) + "a⏎").repeat(2)));
    editor.run(
        "Added = {}
        vim.api.nvim_buf_attach(0, false, { on_lines = function(_, _, _, first, old_end, new_end)
            Added[#Added + 1] = new_end > old_end and new_end - first or nil
        end })",
    );
    editor.ex("%Whittle s/a/x/").expect_message("9002 substitutions on 9002 lines");
    assert_eq!(editor.lua("Added"), "{ 9601 }");
}

#[test]
fn deletions_far_apart_go_from_the_top_down_and_come_back() {
    let [ours, theirs] = ["Whittle keep 000$", "v/000$/d _"].map(|command| {
        let mut editor = editor(&(0..40_000).map(|row| format!("{row}⏎")).collect::<String>());
        editor.given("20001mark m | 30005mark n | 39001");
        editor.run("vim.api.nvim_buf_attach(0, false, { on_lines = function(_, _, _, first) Lowest = math.max(Lowest or 0, first) end })");
        let state = "[sha256(join(getline(1, '$'))), line(\"'m\"), line(\"'n\")]";
        let after = editor.ex(command).eval(state);
        editor.expect_that("luaeval('Lowest') < 15000", "1");
        [after, editor.keys("u").eval(state), editor.keys("<C-r>").eval(state)]
    });
    assert_eq!(ours, theirs);
}
