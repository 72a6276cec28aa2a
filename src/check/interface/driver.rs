//! The driver: where in its frame the teacher's side is, and the level of each signal there. It never sees data.

use super::{Between, Drive, Framing, Interface, Meaning, Signal, Timing};
use crate::spec::Rule;

/// What the teacher's side is free to do in a shift. The default is to press on, and to end a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::check) struct Choice {
    /// Leave a gap before the next digits, or before the start pulse.
    pub gap: bool,
    pub disable: bool,
    /// Take no answer.
    pub back_pressure: bool,
    /// The digits that are offered now are not the message's last.
    pub more: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stage {
    Reset,
    Before,
    /// So many of the shifts before the word are over.
    Wait(usize),
    Frame(usize),
    /// The frame's body is over and its answer is not yet in. The controls may go through the frame again.
    Waiting(usize),
}

/// An interface with its frame laid out.
pub(in crate::check) struct Plan {
    pub timing: Timing,
    framing: Framing,
    has_reset: bool,
    has_before: bool,
    /// An endless stream has only one word to announce.
    is_endless: bool,
    has_valid: bool,
    has_enable: bool,
    has_ready: bool,
    /// Whether the first phase is repeated for as long as the message goes on.
    repeats: bool,
    /// Whether the next word waits for this one's answer.
    awaits_answer: bool,
    word_end: Option<usize>,
}

impl Plan {
    pub fn new(interface: &Interface) -> Self {
        let job = &interface.task.job;
        let repeats = matches!(job.rule, Rule::AnyLength(_)) && !job.is_endless();
        Self { repeats, ..Self::with(interface, Timing::repeating(interface)) }
    }

    /// For the job's cases, whose words have one length.
    pub fn of_cases(interface: &Interface) -> Self {
        Self::with(interface, Timing::of_cases(interface))
    }

    fn with(interface: &Interface, timing: Timing) -> Self {
        let may_stall = |signal| interface.has(signal) && !interface.is_unstalled;
        let framing = Framing { gaps: interface.framing.gaps && !interface.is_unstalled, ..interface.framing };
        let is_told = interface.strobe().is_some() && interface.flag(Meaning::Ready).is_none();
        Self {
            framing,
            has_reset: interface.has(Signal::Reset),
            has_before: interface.has(Signal::Before),
            is_endless: interface.task.is_endless(),
            has_valid: may_stall(Signal::Valid),
            has_enable: may_stall(Signal::Enable) || may_stall(Signal::Strobe),
            has_ready: may_stall(Signal::Ready),
            repeats: false,
            awaits_answer: framing.between != Between::Nothing || is_told && framing.idle > 0,
            word_end: (0..timing.len()).rev().find(|&shift| timing.ends_word_at(shift)),
            timing,
        }
    }

    /// Whether the flip-flops go back to their initial values between words.
    pub fn restarts(&self) -> bool {
        self.framing.between == Between::Restart || self.framing.between == Between::Reset && !self.has_reset
    }

    pub fn has_stalls(&self) -> bool {
        self.has_valid || self.has_enable || self.has_ready || self.framing.gaps
    }

    fn after(&self, stage: Option<Stage>) -> Stage {
        match stage {
            None if self.has_reset => Stage::Reset,
            None | Some(Stage::Reset) if self.has_before => Stage::Before,
            None | Some(Stage::Reset | Stage::Before) if self.framing.wait > 0 => Stage::Wait(0),
            Some(Stage::Wait(done)) if done + 1 < self.framing.wait => Stage::Wait(done + 1),
            _ => Stage::Frame(0),
        }
    }

    /// The shift of a frame that announces the next word.
    fn before_at(&self) -> Option<usize> {
        let is_in_frame = self.has_before && !self.is_endless && self.framing.between == Between::Nothing;
        self.timing.len().checked_sub(1 + self.framing.wait).filter(|_| is_in_frame)
    }

    pub fn level(&self, drive: Drive, moment: &Moment) -> bool {
        let timing = &self.timing;
        let span = |phase: Option<usize>| phase.map_or(0..timing.len(), |i| timing.span(i));
        // A repeated phase has its first and last shift only once.
        let pulse = |shift: Option<usize>, is_due: bool| {
            let is_repeated = self.repeats && shift.is_some_and(|shift| shift < timing.span(0).end);
            moment.pulses && shift.is_some() && shift == moment.position && (is_due || !is_repeated)
        };
        drive.inverted
            ^ match drive.signal {
                Signal::Zero | Signal::Word(_) | Signal::Any => false,
                Signal::Reset => moment.is_reset,
                Signal::Before => moment.pulses && moment.is_before,
                Signal::After => moment.pulses && moment.is_after,
                Signal::Phase(i) => timing.span(i).contains(&moment.position.unwrap_or(timing.body)),
                Signal::First(of) => pulse(span(of).next(), moment.is_first),
                Signal::Last(of) => pulse(span(of).next_back(), moment.is_last),
                Signal::Valid => moment.offers,
                Signal::Enable | Signal::Strobe => !moment.choice.disable,
                Signal::Ready => !moment.choice.back_pressure,
            }
    }
}

/// One shift, as the inputs see it.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::check) struct Moment {
    pub choice: Choice,
    /// The shift of the frame whose levels the controls have; `None` for those of an idle one.
    position: Option<usize>,
    /// The shift of the frame that this is, if it is one and is not held up by the teacher's side.
    pub shift: Option<usize>,
    pub is_reset: bool,
    /// Whether it comes before the frame, so that no output means anything yet.
    pub is_opening: bool,
    is_before: bool,
    is_after: bool,
    is_first: bool,
    pub is_last: bool,
    /// A reset shift and a pause have no pulses.
    pulses: bool,
    /// Whether new digits are on the word port.
    pub offers: bool,
    /// Whether the word port keeps the digits that were last offered.
    pub shows_word: bool,
}

impl Moment {
    pub fn is_pause(&self) -> bool {
        self.choice.gap || self.choice.disable
    }

    /// What a table calls it.
    pub fn name<'a>(&self, plan: &'a Plan) -> &'a str {
        match self.position {
            _ if self.is_pause() => "pause",
            _ if self.is_reset => "reset",
            _ if self.is_opening => {
                if self.is_before {
                    "before"
                } else {
                    "wait"
                }
            }
            Some(shift) => plan.timing.phase_at(shift),
            None => "idle",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) struct Driver {
    stage: Stage,
    /// Whether the digits now due are the message's first, and those last offered its last.
    is_first: bool,
    is_last: bool,
    is_after: bool,
    /// Whether the digits of this shift were offered before, and not taken.
    is_refused: bool,
}

impl Driver {
    pub fn new(plan: &Plan) -> Self {
        Self { stage: plan.after(None), is_first: true, is_last: false, is_after: false, is_refused: false }
    }

    /// Whether digits are offered for the first time, if there is no pause.
    pub fn has_new_digits(&self, plan: &Plan) -> bool {
        !self.is_refused && matches!(self.stage, Stage::Frame(shift) if plan.timing.offers_at(shift))
    }

    /// Whether a frame, or a step of a repeated phase, is about to begin.
    pub fn is_at_boundary(&self) -> bool {
        self.stage == Stage::Frame(0) && !self.is_refused
    }

    /// Whether a word begins, if there is no pause.
    pub fn opens_word(&self) -> bool {
        self.is_at_boundary() && self.is_first
    }

    fn is_at_start(&self, plan: &Plan) -> bool {
        match self.stage {
            Stage::Frame(shift) if plan.has_before => plan.before_at() == Some(shift) && shift >= plan.timing.body,
            stage => stage == Stage::Before || self.opens_word(),
        }
    }

    /// What is left of a choice where the interface, or the place in the frame, does not allow all of it.
    pub fn allowed(&self, plan: &Plan, wanted: Choice) -> Choice {
        let is_running = matches!(self.stage, Stage::Frame(_) | Stage::Waiting(_));
        let may_gap = plan.has_valid && self.has_new_digits(plan) || plan.framing.gaps && self.is_at_start(plan);
        let disable = wanted.disable && plan.has_enable && is_running;
        let gap = wanted.gap && may_gap && !disable;
        Choice {
            gap,
            disable,
            back_pressure: wanted.back_pressure && plan.has_ready && is_running,
            more: wanted.more && plan.repeats && self.has_new_digits(plan) && !gap && !disable,
        }
    }

    /// Every choice that there is, the default last.
    pub fn choices(&self, plan: &Plan) -> Vec<Choice> {
        let choice =
            |i: u8| Choice { gap: i & 1 != 0, disable: i & 2 != 0, back_pressure: i & 4 != 0, more: i & 8 != 0 };
        (0..16).rev().map(choice).filter(|&choice| self.allowed(plan, choice) == choice).collect()
    }

    pub fn moment(&self, plan: &Plan, choice: Choice) -> Moment {
        let timing = &plan.timing;
        let mut moment = Moment { choice, is_first: self.is_first, is_last: self.is_last, ..Moment::default() };
        moment.pulses = !moment.is_pause() && self.stage != Stage::Reset;
        moment.is_after = self.is_after;
        moment.is_opening = !matches!(self.stage, Stage::Frame(_) | Stage::Waiting(_));
        moment.shows_word = plan.framing.hold && !moment.is_opening;
        match self.stage {
            Stage::Reset => (moment.is_reset, moment.position) = (true, Some(0)),
            Stage::Before => (moment.is_before, moment.position) = (true, Some(timing.len() - 1)),
            Stage::Wait(_) => {}
            Stage::Waiting(shift) => moment.position = (plan.framing.idle == 0).then_some(shift),
            Stage::Frame(shift) => {
                moment.position = Some(shift);
                moment.is_before = plan.before_at() == Some(shift);
                if !moment.is_pause() {
                    moment.shift = Some(shift);
                    moment.offers = timing.offers_at(shift);
                    moment.shows_word |= timing.word_at[shift].is_some();
                    moment.is_last = if self.has_new_digits(plan) { !choice.more } else { self.is_last };
                }
            }
        }
        if choice.gap && plan.framing.gaps && self.is_at_start(plan) {
            moment.position = None;
        }
        moment
    }

    /// Moves on by one shift. Gives whether that ends the frame.
    pub fn advance(&mut self, plan: &Plan, moment: &Moment, is_taken: bool, is_answer_due: bool) -> bool {
        if moment.is_pause() {
            return false;
        }
        let timing = &plan.timing;
        self.is_last = moment.is_last;
        self.is_refused = moment.offers && !is_taken;
        if self.is_refused {
            return false;
        }
        self.is_after = moment.shift.is_some() && moment.shift == plan.word_end && self.is_last;
        let waits = plan.awaits_answer && is_answer_due;
        let next = match self.stage {
            Stage::Frame(shift) if plan.repeats && !self.is_last && shift + 1 == timing.span(0).end => {
                self.is_first = false;
                Stage::Frame(0)
            }
            Stage::Frame(shift) if shift + 1 == timing.body && waits => Stage::Waiting(0),
            Stage::Frame(shift) => Stage::Frame(shift + 1),
            Stage::Waiting(shift) if waits => {
                Stage::Waiting(if plan.framing.idle == 0 { (shift + 1) % timing.len() } else { 0 })
            }
            Stage::Waiting(_) => Stage::Frame(timing.body),
            opening => plan.after(Some(opening)),
        };
        let is_over = next == Stage::Frame(timing.len());
        self.stage = match plan.framing.between {
            _ if !is_over => next,
            Between::Nothing => Stage::Frame(0),
            Between::Reset | Between::Restart => plan.after(None),
        };
        if is_over {
            self.is_first = true;
            self.is_last = false;
        }
        is_over
    }
}
