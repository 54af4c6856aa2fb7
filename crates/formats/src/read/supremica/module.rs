//! The `.wmod` files of Supremica and Waters, as far as they are flat: events that are declared for
//! the whole module, and graphs that refer to them by name.

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, Symbol};

use super::xml::Element;
use super::{FORBIDDEN, STAGE};
use crate::automaton::Flags;
use crate::error::shown;
use crate::read::draft::Draft;
use crate::{Automaton, Error, Warning};

const ACCEPTING: &str = ":accepting";

#[derive(Clone, Copy, PartialEq)]
enum Declaration {
    Event(Flags),
    /// A kind of mark on states.
    Proposition,
}

type Declarations<'a> = FxHashMap<&'a str, Declaration>;

pub(super) fn read(root: &Element, budget: &Budget) -> Result<Vec<Automaton>, Error> {
    // Constants appear only in what is refused.
    root.confirm_children(&[
        "ConstantAliasList",
        "EventDeclList",
        "EventAliasList",
        "ComponentList",
    ])?;
    root.all("EventAliasList").try_for_each(|aliases| aliases.confirm_children(&[]))?;
    let components = root.items("ComponentList", "SimpleComponent")?;
    let declarations = declarations(root)?;
    let read = |element| {
        let draft = Draft::new(budget.meter(STAGE));
        Component { declarations: &declarations, draft, has_marks: false, forbidden: None }
            .read(element)
    };
    components.into_iter().map(read).collect()
}

fn declarations(root: &Element) -> Result<Declarations<'_>, Error> {
    let mut declarations = Declarations::default();
    for element in root.items("EventDeclList", "EventDecl")? {
        element.confirm_attributes(&["Name", "Kind", "Observable", "Scope"])?;
        element.confirm_children(&["SimpleIdentifier"])?;
        let observable = element.truth("Observable", true)?;
        let declaration = match element.require("Kind")? {
            "CONTROLLABLE" => Declaration::Event(Flags { controllable: true, observable }),
            "UNCONTROLLABLE" => Declaration::Event(Flags { controllable: false, observable }),
            "PROPOSITION" => Declaration::Proposition,
            other => return Err(element.error(&format!("has the unknown `Kind` {}", shown(other)))),
        };
        let name = name_of(element).ok_or_else(|| element.error("has no `Name`"))?;
        if declarations.insert(name, declaration).is_some_and(|earlier| earlier != declaration) {
            return Err(element.error(&format!("declares {} again, and differently", shown(name))));
        }
    }
    Ok(declarations)
}

/// The name is an attribute or a child.
fn name_of(element: &Element) -> Option<&str> {
    element.get("Name").or_else(|| element.all("SimpleIdentifier").next()?.get("Name"))
}

struct Component<'a> {
    declarations: &'a Declarations<'a>,
    draft: Draft<'a>,
    /// Whether it mentions `:accepting`. If not, it leaves marking to the other components.
    has_marks: bool,
    forbidden: Option<Warning>,
}

impl Component<'_> {
    fn read(mut self, element: &Element) -> Result<Automaton, Error> {
        element.confirm_children(&["SimpleIdentifier", "Graph"])?;
        let [graph] = element.all("Graph").collect::<Vec<_>>()[..] else {
            return Err(element.error("needs one `<Graph>`"));
        };
        graph.confirm_children(&["LabelBlock", "NodeList", "EdgeList"])?;
        // The graph's own labels are blocked: in its alphabet, and perhaps on no edge.
        for label in graph.items("LabelBlock", "SimpleIdentifier")? {
            self.label(label)?;
        }
        graph.items("NodeList", "SimpleNode")?.into_iter().try_for_each(|it| self.node(it))?;
        graph.items("EdgeList", "Edge")?.into_iter().try_for_each(|it| self.edge(it))?;
        self.draft.confirm_declared()?;

        let mut automaton = self.draft.finish();
        if !self.has_marks {
            automaton.nfa = automaton.nfa.with_all_accepting();
        }
        automaton.warnings.extend(self.forbidden);
        // DESops writes its one component without a name.
        Ok(automaton.with_name(name_of(element).unwrap_or("Plant")))
    }

    /// The event that a label names, or none for a proposition.
    fn label(&mut self, label: &Element) -> Result<Option<Symbol>, Error> {
        let name = label.require("Name")?;
        match self.declarations.get(name) {
            Some(&Declaration::Event(flags)) => {
                Ok(Some(self.draft.flagged_event(name, flags, label.line)))
            }
            Some(Declaration::Proposition) => {
                self.has_marks |= name == ACCEPTING;
                Ok(None)
            }
            None => Err(Error::new(label.line, format!("event {} is not declared", shown(name)))),
        }
    }

    fn node(&mut self, node: &Element) -> Result<(), Error> {
        node.confirm_attributes(&["Name", "Initial"])?;
        node.confirm_children(&["EventList"])?;
        let mut is_marked = false;
        for mark in node.items("EventList", "SimpleIdentifier")? {
            if self.label(mark)?.is_some() {
                return Err(mark.error("on a state must name a proposition"));
            }
            is_marked |= mark.get("Name") == Some(ACCEPTING);
            if mark.get("Name") == Some(":forbidden") {
                self.forbidden.get_or_insert(Warning::new(mark.line, FORBIDDEN));
            }
        }
        let state = self.draft.declare_state(node.require("Name")?, is_marked, node.line)?;
        if node.truth("Initial", false)? {
            self.draft.nfa.add_initial(state);
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Element) -> Result<(), Error> {
        edge.confirm_attributes(&["Source", "Target"])?;
        edge.confirm_children(&["LabelBlock", "GuardActionBlock"])?;
        // The editor leaves empty blocks behind.
        let mut blocks = edge.all("GuardActionBlock").flat_map(|block| &block.children);
        if let Some(guards) = blocks.find(|list| !list.children.is_empty()) {
            return Err(guards.unsupported());
        }
        let source = self.draft.state(edge.require("Source")?, edge.line)?;
        let target = self.draft.state(edge.require("Target")?, edge.line)?;
        let labels = edge.items("LabelBlock", "SimpleIdentifier")?;
        if labels.is_empty() {
            return Err(edge.error("has no event"));
        }
        for label in labels {
            let event = self.label(label)?;
            let event = event.ok_or_else(|| label.error("on an edge must name an event"))?;
            self.draft.add_transition(source, event, target)?;
        }
        Ok(())
    }
}
