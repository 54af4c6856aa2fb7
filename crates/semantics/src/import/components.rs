//! An import of several automata. As a whole plant it is a network. Only a term, or the name of a
//! whole state, needs the product.

use std::sync::OnceLock;

use timeveil_automata::network::{Cube, Decomposition, NamedNetwork, Product};
use timeveil_automata::{Budget, StateId, Stop, Symbol};
use timeveil_syntax::spelling;

use super::graph::Graph;

#[derive(Clone, Debug)]
pub(crate) struct Components {
    pub network: NamedNetwork,
    secret: Vec<Cube>,
    marked: Cube,
    budget: Budget,
    /// The product has given its automaton and its names to the graph.
    whole: OnceLock<Result<(Graph, Product), Stop>>,
}

impl Components {
    pub fn new(network: NamedNetwork, secret: Vec<Cube>, marked: Cube, budget: Budget) -> Self {
        Self { network, secret, marked, budget, whole: OnceLock::new() }
    }

    pub fn relabel(self, rename: impl FnMut(Symbol) -> Symbol) -> Self {
        let network = self.network.map_network(|network| network.relabel(rename));
        Self::new(network, self.secret, self.marked, self.budget)
    }

    pub fn has_silent_moves(&self) -> bool {
        let network = self.network.network();
        network.events().any(|event| network.action(event).is_silent())
    }

    pub fn initial(&self) -> Cube {
        let parts = self.network.network().parts().iter();
        parts.map(|part| part.nfa().initial().iter().copied().collect()).enumerate().collect()
    }

    /// The states that `part` stands for after `G.`, if the components alone can tell.
    pub fn cubes(&self, part: &str) -> Option<Vec<Cube>> {
        match part {
            "initial" => Some(vec![self.initial()]),
            "marked" => Some(vec![self.marked.clone()]),
            "secret" => Some(self.secret.clone()),
            _ if Self::names_whole_state(part) => None,
            _ => self.network.states_called(&spelling::unquote(part)),
        }
    }

    pub fn names_whole_state(part: &str) -> bool {
        NamedNetwork::is_tuple(&spelling::unquote(part))
    }

    /// The same, as states of the product.
    pub fn states(&self, part: &str) -> Option<Vec<StateId>> {
        let cubes = self.cubes(part)?;
        Some(self.whole()?.1.states_in(&cubes).iter().collect())
    }

    /// `None` if a limit was hit, which [`Components::stop`] then tells.
    pub fn graph(&self) -> Option<&Graph> {
        Some(&self.whole()?.0)
    }

    pub fn stop(&self) -> Option<&Stop> {
        self.whole.get()?.as_ref().err()
    }

    fn whole(&self) -> Option<&(Graph, Product)> {
        let multiply = || {
            let mut product = self.network.product(&self.budget)?;
            let marked = product.states_in(std::slice::from_ref(&self.marked));
            let mut graph = Graph::new(std::mem::take(&mut product.nfa).with_accepting(marked));
            graph.state_names = std::mem::take(&mut product.names);
            graph.secret_states = product.states_in(&self.secret);
            Ok((graph, product))
        };
        self.whole.get_or_init(multiply).as_ref().ok()
    }
}
