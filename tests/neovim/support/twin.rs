//! Plays random cases twice in one editor, with the plugin and with the built-ins, and compares.

use fastrand::Rng;
use rmpv::Value;

use super::Editor;

#[derive(Debug, Clone, Default)]
pub struct Case {
    pub text: Vec<u8>,
    /// Ex commands that prepare both plays.
    pub setup: Vec<String>,
    pub ours: Vec<u8>,
    pub builtin: Vec<u8>,
    /// The keys come as from a macro, so that a failure drops the rest.
    pub is_macro: bool,
}

impl Case {
    /// In `keys`, `@` stands for `Whittle ` in our play and for nothing in the built-in's.
    pub fn new(text: &str, setup: &[&str], keys: &str) -> Self {
        let setup = setup.iter().map(|&command| command.into()).collect();
        let (ours, builtin) = (keys.replace('@', "Whittle ").into(), keys.replace('@', "").into());
        Self { text: text.into(), setup, ours, builtin, is_macro: false }
    }

    pub fn to_value(&self) -> Value {
        let bytes = |bytes: &[u8]| str::from_utf8(bytes).map_or(Value::Binary(bytes.into()), Value::from);
        let setup = self.setup.iter().map(|command| Value::from(command.as_str())).collect();
        Value::Map(vec![
            ("text".into(), bytes(&self.text)),
            ("setup".into(), Value::Array(setup)),
            ("ours".into(), bytes(&self.ours)),
            ("builtin".into(), bytes(&self.builtin)),
            ("is_macro".into(), self.is_macro.into()),
        ])
    }
}

fn from_environment(name: &str) -> u64 {
    std::env::var(name).map_or(1, |value| value.parse().expect(name))
}

/// `WHITTLE_SEED` chooses other cases, and `WHITTLE_SCALE` multiplies their number.
pub fn cases<T>(count: u64, mut generate: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    let mut rng = Rng::with_seed(from_environment("WHITTLE_SEED"));
    (0..count * from_environment("WHITTLE_SCALE")).map(|_| generate(&mut rng)).collect()
}

pub fn pick<'a, T: ?Sized>(rng: &mut Rng, choices: &[&'a T]) -> &'a T {
    choices[rng.usize(..choices.len())]
}

/// Up to `most` random pieces in a row.
pub fn pieces<T: AsRef<[u8]> + ?Sized>(rng: &mut Rng, choices: &[&T], most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).flat_map(|_| pick(rng, choices).as_ref().to_vec()).collect()
}

/// `route` is `api`, `file` or `by size`.
pub fn by_route(route: &str) -> Editor {
    Editor::start(|command| _ = command.envs((route != "by size").then_some(("WHITTLE_ROUTE", route))))
}

pub fn load(editor: &mut Editor) {
    editor.lua_with("Twin = assert(loadstring(...))()", vec![include_str!("twin.lua").into()]);
}

/// Those of the cases that `function` of `twin.lua` finds a difference in, each with its description.
/// `observed` names what must be the same for both plays.
pub fn differences<'a>(
    editor: &mut Editor,
    function: &str,
    cases: &'a [Case],
    observed: &[&str],
) -> Vec<(&'a Case, String)> {
    load(editor);
    let observed: Vec<Value> = observed.iter().map(|&name| name.into()).collect();
    let described = cases.iter().filter_map(|case| {
        let found = editor.lua_with(
            &format!("return Twin.{function}(...)"),
            vec![case.to_value(), observed.clone().into()],
        );
        Some((case, String::from_utf8_lossy(found.as_slice()?).into_owned()))
    });
    described.collect()
}

#[track_caller]
pub fn expect_none(differences: Vec<(&Case, String)>) {
    let mut texts: Vec<_> = differences.into_iter().map(|(_, text)| text).collect();
    texts.sort_by_key(String::len);
    assert!(
        texts.is_empty(),
        "{} cases differ; the shortest:\n{}",
        texts.len(),
        texts[..texts.len().min(12)].join("\n")
    );
}

#[track_caller]
pub fn compare(editor: &mut Editor, cases: &[Case], observed: &[&str]) {
    expect_none(differences(editor, "compare", cases, observed));
}

/// A difference that `:help whittle-differences` names.
pub struct Known {
    /// The one observation that differs.
    pub observation: &'static str,
    pub applies: fn(&Case) -> bool,
    /// Cases of which one must show it, on each Neovim.
    pub examples: Vec<Case>,
}

/// Cases that `known` applies to must be the same in all but its observation.
#[track_caller]
pub fn compare_but_for(editor: &mut Editor, cases: &[Case], observed: &[&str], known: &Known) {
    let (affected, others): (Vec<_>, Vec<_>) = cases.iter().cloned().partition(known.applies);
    let rest: Vec<_> = observed.iter().copied().filter(|&name| name != known.observation).collect();
    compare(editor, &others, observed);
    compare(editor, &affected, &rest);
    assert!(known.examples.iter().all(known.applies));
    assert!(
        !differences(editor, "compare", &known.examples, &[known.observation]).is_empty(),
        "it is mended"
    );
}
