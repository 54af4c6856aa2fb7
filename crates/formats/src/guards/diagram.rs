//! Boolean functions as reduced, ordered decision diagrams.
//!
//! Equal functions are one node, so a test for `false` or for equality is a comparison. The general
//! crates for this cannot be stopped in the middle of an operation, and a budget needs that.

use rustc_hash::FxHashMap;
use timeveil_automata::{Limit, Meter, Stop};

pub(super) const STAGE: &str = "splitting the guards into letters";
/// Each step may keep a few dozen bytes.
const MOST_STEPS: usize = 1 << 23;

/// Holds the work on diagrams to the budget, and to a limit of its own, since a short formula can
/// take more than any machine has.
pub(crate) struct Steps<'a, 'b> {
    meter: &'a mut Meter<'b>,
    taken: usize,
    most: usize,
}

impl<'a, 'b> Steps<'a, 'b> {
    /// The limit grows with the `size` of the input, so only a blow-up reaches it.
    pub(super) fn new(meter: &'a mut Meter<'b>, size: usize) -> Self {
        Self { meter, taken: 0, most: MOST_STEPS + 16 * size }
    }

    pub(super) fn take(&mut self, steps: usize) -> Result<(), Stop> {
        self.taken += steps;
        if self.taken > self.most {
            return Err(Stop::new(Limit::Steps(self.most), STAGE));
        }
        self.meter.work(steps)
    }
}

/// A function in some [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(u32);

impl Node {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);
}

/// A variable, by its place in the order.
pub(super) type Variable = u32;
/// A conjunction of variables with their values.
pub(super) type Cube = Vec<(Variable, bool)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Test {
    variable: Variable,
    low: Node,
    high: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
}

#[derive(Debug)]
pub(super) struct Diagram {
    /// Each comes after those that it leads to.
    tests: Vec<Test>,
    nodes: FxHashMap<Test, Node>,
    results: FxHashMap<(Operator, Node, Node), Node>,
}

impl Diagram {
    pub(super) fn new() -> Self {
        let constant = |node| Test { variable: Variable::MAX, low: node, high: node };
        let tests = vec![constant(Node::FALSE), constant(Node::TRUE)];
        Self { tests, nodes: FxHashMap::default(), results: FxHashMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.tests.len()
    }

    /// `high` where the variable holds, and `low` elsewhere. It must come before both of theirs.
    pub(super) fn branch(&mut self, variable: Variable, low: Node, high: Node) -> Node {
        if low == high {
            return low;
        }
        let test = Test { variable, low, high };
        *self.nodes.entry(test).or_insert_with(|| {
            self.tests.push(test);
            Node(self.tests.len() as u32 - 1)
        })
    }

    /// The first variable that the function depends on. That of a constant comes after all others.
    pub(super) fn top(&self, node: Node) -> Variable {
        self.tests[node.0 as usize].variable
    }

    /// The function once `variable`, which must not come after its top, has a value.
    pub(super) fn given(&self, node: Node, variable: Variable, value: bool) -> Node {
        let test = self.tests[node.0 as usize];
        match (test.variable == variable, value) {
            (false, _) => node,
            (true, false) => test.low,
            (true, true) => test.high,
        }
    }

    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: Node,
        right: Node,
        steps: &mut Steps,
    ) -> Result<Node, Stop> {
        // A constant comes first.
        let (left, right) = if left.0 <= right.0 { (left, right) } else { (right, left) };
        match (operator, left) {
            (Operator::And, Node::FALSE) | (Operator::Or, Node::TRUE) => return Ok(left),
            (Operator::And, Node::TRUE) | (_, Node::FALSE) => return Ok(right),
            (Operator::Xor, _) if left == right => return Ok(Node::FALSE),
            _ if left == right => return Ok(left),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(operator, left, right)) {
            return Ok(known);
        }
        steps.take(1)?;
        let variable = self.top(left).min(self.top(right));
        let mut half = |value| {
            let [left, right] = [left, right].map(|node| self.given(node, variable, value));
            self.apply(operator, left, right, steps)
        };
        let (low, high) = (half(false)?, half(true)?);
        let result = self.branch(variable, low, high);
        self.results.insert((operator, left, right), result);
        Ok(result)
    }

    /// Copies functions of another diagram. `rename` must keep the order of their variables.
    pub(super) fn import(
        &mut self,
        other: &Self,
        roots: &[Node],
        rename: impl Fn(Variable) -> Variable,
    ) -> Vec<Node> {
        let mut is_needed = vec![false; other.len()];
        roots.iter().for_each(|root| is_needed[root.0 as usize] = true);
        for (index, test) in other.tests.iter().enumerate().rev() {
            if is_needed[index] {
                is_needed[test.low.0 as usize] = true;
                is_needed[test.high.0 as usize] = true;
            }
        }
        let mut copies = vec![Node::FALSE; other.len()];
        copies[1] = Node::TRUE;
        for (index, test) in other.tests.iter().enumerate().skip(2).filter(|it| is_needed[it.0]) {
            let [low, high] = [test.low, test.high].map(|node| copies[node.0 as usize]);
            copies[index] = self.branch(rename(test.variable), low, high);
        }
        roots.iter().map(|root| copies[root.0 as usize]).collect()
    }

    /// Disjoint cubes that make up the function, up to `most` of them.
    pub(super) fn cubes(&self, root: Node, most: usize) -> Vec<Cube> {
        let (mut cubes, mut pending) = (Vec::new(), vec![(root, Cube::new())]);
        while let Some((node, mut cube)) = pending.pop().filter(|_| cubes.len() < most) {
            let Test { variable, low, high } = self.tests[node.0 as usize];
            if node == Node::TRUE {
                cubes.push(cube);
            } else if node != Node::FALSE {
                if low != Node::FALSE {
                    pending.push((low, [&cube[..], &[(variable, false)]].concat()));
                }
                cube.push((variable, true));
                pending.push((high, cube));
            }
        }
        cubes
    }
}
