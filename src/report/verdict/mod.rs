//! A verdict of `check` in words and tables.
