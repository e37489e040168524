//! From the shell, `sub` leaves the files and the exit status that `:s` does.

use std::process::{Command, Stdio};

use crate::support::child::NEOVIM;
use crate::support::editor;

fn outcome(arguments: &[&str], command: &str) -> (Option<i32>, [String; 2]) {
    let editor = editor("");
    let folder = editor.folder.path();
    for (name, text) in [
        ("a", "x 1\nx 2\n"),
        ("b", "3 x\n"),
        ("script.lua", "vim.cmd.edit('a') vim.cmd(arg[1]) vim.cmd.write()"),
    ] {
        std::fs::write(folder.join(name), text).unwrap();
    }
    let mut neovim = Command::new(&*NEOVIM);
    neovim.args(["--clean", "-n", "--cmd", r"set runtimepath^=plug\ in"]).current_dir(folder);
    neovim.args(arguments.iter().map(|argument| argument.replace('@', command)));
    let status = neovim.stdin(Stdio::null()).output().unwrap().status.code();
    (status, ["a", "b"].map(|name| std::fs::read_to_string(folder.join(name)).unwrap()))
}

#[test]
fn every_way_in_gives_what_the_built_in_does() {
    let ways: [&[&str]; 6] = [
        &["--headless", "a", "-c", "%@", "-c", "wq"],
        &["--headless", "a", "-c", "@", "-c", "wq"],
        &["-es", "a", "-c", "%@", "-c", "wq"],
        &["-l", "script.lua", "%@"],
        &["-es", "a", "b", "-c", "argdo %@ | update", "-c", "qall"],
        &["--headless", "a", "b", "-c", "bufdo %@ | update", "-c", "qall!"],
    ];
    for arguments in ways {
        for command in ["s/x/y/", "s/z/y/", "s/z/y/e", r"s/x/\=line('.')/"] {
            let (ours, builtin) =
                (outcome(arguments, &format!("Whittle {command}")), outcome(arguments, command));
            assert_eq!(ours, builtin, "{arguments:?} {command}");
            assert_eq!(ours.1[0].starts_with('x'), command.contains('z'));
        }
    }
}

#[test]
fn keys_and_queries_work_before_the_cursor_is_on_a_line() {
    for (command, expected) in [
        ("Whittle drop 1", "x 2\n"),
        ("Whittle do delete-to-word", "1\nx 2\n"),
        ("Whittle find 2", "x 1\nx 2\n"),
    ] {
        assert_eq!(
            outcome(
                &["--headless", "a", "-c", "@", "-c", "if v:errmsg == '' | wq | endif", "-c", "cquit"],
                command
            ),
            (Some(0), [expected.into(), "3 x\n".into()])
        );
    }
}
