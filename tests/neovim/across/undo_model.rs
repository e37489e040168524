//! Mixes edits across files and `:Whittle undo` with what a user does in between, against a plain model.

use std::time::{Duration, SystemTime};

use fastrand::Rng;

use crate::across::{path, project};
use crate::support::Editor;
use crate::support::twin::{cases, pick};

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Each writes the number of the step into the first line, as a formatter that dates a file would.
const FORMATTERS: [&str; 3] = [
    "",
    "autocmd BufWritePre * call setline(1, g:step)",
    "autocmd BufWritePost * call writefile([g:step] + getline(2, '$'), @%) | edit",
];

/// A text in a buffer's undo history. No two have the same `id`.
#[derive(Clone)]
struct State {
    id: usize,
    text: String,
}

#[derive(Default)]
struct File {
    disk: String,
    /// The states that `u` leads back through, and the present one last. Empty if it is not loaded.
    states: Vec<State>,
    /// The ids that undo and redo can still reach, each with that of its parent.
    tree: Vec<(usize, Option<usize>)>,
    last_id: usize,
    saved_id: usize,
    /// The file has changed, and Neovim has not looked at it since.
    is_outdated: bool,
    /// What the formatter has made of which text.
    formatted: Vec<(String, String)>,
}

impl File {
    fn text(&self) -> &str {
        self.states.last().map_or(&self.disk, |state| &state.text)
    }

    fn id(&self) -> Option<usize> {
        self.states.last().map(|state| state.id)
    }

    fn change(&mut self, text: String) {
        self.last_id += 1;
        self.tree.push((self.last_id, self.id()));
        self.states.push(State { id: self.last_id, text });
    }

    fn read(&mut self) {
        self.change(self.disk.clone());
        (self.saved_id, self.is_outdated) = (self.last_id, false);
    }

    fn load(&mut self) {
        if self.states.is_empty() {
            self.read();
        }
    }

    /// What 'autoread' does.
    fn refresh(&mut self) {
        if self.is_outdated && self.id() == Some(self.saved_id) {
            self.read();
        }
    }

    /// Whether the text is `origin`, or what the saves from number `first` on have made of it.
    fn comes_from(&self, origin: &str, first: usize) -> bool {
        let mut texts = vec![origin];
        for (from, to) in &self.formatted[first..] {
            if texts.contains(&from.as_str()) {
                texts.push(to);
            }
        }
        texts.contains(&self.text())
    }
}

/// What an edit did to one file.
struct Change {
    file: usize,
    before: Vec<State>,
    after: String,
    earlier_saves: usize,
}

struct Play {
    editor: Editor,
    files: [File; 3],
    edits: Vec<Vec<Change>>,
    has_formatter: bool,
    step: usize,
    /// How often `:Whittle undo` has worked, and how often it was refused.
    outcomes: [usize; 2],
}

impl Play {
    fn ex(&mut self, command: &str) -> &mut Editor {
        println!(":{command}");
        self.editor.ex(command)
    }

    fn visit(&mut self, index: usize) -> &mut File {
        self.ex(&format!("execute 'buffer' bufadd('{}') | execute 'checktime' bufnr()", NAMES[index]));
        let file = &mut self.files[index];
        file.load();
        file.refresh();
        file.is_outdated = false;
        file
    }

    fn edit(&mut self, rng: &mut Rng) {
        let (from, to) = (pick(rng, &["x", "y", "z"]), pick(rng, &["x", "y", "z", "y⏎z"]));
        let left_out = rng.usize(..6);
        if from == to {
            return;
        }
        let values = NAMES.get(left_out).map_or(".".into(), |name| format!("!{name}"));
        self.ex(&format!("Whittle s/{from}/{}/ge files={values}", to.replace('⏎', r"\r")));
        let mut changes = Vec::new();
        for (index, file) in self.files.iter_mut().enumerate() {
            file.refresh();
            if index != left_out && file.text().contains(from) {
                file.load();
                let (before, after) = (file.states.clone(), file.text().replace(from, to));
                file.change(after.clone());
                changes.push(Change { file: index, before, after, earlier_saves: file.formatted.len() });
            }
        }
        self.edits.extend(Some(changes).filter(|changes| !changes.is_empty()));
    }

    /// False if the model no longer knows where each buffer is in its undo tree.
    fn take_back(&mut self) -> bool {
        let is_refused = !self.ex("Whittle undo").eval("v:errmsg").is_empty();
        let Some(changes) = self.edits.pop() else {
            self.editor.expect_error("no edit");
            return true;
        };
        self.outcomes[usize::from(is_refused)] += 1;
        let (mut must_work, mut knows_trees) = (true, true);
        for change in &changes {
            let (file, before) = (&mut self.files[change.file], change.before.last().unwrap());
            file.refresh();
            let has_history = file.tree.iter().any(|(id, _)| *id == before.id);
            if file.text() == before.text {
                continue;
            } else if file.comes_from(&change.after, 0) {
                must_work &= has_history && file.comes_from(&change.after, change.earlier_saves);
                if !is_refused {
                    knows_trees &= has_history;
                    file.states = change.before.clone();
                }
            } else {
                must_work &= file.comes_from(&before.text, change.earlier_saves);
                assert!(is_refused || file.comes_from(&before.text, 0), "the user's change was not noticed");
            }
        }
        if is_refused {
            assert!(!must_work, "{}", self.editor.eval("v:errmsg"));
            self.editor.expect_error(" since");
            self.edits.push(changes);
        }
        knows_trees
    }

    fn save(&mut self, index: usize) {
        let (step, has_formatter) = (self.step, self.has_formatter);
        let file = self.visit(index);
        if has_formatter {
            let dated = format!("{step}⏎{}", file.text().split_once('⏎').unwrap().1);
            file.formatted.push((file.text().into(), dated.clone()));
            file.change(dated);
        }
        (file.disk, file.saved_id) = (file.text().into(), file.id().unwrap());
        self.ex(&format!("let g:step = {step} | silent write!"));
    }

    fn undo(&mut self, index: usize, forgets: bool) {
        let file = self.visit(index);
        if file.states.len() > 1 {
            let id = file.states.pop().unwrap().id;
            // Neovim can only forget a change that no other is built on.
            let forgets = forgets && file.tree.iter().all(|(_, parent)| *parent != Some(id));
            file.tree.retain(|(other, _)| !forgets || *other != id);
            self.ex(if forgets { "silent undo!" } else { "silent normal! u" });
        }
    }

    fn change_on_disk(&mut self, index: usize) {
        println!("{} changes on disk", NAMES[index]);
        let (file, path) = (&mut self.files[index], path(&self.editor, NAMES[index]));
        (file.disk, file.is_outdated) = (format!("{}⏎x disk{}", file.disk, self.step), true);
        std::fs::write(&path, file.disk.replace('⏎', "\n") + "\n").unwrap();
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000 + 10 * self.step as u64);
        std::fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
    }

    /// False if the play cannot go on.
    fn take_step(&mut self, rng: &mut Rng) -> bool {
        let (index, step) = (rng.usize(..NAMES.len()), self.step);
        match rng.u8(..24) {
            0..6 => self.edit(rng),
            6..12 => return self.take_back(),
            12..16 => self.save(index),
            16..19 => self.undo(index, rng.bool()),
            19..21 => {
                let file = self.visit(index);
                file.change(format!("{} x{step}", file.text()));
                println!("typing");
                self.editor.keys(&format!("GA x{step}<Esc>"));
            }
            21 => {
                self.visit(index).read();
                self.ex("silent edit!");
            }
            22 => {
                let file = self.visit(index);
                (file.states, file.tree) = (Vec::new(), Vec::new());
                self.ex(&format!("enew | execute 'bdelete!' bufadd('{}')", NAMES[index]));
            }
            _ => self.change_on_disk(index),
        }
        true
    }

    fn compare(&mut self) {
        self.editor.expect_that("v:errmsg", "");
        for (name, file) in NAMES.iter().zip(&self.files) {
            let lines =
                format!("bufloaded('{name}') ? getbufline(bufadd('{name}'), 1, '$') : readfile('{name}')");
            self.editor.expect_that(&format!("join({lines}, '⏎')"), file.text());
            self.editor.expect_that(&format!("join(readfile('{name}'), '⏎')"), &file.disk);
        }
    }
}

#[test]
fn every_file_has_the_text_that_the_model_says() {
    let outcomes = cases(24, |rng| {
        let (formatter, windows) = (pick(rng, &FORMATTERS), pick(rng, &["", "tabnew"]));
        println!("\n{formatter}\n{windows}");
        let mut editor = project(&[("a", "0⏎x y⏎"), ("b", "0⏎y⏎z x⏎"), ("c", "0⏎z⏎")]);
        // Neovim would ask what to do about a modified buffer whose file has changed.
        editor.given("autocmd FileChangedShell * let v:fcs_choice = ''");
        editor.given(formatter).given(windows);
        let files = ["0⏎x y", "0⏎y⏎z x", "0⏎z"].map(|disk| File { disk: disk.into(), ..File::default() });
        let has_formatter = !formatter.is_empty();
        let mut play = Play { editor, files, edits: Vec::new(), has_formatter, step: 0, outcomes: [0; 2] };
        let mut goes_on = true;
        while goes_on && play.step < 50 {
            play.step += 1;
            goes_on = play.take_step(rng);
            play.compare();
        }
        play.outcomes
    });
    for kind in 0..2 {
        assert!(outcomes.iter().map(|counts| counts[kind]).sum::<usize>() >= 24, "{outcomes:?}");
    }
}
