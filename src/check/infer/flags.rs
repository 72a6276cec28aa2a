//! What a design's other outputs mean. One that fits a meaning joins the proof. One whose name promises a meaning
//! that it does not have makes the design wrong, and the rest are said to be unread.

use super::hints::{self, BUSY, CORRECTED, DONE, END, ERROR, GOOD, READY, START, UNCORRECTABLE, VALID};
use super::refine::{AtFault, Refiner};
use crate::algebra::SplitMix64;
use crate::check::bench::{Testbench, Tests};
use crate::check::design::Design;
use crate::check::finding::Caveat;
use crate::check::interface::{Flag, Framing, Given, Interface, Meaning, Timing, bit_names};
use crate::check::mistake::{Mistake, MistakeId};
use crate::diagnostic::quoted;
use crate::netlist::Wire;
use crate::spec::{Role, Rule};

/// The outputs of one wire, and the members of narrow buses, that `--flag` has left open.
fn spare(design: &Design<'_>, given: &Given<'_>, widest: usize) -> Vec<(Wire, String)> {
    const MOST: usize = 16;
    let narrow: Vec<_> = design.netlist.outputs.iter().filter(|output| output.wires.len() <= widest).cloned().collect();
    bit_names(design.netlist, &narrow)
        .into_iter()
        .filter(|(wire, _)| !given.flagged.contains(wire))
        .take(MOST)
        .collect()
}

/// The outputs whose names say that they might take a word.
pub(super) fn ready_flags(design: &Design<'_>, given: &Given<'_>) -> Vec<Flag> {
    let named = spare(design, given, 1)
        .into_iter()
        .filter(|(wire, name)| hints::says(name, &[READY, BUSY]) && design.constant(*wire).is_none());
    named
        .map(|(wire, name)| Flag {
            inverted: !READY.is_in(&name),
            name,
            wire,
            meaning: Meaning::Ready,
            is_given: false,
        })
        .collect()
}

fn is_uniform(lanes: u64) -> bool {
    lanes == 0 || lanes == u64::MAX
}

impl Flag {
    pub fn only_mostly(&self) -> Caveat {
        let (name, meaning) = (quoted(&self.name), self.meaning.name());
        Caveat::doubt(format!(
            "{name} is a flag for `{meaning}` on most words but not on all, and is left out of the proof."
        ))
    }

    /// Whether its name promises its meaning, so that a failure of it is the design's.
    pub fn is_promised(&self) -> bool {
        self.is_given
            || match self.meaning {
                Meaning::Error | Meaning::Corrected | Meaning::First | Meaning::Last => false,
                Meaning::Uncorrectable => UNCORRECTABLE.is_in(&self.name),
                Meaning::Valid | Meaning::Done | Meaning::Ready => true,
            }
    }

    pub fn mistake(&self) -> Mistake {
        let duty = match self.meaning {
            Meaning::Valid => "is not on just while they are on show",
            Meaning::Done => "does not rise when they are on show",
            Meaning::Ready => "does not say when it takes digits",
            Meaning::First => "does not mark the first of them",
            Meaning::Last => "does not mark the last of them",
            Meaning::Error | Meaning::Corrected => "does not tell the words that have errors from those that have none",
            Meaning::Uncorrectable => "is not on for just the words that have one error too many",
        };
        Mistake::new(MistakeId::WrongFlag, format!("The right digits do come out, but {} {duty}.", quoted(&self.name)))
    }
}

impl Refiner<'_> {
    fn spare(&self, interface: &Interface, widest: usize) -> Vec<(Wire, String)> {
        let mut spare = spare(self.design, self.given, widest);
        spare.retain(|(wire, _)| {
            !interface.read.wires.contains(wire) && interface.flags.iter().all(|flag| flag.wire != *wire)
        });
        spare
    }

    fn strobe_candidates(&self, interface: &Interface, is_wanted: impl Fn(&str) -> bool) -> Vec<Flag> {
        let is_data = self.design.affected_by(&interface.word.wires);
        let mut flags = Vec::new();
        for (wire, name) in self.spare(interface, 1).into_iter().filter(|_| interface.strobe().is_none()) {
            let is_named = hints::says(&name, &[VALID, DONE, READY]);
            if !is_wanted(&name) || self.design.constant(wire).is_some() || is_data[wire.index()] && !is_named {
                continue;
            }
            let may_be_done =
                interface.is_read_at_once() && !interface.task.is_endless() && (is_named || BUSY.is_in(&name));
            let mut meanings = vec![Meaning::Valid];
            meanings.insert(usize::from(!DONE.is_in(&name)), Meaning::Done);
            meanings.retain(|&meaning| {
                meaning == Meaning::Valid && !BUSY.is_in(&name) || meaning == Meaning::Done && may_be_done
            });
            flags.extend(meanings.into_iter().map(|meaning| Flag {
                name: name.clone(),
                wire,
                meaning,
                inverted: BUSY.is_in(&name),
                is_given: false,
            }));
        }
        flags.sort_by_key(|flag| !hints::says(&flag.name, &[VALID, DONE]));
        flags
    }

    /// The outputs that are named for announcing the answer, whether they do or not.
    pub(super) fn named_strobes(&self) -> Vec<Flag> {
        self.strobe_candidates(self.interface(), |name| hints::says(name, &[VALID, DONE]))
    }

    /// Those that announce the answer to a single word.
    pub(super) fn strobes(&self, interface: &Interface) -> Vec<Flag> {
        let mut flags = self.strobe_candidates(interface, |name| hints::says(name, &[VALID, DONE]));
        flags.retain(|flag| self.failure(&interface.with_flag(flag.clone())).is_none());
        flags
    }

    pub(super) fn timing_flags(&mut self) -> Result<(), AtFault> {
        if self.design.has_storage() || self.interface().framing.overlap {
            let candidates = self.strobe_candidates(self.interface(), |_| true);
            self.adopt(candidates.into_iter().map(|flag| self.interface().with_flag(flag)).collect::<Vec<_>>());
        }
        for (wire, name) in self.spare(self.interface(), 1) {
            let marks = [(Meaning::First, &[START][..]), (Meaning::Last, &[END, DONE])];
            let marks =
                marks.into_iter().filter(|(_, hints)| hints::says(&name, hints) && !self.interface().is_read_at_once());
            let flags =
                marks.map(|(meaning, _)| Flag { name: name.clone(), wire, meaning, inverted: false, is_given: false });
            if !self.adopt(flags.map(|flag| self.interface().with_flag(flag)).collect::<Vec<_>>()) {
                self.judge_strobe(wire, &name)?;
            }
        }
        self.judge_ready()
    }

    /// An output that is named for announcing the answer, and was not found to.
    fn judge_strobe(&mut self, wire: Wire, name: &str) -> Result<(), AtFault> {
        let interface = self.interface().clone();
        let job = &interface.task.job;
        let is_done = DONE.is_in(name);
        let is_about_words =
            job.role != Some(Role::Lfsr) && (!is_done || interface.is_read_at_once() && !interface.task.is_endless());
        if !hints::says(name, &[VALID, DONE])
            || !is_about_words
            || interface.strobe().is_some()
            || !self.design.has_storage()
        {
            return Ok(());
        }
        let flag = Flag {
            name: name.into(),
            wire,
            meaning: if is_done { Meaning::Done } else { Meaning::Valid },
            inverted: false,
            is_given: false,
        };
        // The run goes on past the answer, in case the flag is late.
        let framing = Framing {
            idle: interface.framing.idle + 8,
            hold: interface.is_parallel(),
            gaps: false,
            ..interface.framing
        };
        let single = if interface.task.is_endless() { interface.clone() } else { interface.framed(framing).alone() };
        let rows = self.watch(&single, 1, &[wire]).rows;
        let levels: Vec<(u64, bool)> = rows
            .iter()
            .filter(|row| !row.moment.is_reset)
            .filter_map(|row| Some((*row.outputs.last()?, row.reading.is_some())))
            .collect();
        if levels.iter().any(|&(lanes, _)| !is_uniform(lanes)) {
            return Ok(());
        }
        let beats = levels.iter().filter(|level| level.1).count();
        let covered = levels.iter().filter(|level| level.1 && level.0 != 0).count();
        let stray = levels.iter().filter(|level| !level.1 && level.0 != 0).count();
        // A flag that is on for just some of the digits, such as the parity, or for one shift at their end, means that.
        let is_part = beats > 1 && (covered > 0 && stray == 0 && covered + 1 < beats || covered == 0 && stray > 0);
        let is_tied_off = self.design.constant(wire) == Some(false);
        let is_misplaced = covered < beats
            && covered + stray > 0
            && !is_part
            && !matches!(job.rule, Rule::AnyLength(_) if !job.is_endless());
        if is_tied_off || is_misplaced {
            let flagged = if is_done { single } else { interface }.with_flag(flag.clone());
            return self.convict(flagged, Some(flag.mistake()));
        }
        if !is_part {
            let text =
                format!("{} is not on just while the answer is on show, and is left out of the proof.", quoted(name));
            self.mention(wire, Caveat { text, is_doubt: covered < beats || beats > 1 });
        }
        Ok(())
    }

    /// A design with a valid and a ready each way must take what it says it takes.
    fn judge_ready(&mut self) -> Result<(), AtFault> {
        let interface = self.interface().clone();
        let has_valids =
            interface.has(crate::check::interface::Signal::Valid) && interface.flag(Meaning::Valid).is_some();
        let named = self.spare(&interface, 1).into_iter().find(|(_, name)| READY.is_in(name));
        let Some((wire, name)) = named.filter(|_| has_valids && interface.flag(Meaning::Ready).is_none()) else {
            return Ok(());
        };
        let rows = self.watch(&interface, 1, &[wire]).rows;
        if rows.iter().find(|row| row.moment.offers).is_some_and(|row| row.outputs.last() == Some(&0)) {
            return Ok(());
        }
        let flag = Flag { name, wire, meaning: Meaning::Ready, inverted: false, is_given: false };
        let is_endless = interface.task.is_endless() || matches!(interface.task.job.rule, Rule::AnyLength(_));
        let framing = if is_endless {
            interface.framing
        } else {
            Framing { wait: interface.framing.wait, overlap: true, ..Framing::default() }
        };
        self.convict(interface.with_flag(flag.clone()).framed(framing), Some(flag.mistake()))
    }

    pub(super) fn status_flags(&mut self) -> Result<(), AtFault> {
        let cases = &self.interface().task.job.clone().cases;
        if self.interface().task.job.role != Some(Role::Decoder) {
            return Ok(());
        }
        let is_data = self.design.affected_by(&self.interface().word.wires);
        let is_status = |name: &str| hints::says(name, &[ERROR, UNCORRECTABLE]);
        let mut spare = self.spare(self.interface(), 2);
        spare.retain(|(wire, name)| is_data[wire.index()] || is_status(name));
        spare.sort_by_key(|(_, name)| !UNCORRECTABLE.is_in(name));
        for (wire, name) in spare {
            let is_beyond = UNCORRECTABLE.is_in(&name);
            let is_positive =
                is_status(&name) && !GOOD.is_in(&name) || is_beyond && !name.to_lowercase().ends_with('n');
            let mut meanings = vec![Meaning::Error, Meaning::Corrected];
            meanings.rotate_left(usize::from(CORRECTED.is_in(&name) && !cases.detects_one_more));
            meanings.extend(cases.detects_one_more.then_some(Meaning::Uncorrectable));
            if is_beyond {
                meanings = vec![Meaning::Uncorrectable];
            }
            let polarities = if is_positive { &[false][..] } else { &[false, true] };
            let flag = |meaning, inverted| Flag { name: name.clone(), wire, meaning, inverted, is_given: false };
            let flags: Vec<Flag> =
                meanings.iter().flat_map(|&meaning| polarities.iter().map(move |&it| flag(meaning, it))).collect();
            if self.adopt(flags.iter().map(|flag| self.interface().with_flag(flag.clone())).collect::<Vec<_>>()) {
                continue;
            }
            if is_status(&name) {
                self.judge_status(&flags)?;
            } else if let Some(flag) = flags.iter().find(|flag| self.nearly_means(flag)) {
                self.mention(wire, flag.only_mostly());
            }
        }
        let has = |meaning| self.interface().flag(meaning).is_some();
        if cases.detects_one_more && !(has(Meaning::Uncorrectable) || has(Meaning::Error) && has(Meaning::Corrected)) {
            let text = format!(
                "The code can tell a word with {} errors, and no output was found to flag just those.",
                cases.t + 1
            );
            self.found.caveats.push(Caveat {
                text,
                is_doubt: cases.t > 0
                    && self
                        .interface()
                        .task
                        .job
                        .code
                        .as_ref()
                        .is_some_and(|code| matches!(code, crate::code::Code::Block(_))),
            });
        }
        Ok(())
    }

    /// Whether an output has a meaning on seven words in eight, which is more than chance gives.
    fn nearly_means(&self, flag: &Flag) -> bool {
        let bench = Testbench::new(self.design, &self.interface().with_flag(flag.clone()).alone());
        let tests = Tests::random(&bench.interface, 1, &mut SplitMix64(4));
        self.budget.spend(bench.length(&tests) * bench.cost());
        bench.failing(&tests).count_ones() <= 8
    }

    /// An output that is named for a status, and has none of those that `flags` give it.
    fn judge_status(&mut self, flags: &[Flag]) -> Result<(), AtFault> {
        let (flag, interface) = (&flags[0], self.interface().clone());
        let is_at_once = interface.is_parallel() && interface.is_read_at_once();
        // With the word held, a flag that only comes a shift before or after its data is right.
        let framing = Framing { idle: 4, hold: true, wait: interface.framing.wait, ..Framing::default() };
        let late = Interface { latency: interface.latency + 2, flags: Vec::new(), ..interface.framed(framing).alone() };
        let is_mistimed =
            self.design.has_storage() && flags.iter().any(|flag| self.failure(&late.with_flag(flag.clone())).is_none());
        let mut clean = interface.clone();
        let mut job = (*clean.task.job).clone();
        (job.cases.t, job.cases.detects_one_more) = (0, false);
        clean.task.job = job.into();
        let last = Timing::of_cases(&interface).answer.len();
        let level = |interface: &Interface| {
            let rows = self.watch(interface, 1, &[flag.wire]).rows;
            rows.iter()
                .filter(|row| row.reading.is_some())
                .nth(last - 1)
                .and_then(|row| row.outputs.last().copied())
                .unwrap_or(0)
        };
        let (on_clean, on_any) = (level(&clean), level(&interface));
        let is_named_so = flags.iter().all(|flag| !flag.inverted);
        let is_useless = !is_uniform(on_clean) || on_any == on_clean || on_clean != 0 && is_named_so;
        let is_whole_port = self.design.netlist.outputs.iter().any(|output| output.wires == [flag.wire]);
        let is_tied = self.design.constant(flag.wire).is_some();
        if is_whole_port && (is_tied || is_at_once && !is_mistimed && (flag.is_promised() || is_useless)) {
            return self.convict(interface.with_flag(flag.clone()), Some(flag.mistake()));
        }
        let text = format!(
            "{} is not on for just the words with errors as their answers are read, and is left out of the proof.",
            quoted(&flag.name)
        );
        self.mention(flag.wire, Caveat { text, is_doubt: is_at_once && is_whole_port });
        Ok(())
    }
}
