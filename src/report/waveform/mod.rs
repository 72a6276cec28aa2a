//! Waveforms for GTKWave.
