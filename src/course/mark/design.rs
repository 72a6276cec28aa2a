//! The credit for a design.

use std::time::Duration;

use super::answers::{Answer, mark_answers};
use super::{Marked, Status};
use crate::check::{self, Finding, Verdict};
use crate::course::Handed;
use crate::course::assignment::{BACK_TO_BACK, Design, UNDIAGNOSED};
use crate::course::shape::Shape;
use crate::diagnostic::{Notes, Result, count, listed};
use crate::files::System;
use crate::netlist::{Netlist, Op};
use crate::report::verdict;
use crate::spec::Spec;

const OVER_LIMIT: &str = "over-limit";

pub(super) const FINDINGS: [(&str, &str); 3] = [
    (BACK_TO_BACK, "Right on single words, wrong back to back"),
    (UNDIAGNOSED, "Wrong, and no mistake could be named"),
    (OVER_LIMIT, "Too many flip-flops or XOR gates"),
];

pub(super) struct Marker<'a> {
    pub system: &'a dyn System,
    pub design: &'a Design,
    pub spec: &'a Spec,
    pub timeout: Duration,
    pub with_repair: bool,
    /// All that the student handed in, and so all that a drawing may use.
    pub own: &'a [Handed],
}

/// As two-input gates.
fn xor_gates(netlist: &Netlist) -> usize {
    netlist.gates().filter(|gate| gate.op == Op::Xor).map(|gate| gate.inputs.len().saturating_sub(1)).sum()
}

impl Marker<'_> {
    pub fn mark(&self, files: &[&Handed]) -> Result<Marked> {
        mark_answers(self.system, files, |answer, answers| self.mark_answer(answer, self.timeout / answers as u32))
    }

    fn mark_answer(&self, answer: &Answer<'_>, timeout: Duration) -> Result<Marked> {
        let mut notes = Notes::new();
        let netlist = answer.open(self.system, self.own, &self.design.opening(), &mut notes)?;
        let finding = check::check(&netlist, self.spec, &self.design.options(timeout, self.system.clock()))?;
        let marked = Marked { shape: Shape::of(&netlist), ..self.score(&netlist, &finding, &notes) };
        let doubts = finding.doubts().collect::<Vec<&str>>().join(" ");
        Ok(match self.open_question(&finding) {
            Some(question) => marked.held(Status::Undecided, format!("it is wrong, but {question}")),
            None if !doubts.is_empty() && finding.verdict != Verdict::Undecided => {
                let verdict = if finding.verdict == Verdict::Proved { "proved" } else { "wrong" };
                marked.held(
                    Status::Undecided,
                    format!("it is {verdict}, but with a doubt. {}", doubts.trim_end_matches('.')),
                )
            }
            None => marked,
        })
    }

    /// What a wrong design's credit depends on, and the check has left open.
    fn open_question(&self, finding: &Finding) -> Option<&'static str> {
        let (credit, example) = (&self.design.credit, finding.counterexample.as_ref()?);
        let is_unexplained = finding.mistake.as_ref().is_none_or(|mistake| mistake.repair.is_none());
        if credit.back_to_back > 0.0 && example.words.len() > 1 && !finding.only_back_to_back {
            return Some("it could not be settled whether it is right on single words");
        }
        (finding.is_cut_short && is_unexplained && credit.needs_diagnosis())
            .then_some("time ran out in the search for its mistake")
    }

    fn score(&self, netlist: &Netlist, finding: &Finding, notes: &Notes) -> Marked {
        let Design { limits, credit, .. } = self.design;
        let mut feedback = verdict::document(finding, self.with_repair);
        let mut marked = Marked { detail: verdict::json(finding, true), ..Marked::default() };
        let (share, reason) = match finding.verdict {
            Verdict::Proved => {
                let caveats = finding.caveats.iter().map(|caveat| caveat.text.as_str());
                marked.status = Status::Right;
                marked.headline = ["Proved right."].into_iter().chain(caveats).collect::<Vec<&str>>().join(" ");
                (Some(1.0), None)
            }
            Verdict::Undecided => {
                marked = marked.held(Status::Undecided, "it was neither proved right nor found wrong".into());
                (None, None)
            }
            Verdict::Wrong => {
                let unnamed = FINDINGS[usize::from(!finding.only_back_to_back)];
                let (id, text) = finding
                    .mistake
                    .as_ref()
                    .map_or((unnamed.0, format!("{}.", unnamed.1)), |it| (it.id.name(), it.text.clone()));
                (marked.status, marked.headline, marked.mistakes) = (Status::Wrong, text, vec![id.into()]);
                // A design too large to draw still has its feedback in words.
                marked.html = verdict::page(finding, self.with_repair).ok();
                let (share, reason) = self.partial_credit(finding, id);
                (Some(share), Some(reason).filter(|_| share > 0.0))
            }
        };
        if let (Some(share), Some(reason)) = (share, reason) {
            feedback.paragraph(format!("Partial credit, {:.0}%: {reason}.", share * 100.0));
        }
        let used = [
            (netlist.flops().len(), limits.flip_flops, "flip-flop"),
            (xor_gates(netlist), limits.xor_gates, "XOR gate"),
        ];
        let excess = |&(has, most, noun): &(usize, Option<usize>, &str)| {
            most.filter(|&most| has > most).map(|most| format!("{} where the limit is {most}", count(has, noun)))
        };
        let excesses: Vec<String> = used.iter().filter_map(excess).collect();
        marked.share = share.map(|share| if excesses.is_empty() { share } else { share * credit.over_limit });
        if !excesses.is_empty() {
            let remark = format!("It has {}.", listed(excesses));
            feedback.paragraph(&remark).line(format!("For that the score is multiplied by {}.", credit.over_limit));
            marked.mistakes.push(OVER_LIMIT.into());
            if marked.status == Status::Right {
                (marked.status, marked.headline) = (Status::OverLimit, format!("{} {remark}", marked.headline));
            }
        }
        // A warning points at a line, which is often the very one to mend.
        for note in notes.iter().filter(|_| self.with_repair || finding.verdict == Verdict::Proved) {
            feedback.verbatim(&note.to_string());
        }
        marked.showing(&feedback)
    }

    /// The share of the points for a wrong design, and what it is for.
    fn partial_credit(&self, finding: &Finding, id: &str) -> (f64, &'static str) {
        let credit = &self.design.credit;
        if let Some(&share) = credit.mistakes.get(id) {
            return (share, "the assignment gives that for this mistake");
        }
        let is_repairable = finding.mistake.as_ref().is_some_and(|mistake| mistake.repair.is_some());
        let right = finding.alone.map_or(0.0, |alone| alone.right as f64 / alone.of.max(1) as f64);
        let earned = [
            (credit.inputs_right * right, "that is for the inputs that come out right"),
            (if is_repairable { credit.repairable } else { 0.0 }, "a small change makes it right"),
            (if finding.only_back_to_back { credit.back_to_back } else { 0.0 }, "it is right on single words"),
        ];
        earned.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }
}
