//! Merges shapes that differ in one word only, such as the name of a user or a host.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use bstr::BString;

use crate::error::Result;
use crate::host::Host;

/// With fewer, the word more likely tells messages apart, as in `started` and `failed`.
const FEWEST_VARIANTS: usize = 4;
/// So many words must stay, or short lines would all become one group.
const FEWEST_FIXED_WORDS: u32 = 2;
/// Only so many tokens from a line's start may vary. Each has a bit in a `u64`.
const MOST_TOKENS: usize = 64;
/// One merge can make another possible further to the left.
const MOST_PASSES: usize = 3;

/// The words and the single marks of punctuation. The last one that may vary is followed by all the rest as one.
fn tokens(shape: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_in_word =
        |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"._-/*@".contains(byte);
    let mut end = 0;
    (0..=MOST_TOKENS).map_while(move |index| {
        let start = end + usize::from(shape.get(end) == Some(&b' '));
        let rest = shape.get(start..).filter(|rest| !rest.is_empty())?;
        let length =
            if index == MOST_TOKENS { rest.len() } else { rest.iter().take_while(is_in_word).count() };
        end = start + length.max(1);
        Some(start..end)
    })
}

fn hash(position: usize, token: &[u8]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((position, token))
}

struct Template {
    /// The first shape that it stands for.
    shape: usize,
    hashes: Vec<u64>,
    /// Of the hashes, so that taking one out gives what it shares with its variants.
    sum: u64,
    /// A bit for each token that is a word, and for each that has become a `*`.
    words: u64,
    merged: u64,
}

impl Template {
    fn new(index: usize, shape: &[u8]) -> Self {
        let mut template = Self { shape: index, hashes: Vec::new(), sum: 0, words: 0, merged: 0 };
        for (position, token) in tokens(shape).map(|span| &shape[span]).enumerate() {
            template.hashes.push(hash(position, token));
            template.sum = template.sum.wrapping_add(template.hashes[position]);
            if position < MOST_TOKENS
                && token.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
            {
                template.words |= 1 << position;
            }
        }
        template
    }

    fn without(&self, position: usize) -> Option<u64> {
        let has_enough = (self.words & !(1 << position)).count_ones() >= FEWEST_FIXED_WORDS;
        self.hashes.get(position).filter(|_| has_enough).map(|&own| self.sum.wrapping_sub(own))
    }

    fn merge_at(&mut self, position: usize, star: u64) {
        self.sum = self.sum.wrapping_sub(self.hashes[position]).wrapping_add(star);
        self.hashes[position] = star;
        self.words &= !(1 << position);
        self.merged |= 1 << position;
    }

    fn text(&self, shape: &[u8]) -> BString {
        let (mut text, mut end) = (Vec::new(), 0);
        for (position, span) in tokens(shape).enumerate().take(MOST_TOKENS) {
            if self.merged >> position & 1 == 1 {
                text.extend([&shape[end..span.start], b"*"].concat());
                end = span.end;
            }
        }
        [&text, &shape[end..]].concat().into()
    }
}

/// The text of each group, in the order of their first shapes, and the group of each shape.
pub fn similar(shapes: &[&[u8]], host: Host) -> Result<(Vec<BString>, Vec<usize>)> {
    let mut templates: Vec<_> =
        shapes.iter().enumerate().map(|(index, shape)| Template::new(index, shape)).collect();
    // For each shape an earlier one that it has been merged into, or itself.
    let mut leaders: Vec<_> = (0..shapes.len()).collect();
    for _ in 0..MOST_PASSES {
        let count = templates.len();
        for position in 0..MOST_TOKENS {
            host.reach(0)?;
            merge_at(position, &mut templates, &mut leaders);
        }
        if templates.len() == count {
            break;
        }
    }
    let (mut group_of, mut groups) = (Vec::with_capacity(shapes.len()), 0..);
    for (shape, leader) in leaders.into_iter().enumerate() {
        group_of.push(if leader == shape { groups.next().unwrap_or(0) } else { group_of[leader] });
    }
    Ok((templates.iter().map(|template| template.text(shapes[template.shape])).collect(), group_of))
}

fn merge_at(position: usize, templates: &mut Vec<Template>, leaders: &mut [usize]) {
    let star = hash(position, b"*");
    let keyed = templates.iter().enumerate().filter_map(|(index, own)| Some((own.without(position)?, index)));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable();
    for variants in keyed.chunk_by(|one, other| one.0 == other.0).filter(|variants| variants.len() > 1) {
        // Where one of them has a value, the others have one too.
        let has_value = variants.iter().any(|&(_, index)| templates[index].hashes[position] == star);
        if has_value || variants.len() >= FEWEST_VARIANTS {
            let first = variants[0].1;
            templates[first].merge_at(position, star);
            variants.iter().for_each(|&(_, index)| leaders[templates[index].shape] = templates[first].shape);
        }
    }
    templates.retain(|template| leaders[template.shape] == template.shape);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Text;

    #[test]
    fn a_word_with_four_variants_varies_and_one_with_three_does_not() {
        let shapes = "job started;user=ann left;job failed;user=bo left;user=cy left;job ended;user=él left;\
            read from *;read from cache;a;b;c;d";
        let shapes: Vec<_> = shapes.split(';').map(str::as_bytes).collect();
        let (texts, group_of) = similar(&shapes, Host::of(&Text::from_bytes("\n"))).unwrap();
        assert_eq!(texts[..5], ["job started", "user=* left", "job failed", "job ended", "read from *"]);
        assert_eq!(group_of, [0, 1, 2, 1, 1, 3, 1, 4, 4, 5, 6, 7, 8]);
    }
}
