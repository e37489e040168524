//! The texts that a review is planned on. With them it can be planned again while no buffer is loaded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use bstr::{ByteSlice, ByteVec};

use crate::command::operation::Operation;
use crate::command::parse::Command;
use crate::command::run::buffer;
use crate::command::run::files::{self, Candidates, Document, Driver, Opened, Visit};
use crate::error::{Error, Result};
use crate::files::moves::Moves;
use crate::files::{File, PassedOver};
use crate::host::{Editor, Host, Question};
use crate::plan::Plan;
use crate::protocol::command::{Request, Target};
use crate::route::switch::Switch;
use crate::sync::lock;
use crate::text::LeftOut;

#[derive(Default)]
pub struct Snapshot {
    pub files: Vec<Kept>,
    /// The same as in a [`Plan`].
    passed_over: Option<PassedOver>,
    pub moves: Moves,
    /// Where `files=` has looked.
    pub directory: Option<PathBuf>,
    request: Request,
}

pub struct Kept {
    pub file: File,
    pub document: Document,
    /// What the editor has said of it, by question.
    answers: Mutex<HashMap<Vec<u8>, Vec<u8>>>,
}

/// Asks the editor about a file only what it has not answered before.
struct Remembering<'a> {
    kept: &'a Kept,
    editor: &'a dyn Editor,
}

impl Editor for Remembering<'_> {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        let key = rmp_serde::to_vec(question).map_err(|_| Error::OutOfMemory)?;
        let mut answers = lock(&self.kept.answers);
        if let Some(answer) = answers.get(&key) {
            return Ok(answer.clone());
        }
        self.editor.answer(&Question::Reenter { target: &self.kept.file.target })?;
        let answer = self.editor.answer(question)?;
        Ok(answers.entry(key).or_insert(answer).clone())
    }
}

impl Kept {
    /// Whether it is the same file, or the same buffer without a name.
    pub fn is(&self, other: &Target) -> bool {
        let own = &self.file.target;
        own.path == other.path && (!own.path.is_empty() || own.buffer == other.buffer)
    }
}

impl Snapshot {
    pub fn take(
        command: &Command,
        request: &Request,
        directory: &Path,
        switch: Switch,
        host: Host,
    ) -> Result<Self> {
        let kept = |file, document| Kept { file, document, answers: Mutex::default() };
        let Some(set) = &command.files else {
            let (name, buffer) = (request.buffer.name.clone(), Some(request.buffer.number));
            let path = if name.is_empty() {
                Vec::new()
            } else {
                Vec::from_path_lossy(&directory.join(name.to_path_lossy())).into()
            };
            let file = File {
                target: Target { path: path.into(), name, buffer },
                was_loaded: true,
                ..File::default()
            };
            let files = vec![kept(file, Document::read(request.buffer.clone(), switch, host.editor)?)];
            return Ok(Self { files, request: request.clone(), ..Self::default() });
        };
        let Candidates { found, on_disk, moves } = files::find(command, set, false, request, host)?;
        let (count, mut files) = (found.files.len(), Vec::new());
        for (index, mut file) in found.files.into_iter().enumerate() {
            let visit = Visit { shows: false, percent: index * 100 / count };
            let document = Document::open(&mut file, &on_disk, visit, switch, host)?;
            // A buffer that was loaded for this is unloaded again.
            file.target.buffer = file.target.buffer.filter(|_| file.was_loaded);
            files.push(kept(file, document));
        }
        let (passed_over, directory) = (Some(found.passed_over), Some(found.directory));
        Ok(Self { files, passed_over, moves, directory, request: request.clone() })
    }

    /// `left_out` has an item for each file. It also says, for each file of the plan, which of them that is.
    pub fn plan(
        &self,
        operation: &dyn Operation,
        left_out: &[LeftOut],
        host: Host,
    ) -> Result<(Plan, Vec<usize>)> {
        let editors: Vec<_> =
            self.files.iter().map(|kept| Remembering { kept, editor: host.editor }).collect();
        let Some(mut passed_over) = self.passed_over.clone() else {
            let host = Host { source: &self.files[0].document.text, editor: &editors[0], ..host };
            let mut plan = buffer::plan(operation, &self.request, left_out[0].clone(), host)?;
            plan.files[0].target = self.files[0].file.target.clone();
            return Ok((plan, vec![0]));
        };
        let key = |target: &Target| (target.path.clone(), target.buffer);
        let indexes: HashMap<_, _> = self.files.iter().map(|kept| key(&kept.file.target)).zip(0..).collect();
        let open = &|file: &mut File, _| {
            let index: usize = indexes[&key(&file.target)];
            Ok(Opened {
                document: self.files[index].document.clone(),
                editor: &editors[index],
                left_out: left_out[index].clone(),
            })
        };
        let mut files = self.files.iter().map(|kept| kept.file.clone()).collect();
        let (files, _) =
            Driver { operation, open, host }.plan(&mut files, &mut passed_over.without_regions)?;
        let origins = files.iter().map(|file| indexes[&key(&file.target)]).collect();
        Ok((
            Plan { files, passed_over: Some(passed_over), moves: self.moves.clone(), ..Plan::default() },
            origins,
        ))
    }
}
