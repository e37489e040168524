//! Surplus blanks: `tidy`, the highlight and saving.

use fastrand::Rng;

use crate::support::twin::pieces;
use crate::support::{Editor, by_filetype, editor};

#[test]
fn tidy_spares_what_has_meaning() {
    by_filetype(&[
        ("text", r"⏎a ⏎⏎ ⏎⏎⏎b⏎⏎c\ ⏎", ":Whittle tidy", r"a⏎⏎⏎b⏎⏎c\ "),
        ("text", " ⏎ ", ":Whittle tidy", ""),
        ("text", "a ⏎b ⏎c ", ":2Whittle tidy", "a ⏎b⏎c "),
        ("markdown", "a   ⏎b ⏎c  ⏎⏎d", ":Whittle tidy", "a  ⏎b⏎c⏎⏎d"),
        ("lua", "x = [[a ⏎⏎⏎⏎b]] -- c ", ":Whittle tidy", "x = [[a ⏎⏎⏎⏎b]] -- c"),
        ("python", r#"x = """a ⏎⏎⏎⏎""" "#, ":Whittle tidy", r#"x = """a ⏎⏎⏎⏎""""#),
        ("sh", "cat <<E⏎a ⏎E⏎b ", ":Whittle tidy", "cat <<E⏎a ⏎E⏎b"),
        ("yaml", "k: | ⏎  a  ⏎⏎⏎⏎  b⏎z: 1 ", ":Whittle tidy", "k: |⏎  a  ⏎⏎⏎⏎  b⏎z: 1"),
        ("tsv", "a\tb\t", ":Whittle tidy", "a\tb\t"),
        ("make", "A = b ⏎c: d ", ":Whittle tidy", "A = b ⏎c: d"),
        (
            "vim",
            r"syn match a /a/ cchar= ⏎echo a ⏎\b ⏎\ c",
            ":Whittle tidy",
            r"syn match a /a/ cchar= ⏎echo a ⏎\b⏎\ c",
        ),
        ("diff", "+a ⏎ ", ":Whittle tidy", "+a ⏎ "),
        ("vim", "nnoremap e :e ⏎let a = 1 ", ":Whittle tidy", "nnoremap e :e ⏎let a = 1"),
    ]);
}

/// Each row has a filetype and a text, in which `·` is a blank that goes and `␣` one that stays.
#[track_caller]
fn tidies(editor: &mut Editor, rows: &[(&str, &str)]) {
    for (filetype, text) in rows {
        println!("{filetype}");
        let text = text.replace('␣', " ");
        editor.given(&format!("enew! | setlocal filetype={filetype}")).text(&text.replace('·', " "));
        editor.ex("Whittle tidy").expect(&text.replace('·', ""));
    }
}

/// Most have a quote in a comment, a character or a pattern first, which must open nothing.
const LONG_STRINGS: &[(&str, &str)] = &[
    ("cpp", r#"int a = 1'000; // "·⏎auto s = R"x(␣⏎)"␣⏎)x";·"#),
    ("cs", r#"var c = '"';·⏎var s = @"a\"" ␣⏎" + """␣⏎"a␣⏎""";·"#),
    ("dart", r"var s = r'\' + '''a␣⏎''';·"),
    ("dockerfile", "FROM a·⏎RUN <<-A cat && <<'B' cat⏎a␣⏎\tA⏎b␣⏎B⏎USER c·"),
    ("dockerfile", "COPY <<a-b.txt c·⏎d␣⏎a-b.txt⏎RUN <<E⏎  E⏎f␣⏎E⏎USER g·"),
    ("ruby", r#"a << "end"·⏎b·⏎end"#),
    ("elixir", r#"a = ?"·⏎b = ~S"""⏎#{␣⏎"""·"#),
    ("go", "c := '`'·⏎s := `a\\␣⏎␣⏎⏎⏎\\`·"),
    ("haskell", r#"f' = '"'·⏎s = [r|a␣⏎|]·"#),
    ("java", r#"char c = '"';·⏎String s = """⏎\"""␣⏎""";·"#),
    ("javascript", "a = /[/`]/;·⏎b = `${`c␣⏎`}␣⏎`;·"),
    ("javascriptreact", "a = <p>it's `·⏎</p>;·⏎b = `c␣⏎`;·"),
    ("julia", r#"a = b'·⏎c = """d␣⏎"""·"#),
    ("kotlin", r#"val s = """\"""·⏎val t = """a␣⏎"""·"#),
    ("lisp", r#"(a #\" ?")·⏎(b "c␣⏎")·"#),
    ("lua", "--[[ ' ]]·⏎s = [=[]]␣⏎]=]·"),
    ("nix", "a' = 1;·⏎b = ''⏎'''␣⏎'';·"),
    ("ocaml", "let f (a : 'a) = 1·⏎let s = {x|a␣⏎|x}·"),
    ("perl", "$a =~ s/'/b/;·⏎print <<A;⏎a␣⏎A⏎q{{}␣⏎};·⏎__DATA__⏎a␣⏎⏎⏎⏎"),
    ("php", "<p>it's</p>·⏎<?php·⏎$a = <<<'T'⏎  x␣⏎  T;·"),
    ("raku", "say 1;·⏎say q:to/E/;⏎  a␣⏎  E⏎say q/b␣⏎/;"),
    ("racket", "(a·⏎#<<E F⏎\"␣⏎E F⏎)·"),
    ("crystal", "{% if a %}·⏎b = \"c}␣⏎\"·"),
    ("rebol", "a: 1·⏎b: {{c}␣⏎}·"),
    ("ps1", "$a = @'⏎it's␣⏎'@·"),
    ("python", r#"a = 1 # """·⏎b = f"""{{ a␣⏎}}␣⏎""" + r'\''·"#),
    ("r", r#"a <- r"(")"·⏎b <- r"-(␣⏎)"␣⏎)-"·"#),
    ("ruby", "a = b / 2 # '·⏎c = <<~A⏎  a␣⏎  A⏎d = %q(()␣⏎)·"),
    ("rust", r##"fn f<'a>(c: char) { '"' }·⏎const S: &str = r#"a"␣⏎"#;·"##),
    ("scala", r#"val s = s"""a␣⏎""""·"#),
    ("sh", "echo ${#a} $# \\'·⏎a=$(cat <<-'E'⏎\tit's␣⏎\tE⏎)·⏎b='␣⏎'·"),
    ("sh", "cat <<E⏎a␣⏎E␣⏎b␣⏎E⏎echo $((1 << 2))·"),
    ("sql", "-- it's·⏎select 'a''␣⏎', $f$b␣⏎$f$;·"),
    ("swift", r#"let b = """⏎say "hi␣⏎"""·"#),
    ("terraform", "a = <<-T⏎  one␣⏎  T⏎b = 1·"),
    ("toml", r"a = '''\␣⏎b␣⏎'''·"),
    ("vim", "let a =<< trim E⏎  b␣⏎E⏎let c = 1·"),
    ("zig", r"const s =·⏎  \\a␣⏎;·"),
    // The scanner does not know these two.
    ("tcl", r#"set a 1·⏎set b "c␣⏎d"·"#),
    ("cucumber", r#"Given a·⏎  """⏎  b␣⏎  """⏎Then c·"#),
];

#[test]
fn tidy_spares_every_string_that_spans_lines() {
    tidies(&mut editor(""), LONG_STRINGS);
    tidies(editor("").given("syntax off"), LONG_STRINGS);
}

#[test]
fn tidy_spares_what_a_page_or_a_build_shows() {
    tidies(
        &mut editor(""),
        &[
            ("markdown", "---⏎a: |⏎  b␣⏎---⏎c·⏎⏎    d␣⏎⏎⏎⏎    e⏎⏎- f·⏎  ~~~diff⏎  ␣⏎  ~~~⏎⏎<pre>⏎g␣⏎</pre>"),
            ("html", "<p>a</p>·⏎<PRE class='b'>c␣⏎⏎⏎⏎</PRE>·⏎<textarea>␣⏎</textarea><script>`␣⏎`·⏎</script>"),
            ("xml", "<a>·⏎<b>c␣⏎</b><![CDATA[␣⏎]]></a>·"),
            ("make", "all:·⏎override define A⏎b␣⏎⏎⏎⏎endef⏎c:·"),
            ("yaml", "- |·⏎  a␣⏎- b: !c &d >2- # e·⏎    f␣⏎  g: 1·⏎--- |⏎h␣⏎---⏎? |+⏎  i⏎⏎⏎⏎"),
            ("jproperties", "# a·⏎b c␣⏎d = \\⏎  # e␣"),
            ("dosbatch", "@echo off·⏎@Set a=b␣⏎dir ^␣"),
            ("sed", "a b␣"),
            ("rst", "a::·⏎⏎  b␣⏎⏎c·"),
            ("tex", r"a·⏎\begin{verbatim}⏎b␣⏎\end{verbatim}·"),
            ("rust", "/// a␣␣·⏎/// b··⏎fn c() {} // d··⏎// e"),
            ("java", "/**⏎ * a␣␣⏎ * b·⏎ */"),
        ],
    );
}

#[test]
fn an_unknown_language_keeps_what_looks_like_a_string() {
    let pairs = r#"a·⏎"""b␣⏎"""·⏎'''c␣⏎'''·⏎`d␣⏎`·⏎<<E⏎f␣⏎E⏎g·"#;
    let as_plain_text = pairs.replace('␣', "·");
    tidies(
        &mut editor(""),
        &[
            ("unheard", pairs),
            ("unheard", "a = ''␣⏎'';·"),
            ("unheard", r#"a('"')·⏎b("\"␣⏎c")·⏎d = '␣⏎it\'s␣⏎'·"#),
            ("conf", r#"# a·⏎b = "c␣⏎"·"#),
            ("unheard", "/// a␣␣⏎/// b·"),
            ("unheard", "a << B·⏎`·⏎c·"),
            ("text", &as_plain_text),
            ("", &as_plain_text),
        ],
    );
}

#[test]
fn a_string_without_an_end_casts_doubt_on_those_before_it() {
    tidies(&mut editor(""), &[("python", r#"a = 1·⏎b = """␣⏎c = """␣⏎d␣⏎""""#)]);
}

#[test]
fn a_string_may_be_longer_than_the_syntax_looks_back() {
    let filler = "x⏎".repeat(1500);
    let texts = [("java", r#"""""#), ("typescript", "`"), ("tcl", "\"")]
        .map(|(filetype, quote)| (filetype, format!("a = {quote}⏎{filler}b␣⏎{quote};·⏎{filler}c;·")));
    for setup in ["syntax on", "syntax off"] {
        for (filetype, text) in &texts {
            tidies(editor("").given(setup), &[(filetype, text)]);
        }
    }
}

#[test]
fn a_buffer_can_keep_its_blanks() {
    for setup in
        ["setlocal binary", "setlocal fo+=w", "let b:editorconfig = #{trim_trailing_whitespace: 'false'}"]
    {
        editor("a ").given(setup).ex("Whittle tidy").expect("a ");
    }
    editor("a⏎⏎⏎⏎b").given("let b:whittle = #{blanks: #{most: v:false}}").ex("Whittle tidy").expect("a⏎⏎⏎⏎b");
}

#[test]
fn unicode_spaces_are_blanks_only_if_asked() {
    for command in ["Whittle tidy", "Whittle trim | Whittle squeeze 0"] {
        editor("a\u{a0}⏎\u{3000}").ex(command).expect("a\u{a0}⏎\u{3000}");
        editor("a\u{a0}⏎\u{3000}").config("{ blanks = { unicode = true } }").ex(command).expect("a");
    }
    editor("aˇ \u{a0} b").keys("{one-space}").expect("a \u{a0} b");
    editor("aˇ \u{a0} b").config("{ blanks = { unicode = true } }").keys("{one-space}").expect("a b");
}

fn saving(on_save: &str, options: &str) -> Editor {
    let mut editor = editor("é ⏎b⏎c");
    editor.given(&format!("setlocal {options} | silent write a.txt"));
    editor.config(&format!("{{ blanks = {{ on_save = '{on_save}' }} }}"));
    editor
}

#[test]
fn saving_tidies_the_changed_lines_of_any_format() {
    for options in ["ff=unix", "ff=dos bomb", "fenc=latin1 ff=mac", "fenc=utf-16le bomb"] {
        saving("changed", options).keys("jAx  <Esc>G:w<CR>").expect("é ⏎bx⏎ˇc").expect_that("&modified", "0");
    }
}

#[test]
fn a_new_format_changes_no_line() {
    for (old, new) in [
        ("ff=unix", "ff=dos"),
        ("ff=dos", "ff=mac"),
        ("fenc=latin1", "fenc=utf-8"),
        ("fenc=utf-16 bomb", "fenc=latin1"),
    ] {
        saving("changed", old).given(&format!("setlocal {new}")).keys("jAx  <Esc>:w<CR>").expect("é ⏎bx⏎c");
    }
}

#[test]
fn saving_tidies_the_changed_lines_of_a_compressed_file() {
    let mut editor = saving("changed", "ff=unix");
    editor.given("call system(['gzip', 'a.txt']) | silent edit a.txt.gz").keys("jAx  <Esc>:silent w<CR>");
    editor.expect_that("systemlist(['gzip', '-dc', 'a.txt.gz'])", "['é ', 'bx', 'c']");
}

#[test]
fn a_blank_that_was_spared_while_typing_goes_at_the_next_save() {
    let mut editor = saving("changed", "ff=unix");
    editor.keys("jA <Cmd>w<CR><Cmd>w<CR>").expect_that("readfile('a.txt')", "['é ', 'b ', 'c']");
    editor.keys("<Esc>:w<CR>").expect_that("readfile('a.txt')", "['é ', 'b', 'c']");
}

#[test]
fn saving_breaks_neither_redo_nor_typing_nor_a_write() {
    saving("all", "ff=unix").keys("Gxu:w<CR><C-r>").expect("é ⏎b⏎");
    saving("all", "ff=unix").keys("GA <Cmd>w<CR>d<Esc>").expect("é⏎b⏎c d");
    saving("all", "ff=unix").keys("Gx:new<CR>:wall<CR>").expect_that("readfile('a.txt')", "['é', 'b']");
    let mut editor = saving("all", "ff=unix");
    editor
        .config("{ bin = 'nowhere', blanks = { on_save = 'all' } }")
        .keys("Gx:w<CR>:w other<CR>")
        .run("vim.wait(20)");
    editor.expect("é ⏎b⏎").expect_that("readfile('other')", "['é ', 'b', '']");
    assert_eq!(editor.eval("execute('messages')").matches("is missing").count(), 1);
}

const MARKS: &str =
    "nvim_buf_get_extmarks(0, nvim_create_namespace('whittle.surplus'), 0, -1, #{details: 1})";

#[test]
fn what_is_lit_is_exactly_what_goes() {
    let parts = ["a", " ", "  ", "\t", "\n", "\n", "\n", "[[", "]]", "--", "\\"];
    let (mut editor, mut rng) = (editor(""), Rng::with_seed(1));
    editor.config("{ blanks = { highlight = true } }");
    for filetype in ["lua", "markdown", "python"].repeat(20) {
        let text = format!("z{}z ", String::from_utf8(pieces(&mut rng, &parts, 20)).unwrap());
        let text = text.trim_start_matches(if rng.bool() { 'z' } else { '?' }).to_owned() + "\nend\n";
        editor
            .given(&format!("enew! | setlocal filetype={filetype}"))
            .text(&text.replace('\n', "⏎"))
            .keys("<Esc>");
        editor.run("vim.cmd('doautocmd SafeState') vim.wait(2000, function() return vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, {})[1] end, 1)");
        let spans = editor.eval(&format!("{MARKS}->map('line2byte(v:val[1] + 1) + v:val[2] - 1 .. \" \" .. (line2byte(v:val[3].end_row + 1) + v:val[3].end_col - 1)')->join()"));
        let offsets: Vec<usize> = spans.split_whitespace().map(|offset| offset.parse().unwrap()).collect();
        let mut unlit = format!("{text}\n");
        offsets.chunks(2).rev().for_each(|span| unlit.replace_range(span[0]..span[1], ""));
        editor.ex("Whittle tidy").expect(&unlit.strip_suffix('\n').unwrap().replace('\n', "⏎"));
    }
}

#[test]
fn the_highlight_knows_a_string_that_starts_far_out_of_view() {
    let mut editor = editor(&format!("s = \"\"\"⏎{}a ⏎\"\"\";⏎ˇb; ", "x⏎".repeat(5000)));
    editor.given("setlocal filetype=java").config("{ blanks = { highlight = true } }");
    editor
        .given("redraw | doautocmd SafeState")
        .wait_for("the highlight", |editor| editor.eval(MARKS) != "[]");
    editor.expect_that(&format!("{MARKS}->map('v:val[1]')"), "[5003]");
}
