//! Strongly connected components.

/// The components of a graph, numbered so that no edge leads to a higher number.
/// A component's number is the place of its first member in `order`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Components {
    /// The component of each node.
    pub of: Vec<usize>,
    /// The nodes by increasing component.
    pub order: Vec<usize>,
}

impl Components {
    /// `edges` lists the successors of each node below `nodes`. It is Tarjan's algorithm, with
    /// its own stack so that long chains are safe.
    pub fn new<I: Iterator<Item = usize>>(nodes: usize, edges: impl Fn(usize) -> I) -> Self {
        const NONE: usize = usize::MAX;
        let mut found = Self { of: vec![NONE; nodes], order: Vec::with_capacity(nodes) };
        // The lowest place in `open` that each visited node is known to reach.
        let mut low = vec![NONE; nodes];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in 0..nodes {
            let mut next = Some(root).filter(|&root| low[root] == NONE);
            loop {
                if let Some(node) = next.take() {
                    low[node] = open.len();
                    path.push((node, open.len(), edges(node)));
                    open.push(node);
                }
                let Some((node, place, targets)) = path.last_mut() else { break };
                let (node, place) = (*node, *place);
                match targets.next() {
                    Some(target) if low[target] == NONE => next = Some(target),
                    Some(target) if found.of[target] == NONE => {
                        low[node] = low[node].min(low[target])
                    }
                    Some(_) => {}
                    None => {
                        path.pop();
                        if low[node] == place {
                            found.add(open.drain(place..));
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent] = low[parent].min(low[node]);
                        }
                    }
                }
            }
        }
        found
    }

    fn add(&mut self, members: impl Iterator<Item = usize>) {
        let component = self.order.len();
        for member in members {
            self.of[member] = component;
            self.order.push(member);
        }
    }

    /// The members of each component, lowest component first.
    pub fn groups(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&a, &b| self.of[a] == self.of[b])
    }
}
