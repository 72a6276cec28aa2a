//! Lays a netlist out as the textbook would draw it.
