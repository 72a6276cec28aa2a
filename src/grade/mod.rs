//! Marks students' work: a typed table, or a whole class against an assignment.

mod table;

pub(crate) use table::Question;
