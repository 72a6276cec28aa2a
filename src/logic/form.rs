//! Affine forms: a wire's value as a sum of variables, so that one run stands for every message.
//!
//! Each lane has a constant of its own, so the same run also serves 64 error patterns. What is not affine is kept as a
//! small truth table, from which a sum may come out again, and past that size it is opaque. A proof that needs such a
//! value asks for its [`Form::blocker`], and goes on once under each [`Assumption`] about that.

use std::rc::Rc;

use super::Value;
use super::truth::{MOST_ARGUMENTS, Truth};
use crate::algebra::ones;

/// One or more variables, as a bit set without the zero words at its ends.
#[derive(Debug, PartialEq, Eq)]
struct Sum {
    first: usize,
    words: Vec<u64>,
}

impl Sum {
    fn trimmed(first: usize, mut words: Vec<u64>) -> Option<Rc<Term>> {
        words.truncate(words.iter().rposition(|&word| word != 0)? + 1);
        let skipped = words.iter().take_while(|&&word| word == 0).count();
        words.drain(..skipped);
        Some(Rc::new(Term::Sum(Self { first: first + skipped, words })))
    }

    fn plus(&self, other: &Self) -> Option<Rc<Term>> {
        let first = self.first.min(other.first);
        let mut words = vec![0; (self.first + self.words.len()).max(other.first + other.words.len()) - first];
        for sum in [self, other] {
            words[sum.first - first..].iter_mut().zip(&sum.words).for_each(|(word, term)| *word ^= term);
        }
        Self::trimmed(first, words)
    }

    fn has(&self, variable: usize) -> bool {
        let word = (variable / 64).checked_sub(self.first).and_then(|i| self.words.get(i));
        word.is_some_and(|word| word >> (variable % 64) & 1 == 1)
    }
}

#[derive(Debug)]
enum Term {
    Sum(Sum),
    /// Each argument is a bare sum, or lanes alone with a 0 in the first.
    Table {
        arguments: Vec<Form>,
        truth: Truth,
    },
    Opaque {
        blocker: Form,
    },
}

fn is_same(a: &Rc<Term>, b: &Rc<Term>) -> bool {
    Rc::ptr_eq(a, b) || matches!((&**a, &**b), (Term::Sum(a), Term::Sum(b)) if a == b)
}

/// `term & mask ^ constant`, lane by lane. The mask is 0 just where there is no term.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    term: Option<Rc<Term>>,
    mask: u64,
    constant: u64,
}

/// Equal forms are equal functions. Only affine ones are sure to be equal when their functions are.
impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        let terms = self.term.as_ref().zip(other.term.as_ref());
        (self.mask, self.constant) == (other.mask, other.constant) && terms.is_none_or(|(a, b)| is_same(a, b))
    }
}

impl Form {
    fn new(term: Option<Rc<Term>>, mask: u64, constant: u64) -> Self {
        match term {
            Some(term) if mask != 0 => Self { term: Some(term), mask, constant },
            _ => Self::lanes(constant),
        }
    }

    fn of(term: Term) -> Self {
        Self::new(Some(Rc::new(term)), u64::MAX, 0)
    }

    /// `variables` rise.
    pub fn sum(variables: &[usize], constant: u64) -> Self {
        let term = variables.first().zip(variables.last()).and_then(|(first, last)| {
            let mut words = vec![0; last / 64 - first / 64 + 1];
            variables.iter().for_each(|variable| words[variable / 64 - first / 64] ^= 1 << (variable % 64));
            Sum::trimmed(first / 64, words)
        });
        Self::new(term, u64::MAX, constant)
    }

    fn as_sum(&self) -> Option<&Sum> {
        if let Term::Sum(sum) = self.term.as_deref()? { Some(sum) } else { None }
    }

    /// Of an affine form: its value where every variable is 0.
    pub fn constant(&self) -> u64 {
        self.constant
    }

    /// Of an affine form, rising.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.as_sum().into_iter().flat_map(|sum| ones(&sum.words).map(|bit| 64 * sum.first + bit))
    }

    /// `None` if it is affine, with the same sum in every lane. Otherwise an affine form that it hinges on.
    pub fn blocker(&self) -> Option<Self> {
        match self.term.as_deref()? {
            _ if self.mask != u64::MAX => Some(Self::lanes(self.mask)),
            Term::Sum(_) => None,
            // There are few lanes to split, and the last sum is nearest to the output, as a multiplexer's select is.
            Term::Table { arguments, .. } => {
                arguments.iter().find(|it| it.term.is_none()).or(arguments.last()).cloned()
            }
            Term::Opaque { blocker } => Some(blocker.clone()),
        }
    }

    fn arguments(&self) -> &[Self] {
        if let Some(Term::Table { arguments, .. }) = self.term.as_deref() { arguments } else { &[] }
    }

    fn gate<const N: usize>(inputs: [&Self; N], gate: impl Fn([u64; N]) -> u64) -> Self {
        let mut terms = inputs.iter().filter_map(|input| input.term.as_ref());
        let first = terms.next();
        if first.is_some_and(|first| !terms.all(|term| is_same(first, term))) {
            return Self::tabulated(inputs, gate).unwrap_or_else(|| {
                let open =
                    inputs.into_iter().filter(|input| input.term.is_some() || ![0, u64::MAX].contains(&input.constant));
                let blockers = open.map(|input| input.blocker().unwrap_or_else(|| input.clone()));
                Self::of(Term::Opaque {
                    blocker: blockers.min_by_key(|it| it.term.is_some()).unwrap_or(inputs[0].clone()),
                })
            });
        }
        // Any function of one term is affine in it.
        let at_zero = gate(inputs.map(|input| input.constant));
        let at_one = gate(inputs.map(|input| input.constant ^ input.mask));
        Self::new(first.cloned(), at_zero ^ at_one, at_zero)
    }

    fn tabulated<const N: usize>(inputs: [&Self; N], gate: impl Fn([u64; N]) -> u64) -> Option<Self> {
        // The widest table keeps its order, which saves working it out anew.
        let widest = inputs.iter().map(|input| input.arguments()).max_by_key(|arguments| arguments.len())?;
        let mut arguments = Arguments(widest.to_vec());
        let mut truths = [Truth::constant(false); N];
        for (truth, input) in truths.iter_mut().zip(inputs).rev() {
            *truth = arguments.truth_of(input)?;
        }
        Some(arguments.simplest(Truth::gate(truths, gate)))
    }
}

/// The arguments of a table that is being made.
struct Arguments(Vec<Form>);

impl Arguments {
    fn column(&mut self, argument: Form) -> Option<Truth> {
        let place = self.0.iter().position(|known| *known == argument).unwrap_or(self.0.len());
        if place == self.0.len() {
            self.0.push(argument);
        }
        (place < MOST_ARGUMENTS).then(|| Truth::argument(place))
    }

    fn truth_of_lanes(&mut self, lanes: u64) -> Option<Truth> {
        let first = lanes & 1 == 1;
        let column = match lanes.inverted_if(first) {
            0 => Truth::constant(false),
            plain => self.column(Form::lanes(plain))?,
        };
        Some(Truth::gate([column], |[column]| column.inverted_if(first)))
    }

    fn truth_of(&mut self, form: &Form) -> Option<Truth> {
        let term = match form.term.as_deref() {
            None => Truth::constant(false),
            Some(Term::Sum(_)) => self.column(Form::new(form.term.clone(), u64::MAX, 0))?,
            Some(Term::Table { arguments, truth }) => {
                truth.of(&arguments.iter().map(|argument| self.column(argument.clone())).collect::<Option<Vec<_>>>()?)
            }
            Some(Term::Opaque { .. }) => return None,
        };
        let parts = [term, self.truth_of_lanes(form.mask)?, self.truth_of_lanes(form.constant)?];
        Some(Truth::gate(parts, |[term, mask, constant]| term & mask ^ constant))
    }

    fn simplest(self, truth: Truth) -> Form {
        let mut arguments = Vec::new();
        let mut columns = Vec::new();
        for (i, argument) in self.0.into_iter().enumerate() {
            let matters = truth.depends_on(i);
            columns.push(if matters { Truth::argument(arguments.len()) } else { Truth::constant(false) });
            arguments.extend(matters.then_some(argument));
        }
        let truth = truth.of(&columns);
        let add = |sum, i| Truth::gate([sum, Truth::argument(i)], |[a, b]| a ^ b);
        if (0..arguments.len()).fold(Truth::constant(truth.row(0)), add) == truth {
            return arguments.iter().fold(Form::level(truth.row(0)), |sum, argument| sum.xor(argument));
        }
        let mut terms = arguments.iter().filter_map(|argument| argument.term.clone());
        let term = terms.next();
        if terms.next().is_some() {
            return Form::of(Term::Table { arguments, truth });
        }
        let [at_zero, at_one] = [0, u64::MAX].map(|term| {
            let column = |argument: &Form| Truth([argument.mask & term ^ argument.constant; 4]);
            truth.of(&arguments.iter().map(column).collect::<Vec<_>>()).0[0]
        });
        Form::new(term, at_zero ^ at_one, at_zero)
    }
}

impl Value for Form {
    #[inline]
    fn lanes(constant: u64) -> Self {
        Self { term: None, mask: 0, constant }
    }

    #[inline]
    fn known(&self) -> Option<u64> {
        (self.mask == 0).then_some(self.constant)
    }

    fn cost(&self) -> usize {
        match self.term.as_deref() {
            None => 1,
            Some(Term::Sum(sum)) => 4 + sum.words.len() / 8,
            Some(Term::Table { .. }) => 150,
            Some(Term::Opaque { .. }) => 50,
        }
    }

    #[inline]
    fn inverted_if(&self, invert: bool) -> Self {
        Self { constant: self.constant.inverted_if(invert), ..self.clone() }
    }

    #[inline]
    fn and(&self, other: &Self) -> Self {
        if self.mask | other.mask == 0 {
            return Self::lanes(self.constant & other.constant);
        }
        Self::gate([self, other], |[a, b]| a & b)
    }

    #[inline]
    fn xor(&self, other: &Self) -> Self {
        match (self.as_sum(), other.as_sum()) {
            (Some(a), Some(b)) if self.mask == other.mask => {
                Self::new(a.plus(b), self.mask, self.constant ^ other.constant)
            }
            _ => Self::gate([self, other], |[a, b]| a ^ b),
        }
    }

    #[inline]
    fn mux(&self, on: &Self, off: &Self) -> Self {
        match self.known() {
            Some(0) => off.clone(),
            Some(u64::MAX) => on.clone(),
            _ if on == off => on.clone(),
            _ => Self::gate([self, on, off], |[select, on, off]| select & on | !select & off),
        }
    }
}

/// One side of a case split.
#[derive(Clone, Debug)]
pub(crate) enum Assumption {
    /// This form is 0, which fixes one of its variables in terms of the others.
    Zero { form: Form, variable: usize },
    /// Only these lanes are followed. The others become copies of the first of them.
    Lanes(u64),
}

impl Assumption {
    /// The two cases that between them cover everything. `form` is affine, and not the same in all of them.
    pub fn either_way(form: &Form) -> [Self; 2] {
        [false, true].map(|level| match form.variables().last() {
            Some(variable) => Self::Zero { form: form.inverted_if(level), variable },
            None => Self::Lanes(form.constant.inverted_if(!level)),
        })
    }

    /// What an affine form becomes under it.
    pub fn apply(&self, to: &Form) -> Form {
        match self {
            Self::Zero { form, variable } if to.as_sum().is_some_and(|sum| sum.has(*variable)) => to.xor(form),
            Self::Zero { .. } => to.clone(),
            &Self::Lanes(kept) => {
                let copied = u64::level(to.constant >> kept.trailing_zeros() & 1 == 1);
                Form { constant: to.constant & kept | copied & !kept, ..to.clone() }
            }
        }
    }

    /// Turns a lane and values of the variables after it into ones before it that give the same run.
    pub fn undo(&self, lane: &mut usize, values: &mut [bool]) {
        match self {
            Self::Zero { form, variable } => {
                values[*variable] ^= form.variables().fold(form.constant >> *lane & 1 == 1, |sum, i| sum ^ values[i]);
            }
            &Self::Lanes(kept) if kept >> *lane & 1 == 0 => *lane = kept.trailing_zeros() as usize,
            Self::Lanes(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::SplitMix64;

    const VARIABLES: usize = 10;

    /// A random circuit's last gate, on any values.
    fn circuit<V: Value>(seed: u64, mut wires: Vec<V>) -> V {
        let mut random = SplitMix64(seed);
        wires.extend([random.draw(), random.draw()].map(V::lanes));
        for _ in 0..4 + seed % 30 {
            let [a, b, c] = [(); 3].map(|()| wires[random.below(wires.len())].inverted_if(random.below(2) == 0));
            wires.push([a.xor(&b), a.xor(&c), a.and(&b), a.mux(&b, &c)][random.below(4)].clone());
        }
        wires.into_iter().rev().take(3).reduce(|sum, wire| sum.xor(&wire)).unwrap()
    }

    #[test]
    fn an_affine_result_is_what_the_gates_give_for_every_input() {
        let mut affine = 0;
        for seed in 0..600 {
            let form = circuit(seed, (0..VARIABLES).map(|i| Form::sum(&[i], 0)).collect());
            let Some(sum) = form.term.as_ref().map_or(Some(None), |_| form.as_sum().map(Some)) else { continue };
            affine += 1;
            for input in 0..1_usize << VARIABLES {
                let is_set = |i: usize| input >> i & 1 == 1;
                let term = u64::level(
                    (0..VARIABLES).filter(|&i| is_set(i) && sum.is_some_and(|it| it.has(i))).count() % 2 == 1,
                );
                let gates = circuit(seed, (0..VARIABLES).map(|i| u64::level(is_set(i))).collect());
                assert_eq!(term & form.mask ^ form.constant, gates, "seed {seed}");
            }
        }
        assert!(affine > 30, "{affine}");
    }

    #[test]
    fn a_sum_that_is_spelt_in_other_gates_comes_out_affine() {
        let [a, b] = [0, 1].map(|i| Form::sum(&[i, 5], 0));
        assert_eq!(a.or(&b).and(&a.and(&b).inverted_if(true)), Form::sum(&[0, 1], 0));
    }
}
