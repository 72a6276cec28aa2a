//! Digital's `.dig` files.
