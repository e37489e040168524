//! Types real keys into a real Neovim. In texts, `ˇ` stands before the cursor and `⏎` is a line break.

pub mod child;
pub mod twin;
mod wire;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use rmpv::Value;
use tempfile::TempDir;

use self::child::{Child, ENGINE, NEOVIM, ROOT};

pub struct Editor {
    pub child: Child,
    /// The working directory. It holds the plugin in `plug in/`, and temporary files in `tmp/`.
    pub folder: TempDir,
}

/// With `w b e ge iw aw` mapped. `{name}` in keys is short for `<Plug>(whittle-name)`.
pub fn editor(text: &str) -> Editor {
    let mut editor = Editor::start(|_| {});
    editor.map_words().text(text);
    editor
}

pub fn copy_tree(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_tree(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

impl Editor {
    /// The plugin is a copy with the engine under test in `bin/`, so that no older build is found.
    /// That is `$WHITTLE_ENGINE` if it is set, as it is for another platform's.
    pub fn start(adjust: impl FnOnce(&mut Command)) -> Self {
        let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let (plugin, temporary) = (folder.path().join("plug in"), folder.path().join("tmp"));
        for part in ["autoload", "lua", "plugin", "doc"] {
            copy_tree(&Path::new(ROOT).join(part), &plugin.join(part));
        }
        // `make try` leaves these in the clone.
        std::fs::remove_file(plugin.join("doc/tags")).ok();
        std::fs::create_dir(plugin.join("bin")).unwrap();
        let engine = PathBuf::from(std::env::var_os("WHITTLE_ENGINE").unwrap_or(ENGINE.into()));
        std::fs::hard_link(&engine, plugin.join("bin").join(engine.file_name().unwrap())).unwrap();
        std::fs::create_dir(&temporary).unwrap();

        let mut command = Command::new(&*NEOVIM);
        command.args([
            "--clean",
            "--embed",
            "--headless",
            "-n",
            "--cmd",
            "let &rtp = $PLUGIN .. ',' .. &rtp",
            // The cases spell paths and line ends as on Unix; `across/paths.rs` has Windows' own.
            "--cmd",
            "if has('win32') | set shellslash fileformats=unix,dos | endif",
        ]);
        command
            .current_dir(folder.path())
            .env("PLUGIN", plugin)
            .env("TMPDIR", temporary)
            .env_remove("WHITTLE_ROUTE");
        adjust(command.env("XDG_STATE_HOME", folder.path()).env("LC_ALL", "C.UTF-8"));
        Self { child: Child::start(&mut command), folder }
    }

    /// As in a Neovim that is built with PUC Lua, or is newer than those whose internals are known.
    pub fn without_internals(&mut self) -> &mut Self {
        self.run("package.loaded.ffi, package.preload.ffi = nil, nil");
        assert_eq!(self.lua("require('whittle.nvim.internals').are_reached"), "false");
        self
    }

    pub fn map_words(&mut self) -> &mut Self {
        self.run("for name in ('w b e ge iw aw'):gmatch('%a+') do
            vim.keymap.set(name:find('[ia]') and { 'x', 'o' } or { 'n', 'x', 'o' }, name, '<Plug>(whittle-' .. name .. ')')
        end")
    }

    #[track_caller]
    pub fn lua_with(&mut self, code: &str, arguments: Vec<Value>) -> Value {
        self.child.call("nvim_exec_lua", vec![code.into(), arguments.into()])
    }

    #[track_caller]
    pub fn run(&mut self, code: &str) -> &mut Self {
        self.lua_with(code, vec![]);
        self
    }

    /// The value of a Lua expression; what is no string comes as `vim.inspect` shows it.
    #[track_caller]
    pub fn lua(&mut self, expression: &str) -> String {
        let code = format!(
            "local value = {expression}\nreturn type(value) == 'string' and value or vim.inspect(value, {{ newline = ' ', indent = '' }})"
        );
        String::from_utf8_lossy(self.lua_with(&code, vec![]).as_slice().unwrap()).into()
    }

    /// The value of a Vim expression, as `:echo` shows it.
    #[track_caller]
    pub fn eval(&mut self, expression: &str) -> String {
        let code =
            "local value = vim.fn.eval(...) return type(value) == 'string' and value or vim.fn.string(value)";
        String::from_utf8_lossy(self.lua_with(code, vec![expression.into()]).as_slice().unwrap()).into()
    }

    /// Ex commands that prepare a case.
    #[track_caller]
    pub fn given(&mut self, commands: &str) -> &mut Self {
        self.lua_with("vim.cmd(...)", vec![commands.into()]);
        self
    }

    pub fn config(&mut self, table: &str) -> &mut Self {
        self.run(&format!("require('whittle').setup({table})"))
    }

    /// Starts over with this text, unmodified and with nothing to undo.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let before = text.split('ˇ').next().filter(|_| text.contains('ˇ')).unwrap_or("");
        let (row, col) = (before.split('⏎').count(), before.rsplit('⏎').next().unwrap().len());
        let code = "local text, row, col = ...
            vim.bo.undolevels = -1
            vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, '⏎'))
            vim.cmd('setlocal undolevels< nomodified | messages clear | let v:errmsg = \"\"')
            vim.api.nvim_win_set_cursor(0, { row, col })";
        self.lua_with(code, vec![text.replace('ˇ', "").into(), row.into(), col.into()]);
        self
    }

    pub fn keys(&mut self, keys: &str) -> &mut Self {
        let keys = whittle::key::ACTIONS.iter().fold(keys.to_owned(), |keys, (name, _)| {
            keys.replace(&format!("{{{name}}}"), &format!("<Plug>(whittle-{name})"))
        });
        self.child.call("nvim_input", vec![keys.into()]);
        self
    }

    /// Types an Ex command.
    pub fn ex(&mut self, command: &str) -> &mut Self {
        self.child.call("nvim_input", vec![format!(":{}<CR>", command.replace('<', "<lt>")).into()]);
        self
    }

    /// The text, and the cursor if `expected` marks one. There must have been no error.
    #[track_caller]
    pub fn expect(&mut self, expected: &str) -> &mut Self {
        assert_eq!(self.eval("v:errmsg"), "");
        let code = "local lines, cursor = vim.api.nvim_buf_get_lines(0, 0, -1, true), vim.api.nvim_win_get_cursor(0)
            lines[cursor[1]] = lines[cursor[1]]:sub(1, cursor[2]) .. ... .. lines[cursor[1]]:sub(cursor[2] + 1)
            return table.concat(lines, '⏎')";
        let text = self.lua_with(code, vec![if expected.contains('ˇ') { "ˇ" } else { "" }.into()]);
        assert_eq!(String::from_utf8_lossy(text.as_slice().unwrap()), expected);
        self
    }

    #[track_caller]
    pub fn expect_that(&mut self, expression: &str, expected: &str) -> &mut Self {
        assert_eq!(self.eval(expression), expected, "{expression}");
        self
    }

    #[track_caller]
    pub fn expect_message(&mut self, expected: &str) -> &mut Self {
        assert_eq!(self.eval("execute('messages')").lines().last(), Some(expected));
        self
    }

    /// One line of ours with these words in it. It is then forgotten.
    #[track_caller]
    pub fn expect_error(&mut self, words: &str) -> &mut Self {
        let (error, messages) = (self.eval("v:errmsg"), self.eval("execute('messages')"));
        assert!(
            error.starts_with("whittle: ") && error.contains(words) && !error.contains('\n'),
            "{error:?} lacks {words:?}"
        );
        assert!(!messages.contains("traceback"), "{messages}");
        self.given("let v:errmsg = ''")
    }

    /// Waits for something that happens in the background.
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < Duration::from_secs(30), "still waiting for {what}");
            std::thread::sleep(Duration::from_millis(10));
        }
        self
    }
}

/// Checks rows of text, keys and the text afterwards, in one editor.
#[track_caller]
pub fn examples(editor: &mut Editor, rows: &[(&str, &str, &str)]) {
    for (before, keys, after) in rows {
        println!("{before}   {keys}");
        editor.text(before);
        match keys.strip_prefix(':') {
            Some(command) if !command.contains("<CR>") => editor.ex(command),
            _ => editor.keys(keys),
        }
        .expect(after);
    }
}

/// The same, each with its 'filetype' first.
#[track_caller]
pub fn by_filetype(rows: &[(&str, &str, &str, &str)]) {
    let mut editor = editor("");
    for &(filetype, before, keys, after) in rows {
        examples(editor.given(&format!("enew! | setlocal filetype={filetype}")), &[(before, keys, after)]);
    }
}

/// Checks rows of text, an Ex command and words of its error. The text must stay as it is.
#[track_caller]
pub fn refusals(rows: &[(&str, &str, &str)]) {
    let mut editor = editor("");
    for (text, command, words) in rows {
        editor.text(text).ex(command).expect_error(words).expect(text);
    }
}
