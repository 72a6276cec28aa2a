//! Pictures as SVG, TikZ, DOT and a page that steps through the shifts.
