//! What a port's name suggests. A hint orders the search and breaks ties; behaviour decides.

use super::{Drive, Signal, Timing};

/// How unlikely a choice is: 0 is what the name says.
pub(super) type Cost = u32;

/// The lower-case words of a name, parted at punctuation, digits and capitals.
fn words(name: &str) -> Vec<String> {
    let (mut text, mut after_small) = (String::new(), false);
    for c in name.chars() {
        text.extend((c.is_uppercase() && after_small).then_some(' '));
        text.push(if c.is_alphabetic() { c.to_ascii_lowercase() } else { ' ' });
        after_small = c.is_lowercase();
    }
    text.split_whitespace().map(String::from).collect()
}

fn says(name: &str, hints: &[&str]) -> bool {
    words(name).iter().any(|word| hints.contains(&word.as_str()))
}

fn is_reset(word: &str) -> bool {
    let word = word.trim_start_matches(['a', 's', 'n']);
    word.starts_with("reset") || word.starts_with("rst") || word == "res"
}

pub(in crate::check) fn is_named_reset(name: &str) -> bool {
    words(name).iter().any(|word| is_reset(word))
}

/// `rst_n` or `sys_reset`, and not `count_reset`, which resets a part and may be meant for a phase.
fn is_named_only_reset(name: &str) -> bool {
    const TRIMMINGS: &[&str] = &["n", "b", "l", "i", "in", "sys", "sync", "async", "global", "btn"];
    is_named_reset(name) && words(name).iter().all(|word| is_reset(word) || TRIMMINGS.contains(&word.as_str()))
}

const CLEARS: &[&str] = &["clear", "clr", "clrn", "nclr", "clearn", "nclear", "init"];
const ENABLES: &[&str] = &["en", "ena", "enable", "ce", "run"];
const STARTS: &[&str] = &["start", "first", "sof", "sop", "latch", "last", "go", "begin"];
const FIRST_PHASES: &[&str] = &["gate", "load", "msg", "message", "receive", "valid", "info"];
const SECOND_PHASES: &[&str] = &["parity", "correct", "send", "flush", "tail", "check", "search", "decode"];
const SWITCHES: &[&str] = &["sel", "select", "mode", "sw", "switch", "ctrl", "control", "phase"];
const DATA: &[&str] = &["in", "din", "data", "bit", "serial", "input", "rx", "m", "u", "r", "d", "x", "word", "si"];
const FLAGS: &[&str] = &["err", "error", "flag", "valid", "done", "ready", "busy", "ok", "zero", "detect", "detected"];

pub(super) fn is_named_flag(name: &str) -> bool {
    says(name, FLAGS)
}

pub(super) fn word_cost(name: &str, is_declared_control: bool) -> Cost {
    match () {
        _ if is_named_reset(name) || says(name, CLEARS) => 10,
        _ if is_declared_control || [ENABLES, STARTS, SWITCHES, SECOND_PHASES].iter().any(|it| says(name, it)) => 6,
        _ if says(name, DATA) || says(name, &["msg", "message"]) => 0,
        _ if says(name, FIRST_PHASES) => 5,
        _ => 1,
    }
}

pub(super) fn read_cost(name: &str) -> Cost {
    if is_named_flag(name) { 5 } else { 0 }
}

/// The reset in either polarity.
pub(super) fn resets(name: &str) -> [(Cost, Drive); 2] {
    let cost = if is_named_reset(name) || says(name, CLEARS) { 0 } else { 2 };
    let is_low = words(name).iter().any(|word| word.starts_with('n') || word.ends_with(['n', 'b']));
    [(cost + Cost::from(is_low), Drive::plain(Signal::Reset)), (cost + Cost::from(!is_low), Drive::not(Signal::Reset))]
}

/// Either constant. A port is there for a reason, so holding it still is unlikely, unless it is an enable.
pub(super) fn constants(name: &str) -> [(Cost, Drive); 2] {
    [(7, Drive::plain(Signal::Zero)), (if says(name, ENABLES) { 1 } else { 7 }, Drive::not(Signal::Zero))]
}

/// Everything that may drive a control, likeliest first.
pub(super) fn choices(name: &str, timing: &Timing) -> Vec<(Cost, Drive)> {
    let mut choices = resets(name).to_vec();
    // To hold the reset off would pass a design that its own reset breaks.
    if is_named_only_reset(name) {
        choices.sort_by_key(|choice| choice.0);
        return choices;
    }
    choices.extend(constants(name));
    let (phases, is_reset, is_clear) = (timing.phases.len(), is_named_reset(name), says(name, CLEARS));
    let hinted = if says(name, SECOND_PHASES) || name.ends_with('2') { 1 } else { 0 };
    let is_hinted = hinted == 1 || says(name, FIRST_PHASES);
    for phase in 0..phases {
        let cost = match () {
            _ if is_reset || is_clear => 6,
            _ if is_hinted => 2 * Cost::from(phase != hinted.min(phases - 1)),
            _ => 1,
        };
        choices.push((cost, Drive::plain(Signal::Phase(phase))));
        // Of two phases, each is the other's inverse.
        choices.extend((phases > 2).then_some((cost.max(2), Drive::not(Signal::Phase(phase)))));
    }
    // Pulsing the reset in every frame is what `--reset-between` asks for; unasked, it would hide a fault.
    if !is_reset {
        let cost = if is_clear || says(name, STARTS) { 2 } else { 4 };
        let inner = (1..phases).flat_map(|phase| [Signal::Last(Some(phase - 1)), Signal::First(Some(phase))]);
        for (i, pulse) in [Signal::First(None), Signal::Last(None)].into_iter().chain(inner).enumerate() {
            let cost = cost + Cost::from(i > 1);
            choices.extend([(cost, Drive::plain(pulse)), (cost + 1, Drive::not(pulse))]);
        }
    }
    if !is_reset && (is_clear || says(name, STARTS)) {
        choices.extend([(3, Drive::plain(Signal::Before)), (4, Drive::not(Signal::Before))]);
    }
    choices.sort_by_key(|choice| choice.0);
    choices
}
