//! On random files, a review that is applied whole and its patch both give what the command gives.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::across::{PLACES, path, project};
use crate::support::Editor;

const NAMES: [&str; 6] = ["a", "old", "my old/é old.txt", "my old/b", "q\"uote_old", "d/e/Old.c"];
const LINES: [&str; 10] = ["old", "old x old ", "", "", " ", "x", "-- x", "é oldName", "keep", "old\tx"];
const COMMANDS: [&str; 14] = [
    r"s/old/\#:\#{total}/g",
    r"s/x/y\rz/ nth=odd",
    r"s/old\n//",
    r"s/^$/new/",
    r"s/.*//",
    "rename /old/new/",
    "rename /old/new/ paths=yes",
    "keep /old/ reg=a",
    "drop /old\\|^$/ reg=a",
    r"cut /x\n\=/",
    "squeeze 0",
    "trim",
    "tidy",
    "run all",
];

fn random_file(random: &mut Rng) -> String {
    let end = if random.u8(..4) == 0 { "\r\n" } else { "\n" };
    let lines: Vec<_> = (0..random.usize(..14)).map(|_| LINES[random.usize(..LINES.len())]).collect();
    let mark = if random.u8(..4) == 0 && !lines.is_empty() { "\u{feff}" } else { "" };
    format!("{mark}{}{}", lines.join(end), if random.u8(..4) == 0 || lines.is_empty() { "" } else { end })
}

fn on_disk(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().to_str().unwrap());
        match std::fs::read_to_string(entry.path()) {
            _ if name == ".git" => {}
            Ok(text) => drop(files.insert(name, text)),
            Err(_) => on_disk(&entry.path(), &format!("{name}/"), files),
        }
    }
}

fn saved(editor: &Editor) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    on_disk(&path(editor, ""), "", &mut files);
    files
}

fn git(editor: &Editor, arguments: &[&str]) {
    let mut git = Command::new("git");
    let git = git.args(arguments).current_dir(path(editor, "")).env("GIT_CONFIG_GLOBAL", "/dev/null");
    let output = git.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// All that the user can see of a command.
fn state(editor: &mut Editor) -> impl PartialEq + std::fmt::Debug + use<> {
    let report = editor.eval("execute('messages')->split('\\n')->get(-1, '')");
    let seen = ["getreg('\"')", "getreg('a')", "@/", "getpos('.')", PLACES]
        .map(|expression| editor.eval(expression));
    editor.given("wall");
    (report, seen, saved(editor))
}

#[test]
fn applying_it_and_applying_its_patch_give_what_the_command_gives() {
    let mut random = Rng::with_seed(std::env::var("WHITTLE_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let scale = std::env::var("WHITTLE_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut compared = 0;
    for (index, command) in COMMANDS.iter().cycle().take(2 * COMMANDS.len() * scale).enumerate() {
        let files = NAMES.map(|name| (name, random_file(&mut random)));
        let is_across = (index / COMMANDS.len()).is_multiple_of(2) || command.contains("paths=");
        let (range, command) =
            if is_across { ("", format!("{command} files=.")) } else { ("%", command.to_string()) };
        println!("{command} on {files:?}");
        let [mut plain, mut reviewed] = [(); 2].map(|()| {
            let mut editor = project(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
            editor
                .config(r"{ recipes = { all = { [[s/x/\r/g]], 'drop /keep/', 'squeeze', 'cut /old/' } } }")
                .given("edit a");
            editor
        });
        plain.given("messages clear").ex(&format!("{range}Whittle {command}"));
        reviewed.ex(&format!("{range}Whittle review {command}"));
        if reviewed.eval("winnr('$')") == "1" {
            assert_eq!(saved(plain.given("wall")), saved(&reviewed));
            continue;
        }
        // The tests' own folder may lie in a work tree.
        git(&reviewed, &["init", "--quiet"]);
        reviewed.ex("w ../patch").expect_that("v:errmsg", "").given("messages clear").ex("w");
        assert_eq!(state(&mut reviewed), state(&mut plain));

        std::fs::remove_dir_all(path(&reviewed, "")).unwrap();
        for (name, text) in &files {
            std::fs::create_dir_all(path(&reviewed, name).parent().unwrap()).unwrap();
            std::fs::write(path(&reviewed, name), text).unwrap();
        }
        git(&reviewed, &["init", "--quiet"]);
        git(&reviewed, &["apply", "../patch"]);
        assert_eq!(saved(&reviewed), saved(&plain));
        compared += 1;
    }
    assert!(compared > COMMANDS.len());
}
