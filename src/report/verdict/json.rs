//! A finding for programs.

use serde_json::{Value, json};

use crate::algebra::Symbol;
use crate::check::{Finding, Share, Wiring};
use crate::spec::Answer;

/// Every key is always there, and `null` where it does not apply.
pub(crate) fn json(finding: &Finding, with_repair: bool) -> Value {
    let protocol = finding.wiring.as_ref().map(protocol);
    let words = |words: &[Vec<Symbol>]| words.iter().map(|word| finding.notation.word(word)).collect::<Value>();
    let counterexample = finding.counterexample.as_ref().map(|example| {
        json!({"words": words(&example.words), "expected": words(&example.expected), "got": words(&example.got)})
    });
    let mistake = finding.mistake.as_ref().map(|mistake| {
        let repair = mistake.repair.as_ref().filter(|_| with_repair);
        let text = repair.map_or(mistake.text.clone(), |repair| format!("{} {}", mistake.text, repair.text));
        let repair = repair.map(|repair| {
            json!({
                "text": repair.text,
                "nets": repair.nets.iter().map(|&net| finding.design.name(net)).collect::<Value>(),
                "places": repair.places.iter().map(ToString::to_string).collect::<Value>(),
            })
        });
        json!({"id": mistake.id.name(), "text": text, "repair": repair})
    });
    let share = |share: Share| json!({"right": share.right, "of": share.of, "exact": share.is_exact});
    json!({
        "verdict": finding.verdict,
        "protocol": protocol,
        "counterexample": counterexample,
        "mistake": mistake,
        "order": finding.notation.order.to_string(),
        "covered": Some(&finding.covered).filter(|covered| !covered.is_empty()),
        "alone": finding.alone.map(share),
        "only_back_to_back": finding.only_back_to_back,
        "pairs": finding.pairs.map(share),
        "valid": finding.valid,
        "notes": finding.caveats.iter().map(|caveat| &caveat.text).chain(&finding.notes).collect::<Vec<_>>(),
        "answer": finding.answer.map(Answer::name),
        "doubts": finding.doubts().collect::<Vec<_>>(),
    })
}

/// What is at its default is left out.
fn protocol(wiring: &Wiring) -> Value {
    let mut protocol = json!({
        "drive": wiring.drive.iter().cloned().collect::<Value>(),
        "read": wiring.read,
        "latency": wiring.latency,
    });
    if !wiring.flag.is_empty() {
        protocol["flag"] = wiring.flag.iter().cloned().collect();
    }
    for (key, shifts) in [("wait", wiring.wait), ("idle", wiring.idle)].into_iter().filter(|&(_, shifts)| shifts > 0) {
        protocol[key] = shifts.into();
    }
    for (key, _) in wiring.switches().into_iter().filter(|&(_, is_on)| is_on) {
        protocol[key] = true.into();
    }
    protocol
}
