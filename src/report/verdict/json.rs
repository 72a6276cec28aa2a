//! A finding for programs.

use serde_json::{Value, json};

use crate::algebra::Symbol;
use crate::check::{Finding, Share};

/// Every key is always there, and `null` where it does not apply.
pub(crate) fn json(finding: &Finding, with_repair: bool) -> Value {
    let wiring = &finding.wiring;
    let mut protocol = json!({
        "drive": wiring.drive.iter().cloned().collect::<Value>(),
        "read": wiring.read,
        "latency": wiring.latency,
    });
    if wiring.idle > 0 {
        protocol["idle"] = wiring.idle.into();
    }
    if wiring.reset_between {
        protocol["reset_between"] = true.into();
    }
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
        "notes": finding.notes,
    })
}
