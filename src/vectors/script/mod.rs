//! Digital's test language: rows of values, with loops, variables and expressions that may read the circuit's outputs.

mod expression;
mod lexer;
mod parse;

use std::sync::Arc;

use foldhash::HashMap;

use super::bench::Bench;
use super::{Column, Heading, Value};
use crate::algebra::SplitMix64;
use crate::diagnostic::{Diagnostic, Place, Result, Source, quoted};
use expression::{Context, Expression};

/// Digital seeds `random` with the time of day. A mark must be the same on every run.
const SEED: u64 = 0;

#[derive(Clone, Debug, Default)]
pub(super) struct Script {
    headings: Vec<Heading>,
    /// Further outputs, computed from the circuit's.
    declared: HashMap<String, Expression>,
    inits: Vec<Init>,
    body: Vec<Statement>,
}

#[derive(Clone, Debug)]
struct Init {
    name: String,
    value: i64,
    place: Place,
}

#[derive(Clone, Debug)]
enum Statement {
    Row { line: usize, entries: Vec<Entry> },
    Let(String, Expression),
    Loop { variable: String, turns: i64, body: Vec<Statement> },
    While(Expression, Vec<Statement>),
    ResetRandom,
}

#[derive(Clone, Debug)]
enum Entry {
    Given(Value),
    Computed(Expression),
    /// A number spread over this many columns, the highest bit first.
    Bits(u32, Expression),
}

struct Interpreter<'a, 'b> {
    script: &'a Script,
    bench: &'a mut Bench<'b>,
    /// The variables of the test, and then of each loop that is running.
    scopes: Vec<HashMap<&'a str, i64>>,
    random: SplitMix64,
}

impl Script {
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        parse::script(source)
    }

    pub fn run(&self, bench: &mut Bench<'_>) -> Result<()> {
        let column = |heading: &Heading| {
            if self.declared.contains_key(&heading.name) { Ok(Column::declared(heading)) } else { bench.find(heading) }
        };
        bench.connect(self.headings.iter().map(column).collect::<Result<_>>()?)?;
        for Init { name, value, place } in &self.inits {
            bench.preset(name, *value).map_err(|error| error.at(place.clone()))?;
        }
        bench.settle()?;
        Interpreter { script: self, bench, scopes: vec![HashMap::default()], random: SplitMix64(SEED) }.run(&self.body)
    }
}

impl Context for Interpreter<'_, '_> {
    fn value_of(&self, name: &str) -> Result<i64> {
        let variable = self.scopes.iter().rev().find_map(|scope| scope.get(name).copied());
        variable.or_else(|| self.bench.output(name)).ok_or_else(|| {
            Diagnostic::error(format!("{} is neither a variable nor an output", quoted(name)))
                .help("set it with `let`; an input cannot be read")
        })
    }

    fn random(&mut self) -> u64 {
        self.random.draw()
    }
}

impl<'a> Interpreter<'a, '_> {
    /// The parser has bounded this recursion.
    fn run(&mut self, body: &'a [Statement]) -> Result<()> {
        self.bench.spend(1)?;
        for statement in body {
            match statement {
                Statement::Row { line, entries } => self.row(*line, entries)?,
                Statement::Let(name, value) => {
                    let value = self.evaluate(value)?;
                    self.set(name, value);
                }
                Statement::Loop { variable, turns, body } => {
                    self.scopes.push(HashMap::default());
                    for turn in 0..*turns {
                        self.set(variable, turn);
                        self.run(body)?;
                    }
                    self.scopes.pop();
                }
                Statement::While(condition, body) => {
                    while self.evaluate(condition)? != 0 {
                        self.run(body).map_err(|error| error.or_at(condition.place.clone()))?;
                    }
                }
                Statement::ResetRandom => self.random = SplitMix64(SEED),
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<i64> {
        self.bench.spend(expression.terms.len())?;
        expression.value(self)
    }

    fn set(&mut self, name: &'a str, value: i64) {
        self.scopes.last_mut().map(|scope| scope.insert(name, value));
    }

    fn row(&mut self, line: usize, entries: &[Entry]) -> Result<()> {
        let mut values = Vec::new();
        for entry in entries {
            match entry {
                Entry::Given(value) => values.push(value.clone()),
                Entry::Computed(expression) => values.push(Value::Number(self.evaluate(expression)?)),
                Entry::Bits(width, expression) => {
                    let number = self.evaluate(expression)?;
                    values.extend((0..*width).rev().map(|bit| Value::Number(number >> bit.min(63) & 1)));
                }
            }
        }
        // An input of X is tried at 0 and at 1.
        let open: Vec<usize> = self.bench.inputs_in_order().filter(|&column| values[column] == Value::Any).collect();
        super::LENGTH.check(2u128.saturating_pow(open.len() as u32)).map_err(|error| self.bench.at(line, error))?;
        for choice in 0..1i64 << open.len() {
            open.iter().enumerate().for_each(|(i, &column)| values[column] = Value::Number(choice >> i & 1));
            self.bench.apply(line, &values)?;
            let declared = self.declared()?;
            self.bench.judge(line, &values, &declared)?;
        }
        Ok(())
    }

    /// The values of the declared columns, in order. They see no loop's variables.
    fn declared(&mut self) -> Result<Vec<i64>> {
        let script = self.script;
        let loops = self.scopes.split_off(1);
        let expressions = script.headings.iter().filter_map(|heading| script.declared.get(&heading.name));
        let values = expressions.map(|expression| self.evaluate(expression)).collect();
        self.scopes.extend(loops);
        values
    }
}
