//! Changes whole words and lines. Most changes of single bytes leave no XML or RON, and go no further than that.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

const NUMBERS: &str = "0 1 2 3 -1 7 8 10 31 32 33 63 64 65 128 255 256 4096 65535 65536 1000000 2147483647 \
    -2147483648 4294967295 4294967296 9223372036854775807 18446744073709551615 99999999999999999999";

/// The words that have been seen after each word.
static FOLLOWERS: LazyLock<Mutex<HashMap<String, Vec<String>>>> = LazyLock::new(Mutex::default);

pub fn mutated(text: &str, seed: u32) -> Option<String> {
    let mut state = u64::from(seed);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound.max(1)
    };
    // In XML a name may hold spaces.
    let is_xml = text.starts_with('<');
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || is_xml && " -".contains(c);
    let words: Vec<&str> = text.split(|c| !in_word(c)).map(str::trim).filter(|word| !word.is_empty()).collect();
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let mut followers = FOLLOWERS.lock().unwrap();
    for pair in words.windows(2).skip(below(words.len())).take(20) {
        let known = followers.entry(pair[0].into()).or_default();
        if known.len() < 100 && !known.iter().any(|word| word == pair[1]) {
            known.push(pair[1].into());
        }
    }
    let numbers: Vec<&str> = words.iter().copied().filter(|word| word.parse::<i64>().is_ok()).collect();
    let (i, line) = (below(words.len()), *lines.get(below(lines.len()))?);
    let (old, new) = match below(8) {
        0 | 1 => (*numbers.get(below(numbers.len()))?, NUMBERS.split(' ').nth(below(NUMBERS.split(' ').count()))?),
        2 | 3 => {
            let known = followers.get(*words.get(i)?)?;
            (*words.get(i + 1)?, known.get(below(known.len()))?.as_str())
        }
        4 => (*words.get(i)?, words[below(words.len())]),
        5 => (*words.get(i)?, ["", "é", "𝑥 ı"][below(3)]),
        6 => (line, ""),
        _ => (&line[..0], lines[below(lines.len())]),
    };
    let start = old.as_ptr().addr() - text.as_ptr().addr();
    Some([&text[..start], new, &text[start + old.len()..]].concat())
}
