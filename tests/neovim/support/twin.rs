//! Plays random cases twice in one editor, with the plugin and with the built-ins, and compares.

use std::collections::BTreeMap;

use fastrand::Rng;
use rmpv::Value;

use super::Editor;
use super::child::ROOT;

#[derive(Debug, Clone, Default)]
pub struct Case {
    pub text: Vec<u8>,
    /// Ex commands that prepare both plays.
    pub setup: Vec<String>,
    pub ours: Vec<u8>,
    pub builtin: Vec<u8>,
    /// The keys come as from a macro, so that a failure drops the rest.
    pub is_macro: bool,
    /// The plugin must hand its command to the real `:s`. Any other case fails if it does, since `:s`
    /// would then be compared with itself.
    pub is_handed_back: bool,
}

impl Case {
    /// In `keys`, `@` stands for `Whittle ` in our play and for nothing in the built-in's.
    pub fn new(text: &str, setup: &[&str], keys: &str) -> Self {
        let setup = setup.iter().map(|&command| command.into()).collect();
        let (ours, builtin) = (keys.replace('@', "Whittle ").into(), keys.replace('@', "").into());
        Self { text: text.into(), setup, ours, builtin, ..Self::default() }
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
            ("is_handed_back".into(), self.is_handed_back.into()),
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

/// The first observation that differs but is not `excused`, and a description.
fn difference(
    editor: &mut Editor,
    case: &Case,
    observed: &[&str],
    excused: &[&str],
) -> Option<(String, String)> {
    let list = |names: &[&str]| names.iter().copied().map(Value::from).collect();
    let found =
        editor.lua_with("return Twin.compare(...)", vec![case.to_value(), list(observed), list(excused)]);
    let text = |index: usize| String::from_utf8_lossy(found[index].as_slice().unwrap()).into_owned();
    found.is_array().then(|| (text(0), text(1)))
}

/// `observed` names what must be the same after both plays; see `OBSERVE` in `twin.lua`.
#[track_caller]
pub fn compare(editor: &mut Editor, cases: &[Case], observed: &[&str]) {
    compare_but_for(editor, cases, observed, &[]);
}

/// A difference that the help names.
pub struct Known {
    /// The help's words for it.
    pub help: &'static str,
    pub observations: &'static [&'static str],
    pub applies: fn(&Case) -> bool,
    /// It must still differ, on each Neovim.
    pub example: Case,
}

/// A case that a known difference applies to must be the same in all other observations.
#[track_caller]
pub fn compare_but_for(editor: &mut Editor, cases: &[Case], observed: &[&str], known: &[Known]) {
    editor.lua_with("Twin = Twin or assert(loadstring(...))()", vec![include_str!("twin.lua").into()]);
    let mut by_observation = BTreeMap::<_, Vec<_>>::new();
    for case in cases {
        let applying = known.iter().filter(|known| (known.applies)(case));
        let excused: Vec<_> = applying.flat_map(|known| known.observations).copied().collect();
        if let Some((observation, text)) = difference(editor, case, observed, &excused) {
            by_observation.entry(observation).or_default().push(text);
        }
    }
    let mut report = String::new();
    for (observation, mut texts) in by_observation {
        texts.sort_by_key(String::len);
        let shortest = texts[..texts.len().min(8)].join("\n");
        report += &format!("{} cases differ in `{observation}`; the shortest:\n{shortest}\n", texts.len());
    }
    assert!(report.is_empty(), "{report}");

    for Known { help, observations, applies, example } in known {
        assert!(help_in_one_line().contains(help), "the help does not say: {help}");
        assert!(applies(example), "the example is not one of: {help}");
        let found = difference(editor, example, observed, &[]);
        assert!(
            found.as_ref().is_some_and(|(observation, _)| observations.contains(&observation.as_str())),
            "the example gives {found:?}, so this may be mended: {help}"
        );
    }
}

fn help_in_one_line() -> String {
    let help = std::fs::read_to_string(format!("{ROOT}/doc/whittle.txt")).unwrap();
    help.split_whitespace().collect::<Vec<_>>().join(" ")
}
