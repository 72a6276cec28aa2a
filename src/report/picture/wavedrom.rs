//! A timing diagram as WaveDrom's JSON.

use serde_json::{Value, json};

use crate::report::escape;
use crate::schematic::timing::{Timing, Trace};

/// At a scale of 1, a slot holds this many characters.
const CHARACTERS_IN_A_SLOT: usize = 4;

pub(crate) fn wavedrom(timing: &Timing) -> String {
    let slots = timing.numbers.len();
    let clock = json!({"name": "clock", "wave": format!("p{}", ".".repeat(slots.saturating_sub(1)))});
    let signals: Vec<Value> =
        [clock].into_iter().chain(timing.traces.iter().map(|trace| signal(trace, slots))).collect();
    let stretches = timing.traces.iter().flat_map(|trace| trace.stretches(0..slots));
    let needs =
        stretches.map(|stretch| stretch.value.map_or(0, str::len).div_ceil(CHARACTERS_IN_A_SLOT * stretch.slots.len()));
    let numbers: Vec<String> = timing.numbers.iter().flatten().map(u64::to_string).collect();
    let mut diagram = json!({
        "signal": signals,
        // One or two numbers alone would be read as a start and a step.
        "head": {"text": plain(&timing.title), "tock": numbers.join(" ") + " end end"},
        "config": {"hscale": needs.fold(1, usize::max)},
    });
    if let Some((_, remark)) = &timing.mark {
        diagram["foot"] = json!({"text": plain(remark)});
    }
    format!("{diagram:#}\n")
}

/// A level has no colour, so a wrong bit is written as the value of a bus.
fn signal(trace: &Trace, slots: usize) -> Value {
    let mut wave = String::new();
    let mut data = Vec::new();
    for stretch in trace.stretches(0..slots) {
        match stretch.value {
            None => wave.push('x'),
            Some(bit) if trace.is_bit && !stretch.is_wrong => wave += bit,
            Some(value) => {
                wave.push(if stretch.is_wrong { '9' } else { '=' });
                data.push(plain(value));
            }
        }
        wave += &".".repeat(stretch.slots.len() - 1);
    }
    let mut signal = json!({"name": plain(&trace.name), "wave": wave});
    if !data.is_empty() {
        signal["data"] = data.into();
    }
    signal
}

/// WaveDrom takes `<b>` and the like for markup, and has no escape, so a zero-width space parts the tag.
fn plain(text: &str) -> String {
    escape::text(text).replace('<', "<\u{200b}")
}
