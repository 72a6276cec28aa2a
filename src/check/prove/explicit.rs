//! Proof by exhaustion: every word from every state that some stream reaches, 512 at a time.

use foldhash::HashSet;

use super::{Outcome, Rig};
use crate::algebra::Symbol;
use crate::check::budget::Deadline;
use crate::check::trial::{Stream, groups};
use crate::sim::fast::{Bits, Lanes, Wide};
use crate::spec::Case;

/// Digits of all the words, and bytes of all the states, that are held at once.
const MOST_DIGITS: u128 = 1 << 22;
const MOST_BYTES: usize = 1 << 26;

/// The bits that are 1.
type State = Box<[u32]>;

/// Gives up after `most_runs` words, with the length up to which every stream was right.
pub(super) fn prove(rig: &Rig<'_>, most_runs: usize, deadline: Deadline) -> Result<Outcome, usize> {
    let cases = rig.oracle.cases;
    if cases.count().saturating_mul(cases.word_digits() as u128) > MOST_DIGITS || cases.count() > most_runs as u128 {
        return Err(0);
    }
    let (all, bits, carried): (Vec<Case>, _, _) = (cases.all().collect(), cases.field.bits(), rig.carried());
    let set_bits = |digits: Vec<Symbol>| -> State {
        (0..digits.len() * bits).filter(|i| digits[i / bits] >> (i % bits) & 1 == 1).map(|i| i as u32).collect()
    };
    let words: Vec<[State; 2]> = all.iter().map(|case| [cases.word(case), cases.answer(case)].map(set_bits)).collect();
    let mut machines: Vec<Lanes<Wide>> = rig.parts.iter().map(|part| Lanes::new(&part.program)).collect();
    rig.parts.iter().zip(&mut machines).for_each(|(part, machine)| part.script.open(machine));
    let start = (0..).zip(&carried).filter(|&(_, &(p, i))| machines[p].state[i].lane(0)).map(|(i, _)| i).collect();
    // Each state that was reached has the state and the word that led to it.
    let mut steps: Vec<(usize, usize)> = vec![(0, 0)];
    let mut frontier: Vec<(usize, State)> = vec![(0, start)];
    let (mut seen, mut runs, mut bytes) = (HashSet::default(), 0_usize, 0);
    for depth in 0_usize.. {
        if frontier.is_empty() {
            break;
        }
        let (frames, mut next) = (depth.min(rig.lag), Vec::new());
        for group in groups(frontier.iter().flat_map(|from| (0..all.len()).map(move |case| (from, case))), Wide::LANES)
        {
            runs += group.len();
            if runs > most_runs || bytes > MOST_BYTES || deadline.has_passed() {
                return Err(depth.saturating_sub(rig.lag));
            }
            let [mut state, mut word, mut answer] =
                [carried.len() + frames * rig.due.len(), cases.word_digits() * bits, rig.due.len()]
                    .map(|length| vec![Wide::ZERO; length]);
            for (lane, &((_, from), case)) in group.iter().enumerate() {
                for (sliced, ones) in [(&mut state, from), (&mut word, &words[case][0]), (&mut answer, &words[case][1])]
                {
                    ones.iter().for_each(|&i| sliced[i as usize].flip(lane));
                }
            }
            carried.iter().zip(&state).for_each(|(&(p, i), &held)| machines[p].state[i] = held);
            let mut owed = state[carried.len()..].chunks(rig.due.len()).map(<[Wide]>::to_vec).collect();
            let wrong = rig.play(&mut machines, &word, answer, &mut owed).into_iter().fold(Wide::ZERO, |a, b| a | b);
            if let Some(&(&(from, _), case)) = wrong.first_one().and_then(|lane| group.get(lane)) {
                let path = std::iter::successors(Some((from, case)), |&(from, _)| (from > 0).then(|| steps[from]));
                let mut stream: Stream = path.map(|(_, case)| all[case].clone()).collect();
                stream.reverse();
                return rig.confirm([stream]).ok_or(0);
            }
            let end: Vec<Wide> = carried.iter().map(|&(p, i)| machines[p].state[i]).chain(owed.concat()).collect();
            for (lane, &(&(from, _), case)) in group.iter().enumerate() {
                let state: State = (0..).zip(&end).filter(|(_, bit)| bit.lane(lane)).map(|(i, _)| i).collect();
                let key = (owed.len(), state);
                if !seen.contains(&key) {
                    bytes += 8 * key.1.len() + 96;
                    next.push((steps.len(), key.1.clone()));
                    steps.push((from, case));
                    seen.insert(key);
                }
            }
        }
        frontier = next;
    }
    Ok(Outcome::Proved("exhaustion"))
}
