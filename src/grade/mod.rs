//! Marks a whole class: finds whose each file is, has workers mark them by `course`, and writes the results.

mod archive;
mod class;
mod grading;
mod results;
mod unpack;
mod workbook;
mod worker;

pub(crate) use class::read_list as read_class_list;
pub(crate) use grading::{Grading, Options};
pub(crate) use results::Feedback;
pub(crate) use workbook::{read_table, read_tables};
pub(crate) use worker::serve;
