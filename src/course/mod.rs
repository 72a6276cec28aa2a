//! One student's problem, and the mark for their answer: a design, a typed table or test vectors.
//!
//! An assignment or an [`Exercise`] gives each student a problem, and `mark` turns the files that they hand in into
//! a share of the points and feedback. A whole class is the business of `grade`.

pub(crate) mod assignment;
mod code;
pub(crate) mod exercise;
pub(crate) mod handed;
pub(crate) mod mark;
pub(crate) mod shape;
pub(crate) mod student;
pub(crate) mod table;

pub(crate) use exercise::Exercise;
pub(crate) use handed::Handed;
pub(crate) use table::Question;
