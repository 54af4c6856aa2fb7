//! What is seen of each event of a network, and which parts a cover must keep in step.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::network::{EventId, Network, Part};
use timeveil_automata::{Alphabet, Symbol, Transducer};

/// What a static observer shows of each action. `None` for any other observer.
pub(super) fn static_outputs(observer: &Transducer, alphabet: &Alphabet) -> Option<Vec<Symbol>> {
    let &[only] = observer.initial().get(..).filter(|_| observer.is_sequential())? else {
        return None;
    };
    let output = |action| match *observer.moves(only, action) {
        [step] if step.target == only => Some(step.output),
        _ => None,
    };
    alphabet.symbols().map(output).collect()
}

/// A network before a static observer.
pub(super) struct Sight<'a> {
    pub network: &'a Network,
    outputs: &'a [Symbol],
    /// For each symbol that is shown, the events that it is shown for, in order.
    events: FxHashMap<Symbol, Vec<EventId>>,
    /// The parts that never block an event.
    passive: Vec<usize>,
}

impl<'a> Sight<'a> {
    pub fn new(network: &'a Network, outputs: &'a [Symbol]) -> Sight<'a> {
        let passive =
            (0..network.parts().len()).filter(|&it| network.parts()[it].is_passive()).collect();
        let mut sight = Sight { network, outputs, events: FxHashMap::default(), passive };
        for event in network.events() {
            if sight.is_seen(event) {
                sight.events.entry(sight.shown(event)).or_default().push(event);
            }
        }
        sight
    }

    pub fn shown(&self, event: EventId) -> Symbol {
        let action = self.network.action(event);
        if action.is_silent() { action } else { self.outputs[action.index()] }
    }

    pub fn is_seen(&self, event: EventId) -> bool {
        !self.shown(event).is_silent()
    }

    /// The hidden event that the most parts have, if that is more than a pair. It is the tick, mostly.
    pub fn widest_hidden_event(&self) -> Option<EventId> {
        let width = |&event: &EventId| self.network.owners(event).len();
        self.network.events().filter(|it| !self.is_seen(*it) && width(it) > 2).max_by_key(width)
    }

    pub fn events_shown_as(&self, symbol: Symbol) -> &[EventId] {
        self.events.get(&symbol).map_or(&[], Vec::as_slice)
    }
}

/// The network in which covers run: the plant's parts, and after them the monitor of a secret of traces.
pub(super) struct Wiring<'a> {
    pub sight: &'a Sight<'a>,
    pub monitor: Option<Part>,
    /// The hidden events that the monitor never allows. They are cut out, and so link nothing.
    pub barred: FxHashSet<EventId>,
    /// The passive parts that have no say in what is a cover. They follow any run, so they hold no
    /// hidden event on a boundary.
    onlookers: FxHashSet<usize>,
}

impl<'a> Wiring<'a> {
    pub fn new(
        sight: &'a Sight<'a>,
        monitor: Option<Part>,
        has_say: impl Fn(usize) -> bool,
    ) -> Wiring<'a> {
        let mut barred = FxHashSet::default();
        if let Some(monitor) = &monitor {
            barred.extend(monitor.events().iter().filter(|&&event| !sight.is_seen(event)));
            for (_, edge) in monitor.nfa().transitions() {
                barred.remove(&EventId::of(edge.symbol));
            }
        }
        let onlookers = sight.passive.iter().copied().filter(|&part| !has_say(part)).collect();
        Wiring { sight, monitor, barred, onlookers }
    }

    /// The number that the monitor has among the parts.
    pub fn monitor_number(&self) -> usize {
        self.sight.network.parts().len()
    }

    pub fn part(&self, number: usize) -> &Part {
        let monitor = self.monitor.as_ref().filter(|_| number == self.monitor_number());
        monitor.unwrap_or_else(|| &self.sight.network.parts()[number])
    }

    pub fn owners(&self, event: EventId) -> impl Iterator<Item = usize> {
        let is_monitored = self.monitor.as_ref().is_some_and(|monitor| monitor.has(event));
        let monitor = is_monitored.then_some(self.monitor_number());
        let is_seen = self.sight.is_seen(event);
        let owners = self.sight.network.owners(event).iter().copied();
        owners.filter(move |part| is_seen || !self.onlookers.contains(part)).chain(monitor)
    }

    /// The *links* of some events: the hidden ones themselves, and for a seen one all that look like
    /// it, if any does. The attacker cannot tell what the parts of a link do about it.
    pub fn links<'b>(&'b self, events: impl Iterator<Item = &'b EventId>) -> Vec<&'b [EventId]> {
        let mut links = Vec::new();
        for event in events.filter(|event| !self.barred.contains(event)) {
            match self.sight.events_shown_as(self.sight.shown(*event)) {
                [] => links.push(std::slice::from_ref(event)),
                [_] => {}
                alike => links.push(alike),
            }
        }
        links.sort_unstable_by_key(|link| link[0]);
        links.dedup_by_key(|link| link[0]);
        links
    }

    /// About how many parts a link has.
    pub fn width(&self, link: &[EventId]) -> usize {
        link.iter().map(|&event| self.sight.network.owners(event).len()).sum()
    }

    /// The parts of a link, some perhaps more than once.
    pub fn linked(&self, link: &[EventId]) -> impl Iterator<Item = usize> {
        link.iter().flat_map(|&event| self.owners(event))
    }
}
