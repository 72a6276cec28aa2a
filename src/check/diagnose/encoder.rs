//! Division encoders whose gate or switch acts at the wrong time.

use super::{Model, WrongDesign};
use crate::algebra::Poly;
use crate::check::mistake::{Mistake, MistakeId};
use crate::circuit::{Builder, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear};

/// Stages `s0`, `s1`, …: each takes the one before it, plus every net whose polynomial has that term.
pub(super) fn register(b: &mut Builder, r: usize, added: &[(&str, &Poly)], clear: Option<&str>) {
    for i in 0..r {
        let mut terms: Vec<String> = added.iter().filter(|it| it.1.coefficient(i) != 0).map(|it| it.0.into()).collect();
        terms.extend(i.checked_sub(1).map(|before| format!("s{before}")));
        let d = b.net(format!("d{i}"), if terms.is_empty() { Cell::Const(0) } else { Cell::Logic(Logic::Xor, terms) });
        b.net(format!("s{i}"), Cell::Dff { d, init: 0, enable: None, clear: clear.map(String::from) });
    }
}

fn circuit(code: &Cyclic) -> Circuit {
    let mut b = Builder::default();
    let (m, gate, switch, last) = (b.input("m"), b.input("gate"), b.input("switch"), format!("s{}", code.r() - 1));
    let sum = b.net("sum", Cell::Logic(Logic::Xor, vec![m.clone(), last.clone()]));
    let feedback = b.net("feedback", Cell::Logic(Logic::And, vec![sum, gate]));
    register(&mut b, code.r(), &[(&feedback, &code.g)], None);
    b.output("v", Cell::Mux { select: switch, on: m, off: last });
    b.circuit
}

pub(super) fn identify(wrong: &WrongDesign<'_>, code: &Cyclic) -> Option<Mistake> {
    let (n, k) = (code.n, code.k());
    // The shifts in which the gate is on, and how many the switch passes the message for.
    let faults = [
        (
            0..n,
            k,
            MistakeId::FeedbackNotCut,
            "The feedback is never cut, so the register goes on dividing while the parity leaves.",
        ),
        (
            0..k + 1,
            k,
            MistakeId::FeedbackCutLate,
            "The feedback is cut one shift late: it is still on for the first parity digit.",
        ),
        (
            0..k - 1,
            k,
            MistakeId::FeedbackCutEarly,
            "The feedback is cut one shift early, before the last message digit.",
        ),
        (0..k, k + 1, MistakeId::SwitchLate, "The output switch turns to the register one shift late."),
        (0..k, k - 1, MistakeId::SwitchEarly, "The output switch turns to the register one shift early."),
        (0..k + 1, k + 1, MistakeId::ControlLate, "The gate and the switch both change one shift late."),
        (0..k - 1, k - 1, MistakeId::ControlEarly, "The gate and the switch both change one shift early."),
    ];
    faults.into_iter().filter(|_| code.r() > 0).find_map(|(gate, switch, id, text)| {
        let model =
            Model { circuit: circuit(code), shifts: n, controls: &|shift| vec![gate.contains(&shift), shift < switch] };
        wrong.behaves_as(model, true).then(|| Mistake::new(id, text))
    })
}
