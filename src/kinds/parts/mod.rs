//! The pieces that kinds are built from. Each adds named nets to a [`Builder`](crate::circuit::Builder).

mod builder;
mod decoder;
mod division;
pub(super) mod matcher;
pub(crate) mod number;

pub(super) use builder::{column_adders, mux, numbered, phase};
pub(super) use decoder::{corrected_buffer, correction, error_detector, gated_input, syndrome_register};
pub(super) use division::{Clear, Division, End};
