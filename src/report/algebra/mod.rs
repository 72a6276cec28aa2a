//! What `code` prints: the algebra of a code, a length or a field, and the lectures' small exercises.

mod convolutional;
mod exercises;
mod facts;
mod field;
mod linear;

pub(crate) use exercises::{division, rotations, span, word_set};
pub(crate) use facts::Facts;
pub(crate) use field::{elements, length};
pub(crate) use linear::standard_array;

use crate::algebra::Notation;
use crate::code::Code;

/// `t` limits the syndrome table, and `full` raises the size at which tables are left out.
pub(crate) fn code(code: &Code, notation: &Notation, t: Option<usize>, full: bool) -> crate::diagnostic::Result<Facts> {
    let mut facts = Facts::new(code.describe(notation), notation, full);
    match code {
        Code::Cyclic(code) => linear::cyclic(&mut facts, code, t)?,
        Code::Block(code) => linear::block(&mut facts, code, t)?,
        Code::Convolutional(code) => convolutional::describe(&mut facts, code),
    }
    Ok(facts)
}
