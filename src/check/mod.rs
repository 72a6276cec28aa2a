//! Proves a design right, or shows and explains its failure.
