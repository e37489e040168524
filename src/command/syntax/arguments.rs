//! What follows a subcommand's name: its own arguments, then options, then perhaps `|` and another command.

use std::ops::{Deref, DerefMut};

use bstr::BString;

use super::options::{Declared, Options};
use super::reader::Reader;
use crate::error::{Error, Result, shown};
use crate::files::FileSet;
use crate::pattern::Settings;

/// A subcommand reads its own arguments with the methods of [`Reader`], and then calls [`Arguments::finish`].
pub struct Arguments<'a> {
    reader: Reader<'a>,
    pub allowed_options: &'static [Declared],
    /// What `files=` names. It is for the driver, so the subcommand never sees it.
    pub files: Option<FileSet>,
    /// What follows a `|`.
    pub next_command: Option<BString>,
    /// Set if the line stops short in a way that still lets its matches be shown.
    pub missing: Option<Error>,
}

impl<'a> Deref for Arguments<'a> {
    type Target = Reader<'a>;

    fn deref(&self) -> &Reader<'a> {
        &self.reader
    }
}

impl<'a> DerefMut for Arguments<'a> {
    fn deref_mut(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }
}

impl<'a> Arguments<'a> {
    pub fn new(line: &'a [u8], settings: &'a Settings) -> Self {
        Self {
            reader: Reader::new(line, settings),
            allowed_options: &[],
            files: None,
            next_command: None,
            missing: None,
        }
    }

    /// Reads the options, and makes sure that only the next command follows.
    pub fn finish(&mut self) -> Result<Options> {
        let mut options = Options::default();
        self.skip_blanks();
        while let Some(name) = self.option_name() {
            let known = self.allowed_options.iter().find(|option| option.name.as_bytes() == name);
            let option = known.ok_or_else(|| self.unknown_option(name))?;
            self.rest = &self.rest[name.len() + 1..];
            (option.read)(option, &mut self.reader, &mut options)?;
            self.skip_blanks();
        }
        match self.rest {
            [] | [b'"', ..] => {}
            [b'|' | b'\n', next @ ..] => self.next_command = Some(next.into()),
            _ => return Err(self.mistake("trailing characters")),
        }
        if options.files.takes_hidden && options.files.values.is_empty() {
            return Err(Error::usage("`hidden=yes` needs `files=`"));
        } else if options.renames_paths && options.files.values.is_empty() {
            return Err(Error::usage("`paths=yes` needs `files=`"));
        } else if options.refinement.in_selection && !options.files.values.is_empty() {
            return Err(Error::usage("`in=selection` is for one buffer, so it cannot go with `files=`"));
        }
        self.files = Some(std::mem::take(&mut options.files)).filter(|set| !set.values.is_empty());
        Ok(options)
    }

    fn unknown_option(&self, name: &[u8]) -> Error {
        let names: Vec<_> = self.allowed_options.iter().map(|option| option.name).collect();
        let known = match names.is_empty() {
            true => "this subcommand has none".into(),
            false => format!("there are {}=", names.join("=, ")),
        };
        Error::usage(format!("unknown option `{}=`; {known}", shown(name)))
    }
}
