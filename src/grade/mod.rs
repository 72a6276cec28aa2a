//! Marks typed tables and whole classes, and sets exercises.
