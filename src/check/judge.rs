//! From a decision to a verdict. A design is called wrong only on evidence that the fault is its own, and not that of
//! our guess at its ports.

use super::Options;
use super::bench::{Stimulus, Testbench};
use super::budget::Budget;
use super::caveats::{Assumptions, covered};
use super::counterexample::{share, smallest, spell_out};
use super::decide::{Decision, Proof, Refutation, Unmatched, decide};
use super::design::{Design, with_unknowns_set};
use super::diagnose;
use super::finding::{Finding, Verdict};
use super::hazards;
use super::infer::Closest;
use super::infer::hints::{self, ENABLE, VALID};
use super::interface::{Between, Interface, Meaning, Signal};
use super::mistake::{Mistake, MistakeId};
use super::neighbour::{self, Neighbour};
use super::prove::{Outcome, prove};
use super::task::Task;
use super::wrong_design::WrongDesign;
use crate::algebra::Notation;
use crate::circuit::{Gravity, Hazard};
use crate::diagnostic::{Result, count};
use crate::netlist::Netlist;
use crate::spec::{Answer, Role, Rule, Shortfall, Spec, Target};

/// Fails only where the design has no ports for the job, or the options name what it does not have.
pub(crate) fn check(netlist: &Netlist, spec: &Spec, options: &Options) -> Result<Finding> {
    let design = Design::new(netlist);
    let budget = Budget::new(options);
    let claim = format!("as {}", spec.describe());
    let judge = Judge { design: &design, spec: Some(spec), notation: &spec.notation, claim, options, budget: &budget };
    let decision = match spec.target {
        Target::Size { .. } => {
            super::vet(spec, options)?;
            super::interface::Given::new(netlist, options, true)?;
            Decision::Unmatched(Unmatched { closest: Vec::new(), is_complete: false, tried: 0, is_out_of_time: false })
        }
        _ => decide(&design, spec, options, &budget)?,
    };
    Ok(judge.finding(decision))
}

pub(super) struct Judge<'a> {
    pub design: &'a Design<'a>,
    /// `None` against another circuit.
    pub spec: Option<&'a Spec>,
    pub notation: &'a Notation,
    pub claim: String,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

impl Judge<'_> {
    pub fn finding(&self, decision: Decision) -> Finding {
        let finding = match decision {
            Decision::Proved(proof) => self.proved(&proof),
            Decision::Open { interface, covered } => Finding { covered, ..self.undecided(Some(&interface)) },
            Decision::Refuted(refutations) => self.refuted(refutations),
            Decision::Unmatched(unmatched) => self.unmatched(&unmatched),
        };
        Finding { is_cut_short: self.budget.is_late() || self.budget.is_nearly_spent(), ..finding }
    }

    fn undecided(&self, interface: Option<&Interface>) -> Finding {
        let valid = |interface: &Interface| Some(interface.flags[interface.flag(Meaning::Valid)?].name.clone());
        Finding {
            verdict: Verdict::Undecided,
            design: self.design.netlist.clone(),
            notation: self.notation.clone(),
            claim: self.claim.clone(),
            noun: self.spec.map_or("word", |spec| spec.role.takes()),
            crc: self
                .spec
                .and_then(|spec| if let Target::Crc { crc, .. } = &spec.target { Some((**crc).clone()) } else { None }),
            wiring: interface.map(|interface| interface.wiring(self.design.netlist)),
            answer: interface.and_then(|interface| interface.task.job.answer),
            valid: interface.and_then(valid),
            covered: String::new(),
            counterexample: None,
            alone: None,
            only_back_to_back: false,
            pairs: None,
            mistake: None,
            caveats: self.hazards(interface).into_iter().map(hazards::caveat).collect(),
            notes: Vec::new(),
            is_cut_short: false,
        }
    }

    fn hazards(&self, interface: Option<&Interface>) -> Vec<&Hazard> {
        interface.map_or(Vec::new(), |interface| hazards::under(self.design.netlist, interface))
    }

    fn proved(&self, proof: &Proof) -> Finding {
        let interface = &proof.refined.interface;
        if let Some(finding) = self.fails_on_unknowns(interface).or_else(|| self.forgets(interface)) {
            return finding;
        }
        let assumptions =
            Assumptions { design: self.design, spec: self.spec, options: self.options, proof, budget: self.budget };
        let mut finding = self.undecided(Some(interface));
        if self.hazards(Some(interface)).iter().any(|hazard| hazard.gravity == Gravity::Unsafe) {
            let covered = "a proof, which holds only for a value that the source does not give".into();
            return Finding { covered, ..finding };
        }
        finding.caveats.extend(assumptions.caveats());
        Finding { verdict: Verdict::Proved, covered: covered(proof), ..finding }
    }

    fn fails_on_unknowns(&self, interface: &Interface) -> Option<Finding> {
        let netlist = with_unknowns_set(self.design.netlist)?;
        let design = Design::new(&netlist);
        let bench = Testbench::new(&design, &interface.moved(self.design.netlist, &netlist)?);
        match bench.test(3, 1, self.budget).map_or_else(|| prove(&bench, self.budget), Outcome::Fails) {
            Outcome::Proved(_) => None,
            Outcome::Open(covered) => Some(Finding { covered, ..self.undecided(Some(interface)) }),
            Outcome::Fails(stimulus) => {
                let text = "An undefined value, an `x` or a floating wire, reaches the output. The design is right only if it is 0; here it is 1.";
                let judge = Judge { design: &design, claim: self.claim.clone(), ..*self };
                Some(Finding {
                    mistake: Some(Mistake::new(MistakeId::UnknownValue, text)),
                    ..judge.shown(&bench, stimulus)
                })
            }
        }
    }

    /// A register that takes words one after another, each as it is enabled, is meant to run on from one to the next.
    fn forgets(&self, interface: &Interface) -> Option<Finding> {
        let job = &interface.task.job;
        let netlist = self.design.netlist;
        let has_enable =
            netlist.inputs.iter().any(|input| input.wires.len() == 1 && hints::says(&input.name, &[ENABLE, VALID]));
        let is_register = self.design.has_storage() && interface.latency == 1 && has_enable && interface.is_parallel();
        let is_short = job.shortfall == Some(Shortfall::OneLength) && job.answer == Some(Answer::Parity);
        let mut jobs = self.spec.filter(|_| is_register && is_short)?.jobs(interface.word_width()).into_iter();
        let any_length = jobs.find(|other| matches!(other.rule, Rule::AnyLength(_)) && other.answer == job.answer)?;
        let mut longer = interface.with_task(Task { job: any_length, ..interface.task.clone() });
        longer.framing = super::interface::Framing { between: Between::Reset, ..Default::default() };
        longer.flags.clear();
        let bench = Testbench::new(self.design, &longer);
        let stimulus = bench.test(1, 1, self.budget)?;
        let n = job.word_bits() + job.answer_bits();
        let text = format!(
            "It starts afresh with every {}, so only a message of that length gets its CRC. -n {n} asks for no more.",
            count(job.word_bits(), "bit")
        );
        Some(Finding { mistake: Some(Mistake::new(MistakeId::OneWordOnly, text)), ..self.shown(&bench, stimulus) })
    }

    /// The finding of a design that fails a run, as yet without a mistake.
    fn shown(&self, bench: &Testbench, stimulus: Stimulus) -> Finding {
        let interface = &bench.interface;
        let mut finding = Finding { verdict: Verdict::Wrong, ..self.undecided(Some(interface)) };
        let mut stimulus = smallest(bench, stimulus, &self.budget.part(2));
        if !interface.task.is_endless() {
            if stimulus.words.len() > 1 {
                let alone = Testbench::new(self.design, &interface.alone());
                match prove(&alone, &self.budget.part(2)) {
                    Outcome::Proved(_) => finding.only_back_to_back = true,
                    Outcome::Fails(words) => {
                        let mut singles =
                            words.words.iter().map(|word| bench.first_failure(&words, [vec![word.clone()]]));
                        stimulus = singles
                            .find_map(|single| single)
                            .map_or(stimulus, |single| smallest(bench, single, self.budget));
                    }
                    Outcome::Open(_) => {}
                }
            }
            finding.alone = Some(share(bench, 1));
            finding.pairs = finding.only_back_to_back.then(|| share(bench, 2));
            if finding.only_back_to_back && interface.framing.between == Between::Nothing && !self.options.stream {
                finding.notes.push("If a reset between words is allowed, check it with --reset-between.".into());
            }
        }
        Finding { counterexample: Some(spell_out(bench, &stimulus)), ..finding }
    }

    fn is_proved(&self, interface: &Interface) -> bool {
        prove(&Testbench::new(self.design, interface), &self.budget.part(2)).is_proved()
    }

    /// It gets single test words right, which a wrong guess at its ports would not.
    fn refuted(&self, mut refutations: Vec<Refutation>) -> Finding {
        const MOST_EXPLAINED: usize = 4;
        refutations.truncate(MOST_EXPLAINED);
        let Refutation { interface, stimulus, blame } = &refutations[0];
        let bench = Testbench::new(self.design, interface);
        let has_stalls =
            bench.plan.has_stalls() && bench.first_failure(&Stimulus::default(), [stimulus.words.clone()]).is_none();
        let stalled = || Mistake::new(MistakeId::IgnoresStall, "It is right only if it is never paused.");
        let mistake = match blame {
            Some(blame) => self.is_proved(&blame.without).then(|| blame.mistake.clone()),
            None => (has_stalls && self.is_proved(&interface.without_stalls())).then(stalled),
        };
        if mistake.is_some() {
            return Finding { mistake, ..self.shown(&bench, stimulus.clone()) };
        }
        self.explained(refutations.into_iter().map(|it| (it.interface, it.stimulus)).collect())
    }

    /// A wiring under which the design is proved to do something else comes closer than one under which it can be
    /// repaired, and that one closer than the rest.
    fn explained(&self, failures: Vec<(Interface, Stimulus)>) -> Finding {
        let wrong = |(rank, (interface, stimulus)): (usize, (Interface, Stimulus))| {
            WrongDesign::new(self.design, self.spec, &interface, stimulus, rank == 0, self.budget.all_but_part(4))
        };
        let mut designs: Vec<WrongDesign<'_>> = failures.into_iter().enumerate().map(wrong).collect();
        let show = |wrong: &WrongDesign<'_>| self.shown(&wrong.bench, wrong.stimulus.clone());
        let Some(finding) = designs.first().map(show) else { return self.undecided(None) };
        let is_right_alone = finding.only_back_to_back;
        if is_right_alone {
            designs.truncate(1);
        }
        let in_time = || designs.iter().filter(|it| it.is_closest || !self.budget.is_spent());
        let named = in_time()
            .find_map(|it| Some((it, diagnose::name_behaviour(it, is_right_alone)?)))
            .or_else(|| in_time().find_map(|it| Some((it, diagnose::repair(it, None)?))));
        match named {
            Some((wrong, mistake)) if !wrong.is_closest => Finding { mistake: Some(mistake), ..show(wrong) },
            Some((_, mistake)) => Finding { mistake: Some(mistake), ..finding },
            None => Finding { mistake: diagnose::last_resort(&designs[0], is_right_alone), ..finding },
        }
    }

    /// A wiring that was tried on single words, as it is to be shown: with words back to back, if it has no pause.
    fn failure(&self, interface: &Interface) -> Option<(Interface, Stimulus)> {
        let mut framing = interface.framing;
        let is_still = framing.idle > self.options.idle.unwrap_or(0);
        let is_held = interface.is_read_at_once() && self.design.has_storage() && !self.options.stream;
        let is_parted = (self.options.reset_between || is_still || is_held) && !interface.task.is_endless();
        framing.between = if is_parted { Between::Reset } else { Between::Nothing };
        let interface = interface.framed(framing);
        let stimulus = Testbench::new(self.design, &interface).test(1, 1, self.budget)?;
        Some((interface, stimulus))
    }

    fn failures(&self, closest: &[Closest]) -> Vec<(Interface, Stimulus)> {
        // A wrong remainder looks random at any latency, so it cannot show that it is read after the clock.
        let is_early =
            |it: &&Closest| it.interface.is_read_at_once() && it.interface.latency == 0 && self.design.has_storage();
        let early = closest
            .iter()
            .filter(is_early)
            .filter(|it| self.options.latency.is_none() && !it.interface.task.is_endless());
        let later = early.map(|it| Interface { latency: 1, ..it.interface.clone() });
        closest.iter().map(|it| it.interface.clone()).chain(later).filter_map(|it| self.failure(&it)).collect()
    }

    fn unmatched(&self, unmatched: &Unmatched) -> Finding {
        let closest = unmatched.closest.first();
        let fix =
            if unmatched.is_out_of_time { "a longer --timeout tries more" } else { "--drive and --read fix its ports" };
        let covered = match (unmatched.tried, unmatched.is_complete) {
            (0, _) => "finding its code from its behaviour; name the code, with --generator-matrix for one".into(),
            (tried, true) => format!(
                "{} of its ports, under none of which it is right or plainly at fault; {fix}",
                count(tried, "wiring")
            ),
            (tried, false) => format!("{} of its ports, not all that there are; {fix}", count(tried, "wiring")),
        };
        let mut undecided = Finding { covered, ..self.undecided(closest.map(|it| &it.interface)) };
        if unmatched.is_out_of_time {
            return undecided;
        }
        let failures = self.failures(&unmatched.closest);
        let is_close = closest.is_some_and(|it| it.score >= Closest::CLOSE);
        let find_neighbour = || neighbour::find(self.design, self.spec?, self.options, &self.budget.part(2));
        // The textbook's serial circuits have diagnoses of their own, which say more.
        let is_textbook = closest.is_some_and(|it| {
            it.interface.word_width() == it.interface.task.job.serial_width()
                && matches!(it.interface.task.job.answer, None | Some(Answer::Codeword))
        }) && self.spec.is_some_and(|spec| {
            spec.coded().is_some_and(|it| !matches!(it.code, crate::code::Code::Block(_)))
                && spec.role != Role::Detector
        });
        if let Some(neighbour) = (!is_textbook).then(find_neighbour).flatten() {
            return self.beside(neighbour, failures, is_close);
        }
        let finding = self.explained(failures.clone());
        let shown = unmatched.closest.iter().find(|it| {
            let own = it.interface.wiring(self.design.netlist);
            finding.wiring.as_ref().is_some_and(|shown| shown.drive == own.drive && shown.read == own.read)
        });
        if finding.verdict == Verdict::Wrong && shown.is_some_and(|shown| self.is_at_fault(shown, unmatched, &finding))
        {
            return finding;
        }
        if let Some(neighbour) = is_textbook.then(find_neighbour).flatten() {
            return self.beside(neighbour, failures, is_close);
        }
        if let Some(wiring) = undecided.wiring.as_ref().filter(|_| finding.verdict == Verdict::Wrong) {
            undecided.notes.push(format!(
                "It fails under the closest wiring. If that is the one meant, add these flags to see why: {}",
                wiring.flags()
            ));
        }
        undecided
    }

    /// Whether a failure on single words is the design's own.
    fn is_at_fault(&self, closest: &Closest, unmatched: &Unmatched, finding: &Finding) -> bool {
        let interface = &closest.interface;
        let netlist = self.design.netlist;
        let mistake = finding.mistake.as_ref();
        let is_live = self.design.affecting(&interface.read.sampled);
        let given =
            super::interface::Given::new(netlist, self.options, true).map(|given| given.is_driven).unwrap_or_default();
        let is_guessed = |wire: usize| is_live[wire] && given.get(wire) != Some(&true);
        let is_all_given = !(0..netlist.input_count()).any(is_guessed)
            && !self.options.read.is_empty()
            && self.options.latency.is_some();
        if is_all_given || mistake.is_some_and(|mistake| mistake.id.is_proved_behaviour()) {
            return true;
        }
        // Another circuit leaves nothing open but which port is which.
        if interface.task.followed().is_some() {
            return unmatched.is_complete;
        }
        let is_repaired = mistake.is_some_and(|mistake| mistake.repair.is_some());
        let is_close = closest.score >= Closest::CLOSE && !closest.has_every_bit;
        let is_setting = |input: &crate::netlist::Signal| {
            input.wires.len() > 1
                && input
                    .wires
                    .iter()
                    .any(|wire| is_guessed(wire.index()) && interface.drives[wire.index()].signal == Signal::Zero)
        };
        let is_part = |output: &crate::netlist::Signal| {
            let is_read = |wire: &crate::netlist::Wire| interface.read.wires.contains(wire);
            output.wires.iter().any(is_read)
                && !output.wires.iter().all(|wire| is_read(wire) || self.design.constant(*wire).is_some())
        };
        let is_joined = neighbour::is_unordered(self.design, &interface.word) && interface.task.is_endless();
        let is_plain = !netlist.inputs.iter().any(is_setting)
            && !is_joined
            && (!self.options.read.is_empty() || !netlist.outputs.iter().any(is_part));
        let is_forced = unmatched.is_complete
            && is_plain
            && !self.design.keeps_time(interface)
            && interface.task.job.shortfall.is_none();
        is_forced || (is_repaired || is_close) && unmatched.is_complete
    }

    /// A design that is proved to do another job.
    fn beside(&self, neighbour: Neighbour, failures: Vec<(Interface, Stimulus)>, is_close: bool) -> Finding {
        match neighbour {
            Neighbour::Allowed { spec, decision, caveat } => {
                let judge = Judge { spec: Some(&spec), notation: &spec.notation, claim: self.claim.clone(), ..*self };
                let mut finding = judge.finding(decision);
                match finding.verdict {
                    Verdict::Proved => finding.caveats.insert(0, caveat),
                    _ => finding.notes.push(caveat.text),
                }
                finding
            }
            Neighbour::Other { mistake, own, asked } => {
                // Any slip in an encoder's XOR gates makes another code, and the slip says more.
                let is_slip = mistake.id == MistakeId::OtherCode && is_close;
                if let Some(finding) = is_slip
                    .then(|| self.explained(failures[..failures.len().min(1)].to_vec()))
                    .filter(|it| it.verdict == Verdict::Wrong)
                {
                    return Finding { mistake: finding.mistake.clone().or(Some(mistake)), ..finding };
                }
                let failure = asked.and_then(|asked| self.failure(&asked)).or(failures.into_iter().next());
                let Some((interface, stimulus)) = failure else {
                    return Finding { verdict: Verdict::Wrong, mistake: Some(mistake), ..self.undecided(Some(&own)) };
                };
                let wrong = WrongDesign::new(self.design, self.spec, &interface, stimulus, true, self.budget.part(2));
                let repair = diagnose::repair(&wrong, Some(&mistake)).and_then(|repaired| repaired.repair);
                Finding {
                    mistake: Some(Mistake { repair, ..mistake }),
                    ..self.shown(&wrong.bench, wrong.stimulus.clone())
                }
            }
        }
    }
}
