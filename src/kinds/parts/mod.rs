//! The pieces that kinds are built from. Each adds named nets to a [`Builder`](crate::circuit::Builder).

pub(super) mod advice;
mod builder;
mod datapath;
mod decoder;
mod division;
pub(super) mod matcher;
pub(crate) mod number;

pub(super) use builder::{column_adders, mux, numbered, phase, stepwise};
pub(super) use datapath::{Datapath, Element};
pub(super) use decoder::{corrected_buffer, correction, error_detector, gated_input, syndrome_register, trapping};
pub(super) use division::{Clear, Division, End};
