//! Long runs that print only their totals.
