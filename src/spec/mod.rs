//! What a right circuit must do, from algebra alone.
