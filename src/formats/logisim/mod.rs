//! Logisim's `.circ` files.
