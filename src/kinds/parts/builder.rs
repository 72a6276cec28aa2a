//! Adders, multipliers and gates over any field. Over GF(2) they are plain XOR and AND gates.

use foldhash::{HashMap, HashSet};

use crate::algebra::{Field, Matrix, Symbol};
use crate::circuit::{Builder, Cell, Circuit, Logic, Phase};
use crate::code::Convolutional;

impl Builder {
    /// An empty circuit, with the lines of its opening comment.
    pub(in crate::kinds) fn over(field: &Field, about: &[&str]) -> Self {
        Self::new(Circuit {
            field: field.clone(),
            about: about.iter().map(ToString::to_string).collect(),
            ..Circuit::default()
        })
    }

    pub(in crate::kinds) fn field(&self) -> Field {
        self.circuit.field.clone()
    }

    pub(in crate::kinds) fn adder(&self, mut terms: Vec<String>) -> Cell {
        match terms.len() {
            0 => Cell::Const(0),
            1 => Cell::Buf(terms.remove(0)),
            _ if self.circuit.field.is_binary() => Cell::Logic(Logic::Xor, terms),
            _ => Cell::Add(terms),
        }
    }

    /// The sum, which is a new net only if there is something to add.
    pub(in crate::kinds) fn add(&mut self, name: impl Into<String>, mut terms: Vec<String>) -> String {
        if terms.len() == 1 { terms.remove(0) } else { self.net(name, self.adder(terms)) }
    }

    /// The product as a term of a sum: none if `by` is 0, and no new net if it is 1.
    pub(in crate::kinds) fn scale(&mut self, name: impl Into<String>, of: &str, by: Symbol) -> Option<String> {
        match by {
            0 => None,
            1 => Some(of.into()),
            _ if by == self.circuit.field.neg(1) => Some(self.net(name, Cell::Neg(of.into()))),
            _ => Some(self.net(name, Cell::Scale { of: of.into(), by })),
        }
    }

    pub(in crate::kinds) fn negate(&mut self, name: &str, of: &str) -> String {
        self.scale(name, of, self.circuit.field.neg(1)).unwrap_or_default()
    }

    /// The terms of Σ factor·net, whose multipliers are named after `sum`.
    pub(in crate::kinds) fn weighted<'a>(
        &mut self,
        sum: &str,
        taps: impl IntoIterator<Item = (&'a String, Symbol)>,
    ) -> Vec<String> {
        taps.into_iter().filter_map(|(net, by)| self.scale(format!("{sum}_{net}"), net, by)).collect()
    }

    pub(in crate::kinds) fn gate(&mut self, name: impl Into<String>, pass: &str, when: &str) -> String {
        let pass = pass.into();
        let when = when.into();
        self.net(
            name,
            if self.circuit.field.is_binary() {
                Cell::Logic(Logic::And, vec![pass, when])
            } else {
                Cell::Gate { pass, when }
            },
        )
    }

    /// A gate on bits, which is a new net only if it has several inputs.
    pub(in crate::kinds) fn join(&mut self, name: impl Into<String>, kind: Logic, mut inputs: Vec<String>) -> String {
        match inputs.len() {
            0 => self.net(name, Cell::Const((kind == Logic::And).into())),
            1 => inputs.remove(0),
            _ => self.net(name, Cell::Logic(kind, inputs)),
        }
    }

    /// A register whose first stage loads `input` and whose others each load the one before.
    pub(in crate::kinds) fn shift_register(
        &mut self,
        name: &str,
        stages: &[String],
        input: &str,
        cell: impl Fn(usize, String) -> Cell,
    ) {
        for (i, stage) in stages.iter().enumerate() {
            self.net(stage, cell(i, if i == 0 { input.into() } else { stages[i - 1].clone() }));
        }
        self.register(name, stages.to_vec());
    }

    /// Drops the gates that no output or register needs, such as the top carries of a counter.
    pub(in crate::kinds) fn prune(&mut self) {
        let circuit = &self.circuit;
        let cells: HashMap<&String, &Cell> = circuit.nets.iter().map(|net| (&net.name, &net.cell)).collect();
        let mut waiting: Vec<&String> = circuit.registers.iter().flat_map(|register| &register.members).collect();
        waiting.extend(&circuit.outputs);
        let mut needed = HashSet::default();
        while let Some(name) = waiting.pop() {
            if needed.insert(name.clone()) {
                waiting.extend(cells.get(name).into_iter().flat_map(|cell| cell.inputs()));
            }
        }
        self.circuit.nets.retain(|net| needed.contains(&net.name));
    }

    pub(in crate::kinds) fn scheduled(mut self, schedule: impl IntoIterator<Item = Phase>) -> Circuit {
        self.circuit.schedule = schedule.into_iter().filter(|phase| phase.shifts > 0).collect();
        self.circuit
    }
}

/// `b0`, `b1`, ….
pub(in crate::kinds) fn numbered(prefix: &str, numbers: impl IntoIterator<Item = usize>) -> Vec<String> {
    numbers.into_iter().map(|i| format!("{prefix}{i}")).collect()
}

pub(in crate::kinds) fn mux(select: &str, on: &str, off: &str) -> Cell {
    Cell::Mux { select: select.into(), on: on.into(), off: off.into() }
}

pub(in crate::kinds) fn phase(name: &str, shifts: usize) -> Phase {
    Phase { name: name.into(), shifts: shifts as u64, ..Phase::default() }
}

/// The schedule of a trellis, given each step's phase. Steps that are alike share one.
pub(in crate::kinds) fn stepwise(code: &Convolutional, of_step: impl Fn(usize) -> Phase) -> Vec<Phase> {
    let mut phases: Vec<Phase> = Vec::new();
    let mut step = 0;
    while step < code.steps() {
        let steps = if step == 0 && !code.is_punctured() { code.message_steps().max(1) } else { 1 };
        let next = of_step(step);
        match phases.last_mut() {
            Some(last) if *last == (Phase { shifts: last.shifts, ..next.clone() }) => last.shifts += steps as u64,
            _ => phases.push(Phase { shifts: steps as u64, ..next }),
        }
        step += steps;
    }
    phases
}

fn names(list: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    list.into_iter().map(Into::into).collect()
}

impl Phase {
    pub(in crate::kinds) fn on(self, controls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { on: names(controls), ..self }
    }

    pub(in crate::kinds) fn first(self, controls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { first: names(controls), ..self }
    }

    pub(in crate::kinds) fn last(self, controls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { last: names(controls), ..self }
    }

    pub(in crate::kinds) fn reads(self, inputs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { reads: names(inputs), ..self }
    }

    pub(in crate::kinds) fn writes(self, outputs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { writes: names(outputs), ..self }
    }
}

/// An adder for each of the first `count` columns of a matrix, on the word as it will stand after this shift.
pub(in crate::kinds) fn column_adders(
    b: &mut Builder,
    prefix: &str,
    matrix: &Matrix,
    count: usize,
    input: &String,
    stages: &[String],
) -> Vec<String> {
    let adder = |j: usize| {
        let name = format!("{prefix}{j}");
        let terms = b.weighted(&name, [input].into_iter().chain(stages).zip(matrix.column(j)));
        // Over a larger field an empty sum must still be a symbol.
        if terms.is_empty() { b.net(name, Cell::Scale { of: input.clone(), by: 0 }) } else { b.add(name, terms) }
    };
    (0..count).map(adder).collect()
}
