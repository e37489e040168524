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

pub fn load(editor: &mut Editor) {
    editor.lua_with("Twin = assert(loadstring(...))()", vec![include_str!("twin.lua").into()]);
}

/// `observed` names functions of `twin.lua`, each of which must give the same for both plays.
#[track_caller]
pub fn compare(editor: &mut Editor, cases: &[Case], observed: &[&str]) {
    load(editor);
    let observed: Vec<Value> = observed.iter().map(|&name| name.into()).collect();
    let mut differences = Vec::new();
    for case in cases {
        let difference =
            editor.lua_with("return Twin.compare(...)", vec![case.to_value(), observed.clone().into()]);
        differences.extend(difference.as_slice().map(|text| String::from_utf8_lossy(text).into_owned()));
    }
    differences.sort_by_key(String::len);
    let shortest = differences[..differences.len().min(6)].join("\n");
    assert!(
        differences.is_empty(),
        "{} of {} cases differ; the shortest:\n{shortest}",
        differences.len(),
        cases.len()
    );
}
