//! Files as people save them give the very bytes that the built-in command gives.

use crate::support::editor;

/// The first command is ours, and must give the same whether or not Neovim's internals are reached.
fn written(content: &[u8], commands: [&str; 2]) -> [Vec<u8>; 2] {
    let runs = [(commands[0], true), (commands[0], false), (commands[1], true)];
    let [ours, without_internals, theirs] = runs.map(|(command, has_internals)| {
        let mut editor = editor("");
        if !has_internals {
            editor.without_internals();
        }
        let path = editor.folder.path().join("file");
        std::fs::write(&path, content).unwrap();
        editor.given("set nofixendofline | silent edit file").given(command).given("silent write!");
        std::fs::read(path).unwrap()
    });
    assert!(ours == without_internals, "{}", commands[0]);
    [ours, theirs]
}

#[test]
fn every_format_survives_small_and_large() {
    let utf16: Vec<u8> = "a é\r\nb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    type Bytes<'a> = &'a [u8];
    let formats: [(&str, Bytes, Bytes, Bytes); 9] = [
        ("CRLF", b"", b"a 1\r\nb\r\n", b""),
        ("mixed line ends", b"", b"a\r\nb\n", b""),
        ("a byte order mark", b"\xef\xbb\xbf", b"a\n\xef\xbb\xbfb\n", b""),
        ("UTF-16", b"\xff\xfe", &utf16, b""),
        ("Latin-1", b"", b"a \xe9\nb\n", b""),
        ("NULs", b"", b"a\0\n\0b\n", b""),
        ("stray bytes", b"\xef\xbb\xbf", b"a \xff\n\xc3 b\n", b""),
        ("no final newline", b"", b"a\nb\n", b"a"),
        ("CTRL-Z", b"", b"a\r\nb\r\n", b"\x1a"),
    ];
    for (name, head, lines, tail) in formats {
        for times in [1, 6000] {
            let content = [head, &lines.repeat(times), tail].concat();
            let [ours, theirs] =
                written(&content, ["%Whittle s/a/xy/ | Whittle drop b", "%s/a/xy/ | g/b/d _"]);
            assert!(ours == theirs && ours != content, "{name}, {times} times");
        }
    }
}

#[test]
fn so_do_the_options_that_change_how_a_file_is_written() {
    let content = b"a \xe9\rb\r\0\n".repeat(6000);
    for setup in ["edit ++ff=mac", "edit ++bin", "edit ++enc=latin1", "0file"] {
        let commands = ["%Whittle s/a/xy/g", "%s/a/xy/g"]
            .map(|command| format!("silent {setup} | {command} | silent file! file"));
        let [ours, theirs] = written(&content, [&commands[0], &commands[1]]);
        assert!(ours == theirs && ours != content, "{setup}");
    }
}

#[test]
fn trimming_on_saving_writes_the_trimmed_text() {
    let commands = ["Whittle trim", r"%s/ $//"].map(|command| format!("autocmd BufWritePre * {command}"));
    let [ours, theirs] = written(&b"a \r\n".repeat(6000), [&commands[0], &commands[1]]);
    assert!(ours == theirs && ours == b"a\r\n".repeat(6000));
}

#[test]
fn an_empty_file_stays_empty() {
    assert_eq!(written(b"", ["Whittle trim | Whittle squeeze 0", "Whittle drop ^$"]), [b"", b""]);
}

#[test]
fn one_line_of_fifty_megabytes() {
    let content = ["abcdefghi ".repeat(5_000_000), "end\n".into()].concat();
    let [ours, theirs] = written(content.as_bytes(), ["Whittle s/end/x/", "s/end/x/"]);
    assert!(ours == theirs);
}
