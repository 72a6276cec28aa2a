//! The worked examples of the lectures.
