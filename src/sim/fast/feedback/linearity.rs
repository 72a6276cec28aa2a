//! Whether a loop is linear, decided from what it computes and not from which gates it has.
//!
//! Each node is multiplied out into an XOR of products, its algebraic normal form. That form is unique, so a loop
//! that synthesis has turned into NANDs or look-up tables shows the same products as one drawn with XORs.

use crate::logic::{Edge, Graph, Node};

/// No table could be kept for each setting of more controls than this.
const MOST_CONTROLS: usize = 16;
const MOST_FLOPS: usize = 4096;
/// Bounds the memory that the terms take.
const MOST_WORK: usize = 1 << 20;

/// The nodes that are multiplied, highest first, then zeros.
type Product = [u16; 8];
/// Sorted, and none twice.
type Sum = Vec<Product>;

const ONE: Product = [0; 8];

/// Inputs that, once known, leave the loop's next state and outputs affine in all else; `None` if there are none.
pub(super) fn controls(graph: &Graph, shifts: f64) -> Option<Vec<usize>> {
    if graph.init.len() > MOST_FLOPS || graph.first_gate() > usize::from(u16::MAX) {
        return None;
    }
    // Giving up early costs only speed, and a short run has little to gain.
    let work = (graph.nodes.len() as f64 * (shifts / 256.0).min(1024.0)) as usize;
    let sums = Algebra { work: work.min(MOST_WORK) }.expand(graph)?;
    let products = || graph.next.iter().chain(&graph.outputs).flat_map(|edge| &sums[edge.node()]);
    let factors = |product: &Product| product.map(usize::from).into_iter().take_while(|&node| node != 0);
    let mut is_control = vec![false; graph.first_gate()];
    // Flip-flops are the highest nodes, so whatever multiplies one comes after it.
    for product in products().filter(|product| usize::from(product[0]) > graph.inputs) {
        if usize::from(product[1]) > graph.inputs {
            return None;
        }
        factors(product).skip(1).for_each(|node| is_control[node] = true);
    }
    for product in products() {
        let unknown: Vec<usize> = factors(product).filter(|&node| !is_control[node]).collect();
        unknown.into_iter().skip(1).for_each(|node| is_control[node] = true);
    }
    let controls: Vec<usize> = (0..graph.inputs).filter(|input| is_control[1 + input]).collect();
    (controls.len() <= MOST_CONTROLS).then_some(controls)
}

/// Arithmetic on sums, which gives up once it has made `work` products.
struct Algebra {
    work: usize,
}

impl Algebra {
    /// The sum of each node.
    fn expand(&mut self, graph: &Graph) -> Option<Vec<Sum>> {
        let mut sums = vec![Sum::new()];
        for (node, gate) in graph.nodes.iter().enumerate().skip(1) {
            let of = |edge: Edge| cancelled(&[&sums[edge.node()], &[ONE][..usize::from(edge.is_inverted())]]);
            let sum = match *gate {
                Node::Source => vec![[node as u16, 0, 0, 0, 0, 0, 0, 0]],
                Node::And([a, b]) => self.times(&of(a), &of(b))?,
                Node::Xor([a, b]) => cancelled(&[&of(a), &of(b)]),
                Node::Mux([select, on, off]) => {
                    cancelled(&[&self.times(&of(select), &cancelled(&[&of(on), &of(off)]))?, &of(off)])
                }
            };
            self.work = self.work.checked_sub(sum.len())?;
            sums.push(sum);
        }
        Some(sums)
    }

    fn times(&mut self, a: &Sum, b: &Sum) -> Option<Sum> {
        self.work = self.work.checked_sub(a.len().checked_mul(b.len())?)?;
        let products: Option<Sum> = a.iter().flat_map(|a| b.iter().map(|b| product(a, b))).collect();
        Some(cancelled(&[&products?]))
    }
}

/// `None` if it has too many factors.
fn product(a: &Product, b: &Product) -> Option<Product> {
    let (mut merged, mut i, mut j) = (ONE, 0, 0);
    let at = |factors: &Product, i: usize| factors.get(i).copied().unwrap_or(0);
    for factor in &mut merged {
        *factor = at(a, i).max(at(b, j));
        (i, j) = (i + usize::from(at(a, i) == *factor), j + usize::from(at(b, j) == *factor));
    }
    (at(a, i) == 0 && at(b, j) == 0).then_some(merged)
}

/// The sum of some lists of products, in which equal ones cancel in pairs.
fn cancelled(lists: &[&[Product]]) -> Sum {
    let mut products = lists.concat();
    products.sort();
    products.chunk_by(|a, b| a == b).filter(|equal| equal.len() % 2 == 1).map(|equal| equal[0]).collect()
}
