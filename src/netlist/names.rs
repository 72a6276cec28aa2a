//! Finds nets by name.
//!
//! In a large circuit each look-up waits for memory several times over. So the table is compact, and names go
//! through it in batches, a step at a time, which lets those waits overlap.

use std::hash::BuildHasher;
use std::hint::black_box;

use foldhash::fast::RandomState;

use super::NetId;

const BATCH: usize = 256;

/// Part of a name's hash, never 0, and its net. All zero if vacant.
type Slot = (u32, u32);

#[derive(Clone, Debug)]
pub(super) struct Names {
    /// Net i is called `text[bounds[i]..bounds[i + 1]]`.
    text: Vec<u8>,
    bounds: Vec<usize>,
    /// Open addressing, at most half full.
    slots: Vec<Slot>,
    hasher: RandomState,
}

impl Names {
    /// Numbers the names in order. If one is given twice, the error is its first net and its second.
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Result<Self, [NetId; 2]> {
        let (mut text, mut bounds, hasher, mut hashes) = (Vec::new(), vec![0], RandomState::default(), Vec::new());
        for name in names {
            text.extend_from_slice(name.as_bytes());
            bounds.push(text.len());
            hashes.push(hasher.hash_one(name));
        }
        let mut table = Self { text, bounds, slots: vec![(0, 0); (2 * hashes.len() + 1).next_power_of_two()], hasher };
        for (first, hashes) in (0..).step_by(BATCH).zip(hashes.chunks(BATCH)) {
            table.fetch_slots(hashes);
            for (net, &hash) in (first..).zip(hashes) {
                match table.probe(hash, |other| table.name(other) == table.name(net)) {
                    Ok(earlier) => return Err([earlier, net].map(NetId)),
                    Err(vacant) => table.slots[vacant] = (tag(hash), net),
                }
            }
        }
        Ok(table)
    }

    pub fn find(&self, name: &str) -> Option<NetId> {
        self.probe(self.hasher.hash_one(name), |net| self.name(net) == name.as_bytes()).ok().map(NetId)
    }

    /// What [`Self::find`] gives for each name.
    pub fn find_all<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = Option<NetId>> {
        let next_batch = move || {
            let names: Vec<&str> = names.by_ref().take(BATCH).collect();
            let hashes: Vec<u64> = names.iter().map(|name| self.hasher.hash_one(name)).collect();
            self.fetch_slots(&hashes);
            let guesses: Vec<u32> = hashes.iter().map(|&hash| self.probe(hash, |_| true).unwrap_or(0)).collect();
            black_box(guesses.iter().fold(0, |all, &net| all | self.text.get(self.bounds[net as usize]).unwrap_or(&0)));
            let confirmed = move |(name, net): (&str, u32)| {
                let is_right = self.bounds.len() > 1 && self.name(net).iter().copied().eq(name.bytes());
                if is_right { Some(NetId(net)) } else { self.find(name) }
            };
            (!names.is_empty()).then(|| names.into_iter().zip(guesses).map(confirmed))
        };
        std::iter::from_fn(next_batch).flatten()
    }

    fn name(&self, net: u32) -> &[u8] {
        &self.text[self.bounds[net as usize]..self.bounds[net as usize + 1]]
    }

    /// Brings them into the cache.
    fn fetch_slots(&self, hashes: &[u64]) {
        black_box(hashes.iter().fold(0, |all, &hash| all | self.slots[hash as usize & (self.slots.len() - 1)].0));
    }

    /// The first net with this hash that `is_it` accepts, or else the slot where it would go.
    fn probe(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = hash as usize;
        loop {
            at &= self.slots.len() - 1;
            match self.slots[at] {
                (0, _) => return Err(at),
                (found, net) if found == tag(hash) && is_it(net) => return Ok(net),
                _ => at += 1,
            }
        }
    }
}

fn tag(hash: u64) -> u32 {
    (hash >> 32) as u32 | 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_finds_its_own_net_and_no_other_does() {
        let asked: Vec<String> = (0..1200).map(|i| format!("n{i}")).collect();
        for known in [0, 1, 2, 256, 1000] {
            let names = Names::new(asked[..known].iter().map(String::as_str)).unwrap();
            let expected: Vec<_> = (0..1200).map(|i| (i < known).then_some(NetId(i as u32))).collect();
            assert_eq!(names.find_all(asked.iter().map(String::as_str)).collect::<Vec<_>>(), expected);
            assert_eq!(asked.iter().map(|name| names.find(name)).collect::<Vec<_>>(), expected);
        }
        let twice = asked.iter().map(String::as_str).chain(["n7"]);
        assert_eq!(Names::new(twice).unwrap_err(), [NetId(7), NetId(1200)]);
    }
}
