//! What a proof covers, and what it assumed or left out.

use super::Options;
use super::bench::{Testbench, Tests};
use super::budget::Budget;
use super::decide::{Decision, Proof, decide_within};
use super::design::Design;
use super::finding::Caveat;
use super::infer::hints::{self, ASIDE, GOOD};
use super::interface::{Arrangement, Between, Interface, Port, Signal};
use crate::algebra::SplitMix64;
use crate::code::Code;
use crate::diagnostic::{count, grouped, listed, quoted};
use crate::logic::{LANES, Value};
use crate::netlist;
use crate::spec::{Answer, Role, Rule, Shortfall, Spec};

/// "all 16 messages", or with too many to write out, "all 2^247 messages".
fn all_words(interface: &Interface) -> String {
    let job = &interface.task.job;
    let cases = &job.cases;
    let (order, digits) = (cases.field.order(), cases.message_digits());
    let number = u64::from(order).checked_pow(digits as u32).filter(|&number| number < 1 << 24);
    let number = number.map_or(format!("{order}^{digits}"), grouped);
    let noun = job.role.map_or("word", Role::takes);
    match interface.heaviest_error() {
        _ if job.shortfall == Some(Shortfall::NextState) => "the next state, for every state and all data".into(),
        _ if matches!(job.rule, Rule::AnyLength(_)) => format!("all {noun}s of any length"),
        0 if matches!(job.role, Some(Role::Decoder | Role::Viterbi)) => format!("all {number} codewords"),
        0 => format!("all {number} {noun}s"),
        1 => format!("all {number} codewords, each clean and with every single error"),
        t => format!(
            "all {number} codewords, each with all {} patterns of up to {}",
            grouped(cases.error_count(t)),
            count(t, "error")
        ),
    }
}

/// The sentence after "Proved:".
pub(super) fn covered(proof: &Proof) -> String {
    let interface = &proof.refined.interface;
    let job = &interface.task.job;
    let framing = interface.framing;
    let words = match framing.between {
        _ if job.role == Some(Role::Lfsr) => "the whole sequence, for ever".into(),
        _ if interface.task.is_endless() => "every sequence of inputs, of any length".into(),
        Between::Nothing if framing.idle == 0 => {
            format!("{}, back to back in streams of any length", all_words(interface))
        }
        Between::Nothing => format!("{}, one after another in streams of any length", all_words(interface)),
        _ => format!("{}, with a reset between any two", all_words(interface)),
    };
    let has_stalls = super::interface::Plan::new(interface).has_stalls();
    let flags = listed(interface.flags.iter().map(|flag| quoted(&flag.name)));
    let parts = [
        Some(words),
        has_stalls.then(|| "under every pattern of stalls and gaps".into()),
        (!interface.flags.is_empty())
            .then(|| format!("with the {} {flags}", if interface.flags.len() == 1 { "flag" } else { "flags" })),
        Some(format!("by {}", proof.method)),
    ];
    parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
}

pub(super) struct Assumptions<'a> {
    pub design: &'a Design<'a>,
    pub spec: Option<&'a Spec>,
    pub options: &'a Options,
    pub proof: &'a Proof,
    pub budget: &'a Budget,
}

impl Assumptions<'_> {
    fn interface(&self) -> &Interface {
        &self.proof.refined.interface
    }

    pub fn caveats(&self) -> Vec<Caveat> {
        let mut caveats: Vec<Caveat> = self.power_on().into_iter().collect();
        caveats.extend(self.job());
        caveats.extend(self.appended_zeros());
        caveats.extend(self.order());
        caveats.extend(self.proof.refined.caveats.iter().cloned());
        caveats.extend(self.held());
        let resets =
            self.design.taken_for_resets(self.interface()).into_iter().filter(|_| self.options.drive.is_empty());
        caveats.extend(
            resets
                .map(|name| Caveat::stated(format!("{} is taken for a reset, and changes only then.", quoted(&name)))),
        );
        caveats.extend(self.unread());
        caveats
    }

    /// A design that is right only because its flip-flops start where they do.
    fn power_on(&self) -> Option<Caveat> {
        const MOST_TRIED: usize = 16;
        let netlist = self.design.netlist;
        let interface = self.interface();
        if interface.task.followed().is_some() || !self.design.has_storage() {
            return None;
        }
        let bench = Testbench::new(self.design, interface);
        let mut random = SplitMix64(6);
        let tests = Tests::random(interface, 2, &mut random);
        let mut fails_from_random = |flops: &mut dyn Iterator<Item = usize>| {
            let mut state: Vec<u64> = bench.graph.initial_state();
            flops.for_each(|flop| state[flop] = random.draw());
            !bench.passes_from(&tests, state)
        };
        if !fails_from_random(&mut (0..netlist.flops().len())) {
            return None;
        }
        let flop = |wire: &netlist::Wire| wire.index() - netlist.input_count();
        let registers = netlist.registers.iter().take(MOST_TRIED);
        let needed: Vec<&netlist::Signal> =
            registers.filter(|it| fails_from_random(&mut it.wires.iter().map(flop))).collect();
        let is_whole = !needed.is_empty() && netlist.registers.len() <= MOST_TRIED;
        let which = if is_whole { listed(needed.iter().map(|it| quoted(&it.name))) } else { "the flip-flops".into() };
        let start = if netlist.flops().iter().any(|flop| flop.init) { "the initial values given" } else { "zero" };
        let cause = if interface.has(Signal::Reset) { "the reset does not see to that" } else { "there is no reset" };
        // A simulator starts a register with no initial value at `x`, so there the design may not work at all.
        let unset = &netlist.circuit().uninitialised;
        let is_unset = |wire: &netlist::Wire| unset.iter().any(|name| name == netlist.name(netlist.source(*wire)));
        let is_doubt = !unset.is_empty()
            && fails_from_random(&mut netlist.flops().iter().map(|it| it.q).filter(is_unset).map(|q| flop(&q)));
        Some(Caveat {
            text: format!("It is right only from its power-on state: {which} must start at {start}, and {cause}."),
            is_doubt,
        })
    }

    /// Where the job that is proved is one of several that the role allows.
    fn job(&self) -> Vec<Caveat> {
        let interface = self.interface();
        let job = &interface.task.job;
        let mut caveats = Vec::new();
        let is_demanded = self.spec.is_some_and(|spec| spec.answer.is_some());
        let has_choice =
            matches!(job.role, Some(Role::Encoder | Role::Decoder)) && job.answer != Some(Answer::Codeword);
        if let Some(answer) = job.answer.filter(|_| has_choice && !is_demanded) {
            // On a serial port with no flag, the other digits may have been meant too, and be wrong.
            let is_doubt = !interface.is_read_at_once() && interface.strobe().is_none();
            let text = format!("Its answer is the {}, and not the whole codeword.", answer.name());
            caveats.push(Caveat { text, is_doubt });
        }
        let digits = count(job.cases.message_digits(), "digit");
        match (job.shortfall, &job.rule) {
            (Some(Shortfall::OneLength), _) => {
                caveats.push(Caveat::stated(format!("It takes only words of {digits}.")))
            }
            (Some(Shortfall::NextState), _) => {
                let text = "It is the register's next-state function. The initial value and the final XOR are left to its user.";
                caveats.push(Caveat::stated(text));
            }
            (None, Rule::Block) if job.role == Some(Role::Viterbi) => {
                let cases = &job.cases;
                let mut text =
                    format!("A word is a message of {digits} and its tail, with up to {}", count(cases.t, "error"));
                if cases.word_digits() > cases.exposed {
                    text +=
                        &format!(", and then {} code digits of zeros with none", cases.word_digits() - cases.exposed);
                }
                caveats.push(Caveat::stated(text + "."));
            }
            (None, Rule::Block) if job.role == Some(Role::ConvEncoder) => {
                caveats.push(Caveat::stated(format!("It is proved only for messages of {digits}.")));
            }
            (None, Rule::Recurrence(recurrence)) => {
                if recurrence.inversions.contains(&true) {
                    caveats.push(Caveat::stated(
                        "Its feedback is inverted, as by an XNOR, so each digit is 1 more than g(X) gives.",
                    ));
                }
                let is_lfsr = job.role == Some(Role::Lfsr);
                match &recurrence.opening {
                    None => {
                        let cause = if interface.has(Signal::Any) {
                            "It may start from any seed"
                        } else {
                            "It has yet to synchronise at first"
                        };
                        caveats.push(Caveat::stated(format!(
                            "{cause}, so its first {} are taken as they come.",
                            count(recurrence.span(), "digit")
                        )));
                    }
                    Some(opening) if opening.contains(&true) && !is_lfsr => {
                        caveats.push(Caveat::stated("Its register does not start at zero."))
                    }
                    Some(_) => {}
                }
            }
            _ => {}
        }
        if interface.read.is_inverted && self.options.read.is_empty() {
            let name = &interface.read.names[0];
            let text = format!("{} is 1 for a codeword, and 0 for any other word.", quoted(name));
            caveats.push(Caveat { text, is_doubt: hints::ERROR.is_in(name) && !GOOD.is_in(name) });
        }
        caveats
    }

    /// A register that shows its answer only once further zeros have followed the word.
    fn appended_zeros(&self) -> Option<Caveat> {
        const MOST_SHIFTS: usize = 256;
        let interface = self.interface();
        let job = &interface.task.job;
        if interface.is_parallel() || interface.task.is_endless() || !interface.is_read_at_once() {
            return None;
        }
        let bench = Testbench::new(self.design, interface);
        let rows = bench.record(&Tests::random(interface, 1, &mut SplitMix64(7))).rows;
        let read = rows.iter().position(|row| row.reading.is_some())?;
        let after = rows[..read].iter().rposition(|row| row.moment.offers)? + 1;
        // Each shift is spoilt in a lane of its own, and all lanes have the first lane's word.
        let spoilt = |first: usize| {
            let level = |lanes: &u64| u64::level(lanes & 1 == 1);
            let mut state: Vec<u64> = rows[after].state.iter().map(level).collect();
            let mut nodes = Vec::new();
            for (shift, row) in rows[after..=read].iter().enumerate() {
                let lane = shift.checked_sub(first).filter(|&lane| lane < LANES).map_or(0, |lane| 1 << lane);
                let one = |wire: usize| if interface.drives[wire].signal == Signal::Word(0) { lane } else { 0 };
                let inputs = row.inputs.iter().enumerate().map(|(wire, lanes)| level(lanes) ^ one(wire));
                bench.graph.shift(inputs, &mut state, &mut nodes);
            }
            let answer = bench.graph.samples(&nodes).zip(&rows[read].outputs).take(interface.read.wires.len());
            answer.fold(0, |differs, (got, clean)| differs | got ^ level(clean)).count_ones() as usize
        };
        let shifts: usize = (0..=(read - after).min(MOST_SHIFTS)).step_by(LANES).map(spoilt).sum();
        let zeros = shifts * interface.word_width();
        let text =
            format!("It is right only if {} follow the word, which it takes in as well.", count(zeros, "zero bit"));
        let is_textbook = job.role == Some(Role::Encoder) && zeros == job.answer_bits();
        (zeros > 1).then_some(Caveat { text, is_doubt: !is_textbook })
    }

    /// Buses that were taken from their other end.
    fn order(&self) -> Vec<Caveat> {
        let interface = self.interface();
        let job = &interface.task.job;
        let ascending = &self.design.netlist.circuit().ascending;
        let is_declared_so =
            |port: &Port| port.arranged(Arrangement::Mirrored).any(|name| ascending.iter().any(|bus| bus == name));
        let ports = [&interface.word, &interface.read];
        let mut caveats = Vec::new();
        let mirrored: Vec<&Port> =
            ports.into_iter().filter(|port| port.is_mirrored && job.role != Some(Role::Lfsr)).collect();
        let names = listed(mirrored.iter().map(|port| port.quoted()));
        let is_settled = self.options.bit_zero.is_some()
            || !self.options.read.is_empty()
            || mirrored.iter().any(|port| is_declared_so(port));
        let other = match &job.code {
            Some(Code::Cyclic(code)) if mirrored.len() == 2 && code.g.reciprocal().monic() != code.g.monic() => {
                Some(code.g.reciprocal())
            }
            _ => None,
        };
        match other {
            _ if mirrored.is_empty() => {}
            Some(other) => {
                let other = interface.task.notation.poly(&other);
                let text = format!(
                    "This holds only if bit 0 of {names} is the highest power. If it is the lowest, the code is that of {other}."
                );
                caveats.push(Caveat { text, is_doubt: !is_settled });
            }
            // Numbered ports are printed in the order that they are taken in.
            None if !mirrored.iter().any(|port| port.has(Arrangement::Mirrored)) => {}
            None if matches!(job.rule, Rule::Recurrence(_)) => {
                caveats.push(Caveat::stated(format!("Bit 0 of {names} is the first digit in time.")))
            }
            None => {
                let is_doubt = job.shortfall == Some(Shortfall::NextState) && !is_settled;
                caveats.push(Caveat { text: format!("This holds with {names} mirrored, end for end."), is_doubt });
            }
        }
        for port in ports {
            let name = port.quoted();
            caveats.extend(
                port.is_reversed.then(|| Caveat::stated(format!("The digits on {name} travel lowest power first."))),
            );
            caveats.extend(
                port.has(Arrangement::Swapped)
                    .then(|| Caveat::stated(format!("The bytes of {name} stand in the other order."))),
            );
        }
        caveats
    }

    fn is_mentioned(&self, port: &netlist::Signal) -> bool {
        port.wires.iter().all(|wire| self.proof.refined.mentioned.contains(wire))
    }

    /// Inputs that could affect the answer, and never change.
    fn held(&self) -> Option<Caveat> {
        let interface = self.interface();
        let is_live = self.design.affecting(&interface.read.sampled);
        let level = |wire: &netlist::Wire| {
            Some(interface.drives[wire.index()]).filter(|it| it.signal == Signal::Zero).map(|it| it.inverted)
        };
        let held = self.design.netlist.inputs.iter().filter(|input| !self.is_mentioned(input)).filter_map(|input| {
            let matters = input.wires.iter().any(|wire| is_live[wire.index()] && level(wire).is_some());
            let digits = input
                .wires
                .iter()
                .rev()
                .map(|wire| level(wire).map_or('-', |level| char::from(b'0' + u8::from(level))));
            matters.then(|| format!("{} at {}", quoted(&input.name), digits.collect::<String>()))
        });
        let held: Vec<String> = held.collect();
        (!held.is_empty()).then(|| Caveat::stated(format!("The proof holds {}.", listed(held))))
    }

    /// Outputs that are no part of the proof. One that could be meant for the answer is tried as that too.
    fn unread(&self) -> Vec<Caveat> {
        let interface = self.interface();
        let is_read = |wire: &netlist::Wire| {
            interface.read.wires.contains(wire) || interface.flags.iter().any(|flag| flag.wire == *wire)
        };
        let is_data = self.design.affected_by(&interface.word.wires);
        let jobs = self.spec.map_or_else(Vec::new, |spec| spec.jobs(interface.word_width()));
        let mut caveats = Vec::new();
        let mut unread = Vec::new();
        for output in
            self.design.netlist.outputs.iter().filter(|it| !it.wires.iter().all(is_read) && !self.is_mentioned(it))
        {
            let (name, width) = (&output.name, output.wires.len());
            let is_answer_wide =
                width == interface.read.wires.len() || width > 1 && jobs.iter().any(|job| job.answer_bits() == width);
            let is_aside = ASIDE.is_in(name)
                || width == 1 && hints::is_named_flag(name)
                || self.options.flag.iter().any(|it| it.starts_with(&format!("{name}=")));
            let is_rival = is_answer_wide
                && !is_aside
                && self.options.read.is_empty()
                && output.wires.iter().any(|wire| is_data[wire.index()]);
            if output.wires.iter().any(is_read) {
                let is_rest_fixed =
                    output.wires.iter().all(|wire| is_read(wire) || self.design.constant(*wire).is_some());
                let is_doubt =
                    interface.read.wires.contains(&output.wires[0]) && interface.task.job.role != Some(Role::Lfsr);
                caveats.extend(
                    (!is_rest_fixed)
                        .then(|| Caveat { text: format!("Only part of {} is read.", quoted(name)), is_doubt }),
                );
            } else if !is_rival || interface.task.followed().is_some() {
                unread.push(quoted(name));
            } else if !self.is_proved_on(name) {
                let text = format!(
                    "The answer is read from {}. {} could be meant for it, and does not give it.",
                    interface.read.quoted(),
                    quoted(name)
                );
                caveats.push(Caveat::doubt(text));
            }
        }
        let verb = if unread.len() == 1 { "is" } else { "are" };
        caveats.extend((!unread.is_empty()).then(|| Caveat::stated(format!("{} {verb} not read.", listed(&unread)))));
        caveats
    }

    fn is_proved_on(&self, output: &str) -> bool {
        const SEARCH_WORK: u64 = 20_000_000;
        let Some(mut spec) = self.spec.cloned() else { return false };
        spec.answer = None;
        [output.to_string(), format!("{output}{}", Arrangement::Mirrored.suffix())].into_iter().any(|name| {
            let options = Options { read: vec![name], latency: None, ..self.options.clone() };
            matches!(
                decide_within(self.design, &spec, &options, SEARCH_WORK, &self.budget.part(2)),
                Ok(Decision::Proved(_))
            )
        })
    }
}
