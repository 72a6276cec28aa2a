//! Clocks frames for their results, which a generated circuit's kind puts into words.

use crate::algebra::Symbol;
use crate::diagnostic::{Result, count};
use crate::kinds::{Observed, Outcome};
use crate::sim::fast::{self, Registers, Runner};
use crate::sim::{Engine, Frame, Settled, Step};
use crate::subject::Subject;

impl Outcome {
    /// Clocks a frame, showing each shift to `watch`.
    pub fn of(
        subject: &Subject,
        frame: &Frame,
        engine: &mut Engine<'_>,
        mut watch: impl FnMut(&Step<'_>, Settled<'_>) -> Result<()>,
    ) -> Result<Self> {
        let (netlist, scheduled) = (&subject.netlist, subject.netlist.scheduled_shifts());
        let (mut loaded, mut ended) = (None, None);
        let output = frame.run(engine, |step, settled| {
            let registers = || netlist.registers.iter().map(|register| settled.after(register)).collect();
            if step.digits_in == frame.word().len() {
                loaded.get_or_insert_with(registers);
            }
            if step.shift == scheduled && step.phase.is_some() {
                ended = Some(registers());
            }
            watch(step, settled)
        })?;
        Ok(Self::of_results(subject, frame, output, [loaded, ended]))
    }

    fn of_results(
        subject: &Subject,
        frame: &Frame,
        output: Vec<Symbol>,
        [loaded, ended]: [Option<Registers>; 2],
    ) -> Self {
        let Subject { plan, notation, .. } = subject;
        let loaded = loaded.unwrap_or_default();
        // A frame that is cut short, or driven by hand, has no result to interpret.
        let interpreted = plan.as_ref().zip(ended.as_ref()).and_then(|(plan, ended)| {
            let run = Observed { plan, notation, word: frame.word(), output: &output, loaded: &loaded, ended };
            (plan.kind().definition().outcome)(&run)
        });
        interpreted.unwrap_or_else(|| {
            let sentence = plain_sentence(subject, frame, &notation.word(&output), !loaded.is_empty());
            Self::new(sentence, notation, frame.word(), &output)
        })
    }

    /// Clocks all of a subject's frames, back to back.
    pub fn of_all(subject: &Subject) -> Result<Vec<Self>> {
        if fast::pays(&subject.frames) {
            let mut runner = Runner::new(&subject.netlist, &subject.frames);
            let outcome = |frame: &Frame| {
                let (output, registers) =
                    runner.run(frame, [frame.word_in().unwrap_or(0), subject.netlist.scheduled_shifts()])?;
                Ok(Self::of_results(subject, frame, output, registers))
            };
            return subject.frames.iter().map(outcome).collect();
        }
        let mut engine = Engine::new(&subject.netlist);
        subject.frames.iter().map(|frame| Self::of(subject, frame, &mut engine, |_, _| Ok(()))).collect()
    }
}

fn plain_sentence(subject: &Subject, frame: &Frame, output: &str, is_loaded: bool) -> String {
    let word = subject.notation.word(frame.word());
    let shifts = count(frame.shifts(), "shift");
    match subject.netlist.registers.first() {
        _ if frame.writes() && output.is_empty() => format!("After {shifts}, no digit has come out"),
        _ if frame.writes() && word.is_empty() => format!("Output {output}"),
        _ if frame.writes() => format!("Word {word} gives output {output}"),
        Some(register) if !word.is_empty() && is_loaded => format!("Word {word} leaves {output} in {}", register.name),
        Some(register) => format!("After {shifts}, {} holds {output}", register.name),
        None => format!("{shifts} done"),
    }
}
