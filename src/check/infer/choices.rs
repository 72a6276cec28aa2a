//! What may drive each input that does not take the word, the likeliest first.

use super::hints::{self, Cost, says};
use super::hints::{BUSY, CLEAR, ENABLE, END, FIRST_PHASE, LOAD, POLYNOMIAL, READY, SECOND_PHASE, SEED, START, VALID};
use crate::algebra::Poly;
use crate::check::interface::{Drive, Signal, Timing};
use crate::check::task::Followed;

/// A drive for each wire of a control, lowest first.
pub(super) type Choices = Vec<(Cost, Vec<Drive>)>;

fn sorted(mut choices: Vec<(Cost, Drive)>) -> Choices {
    choices.sort_by_key(|choice| choice.0);
    choices.into_iter().map(|(cost, drive)| (cost, vec![drive])).collect()
}

/// The reset in either polarity.
fn resets(name: &str) -> [(Cost, Drive); 2] {
    let is_named = hints::is_named_reset(name) || CLEAR.is_in(name);
    let cost = if is_named { 0 } else { 2 + 2 * Cost::from(says(name, &[ENABLE, VALID, READY])) };
    let is_low = hints::is_named_low(name);
    [(cost + Cost::from(is_low), Drive::plain(Signal::Reset)), (cost + Cost::from(!is_low), Drive::not(Signal::Reset))]
}

/// Either constant. Among few ports each is there for a reason, so holding it still is unlikely, unless it is an enable.
fn constants(name: &str, is_among_many: bool) -> [(Cost, Drive); 2] {
    let off = if BUSY.is_in(name) || is_among_many { 1 } else { 7 };
    let on = match () {
        _ if hints::is_named_back_pressure(name) => 0,
        _ if says(name, &[ENABLE, VALID]) => 1,
        _ => off + 2 * Cost::from(is_among_many),
    };
    [(off, Drive::constant(false)), (on, Drive::constant(true))]
}

/// For one wire. An endless stream has no phases, and only its beginning can be marked.
pub(super) fn of_wire(name: &str, timing: &Timing, is_endless: bool, is_among_many: bool) -> Choices {
    let mut choices = resets(name).to_vec();
    // To hold the reset off would pass a design that its own reset breaks.
    if hints::is_named_only_reset(name) {
        return sorted(choices);
    }
    choices.extend(constants(name, is_among_many));
    let mut either =
        |cost: Cost, signal: Signal| choices.extend([(cost, Drive::plain(signal)), (cost + 1, Drive::not(signal))]);
    let is_reset = hints::is_named_reset(name);
    let is_start = says(name, &[CLEAR, START]);
    if is_endless {
        either(if is_start || LOAD.is_in(name) { 1 } else { 4 }, Signal::Before);
        return sorted(choices);
    }
    let phases = timing.phases.len();
    // Pulsing the reset in every frame is what `--reset-between` asks for; unasked, it would hide a fault.
    if !is_reset {
        let is_end = END.is_in(name);
        let cost = if is_start || says(name, &[LOAD, VALID, READY]) { 2 } else { 4 };
        either(cost, Signal::First(None));
        either(if is_end { 2 } else { cost }, Signal::Last(None));
        for phase in 1..phases {
            either(if is_end { 1 } else { cost + 1 }, Signal::Last(Some(phase - 1)));
            either(if is_end { 2 } else { cost + 1 }, Signal::First(Some(phase)));
        }
        if is_start || says(name, &[LOAD, ENABLE]) {
            either(3, Signal::Before);
        }
        if is_end || hints::DONE.is_in(name) {
            either(2, Signal::After);
        }
    }
    let hinted = usize::from(SECOND_PHASE.is_in(name) || name.ends_with('2'));
    let is_hinted = hinted == 1 || says(name, &[FIRST_PHASE, VALID]);
    for phase in 0..phases {
        let cost = match () {
            _ if is_reset || CLEAR.is_in(name) => 6,
            _ if says(name, &[START, END, READY]) => 3,
            _ if is_hinted => 2 * Cost::from(phase != hinted.min(phases - 1)),
            _ => 1 + Cost::from(phase > 0 && ENABLE.is_in(name)),
        };
        choices.push((cost, Drive::plain(Signal::Phase(phase))));
        // Of two phases, each is the other's inverse.
        choices.extend((phases != 2).then_some((cost.max(2), Drive::not(Signal::Phase(phase)))));
    }
    sorted(choices)
}

/// What a bus that does not take the word may be for.
pub(super) struct Settings<'a> {
    pub g: Option<&'a Poly>,
    /// Numbers that a design may ask for, such as the code's length.
    pub numbers: Vec<usize>,
    pub initial: Option<&'a Poly>,
    /// Whether the design may start from any state.
    pub takes_seed: bool,
}

pub(super) fn is_setting(name: &str, width: usize) -> bool {
    width > 3 || width > 1 && says(name, &[SEED, POLYNOMIAL])
}

/// For a whole bus.
pub(super) fn of_bus(name: &str, width: usize, settings: &Settings<'_>) -> Choices {
    let value = |bit: &dyn Fn(usize) -> bool| (0..width).map(|i| Drive::constant(bit(i))).collect::<Vec<_>>();
    let is_polynomial = POLYNOMIAL.is_in(name);
    let mut choices = vec![(2, value(&|_| false)), (3, value(&|_| true))];
    if settings.takes_seed {
        choices.push((Cost::from(is_polynomial), vec![Drive::plain(Signal::Any); width]));
        choices.push((2, value(&|i| i == 0)));
    }
    if let Some(initial) = settings.initial {
        choices.push((if SEED.is_in(name) { 0 } else { 3 }, value(&|i| initial.coefficient(i) == 1)));
    }
    for g in settings
        .g
        .filter(|g| g.field().is_binary() && width >= g.degree())
        .into_iter()
        .flat_map(|g| [g.clone(), g.reciprocal()])
    {
        let cost = if is_polynomial { 0 } else { 2 } + Cost::from(Some(&g) != settings.g);
        choices.extend([(cost, value(&|i| g.coefficient(i) == 1)), (cost + 1, value(&|i| g.coefficient(i + 1) == 1))]);
    }
    for &number in settings.numbers.iter().filter(|&&number| width < 64 && number >> width == 0) {
        choices.push((4, value(&|i| number >> i & 1 == 1)));
    }
    choices.sort_by_key(|choice| choice.0);
    let mut distinct: Choices = Vec::new();
    for choice in choices {
        if distinct.iter().all(|earlier| earlier.1 != choice.1) {
            distinct.push(choice);
        }
    }
    distinct
}

/// A port follows the other circuit's input of its own name or, failing that, any that no name has claimed.
pub(super) fn following(followed: &Followed, name: &str, position: usize, claimed: &[usize]) -> Choices {
    if let Some(bit) = followed.input_named(name) {
        return sorted(vec![(0, Drive::plain(Signal::Word(bit)))]);
    }
    let mut choices: Vec<(Cost, Drive)> = resets(name).into_iter().chain(constants(name, false)).collect();
    for bit in (0..followed.inputs.len()).filter(|bit| !claimed.contains(bit)) {
        let cost = Cost::from(bit != position);
        choices.extend([(cost, Drive::plain(Signal::Word(bit))), (cost + 1, Drive::not(Signal::Word(bit)))]);
    }
    sorted(choices)
}
