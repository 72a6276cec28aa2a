//! Reduces clocks, enables and asynchronous resets to the one-clock model.
