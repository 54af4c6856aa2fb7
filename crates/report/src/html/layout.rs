//! A small layered layout, after Sugiyama, Tagawa and Toda.
//!
//! Nodes lie in the even layers, by their distance from the first. An arrow has a slot of its own
//! in each layer that it crosses, and its label takes up one, so nothing is drawn over a box.

const GAP_ALONG: i32 = 28;
const GAP_ACROSS: i32 = 16;
const SWEEPS: usize = 8;

/// A place or a size: along the flow, and across it.
pub type Pair = [i32; 2];

pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label: Pair,
}

pub struct Slot {
    pub centre: Pair,
    pub size: Pair,
    pub layer: usize,
    neighbours: Vec<usize>,
}

pub struct Route {
    /// From the source to the target, each in a layer next to that of the one before.
    pub slots: Vec<usize>,
    pub label: usize,
}

pub struct Layout {
    /// The nodes come first.
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    /// The length of each layer along the flow.
    pub depths: Vec<i32>,
    pub size: Pair,
}

impl Layout {
    /// The `nodes` are in breadth-first order, and the `arrows` are sorted and have no loops.
    pub fn new(nodes: &[Pair], arrows: &[Arrow]) -> Self {
        let slots = nodes.iter().map(|&size| Slot::new(size, 0)).collect();
        let mut layout = Self { slots, routes: Vec::new(), depths: Vec::new(), size: [0, 0] };
        for &Arrow { source, target, .. } in arrows {
            if target != 0 && layout.slots[target].layer == 0 {
                layout.slots[target].layer = layout.slots[source].layer + 2;
            }
        }
        arrows.iter().for_each(|arrow| layout.route(arrow));
        let count = layout.slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0);
        let mut layers = vec![Vec::new(); count];
        layout.slots.iter().enumerate().for_each(|(id, slot)| layers[slot.layer].push(id));
        for sweep in 0..=SWEEPS {
            let order = (0..count).map(|at| if sweep % 2 == 0 { at } else { count - 1 - at });
            for at in order {
                let before = if sweep % 2 == 0 { at.wrapping_sub(1) } else { at + 1 };
                layout.arrange(&mut layers[at], before);
            }
        }
        layout.measure(&layers);
        layout
    }

    fn route(&mut self, arrow: &Arrow) {
        let [from, to] = [arrow.source, arrow.target].map(|node| self.slots[node].layer);
        let layers: Vec<usize> =
            if to >= from { vec![from + 1] } else { (to + 1..from).rev().collect() };
        let first = self.slots.len();
        let label = first + layers.len() / 2;
        self.slots.extend(layers.into_iter().map(|layer| Slot::new([0, 0], layer)));
        self.slots[label].size = arrow.label;
        let between = first..self.slots.len();
        let slots: Vec<_> =
            [arrow.source].into_iter().chain(between).chain([arrow.target]).collect();
        for hop in slots.windows(2) {
            self.slots[hop[0]].neighbours.push(hop[1]);
            self.slots[hop[1]].neighbours.push(hop[0]);
        }
        self.routes.push(Route { slots, label });
    }

    /// Moves each slot as near to its neighbours in the layer `before` as there is room for.
    fn arrange(&mut self, layer: &mut [usize], before: usize) {
        let slots = &self.slots;
        let wish = |id: usize| {
            let near = slots[id].neighbours.iter().map(|&it| &slots[it]);
            let places: Vec<_> =
                near.filter(|it| it.layer == before).map(|it| it.centre[1]).collect();
            places
                .iter()
                .sum::<i32>()
                .checked_div(places.len() as i32)
                .unwrap_or(slots[id].centre[1])
        };
        layer.sort_by_key(|&id| wish(id));
        let (mut places, mut free, mut pushed) = (Vec::new(), i32::MIN, 0);
        for &id in &*layer {
            let half = (slots[id].size[1] + GAP_ACROSS) / 2;
            let place = wish(id).max(free + half);
            places.push(place);
            (free, pushed) = (place + half, pushed + place - wish(id));
        }
        for (&id, place) in layer.iter().zip(places) {
            self.slots[id].centre[1] = place - pushed / layer.len() as i32;
        }
    }

    /// Spaces the layers, and moves the drawing to the origin.
    fn measure(&mut self, layers: &[Vec<usize>]) {
        let mut start = GAP_ALONG;
        for layer in layers {
            let depth = layer.iter().map(|&id| self.slots[id].size[0]).max().unwrap_or(0);
            layer.iter().for_each(|&id| self.slots[id].centre[0] = start + depth / 2);
            self.depths.push(depth);
            start += depth + GAP_ALONG;
        }
        let edges =
            |side: i32| self.slots.iter().map(move |it| it.centre[1] + side * it.size[1] / 2);
        let low = edges(-1).min().unwrap_or(0) - GAP_ACROSS;
        self.size = [start, edges(1).max().unwrap_or(0) + GAP_ACROSS - low];
        self.slots.iter_mut().for_each(|slot| slot.centre[1] -= low);
    }
}

impl Slot {
    fn new(size: Pair, layer: usize) -> Self {
        Self { centre: [0, 0], size, layer, neighbours: Vec::new() }
    }
}
