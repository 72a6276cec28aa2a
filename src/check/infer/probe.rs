//! Clocks words into a design and records its outputs, without yet knowing which of them is the answer, or when.

use crate::algebra::SplitMix64;
use crate::check::budget::Budget;
use crate::check::design::Design;
use crate::check::interface::{Choice, Driver, Interface, Meaning, Plan, Signal};
use crate::logic::{Graph, Value};
use crate::netlist::Wire;

pub(in crate::check) struct Probe {
    pub graph: Graph,
    /// For each wire of the netlist that is watched, its column in a trace.
    columns: Vec<usize>,
}

/// The watched wires in each shift.
#[derive(Default)]
pub(in crate::check) struct Trace {
    values: Vec<u64>,
    width: usize,
    /// The row of each shift of the frames, which is later than its number if the design was not ready.
    pub rows_of: Vec<usize>,
    /// Whether it ends because nothing changes any more.
    pub is_steady: bool,
    /// The flip-flops and inputs of the frame's first shift.
    pub start: (Vec<u64>, Vec<u64>),
}

impl Trace {
    pub fn rows(&self) -> usize {
        self.values.len() / self.width
    }

    /// Past the end, it is the last row's.
    #[inline]
    pub fn at(&self, row: usize, column: usize) -> u64 {
        let index = row * self.width + column;
        self.values.get(index).copied().unwrap_or_else(|| self.values[self.values.len() - self.width + column])
    }
}

impl Probe {
    pub fn new(design: &Design<'_>, wires: impl IntoIterator<Item = Wire>) -> Self {
        let outputs = design.netlist.outputs.iter().flat_map(|output| output.wires.iter().copied());
        let mut watched: Vec<Wire> = wires.into_iter().chain(outputs).collect();
        watched.sort_unstable();
        watched.dedup();
        let mut columns = vec![usize::MAX; design.netlist.wire_count()];
        watched.iter().enumerate().for_each(|(column, wire)| columns[wire.index()] = column);
        Self { graph: design.cone(&watched), columns }
    }

    pub fn column(&self, wire: Wire) -> usize {
        self.columns[wire.index()]
    }

    /// Gives the words one frame each, and goes on for `after` shifts more. `None` if the design never takes them.
    pub fn run(&self, interface: &Interface, words: &[&[u64]], after: usize, budget: &Budget) -> Option<Trace> {
        let plan = Plan::of_cases(interface);
        let is_endless = interface.task.is_endless();
        let ready = interface.flag(Meaning::Ready).map(|flag| &interface.flags[flag]);
        let shifts = words.len() * plan.timing.body;
        let mut trace = Trace { width: self.graph.outputs.len().max(1), ..Trace::default() };
        let mut driver = Driver::new(&plan);
        let mut state: Vec<u64> = self.graph.initial_state();
        let mut nodes = Vec::new();
        let mut random = SplitMix64(9);
        let mut refusals = 0;
        let mut first_bit = 0;
        let mut frame = 0;
        let mut left = after;
        loop {
            let moment = driver.moment(&plan, Choice::default());
            first_bit = moment.shift.and_then(|shift| plan.timing.word_at[shift]).unwrap_or(first_bit);
            let word = words.get(frame).filter(|_| moment.shows_word);
            let inputs = interface.drives.iter().map(|&drive| match (drive.signal, word) {
                (Signal::Word(bit), Some(word)) => word[first_bit + bit].inverted_if(drive.inverted),
                (Signal::Any, _) => random.draw(),
                _ => u64::level(plan.level(drive, &moment)),
            });
            self.graph.shift(inputs, &mut state, &mut nodes);
            let row = trace.rows();
            trace.values.extend(self.graph.samples(&nodes));
            trace.values.resize((row + 1) * trace.width, 0);
            let is_refused = |flag: &crate::check::interface::Flag| {
                trace.at(row, self.column(flag.wire)).inverted_if(flag.inverted) & 1 == 0
            };
            let is_taken = !(moment.offers && ready.is_some_and(is_refused));
            refusals = if is_taken { 0 } else { refusals + 1 };
            let before = &nodes[1 + self.graph.inputs..self.graph.first_gate()];
            let is_over = trace.rows_of.len() >= shifts;
            if trace.rows_of.is_empty() {
                trace.start = (before.to_vec(), nodes[1..=self.graph.inputs].to_vec());
            }
            trace.rows_of.extend(moment.shift.filter(|_| is_taken && !is_over).map(|_| row));
            left = left.saturating_sub(usize::from(is_over));
            let is_still = !is_endless && interface.framing.idle > 0 && after - left > 1;
            trace.is_steady = is_over && (is_still || state.is_empty()) && state == before;
            let is_stuck = refusals > 64 + 4 * interface.word_width() || row % 256 == 255 && budget.is_late();
            if is_stuck || is_over && left == 0 || trace.is_steady {
                budget.spend((row + 1) * (self.graph.nodes.len() + trace.width + 60) + 500);
                return (!is_stuck).then_some(trace);
            }
            frame += usize::from(driver.advance(&plan, &moment, is_taken, true));
        }
    }
}
