//! The `{a,b}` of `rename`.

use crate::error::{Error, Result, shown};
use crate::limit;

/// What stands in one pair of braces, or the plain text between two.
struct Group {
    alternatives: Vec<Vec<u8>>,
    is_braced: bool,
}

impl Group {
    fn new(is_braced: bool) -> Self {
        Self { alternatives: vec![Vec::new()], is_braced }
    }
}

fn groups(source: &[u8]) -> Result<Vec<Group>> {
    let (mut groups, mut group, mut bytes) =
        (Vec::new(), Group::new(false), source.iter().copied().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match (byte, group.is_braced) {
            (b'{', false) | (b'}', true) => {
                groups.push(std::mem::replace(&mut group, Group::new(byte == b'{')))
            }
            (b'{' | b'}', _) => return Err(Error::syntax("name", source, at, "braces do not pair up")),
            (b',', true) => group.alternatives.push(Vec::new()),
            _ => {
                let byte =
                    if byte == b'\\' { bytes.next().map_or(byte, |(_, escaped)| escaped) } else { byte };
                group.alternatives.last_mut().into_iter().for_each(|text| text.push(byte));
            }
        }
    }
    if group.is_braced {
        return Err(Error::syntax("name", source, source.len(), "expected `}`"));
    }
    groups.push(group);
    Ok(groups)
}

/// Every old name with its new one. An empty `{}` in the new repeats the old alternatives.
pub fn expand(old: &[u8], new: &[u8]) -> Result<Vec<(Vec<u8>, Vec<u8>)>> {
    let (old_groups, new_groups, nothing) = (groups(old)?, groups(new)?, Group::new(false));
    let mut pairs = vec![(Vec::new(), Vec::new())];
    for index in 0..old_groups.len().max(new_groups.len()) {
        let [old_group, new_group] =
            [&old_groups, &new_groups].map(|groups| groups.get(index).unwrap_or(&nothing));
        let repeats = new_group.is_braced && new_group.alternatives == nothing.alternatives;
        let (olds, news) =
            (&old_group.alternatives, &if repeats { old_group } else { new_group }.alternatives);
        if (news.len() != 1 && news.len() != olds.len()) || (repeats && !old_group.is_braced) {
            return Err(Error::usage(format!(
                "the alternatives of `{}` and `{}` do not pair up",
                shown(old),
                shown(new)
            )));
        }
        limit::NAMES.check(pairs.len().saturating_mul(olds.len()))?;
        let longer = pairs.iter().flat_map(|(old, new)| {
            olds.iter()
                .zip(news.iter().cycle())
                .map(move |(a, b)| ([&old[..], a].concat(), [&new[..], b].concat()))
        });
        pairs = longer.collect();
    }
    Ok(pairs)
}
