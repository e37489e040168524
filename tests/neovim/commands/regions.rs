//! `in=`, `skip=`, and a minus in code. Tcl and AWK go by their syntax, Markdown and Vim script by their parsers.

use crate::support::{by_filetype, editor, examples};

#[test]
fn code_comments_and_strings_are_told_apart() {
    by_filetype(&[
        ("lua", r#"x = "x" -- x⏎x = [[⏎x]]"#, ":%Whittle s/x/y/g in=code", r#"y = "x" -- x⏎y = [[⏎x]]"#),
        ("lua", r#"x = "x" -- x"#, r":Whittle s/x/\#/g in=string,comment", r#"x = "1" -- 2"#),
        (
            "c",
            r#"#define A(x) f(x, "x") /* x */⏎char x = 'x';"#,
            ":%Whittle s/x/y/g in=code",
            r#"#define A(y) f(y, "x") /* x */⏎char y = 'x';"#,
        ),
        (
            "python",
            r#"x = "x %d" + '''x⏎x'''  # TODO x"#,
            r":%Whittle s/x\|TODO\|%d/y/g in=string,comment",
            r#"x = "y y" + '''y⏎y'''  # y y"#,
        ),
        ("javascript", "x = `x ${x}` // x", ":%Whittle s/x/y/g in=code", "y = `x ${y}` // x"),
        ("sh", r#"x="x $x" # x⏎cat <<E⏎x⏎E"#, ":%Whittle s/x/y/g in=code", r#"y="x $y" # x⏎cat <<E⏎x⏎E"#),
        ("tcl", r#"x "x"x "x⏎⏎"x"#, r#":%Whittle s/[x"]/y/g in=code"#, r#"y "x"y "x⏎⏎"y"#),
        ("lisp", r#"(x "x") ; x"#, ":%Whittle s/x/y/g in=comment", r#"(x "x") ; y"#),
        ("markdown", r#"x⏎```lua⏎x = "x"⏎```"#, ":%Whittle s/x/y/g in=string", r#"x⏎```lua⏎x = "y"⏎```"#),
    ]);
}

#[test]
fn an_interpolation_is_code() {
    let in_code = r":%Whittle s/\<v\>/w/g in=code";
    by_filetype(&[
        ("php", r#"<?php echo "v $v {$v}", '$v';"#, in_code, r#"<?php echo "v $w {$w}", '$v';"#),
        ("php", "<?php <<<A⏎v $v⏎A . <<<'B'⏎$v⏎B;", in_code, "<?php <<<A⏎v $w⏎A . <<<'B'⏎$v⏎B;"),
        ("rust", r#"println!("v {v:?} {{v}}", "{v}")"#, in_code, r#"println!("v {w:?} {{v}}", "{v}")"#),
        ("rust", r#"write!(v, "{v}"); f("{v}")"#, in_code, r#"write!(w, "{w}"); f("{v}")"#),
        ("python", r#"f"v {v['v']} {{v}}", "{v}""#, in_code, r#"f"v {w['v']} {{v}}", "{v}""#),
        ("ruby", r"%Q(v #{v}) + '#{v}'", in_code, r"%Q(v #{w}) + '#{v}'"),
        ("perl", r#""v $v ${v} @{[v]}""#, in_code, r#""v $w ${w} @{[w]}""#),
        ("cmake", r#"set(v "v ${v}")"#, in_code, r#"set(w "v ${w}")"#),
        ("dockerfile", "ARG v⏎COPY <<E a⏎v⏎E", in_code, "ARG w⏎COPY <<E a⏎v⏎E"),
    ]);
}

#[test]
fn regions_depend_neither_on_length_nor_on_highlighting() {
    let filler = "-⏎".repeat(1500);
    for (filetype, open, close) in [("typescript", "`", "`"), ("c", "/*", "*/"), ("tcl", "\"", "\"")] {
        for setup in ["syntax on | redraw", "syntax off"] {
            let text = |name| format!("a {open}⏎{filler}x⏎{close}⏎ˇ{name}");
            let mut editor = editor(&text("x"));
            editor.given(&format!("setlocal filetype={filetype} | {setup}"));
            editor.ex("%Whittle s/x/y/ in=code").expect(&text("y"));
        }
    }
}

#[test]
fn loading_a_syntax_leaves_no_error_behind() {
    let mut editor = editor("x");
    editor.given("syntax off | call mkdir('syntax') | set rtp+=. | setlocal filetype=own");
    editor.given("call writefile(['silent! delcommand Gone'], 'syntax/own.vim')");
    editor.ex("Whittle s/x/y/ in=code").expect("y");
}

#[test]
fn a_parser_that_highlights_agrees() {
    let mut editor = editor(r#"x = "x" .. [[x ⏎]] -- x "#);
    editor.given("setlocal filetype=lua").run("vim.treesitter.start()");
    editor.ex("%Whittle s/x/y/g in=string").ex("Whittle tidy").expect(r#"x = "y" .. [[y ⏎]] -- x"#);
}

#[test]
fn no_parser_stays_attached() {
    for filetype in ["c", "vim"] {
        let mut editor = editor("x-y = 1 ");
        editor.run(
            "Attached = 0 local attach = vim.api.nvim_buf_attach
            vim.api.nvim_buf_attach = function(...) Attached = Attached + 1 return attach(...) end",
        );
        editor.given(&format!("setlocal filetype={filetype}")).keys("w");
        editor.ex("Whittle s/x/z/ in=code").ex("Whittle tidy").expect("z-y = 1");
        assert_eq!(editor.lua("Attached"), "0");
        assert_ne!(editor.lua("vim.treesitter.get_parser() and Attached"), "0");
    }
}

#[test]
fn every_command_keeps_to_the_regions() {
    by_filetype(&[
        ("lua", r#"f("x", x, x)"#, ":Whittle s/x/y/ in=code", r#"f("x", y, x)"#),
        ("lua", r#"f(x, "x", x, x)"#, ":Whittle s/x/y/ in=code nth=2", r#"f(x, "x", y, x)"#),
        ("lua", r#"f("a", a)"#, r#":Whittle s/"a", a/y/e in=string"#, r#"f("a", a)"#),
        ("python", r#"x, "x", x"#, ":Whittle s/x/long/gc in=code<CR>yy", r#"long, "x", long"#),
        (
            "lua",
            r#"f("x", x)⏎f("x", x)"#,
            ":Whittle s/x/y/ in=code<CR>j:Whittle s<CR>",
            r#"f("x", y)⏎f("x", y)"#,
        ),
        ("lua", r#"f("x", x)"#, r":Whittle s/x/\=1/ in=code", r#"f("x", 1)"#),
        ("lua", "ˇ⏎x()⏎-- x⏎x()", ":Whittle find /x/ in=code<CR>{find-next}", "⏎x()⏎-- x⏎ˇx()"),
        ("lua", "x()⏎-- x", ":Whittle drop /x/ in=comment", "x()"),
        ("lua", "f(x) -- x", ":Whittle cut /x/ in=code", "f() -- x"),
        (
            "python",
            r#"user_id = "user_id"  # userId"#,
            ":Whittle rename /userId/key/ in=code,comment",
            r#"key = "user_id"  # key"#,
        ),
    ]);
}

#[test]
fn a_minus_in_code_is_no_separator() {
    by_filetype(&[
        ("c", "n = ˇend_col-start_col;", "{case-camel}", "n = endCol-start_col;"),
        ("c", "n = ˇlen-off;", "dw", "n = -off;"),
        ("c", "/* ˇlen-off */", "dw", "/* off */"),
        ("python", "ˇa_b-c_d", "v${case-camel}", "aB-cD"),
        ("python", r#"ˇa-b, "c-d""#, "wwwwww", r#"a-b, "c-ˇd""#),
        (
            "c",
            r#"n = user-id; s = "user-id";"#,
            ":Whittle rename /userId/ownerKey/",
            r#"n = user-id; s = "owner-key";"#,
        ),
        ("c", "n = len-1;", ":Whittle rename /len_1/x/e", "n = len-1;"),
        ("css", "ˇfont-size", "{case-camel}", "fontSize"),
    ]);
}

#[test]
fn the_users_separators_hold_in_code_too() {
    editor("ˇa-b")
        .given("setlocal filetype=c")
        .config("{ words = { separators = '-' } }")
        .keys("w")
        .expect("a-ˇb");
}

#[test]
fn a_later_step_of_a_recipe_still_knows_the_regions() {
    let mut editor = editor("gone()⏎a(x, 'x') -- x");
    editor.config(r"{ recipes = { r = { 'drop gone', [[s/a/long\r/]], 's/x/y/g in=string' } } }");
    editor.given("setlocal filetype=lua").ex("Whittle run r").expect("long⏎(x, 'y') -- x");
}

#[test]
fn the_highlighters_query_is_left_as_it_was() {
    let mut editor = editor("local x");
    editor.given("setlocal filetype=lua").run("vim.treesitter.start()").ex("Whittle count /x/ in=code");
    assert_eq!(editor.lua("vim.treesitter.get_captures_at_pos(0, 0, 0)[1].capture"), "keyword");
}

#[test]
fn what_cannot_be_known_is_refused() {
    let mut editor = editor("a = 1 + x");
    editor.ex("Whittle count /y/ in=code").expect_message("0 matches on 0 lines");
    editor.ex("Whittle s/x/y/ in=code").expect_error("needs a parser or syntax");
    editor
        .given("setlocal filetype=awk synmaxcol=5")
        .ex("Whittle s/x/y/ in=code")
        .expect_error("'synmaxcol'");
    for (options, words) in [
        ("in=poetry", "takes code, comment, string, prose or selection"),
        ("skip=/-*/", "at least one character"),
        ("skip=-", "takes `/PAT/`"),
        (r"skip=/\(-\)/", "counted group"),
        (r"skip=/\R-/", "Vim's syntax only"),
    ] {
        editor.ex(&format!("Whittle s/x/y/ {options}")).expect_error(words).expect("a = 1 + x");
    }
}

#[test]
fn skip_passes_over_as_little_as_it_must() {
    examples(
        &mut editor(""),
        &[
            ("call 555 12-34 now", ":Whittle s/5551234/N/ skip=/[ -]/", "call N now"),
            ("-a-b-b-", ":Whittle s/ab/N/ skip=/./", "-N-b-"),
            ("a-b1-2 a-b12;", r":Whittle s/\vab\d{2}/N/ skip=/-/", "a-b1-2 N;"),
            ("é-ж", r":Whittle s/\%u00e9\|éж/N/ skip=/-/", "N-ж"),
            ("a red⏎fox, red⏎  fox", r":%Whittle s/red fox/N/g skip=/\_s/", "a N, N"),
            ("ˇx⏎f-oo⏎x⏎fo=o", r#":Whittle find "foo" skip=/[-=]/<CR>n"#, "x⏎f-oo⏎x⏎ˇfo=o"),
        ],
    );
}

#[test]
fn a_fuzzy_search_on_a_long_line_ends() {
    for filler in ["ab", "aé\u{301}b"] {
        editor(&filler.repeat(50_000))
            .ex("Whittle count /ababab\\d/ skip=/./")
            .expect_message("0 matches on 0 lines");
    }
}

#[test]
fn prose_is_comments_or_the_text_of_markdown_or_all_plain_text() {
    let sub = ":%Whittle s/x/y/g in=prose";
    let rows = [
        ("lua", "x = 'x' -- x", sub, "x = 'x' -- y"),
        ("lua", "x = 'x' -- x", ":Whittle s/x/y/g in=string,prose", "x = 'y' -- y"),
        ("vim", "\" x⏎let x = 'x'", sub, "\" y⏎let x = 'x'"),
        ("markdown", "é x `x` [x](x)⏎⏎```lua⏎x -- x⏎```", sub, "é y `x` [y](x)⏎⏎```lua⏎x -- x⏎```"),
        ("markdown", "```⏎x⏎```⏎x", ":2,$Whittle s/x/y/ in=prose", "```⏎x⏎```⏎y"),
        ("markdown", "oldName `oldName`", ":Whittle rename /old/new/ in=prose", "newName `oldName`"),
    ];
    crate::support::by_filetype(&rows);
    let mut parsed = editor("");
    for (filetype, before, keys, after) in rows {
        parsed.given(&format!("enew! | setlocal filetype={filetype} | lua vim.treesitter.start()"));
        crate::support::examples(&mut parsed, &[(before, keys, after)]);
    }
    crate::support::by_filetype(&[("text", "x `x`", sub, "y `y`"), ("", "x `x`", sub, "y `y`")]);
}

#[test]
fn among_files_one_without_a_filetype_is_not_taken_for_prose() {
    for command in ["s/x/y/ in=prose", "run fix"] {
        let mut editor = editor("");
        editor.config("{ recipes = { fix = { 's/x/y/ in=prose' } } }");
        editor.given("call mkdir('d') | call writefile(['x'], 'd/a.txt') | call writefile(['x'], 'd/data')");
        editor.ex(&format!("Whittle {command} files=d/data")).expect_error("`in=prose` needs a filetype");
        editor.ex(&format!("Whittle {command} files=./d/ | wall"));
        editor.expect_that("readfile('d/a.txt') + readfile('d/data')", "['y', 'x']");
    }
}
