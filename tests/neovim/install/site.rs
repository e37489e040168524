//! A maintainer's repository, the bare one that it publishes to, and a user's clone of that.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::support::child::{ENGINE, ROOT};
use crate::support::{Editor, copy_tree};

/// It holds `work`, `origin.git`, the clone `plug in`, and `path`, which is all of the user's PATH.
pub struct Site(TempDir);

/// So that the settings of whoever runs the tests play no part.
const GIT_SETTINGS: [(&str, &str); 2] = [("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1")];

/// `make publish`, with a given engine instead of a build, and without the second that the licences take.
const PUBLISH: &str = "import sys; sys.path.insert(0, 'scripts/release')
import notice, pathlib, publish, targets
notice.licences = lambda target: ''
def compile_engine(target):
    exec(sys.argv[3])
    return pathlib.Path(sys.argv[1])
publish.publish('../origin.git', targets.chosen(sys.argv[2]), compile_engine)";

impl Site {
    /// Nothing is published or cloned yet. To be quick, it has only some of the engine's sources.
    pub fn new() -> Self {
        let site = Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        let (root, work) = (Path::new(ROOT), site.path("work"));
        for folder in ["autoload", "lua", "plugin", "src/rpc", "licences", "scripts/release"] {
            copy_tree(&root.join(folder), &work.join(folder));
        }
        for file in [
            ".gitattributes",
            ".gitignore",
            "Cargo.lock",
            "Cargo.toml",
            "Makefile",
            "build.lua",
            "build.rs",
            "src/lib.rs",
        ] {
            fs::copy(root.join(file), work.join(file)).unwrap();
        }
        site.sh("mkdir path; git init -q --bare --template= -b main origin.git; git init -q --template= -b main work
            git -C work config core.compression 0; git -C origin.git config receive.unpackLimit 1
            git -C origin.git config uploadpack.allowFilter true");
        site.commit();
        // git's own scripts need the others.
        site.sh("for name in git basename sed uname; do ln -s $(command -v $name) path; done");
        // It stands for the engine, which is too large to compress and hash in each test.
        site.script("engine", &format!("exec '{ENGINE}' \"$@\""));
        site.script("serve", "echo >>\"$SITE/fetches\"; while [ -e \"$SITE/hold\" ]; do /bin/sleep 0.02; done; exec git upload-pack \"$@\"");
        site
    }

    /// With an engine published, and a clone whose fetches are counted, and wait while `hold` exists.
    pub fn cloned() -> Self {
        let site = Self::new();
        site.publish();
        site.sh(r#"git clone -q origin.git 'plug in'; git -C 'plug in' config remote.origin.uploadpack '"$SITE/serve"'"#);
        site
    }

    /// After this, the engine under test is up to date in a clone.
    pub fn add_all_sources(&self) {
        copy_tree(&Path::new(ROOT).join("src"), &self.path("work/src"));
        self.commit();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn script(&self, name: &str, body: &str) {
        fs::write(self.path("script"), format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(self.path("script"), fs::Permissions::from_mode(0o755)).unwrap();
        // Another thread's child may still hold that file open, which would keep it from being run.
        self.sh(&format!("mkdir -p \"$(dirname '{name}')\"; cp script '{name}'"));
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).envs(GIT_SETTINGS).env("SITE", self.path(""));
        command.envs(["GIT_AUTHOR_NAME", "GIT_COMMITTER_NAME", "EMAIL"].map(|name| (name, "test")));
        command
    }

    #[track_caller]
    pub fn sh(&self, script: &str) -> String {
        let output = self.command("sh").args(["-ec", script]).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).trim().into()
    }

    pub fn commit(&self) {
        self.sh("cd work; git add -A; git commit -qm change; git push -q ../origin.git main");
    }

    /// `during_build` is Python.
    pub fn try_to_publish(&self, engine: &Path, target: &str, during_build: &str) -> Output {
        let mut python = self.command("python3");
        python.current_dir(self.path("work")).args(["-B", "-c", PUBLISH]).arg(engine);
        python.args([target, during_build]).output().unwrap()
    }

    pub fn publish(&self) {
        let output = self.try_to_publish(&self.path("engine"), "", "");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    /// Changes the engine's sources, and pulls that into the clone.
    pub fn update(&self) {
        self.sh("echo '// newer' >>work/src/lib.rs");
        self.commit();
        self.sh("git -C 'plug in' pull -q; rm -f fetches");
    }

    pub fn fetches(&self) -> usize {
        fs::read(self.path("fetches")).map_or(0, |lines| lines.len())
    }

    /// The key, in the name of each file in the clone's `bin`, is `K`, and the platform is left out.
    pub fn stored(&self) -> String {
        self.sh("ls 'plug in/bin' | sed 's/-[0-9a-f]*-[a-z]*-[a-z0-9_]*/-K/' | xargs")
    }

    /// A user's Neovim, on a machine with git and no Rust.
    pub fn editor(&self) -> Editor {
        let mut editor = Editor::start(|command| {
            command.envs(GIT_SETTINGS).env("SITE", self.path("")).env("XDG_DATA_HOME", self.path("data"));
            command.env("PLUGIN", self.path("plug in")).env("PATH", self.path("path"));
            command.env("XDG_CONFIG_HOME", self.path("config"));
        });
        editor.map_words().text("ˇoneTwo six").given("set columns=200");
        editor
    }
}

impl Editor {
    #[track_caller]
    pub fn expect_engine(&mut self) -> &mut Self {
        self.given("call setline(1, 'x x')").ex(r"Whittle s/x/\#/g").expect("1 2")
    }

    /// Our lines in the history of messages.
    pub fn said(&mut self) -> Vec<String> {
        let messages = self.eval("execute('messages')");
        messages.lines().filter_map(|line| Some(line.strip_prefix("whittle: ")?.into())).collect()
    }

    #[track_caller]
    pub fn wait_until_said(&mut self, words: &str) -> &mut Self {
        self.wait_for(words, |editor| editor.said().iter().any(|line| line.contains(words)))
    }
}
