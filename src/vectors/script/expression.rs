//! Expressions on signed 64-bit numbers, kept in postfix so that a long one needs no recursion.

use crate::diagnostic::{Diagnostic, Place, Result};

/// The binary operators, loosest first.
pub(super) const PRECEDENCE: [&[&str]; 8] =
    [&["|"], &["^"], &["&"], &["=", "!="], &["<", "<=", ">", ">="], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

#[derive(Clone, Debug)]
pub(super) enum Term {
    Number(i64),
    Name(String),
    Unary(fn(i64) -> i64),
    /// One of [`PRECEDENCE`], or `signExt`.
    Binary(&'static str),
    Random,
    /// `ite` evaluates only the branch that it takes. Both give the index of a term.
    JumpIfZero(usize),
    Jump(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Expression {
    pub terms: Vec<Term>,
    pub place: Place,
}

/// What an expression reads.
pub(super) trait Context {
    fn value_of(&self, name: &str) -> Result<i64>;
    fn random(&mut self) -> u64;
}

impl Expression {
    pub fn value(&self, context: &mut impl Context) -> Result<i64> {
        self.evaluate(context).map_err(|error| error.at(self.place.clone()))
    }

    fn evaluate(&self, context: &mut impl Context) -> Result<i64> {
        let mut stack = Vec::new();
        let mut next = 0;
        while let Some(term) = self.terms.get(next) {
            next += 1;
            let mut pop = || stack.pop().expect("the parser put every operand before its operator");
            let value = match *term {
                Term::Number(number) => number,
                Term::Name(ref name) => context.value_of(name)?,
                Term::Unary(operate) => operate(pop()),
                Term::Binary(operator) => {
                    let right = pop();
                    binary(operator, pop(), right)?
                }
                Term::Random => {
                    context.random().checked_rem(pop().cast_unsigned()).ok_or_else(division_by_zero)?.cast_signed()
                }
                Term::JumpIfZero(to) => {
                    next = if pop() == 0 { to } else { next };
                    continue;
                }
                Term::Jump(to) => {
                    next = to;
                    continue;
                }
            };
            stack.push(value);
        }
        Ok(stack[0])
    }
}

fn division_by_zero() -> Diagnostic {
    Diagnostic::error("this divides by zero").help("guard it, as in ite(b = 0, 0, a / b)")
}

fn binary(operator: &str, a: i64, b: i64) -> Result<i64> {
    Ok(match operator {
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "=" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" | "%" if b == 0 => return Err(division_by_zero()),
        "/" => a.wrapping_div(b),
        "%" => a.wrapping_rem(b),
        _ if (1..64).contains(&a) => b << (64 - a) >> (64 - a),
        _ => return Err(Diagnostic::error(format!("signExt cannot extend {a} bits")).help("give from 1 to 63")),
    })
}
