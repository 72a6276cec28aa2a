//! Arithmetic in the field of a code's roots, which may be larger than the circuit's own.

use super::builder::{mux, numbered};
use crate::algebra::{Field, Symbol};
use crate::circuit::{Builder, Cell, Logic};

/// A value of the field: one net that carries a symbol or, in a binary circuit, a net for each bit, lowest first.
pub(in crate::kinds) type Element = Vec<String>;

/// An element called `x` is the net `x`, or the nets `x_0`, `x_1`, ….
pub(in crate::kinds) struct Datapath {
    pub b: Builder,
    pub field: Field,
}

impl Datapath {
    fn is_bitwise(&self) -> bool {
        self.b.circuit.field != self.field
    }

    pub fn named(&self, name: &str) -> Element {
        if self.is_bitwise() { numbered(&format!("{name}_"), 0..self.field.bits()) } else { vec![name.into()] }
    }

    fn each(&mut self, name: &str, cell: impl Fn(&Builder, usize) -> Cell) -> Element {
        let nets = self.named(name).into_iter().enumerate();
        nets.map(|(i, net)| {
            let cell = cell(&self.b, i);
            self.b.net(net, cell)
        })
        .collect()
    }

    /// A digit of the circuit's own field.
    pub fn digit(&mut self, net: &str) -> Element {
        let mut element = self.constant(0);
        element[0] = net.into();
        element
    }

    /// A net that always holds a digit.
    pub fn level(&mut self, value: Symbol) -> String {
        let name = format!("constant_{value}");
        if self.b.has(&name) { name } else { self.b.net(name, Cell::Const(value)) }
    }

    pub fn constant(&mut self, value: Symbol) -> Element {
        if self.is_bitwise() {
            (0..self.field.bits()).map(|i| self.level(value >> i & 1)).collect()
        } else {
            vec![self.level(value)]
        }
    }

    pub fn sum(&mut self, name: &str, terms: &[Element]) -> Element {
        let is_term = |net: &String| net != "constant_0";
        self.each(name, |b, i| b.adder(terms.iter().map(|term| term[i].clone()).filter(is_term).collect()))
    }

    pub fn scale(&mut self, name: &str, of: &Element, by: Symbol) -> Element {
        if by == 0 {
            return self.constant(0);
        }
        if !self.is_bitwise() {
            return Vec::from_iter(self.b.scale(name, &of[0], by));
        }
        let bit = |(i, net): (usize, String)| {
            let taps = of.iter().enumerate().filter(|&(j, _)| self.field.mul(by, 1 << j) >> i & 1 == 1);
            self.b.add(net, taps.map(|(_, bit)| bit.clone()).collect())
        };
        numbered(&format!("{name}_"), 0..of.len()).into_iter().enumerate().map(bit).collect()
    }

    pub fn negated(&mut self, name: &str, of: &Element) -> Element {
        self.scale(name, of, self.field.neg(1))
    }

    pub fn product(&mut self, name: &str, x: &Element, y: &Element) -> Element {
        if !self.is_bitwise() {
            return vec![self.b.net(name, Cell::Mul(x[0].clone(), y[0].clone()))];
        }
        let mut multiple = x.clone();
        let mut terms = Vec::new();
        for (j, bit) in y.iter().enumerate() {
            if j > 0 {
                multiple = self.scale(&format!("{name}_alpha{j}"), &multiple, 2);
            }
            terms.push(self.gate(&format!("{name}_part{j}"), &multiple, bit));
        }
        self.sum(name, &terms)
    }

    /// x^(q-2), by squaring and multiplying.
    pub fn inverse(&mut self, name: &str, x: &Element) -> Element {
        let exponent = self.field.order() - 2;
        (0..exponent.ilog2()).rev().fold(x.clone(), |power, bit| {
            let reached = exponent >> bit;
            let squared = self.product(&format!("{name}_to{}", reached & !1), &power, &power);
            if reached & 1 == 1 { self.product(&format!("{name}_to{reached}"), &squared, x) } else { squared }
        })
    }

    pub fn gate(&mut self, name: &str, pass: &Element, when: &str) -> Element {
        self.named(name).into_iter().zip(pass).map(|(net, pass)| self.b.gate(net, pass, when)).collect()
    }

    pub fn choose(&mut self, name: &str, select: &str, on: &Element, off: &Element) -> Element {
        self.each(name, |_, i| mux(select, &on[i], &off[i]))
    }

    pub fn is_zero(&mut self, name: &str, x: &Element) -> String {
        let cell = if self.is_bitwise() { Cell::Logic(Logic::Nor, x.clone()) } else { Cell::IsZero(x[0].clone()) };
        self.b.net(name, cell)
    }

    /// The flip-flops of the element of this name.
    pub fn store(&mut self, name: &str, next: &Element, enable: Option<&str>) {
        self.each(name, |_, i| Cell::Dff { d: next[i].clone(), init: 0, enable: enable.map(Into::into), clear: None });
    }

    /// Declares stored elements as one register of symbols or, in a binary circuit, as a register each.
    pub fn register(&mut self, name: &str, elements: &[String]) {
        if self.is_bitwise() {
            for element in elements {
                let stages = self.named(element);
                self.b.register(element, stages);
            }
        } else {
            self.b.register(name, elements.to_vec());
        }
    }
}
