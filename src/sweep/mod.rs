//! Pushes error patterns and noisy channels through a decoder.
