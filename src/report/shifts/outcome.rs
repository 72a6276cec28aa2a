//! Clocks frames for their results, which a generated circuit's kind puts into words.

use crate::algebra::Symbol;
use crate::diagnostic::{Result, count};
use crate::kinds::{Observed, Outcome};
use crate::sim::fast::{self, Registers, Runner};
use crate::sim::{Engine, Frame, Settled, Step};
use crate::simulation::Simulation;

impl Outcome {
    /// Clocks a frame, showing each shift to `watch`.
    pub fn of(
        simulation: &Simulation,
        frame: &Frame,
        engine: &mut Engine<'_>,
        mut watch: impl FnMut(&Step<'_>, Settled<'_>) -> Result<()>,
    ) -> Result<Self> {
        let netlist = &simulation.netlist;
        let scheduled = simulation.netlist.scheduled_shifts();
        let mut loaded = None;
        let mut ended = None;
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
        Ok(Self::of_results(simulation, frame, output, [loaded, ended]))
    }

    fn of_results(
        simulation: &Simulation,
        frame: &Frame,
        output: Vec<Symbol>,
        [loaded, ended]: [Option<Registers>; 2],
    ) -> Self {
        let Simulation { plan, notation, netlist, .. } = simulation;
        let loaded = loaded.unwrap_or_default();
        // A frame that is cut short, or driven by hand, has no result to interpret.
        let interpreted = plan.as_ref().zip(ended.as_ref()).and_then(|(plan, ended)| {
            let run = Observed { plan, netlist, notation, word: frame.word(), output: &output, loaded: &loaded, ended };
            (plan.kind().definition().outcome)(&run)
        });
        interpreted.unwrap_or_else(|| {
            let sentence = plain_sentence(simulation, frame, &notation.word(&output), !loaded.is_empty());
            Self::new(sentence, notation, frame.word(), &output)
        })
    }

    /// Clocks all of a simulation's frames, back to back.
    pub fn of_all(simulation: &Simulation) -> Result<Vec<Self>> {
        if fast::pays(&simulation.frames) {
            let mut runner = Runner::new(&simulation.netlist, &simulation.frames);
            let outcome = |frame: &Frame| {
                let (output, registers) =
                    runner.run(frame, [frame.word_in().unwrap_or(0), simulation.netlist.scheduled_shifts()])?;
                Ok(Self::of_results(simulation, frame, output, registers))
            };
            return simulation.frames.iter().map(outcome).collect();
        }
        let mut engine = Engine::new(&simulation.netlist);
        simulation.frames.iter().map(|frame| Self::of(simulation, frame, &mut engine, |_, _| Ok(()))).collect()
    }
}

fn plain_sentence(simulation: &Simulation, frame: &Frame, output: &str, is_loaded: bool) -> String {
    let word = simulation.written(frame.word());
    let shifts = count(frame.shifts(), "shift");
    match simulation.netlist.registers.first() {
        _ if frame.writes() && output.is_empty() => format!("After {shifts}, no digit has come out"),
        _ if frame.writes() && word.is_empty() => format!("Output {output}"),
        _ if frame.writes() => format!("Word {word} gives output {output}"),
        Some(register) if !word.is_empty() && is_loaded => format!("Word {word} leaves {output} in {}", register.name),
        Some(register) => format!("After {shifts}, {} holds {output}", register.name),
        None => format!("{shifts} done"),
    }
}
