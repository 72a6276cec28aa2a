//! Guesses for a design that takes a stream, from its responses to a single one early and late in it.

use super::Guess;
use super::crc::{self, Remainders, last_bits, poly};
use super::observe::{Lab, Output, differs};
use crate::algebra::{Field, Notation, Poly, Symbol, minimal_polynomial};
use crate::check::infer::Trace;
use crate::check::interface::Interface;
use crate::code::{Crc, Naming};
use crate::logic::Value;
use crate::spec::Role;

/// Lane 0 has no ones. Lane 1 + i has one in the highest bit of step i, and the two after those in bits 0 and 1 of
/// the first step. The rest have one in the last two steps.
const EARLY: usize = 20;
const LOWEST: usize = 1 + EARLY;
const LATE: usize = LOWEST + 2;
/// The longest code that a g(X) alone is taken to stand for.
const LONGEST_PERIOD: u128 = 1023;

struct Responses<'a> {
    lab: &'a Lab<'a>,
    interface: &'a Interface,
    trace: Trace,
    width: usize,
    steps: usize,
    /// The bit that each late lane has its one in, counted back from the message's end.
    late: Vec<usize>,
}

pub(super) fn guesses(lab: &Lab<'_>, interface: &Interface) -> Vec<Guess> {
    let width = interface.word_width();
    let length = interface.task.job.word_bits();
    let late: Vec<usize> = last_bits(width).into_iter().flat_map(|(bits, _)| bits).collect();
    let mut word = vec![0_u64; length];
    (0..EARLY).for_each(|step| word[step * width] |= 2 << step);
    (0..width.min(2)).for_each(|bit| word[width - 1 - bit] |= 1 << (LOWEST + bit));
    late.iter().enumerate().for_each(|(i, bit)| word[length - 1 - bit] |= 1 << (LATE + i));
    let Some(trace) = lab.run(interface, &word, 800) else { return Vec::new() };
    let responses = Responses { lab, interface, trace, width, steps: length / width, late };
    let mut guesses = Vec::new();
    let is_crc = lab.is_named("crc");
    let (encoders, registers) = (responses.encoders(), responses.remainders());
    let feedback = responses.feedback();
    let decoders = feedback.iter().filter(|guess| guess.claim.role == Role::Decoder).cloned().collect();
    let lists = [responses.filters(), decoders, encoders, registers, feedback];
    guesses.extend(lists.into_iter().flatten());
    guesses.sort_by_key(|guess| !(is_crc && matches!(guess.claim.role, Role::Crc | Role::Detector)));
    guesses
}

fn period(g: &Poly) -> Option<usize> {
    g.period().filter(|&period| period <= LONGEST_PERIOD && period > g.degree() as u128).map(|period| period as usize)
}

/// Without the factors of X, which are only a delay.
fn undelayed(poly: &Poly) -> Poly {
    Poly::new(poly.field(), poly.coefficients().iter().copied().skip_while(|&term| term == 0).collect())
}

impl Responses<'_> {
    fn first_row(&self) -> usize {
        self.trace.rows_of[0]
    }

    /// The row after the one that takes the last digits.
    fn end_row(&self) -> usize {
        self.trace.rows_of[self.steps - 1] + 1
    }

    fn change(&self, output: &Output, row: usize, lane: usize) -> Vec<bool> {
        output.columns.iter().map(|&column| differs(self.trace.at(row, column), lane)).collect()
    }

    fn lane_outputs(&self) -> impl Iterator<Item = &Output> {
        self.lab.outputs.iter().filter(|output| output.columns.len() == self.width)
    }

    /// Each row's change as a symbol, from the frame's first row on.
    fn symbols(&self, output: &Output, lane: usize) -> Vec<Symbol> {
        let symbol =
            |row| self.change(output, row, lane).iter().rev().fold(0, |symbol, &bit| symbol << 1 | Symbol::from(bit));
        (self.first_row()..self.trace.rows()).map(symbol).collect()
    }

    /// The same bit by bit, the highest of each row first or else the lowest.
    fn bits(&self, output: &Output, lane: usize, is_low_first: bool, end: usize) -> Vec<bool> {
        let row = |row| {
            if is_low_first {
                self.change(output, row, lane)
            } else {
                self.change(output, row, lane).into_iter().rev().collect()
            }
        };
        (self.first_row()..end).flat_map(row).collect()
    }

    /// Convolutional encoders, scramblers and descramblers, whose response is the same whenever the one comes.
    fn filters(&self) -> Vec<Guess> {
        let mut guesses = self.convolutional();
        let is_scrambler = self.lab.is_named("scram") || self.lab.is_named("whit");
        for (output, is_low_first) in self.lane_outputs().flat_map(|output| [(output, false), (output, true)]).take(4) {
            let bits = self.bits(output, if is_low_first { LOWEST } else { 1 }, is_low_first, self.end_row());
            let response: Vec<bool> = bits.into_iter().skip_while(|&bit| !bit).collect();
            let taps = poly(response.iter().copied());
            let in_order = |row| {
                let bits = output.columns.iter().map(move |&column| self.trace.at(row, column) & 1 == 1);
                if is_low_first { bits.collect::<Vec<bool>>() } else { bits.rev().collect() }
            };
            let idling: Vec<bool> = (self.first_row() + 4..self.end_row()).flat_map(in_order).collect();
            let recurrence = |bits: &[bool]| {
                Some(undelayed(&minimal_polynomial(bits)).reciprocal())
                    .filter(|g| g.degree() > 0 && 2 * g.degree() + 4 < bits.len())
            };
            if taps.is_one() {
                guesses.extend(recurrence(&idling).map(|g| {
                    let mut guess = Guess::polynomial(
                        if self.lab.is_named("descram") { Role::Descrambler } else { Role::Scrambler },
                        &g,
                        None,
                    );
                    guess.claim.additive = true;
                    guess
                }));
            } else if !taps.is_zero() && 2 * taps.degree() < response.len() {
                let g = taps.reciprocal();
                let multiplier =
                    period(&g).filter(|_| !is_scrambler).map(|n| Guess::polynomial(Role::Multiplier, &g, Some(n)));
                guesses.extend(multiplier.into_iter().chain([Guess::polynomial(Role::Descrambler, &taps, None)]));
            } else {
                guesses.extend(recurrence(&response).map(|g| Guess::polynomial(Role::Scrambler, &g, None)));
            }
        }
        guesses
    }

    fn convolutional(&self) -> Vec<Guess> {
        const LONGEST: usize = 32;
        let response = |column: usize, lanes: &[usize]| {
            let bit = |row| lanes.iter().fold(false, |sum, &lane| sum ^ differs(self.trace.at(row, column), lane));
            poly((self.first_row()..self.end_row()).map(bit))
        };
        let is_short = |taps: &Poly| !taps.is_zero() && taps.degree() < LONGEST + 8;
        let is_data = |&column: &usize| {
            is_short(&response(column, &[1])) && response(column, &[2]) == response(column, &[1]).shifted(1)
        };
        let lone = self
            .lab
            .declared
            .iter()
            .filter(|output| output.columns.len() == 1)
            .flat_map(|output| output.columns.iter().copied());
        let buses = self.lab.outputs.iter().map(|output| output.columns.iter().rev().copied().collect::<Vec<usize>>());
        let groups =
            buses.filter(|columns| columns.iter().all(is_data)).chain([lone.clone().filter(is_data).collect()]);
        let mut codes: Vec<Vec<Poly>> =
            groups.map(|columns| columns.iter().map(|&column| response(column, &[1])).collect()).collect();
        // Where the code digits take turns on one wire, each message digit is held for all of them.
        for (column, turns) in lone.flat_map(|column| [(column, 2), (column, 3)]).filter(|(column, _)| !is_data(column))
        {
            let whole = undelayed(&response(column, &[1, 2, 3][..turns]));
            codes.push(
                (0..turns)
                    .map(|turn| poly(whole.coefficients().iter().skip(turn).step_by(turns).map(|&digit| digit == 1)))
                    .collect(),
            );
        }
        codes.retain(|taps| self.width == 1 && taps.len() > 1 && taps.iter().all(is_short));
        let guess = |taps: Vec<Poly>| {
            let delay = taps.iter().map(|taps| taps.degree() - undelayed(taps).degree()).min()?;
            let length = taps.iter().map(Poly::degree).max()? + 1;
            let string = |taps: &Poly| (delay..length).map(|i| taps.coefficient(i).to_string()).collect::<String>();
            let taps = Some(taps.iter().map(string).collect::<Vec<String>>().join(","));
            Some(Guess::new(Role::ConvEncoder, Naming { taps, ..Naming::default() }))
        };
        codes.into_iter().filter_map(guess).collect()
    }

    /// The field in which the response to bit 1 of a symbol is α times that to bit 0.
    fn field(&self, to_one: &[Symbol], to_alpha: &[Symbol]) -> Option<Field> {
        let overflows = |&(&one, _): &(&Symbol, &Symbol)| one >> (self.width - 1) == 1;
        let (one, alpha) = to_one.iter().zip(to_alpha).find(overflows).filter(|_| (2..=16).contains(&self.width))?;
        Field::new(1 << self.width, Some(one << 1 ^ alpha)).ok()
    }

    fn cyclic(&self, role: Role, g: &Poly, n: Option<usize>) -> Vec<Guess> {
        let field = g.field();
        let lengths = if field.is_binary() { n.or(period(g)) } else { n.or(Some(field.order() as usize - 1)) };
        let Some(n) = lengths.filter(|&n| n > g.degree() && (g.weight() > 2 || g.degree() == 1)) else {
            return Vec::new();
        };
        if field.is_binary() {
            return vec![Guess::polynomial(role, g, Some(n))];
        }
        let modulus = field.modulus().map(|modulus| format!("{modulus:#x}"));
        let over = Naming { field: Some(field.order().into()), modulus, ..Naming::default() };
        let roots = |first: u32| (0..g.degree() as u64).map(move |i| field.pow(2, u64::from(first) + i));
        let is_root =
            |x: Symbol| g.coefficients().iter().rev().fold(0, |sum, &term| field.add(field.mul(sum, x), term)) == 0;
        let first_root = (0..field.order() - 1).find(|&first| roots(first).all(is_root));
        let named = first_root.map(|first| Naming {
            code: Some(format!("rs-{n}-{}", n - g.degree())),
            first_root: (first != 1).then_some(first),
            ..over.clone()
        });
        let plain = Naming { g: Some(Notation::new(field, Default::default()).poly(g)), n: Some(n), ..over };
        named.into_iter().chain([plain]).map(|naming| Guess::new(role, naming)).collect()
    }

    /// The responses to the first ones are codewords, so their common divisor is g(X).
    fn encoders(&self) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for output in self.lane_outputs().take(3) {
            let field = (self.width <= 16)
                .then(|| self.field(&self.symbols(output, LOWEST), &self.symbols(output, LOWEST + 1)))
                .flatten();
            let digits = |lane: usize| match field {
                Some(_) => self.symbols(output, lane),
                None => self.bits(output, lane, false, self.trace.rows()).into_iter().map(Symbol::from).collect(),
            };
            let step = if field.is_some() { 1 } else { self.width };
            let start = |digits: &Vec<Symbol>| digits.iter().position(|&digit| digit != 0);
            let Some(first) = start(&digits(1)) else { continue };
            let words: Vec<Vec<Symbol>> = (0..EARLY)
                .map(|i| (i, digits(1 + i)))
                .take_while(|(i, word)| start(word) == Some(first + i * step))
                .map(|it| it.1)
                .collect();
            guesses.extend(words.first().map_or(Vec::new(), |word| self.by_check_polynomial(&word[first..])));
            // An output that keeps its last digit has ended where it stops changing.
            let end_of = |word: &Vec<Symbol>| {
                let last = word[word.len() - 1];
                word.iter().rposition(|&digit| digit != last).map_or(0, |at| at + 1 + usize::from(last != 0))
            };
            let end = words.iter().map(end_of).max().unwrap_or(0).max(first);
            let field = field.clone().unwrap_or(Field::BINARY);
            let g = words
                .iter()
                .take(4)
                .fold(Poly::new(&field, Vec::new()), |g, word| g.gcd(&Poly::from_word(&field, &word[first..end])));
            let g = undelayed(&g);
            // Where our own phases ended the message, its length says nothing about the design.
            let is_ours = end - first == self.steps * step + g.degree();
            let n = Some(end - first).filter(|_| !is_ours || field.is_binary() && period(&g).is_none());
            guesses.extend(self.cyclic(Role::Encoder, &g, n));
        }
        guesses
    }

    /// An encoder that is built on h(X) repeats its codeword for as long as its feedback runs.
    fn by_check_polynomial(&self, response: &[Symbol]) -> Vec<Guess> {
        let bits: Vec<bool> = response.iter().take(self.steps.saturating_sub(EARLY)).map(|&digit| digit == 1).collect();
        let h = undelayed(&minimal_polynomial(&bits));
        let Some(n) = period(&h).filter(|_| self.width == 1 && 2 * h.degree() + 8 < bits.len()) else {
            return Vec::new();
        };
        self.cyclic(Role::Encoder, &Poly::x_n_minus_1(&Field::BINARY, n).divide(&h).0, Some(n))
    }

    /// Registers that are on show once the message is in.
    fn remainders(&self) -> Vec<Guess> {
        let mut guesses = Vec::new();
        let is_ascending =
            self.lab.design.netlist.circuit().ascending.iter().any(|name| self.interface.word.names.contains(name));
        let rows = [self.trace.rows() - 1, self.end_row(), self.end_row() - 1, self.end_row() + 1];
        for (output, row) in self
            .lab
            .outputs
            .iter()
            .filter(|output| output.columns.len() > 1)
            .take(3)
            .flat_map(|output| rows.map(|row| (output, row)))
        {
            let change =
                |bit: usize| Some(self.change(output, row, LATE + self.late.iter().position(|&late| late == bit)?));
            let zeros = output.columns.iter().map(|&column| self.trace.at(row, column) & 1 == 1).collect();
            let seen = Remainders {
                zeros,
                change: &change,
                width: self.width,
                length: self.steps * self.width,
                is_ascending: [is_ascending, output.is_ascending],
            };
            for crc in crc::recover(&seen).iter().take(4) {
                let mut others = self.cyclic(Role::Encoder, &crc.g, None);
                others.insert(
                    usize::from(!self.lab.is_named("syn") && self.lab.is_named("par")).min(others.len()),
                    Guess::polynomial(Role::SyndromeRight, &crc.g, period(&crc.g)),
                );
                let is_crc = crc.has_parameters()
                    || crc.name.is_some()
                    || self.width > 1
                    || period(&crc.g).is_none_or(|n| n > 63);
                others.insert(if is_crc { 0 } else { others.len() }, crc::guess(Role::Crc, crc));
                guesses.extend(others);
            }
            guesses.extend(self.symbol_parity(&change));
        }
        guesses
    }

    /// A register of symbols, to which the last of the message adds X^r mod g(X).
    fn symbol_parity(&self, change: &dyn Fn(usize) -> Option<Vec<bool>>) -> Vec<Guess> {
        let symbols = |bit: usize| {
            let bits = change(bit)
                .filter(|bits| bits.len() > self.width && bits.len().is_multiple_of(self.width) && self.width <= 16)?;
            Some(
                bits.chunks(self.width)
                    .map(|digit| digit.iter().rev().fold(0, |symbol, &bit| symbol << 1 | Symbol::from(bit)))
                    .collect::<Vec<Symbol>>(),
            )
        };
        let Some((one, field)) =
            symbols(0).zip(symbols(1)).and_then(|(one, alpha)| Some((one.clone(), self.field(&one, &alpha)?)))
        else {
            return Vec::new();
        };
        self.cyclic(Role::Encoder, &Poly::new(&field, [one, vec![1]].concat()), None)
    }

    /// Whatever a register is for, a one that is put in goes round it. The design's first shift is made again and
    /// again on that difference, so that the recurrence shows even where a counter would end the phase too soon.
    fn feedback(&self) -> Vec<Guess> {
        const STEPS: usize = 150;
        let graph = &self.lab.probe.graph;
        let (base, inputs) = &self.trace.start;
        let level = |lanes: &u64| u64::level(lanes & 1 == 1);
        let word = self.interface.word.wires.first().filter(|_| self.width == 1).map(|wire| wire.index());
        let mut difference = vec![false; base.len()];
        let mut histories = vec![Vec::new(); base.len()];
        let mut nodes = Vec::new();
        for step in (0..STEPS).take_while(|_| word.is_some() && self.lab.budget.spend(graph.nodes.len())) {
            let mut state: Vec<u64> =
                base.iter().zip(&difference).map(|(held, &differs)| level(held) ^ u64::from(differs) << 1).collect();
            let inputs = inputs
                .iter()
                .enumerate()
                .map(|(wire, lanes)| level(lanes) ^ u64::from(step == 0 && Some(wire) == word) << 1);
            graph.shift(inputs, &mut state, &mut nodes);
            difference = state.iter().map(|&lanes| differs(lanes, 1)).collect();
            histories.iter_mut().zip(&difference).for_each(|(history, &bit)| history.push(bit));
        }
        let weight = |history: &&Vec<bool>| history.iter().filter(|&&bit| bit).count();
        let buffer = histories.iter().filter(|history| weight(history) == 1).count();
        let mut found: Vec<Poly> = histories
            .iter()
            .filter(|history| weight(history) > 1)
            .take(48)
            .map(|history| undelayed(&minimal_polynomial(history)))
            .collect();
        found.retain(|g| (1..STEPS / 2 - 4).contains(&g.degree()));
        let votes = |g: &Poly| found.iter().filter(|&other| other == g).count();
        let Some(g) = found.iter().max_by_key(|g| (votes(g) >= g.degree(), g.weight() > 2, votes(g))) else {
            return Vec::new();
        };
        let mut guesses = Vec::new();
        for n in [Some(buffer).filter(|&n| n > g.degree()), None].into_iter().filter(|_| buffer > 0) {
            guesses.extend(self.cyclic(Role::Decoder, g, n));
        }
        guesses.extend(guesses.clone().into_iter().map(|mut guess| {
            guess.claim.naming.t = Some(1);
            guess
        }));
        let reflected = Crc { reflect_in: true, reflect_out: true, ..Crc::plain(g.clone()) };
        let is_serial = self.lab.outputs.iter().all(|output| output.columns.len() != g.degree());
        for crc in [Crc::plain(g.clone()), reflected]
            .into_iter()
            .flat_map(|plain| crc::with_ends(plain, None))
            .filter(|_| self.lab.is_named("crc") || self.lab.is_named("fcs"))
            .take(24)
        {
            guesses.extend(
                [Role::Crc, Role::Detector]
                    .into_iter()
                    .take(if is_serial { 2 } else { 1 })
                    .map(|role| crc::guess(role, &crc)),
            );
        }
        let roles = [Role::Encoder, Role::Syndrome, Role::SyndromeRight, Role::Detector];
        let n = period(g).unwrap_or(4 * g.degree());
        let by_flag = self.lab.outputs.iter().any(|output| {
            crate::check::infer::hints::is_named_flag(&output.name)
                && !crate::check::infer::hints::VALID.is_in(&output.name)
        });
        guesses.extend(roles.into_iter().map(|role| Guess::polynomial(role, g, Some(n))));
        guesses.extend(by_flag.then(|| Guess::polynomial(Role::Detector, g, None)));
        guesses
    }
}

/// An LFSR's polynomial, from each output that runs on its own.
pub(super) fn sequences(lab: &Lab<'_>, interface: &Interface) -> Vec<Guess> {
    const DIGITS: usize = 400;
    const SETTLING: usize = 40;
    let Some(trace) = lab.probe.run(interface, &vec![&[][..]; DIGITS], 0, lab.budget) else { return Vec::new() };
    let mut found: Vec<Poly> = Vec::new();
    for output in lab.outputs.iter().take(4) {
        let (low, high) = (output.columns[0], output.columns[output.columns.len() - 1]);
        let orders = [vec![high], vec![low], output.columns.clone(), output.columns.iter().rev().copied().collect()];
        for (columns, lane) in orders.iter().flat_map(|columns| [(columns, 0), (columns, 1)]) {
            let bits = (SETTLING..trace.rows()).flat_map(|row| columns.iter().map(move |&column| (row, column)));
            let bits: Vec<bool> =
                bits.map(|(row, column)| trace.at(row, column) >> lane & 1 == 1).take(DIGITS).collect();
            let g = undelayed(&minimal_polynomial(&bits));
            // An XNOR adds the factor 1 + X.
            let (quotient, rest) = g.divide(&Poly::binary(3));
            found.extend(rest.is_zero().then_some(quotient).into_iter().chain([g]).filter(|g| {
                g.period().is_none_or(|period| !period.is_power_of_two()) && 2 * g.degree() + 20 < bits.len()
            }));
        }
    }
    found.sort_by_key(|g| (g.degree(), g.weight()));
    // A counter's lowest bits have short recurrences too, and a slow clock stretches a short one into a long one.
    let stages = lab.design.netlist.flops().len();
    let is_plain = |g: &&Poly| {
        g.degree() <= stages
            && (2..=g.degree()).all(|step| (0..=g.degree()).any(|i| g.coefficient(i) == 1 && i % step != 0))
    };
    let widest =
        found.iter().filter(is_plain).filter(|g| lab.outputs.iter().any(|output| output.columns.len() == g.degree()));
    widest.chain(found.iter().filter(is_plain)).map(|g| Guess::polynomial(Role::Lfsr, g, None)).collect()
}
