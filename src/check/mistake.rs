//! The mistakes that a check can name.

use crate::diagnostic::Place;
use crate::netlist::NetId;

/// A verified account of what is wrong.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub id: MistakeId,
    /// It says what is wrong, but not where or how to repair it.
    pub text: String,
    pub repair: Option<Repair>,
}

/// A change under which the design is proved right.
#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub text: String,
    pub places: Vec<Place>,
    pub nets: Vec<NetId>,
}

impl Mistake {
    pub(super) fn new(id: MistakeId, text: impl Into<String>) -> Self {
        Self { id, text: text.into(), repair: None }
    }
}

macro_rules! ids {
    ($($id:ident = $name:literal,)*) => {
        /// A kind of mistake. Assignments give credit by its name, so a name is never changed or dropped.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum MistakeId {
            $($id,)*
        }

        impl MistakeId {
            pub const NAMES: &[&str] = &[$($name,)*];
        }
    };
}

ids! {
    // What the design is proved to do instead.
    TapsMirrored = "taps-mirrored",
    WrongTaps = "wrong-taps",
    InputAtLeftEnd = "input-at-left-end",
    InputAtRightEnd = "input-at-right-end",
    InputAtWrongStage = "input-at-wrong-stage",
    NotSystematic = "not-systematic",
    Systematic = "systematic",
    ParityReversed = "parity-reversed",
    FeedbackNotCut = "feedback-not-cut",
    FeedbackCutLate = "feedback-cut-late",
    FeedbackCutEarly = "feedback-cut-early",
    SwitchLate = "switch-late",
    SwitchEarly = "switch-early",
    ControlLate = "control-late",
    ControlEarly = "control-early",
    FrameTooLong = "frame-too-long",
    WrongReset = "wrong-reset",
    WrongDetector = "wrong-detector",
    SyndromeNotCleared = "syndrome-not-cleared",
    CorrectionNotFedBack = "correction-not-fed-back",
    CorrectionAtWrongEnd = "correction-at-wrong-end",
    DigitOrder = "digit-order",
    OddParity = "odd-parity",
    OtherCode = "other-code",
    OtherJob = "other-job",
    CrcParameters = "crc-parameters",
    OneWordOnly = "one-word-only",
    WrongFlag = "wrong-flag",
    IgnoresStall = "ignores-stall",
    // Repairs.
    WrongGate = "wrong-gate",
    WrongWire = "wrong-wire",
    MissingWire = "missing-wire",
    ExtraWire = "extra-wire",
    MissingTap = "missing-tap",
    ExtraTap = "extra-tap",
    MissingGate = "missing-gate",
    InvertedSignal = "inverted-signal",
    SignalLate = "signal-late",
    SignalEarly = "signal-early",
    BufferLength = "buffer-length",
    InitialValue = "initial-value",
    WrongConstant = "wrong-constant",
    TwoMistakes = "two-mistakes",
    BlockingAssignments = "blocking-assignments",
    CountOffByOne = "count-off-by-one",
    // Symptoms, where no cause is found.
    StateLeftOver = "state-left-over",
    NoParity = "no-parity",
    NoCorrection = "no-correction",
    NoOutput = "no-output",
    UnknownValue = "unknown-value",
}

impl MistakeId {
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether the design is proved to be a whole circuit of another kind, which a wrong wiring would hardly make it.
    pub(super) fn is_proved_behaviour(self) -> bool {
        self < Self::WrongGate
    }

    /// Whether something happens in the wrong shift, as it does where a count is off.
    pub(super) fn is_mistiming(self) -> bool {
        use MistakeId::*;
        matches!(
            self,
            FeedbackCutLate | FeedbackCutEarly | SwitchLate | SwitchEarly | ControlLate | ControlEarly | FrameTooLong
        )
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::MistakeId;

    #[test]
    fn the_manual_lists_every_id_and_no_other() {
        let lines = include_str!("../../docs/checking.md").lines();
        let rows = lines.skip_while(|line| !line.starts_with("| Found by")).skip(1).take_while(|line| !line.is_empty());
        let listed: BTreeSet<&str> = rows.flat_map(|row| row.split('`').skip(1).step_by(2)).collect();
        assert_eq!(listed, MistakeId::NAMES.iter().copied().collect());
    }
}
