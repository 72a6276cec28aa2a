//! Engines that find speed in the structure of a netlist.
