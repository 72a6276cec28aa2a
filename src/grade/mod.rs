//! Marks students' work: a typed table, or a whole class against an assignment.

mod archive;
mod assignment;
mod class;
mod code;
mod exercise;
mod grading;
mod mark;
mod results;
mod shape;
mod table;
mod workbook;
mod worker;

#[cfg(fuzzing)]
pub(crate) use assignment::Assignment;
pub(crate) use assignment::MOST_POINTS;
pub(crate) use class::read_list as read_class_list;
pub(crate) use exercise::Exercise;
pub(crate) use grading::{Grading, Options};
pub(crate) use results::Feedback;
pub(crate) use table::Question;
pub(crate) use workbook::{read_table, read_tables};
pub(crate) use worker::serve;
