//! States as bits, and vectors as tables over them.

use timeveil_automata::Symbol;

use super::Allowance;
use super::layout::{Layout, PRELUDE};
use super::vectors::{Port, SyncVector};

/// Filling this many entries of a table is about one unit of work.
const ENTRIES_PER_WORK: usize = 16;
/// Neighbouring fields are looked up together, in windows of up to this many bits.
const WINDOW_BITS: u32 = 9;

/// Some bits of a key, with the place where a table over their values starts.
#[derive(Clone, Copy, Default)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
    table: usize,
}

impl Field {
    fn values(self) -> usize {
        self.mask as usize + 1
    }

    /// Intersects this window's part of `table` with the `sets` for the values of `inner`.
    fn narrow(self, table: &mut [u64], inner: Field, sets: &[u64]) {
        for (value, set) in table[self.table..][..self.values()].iter_mut().enumerate() {
            let local = value >> (inner.shift - self.shift) & inner.mask as usize;
            *set &= sets.get(local).unwrap_or(&0);
        }
    }

    #[inline(always)]
    fn read<const WORDS: usize>(self, key: &[u64; WORDS]) -> usize {
        (key[self.word % WORDS] >> self.shift & self.mask) as usize
    }
}

/// A vector, as the fields that it changes.
struct Update {
    symbol: Symbol,
    first: Field,
    others: Box<[Field]>,
}

/// What concerns 64 consecutive vectors. A set of them is a word.
struct Block {
    /// For each value of each window, the vectors that none of its cells blocks.
    permitted: Vec<u64>,
    silent: u64,
    yielding: u64,
    updates: Vec<Update>,
}

pub(super) struct Tables {
    /// The field of each cell.
    fields: Vec<Field>,
    windows: Vec<Field>,
    blocks: Vec<Block>,
    /// For the field of an update and each of its values, the bits of its word that flip. The first
    /// entry flips none, and serves the empty field.
    flips: Vec<u64>,
}

impl Tables {
    pub fn new(layout: &Layout, vectors: &[SyncVector], allowance: &mut Allowance) -> Option<Self> {
        let sizes: Vec<usize> = layout.cells.iter().map(|it| it.terms.len()).collect();
        let fields = pack(&sizes);
        let (windows, window_of) = windows(&fields);
        let values = windows.last().map_or(0, |last| last.table + last.values());
        let ports = vectors.iter().flat_map(|it| &it.ports);
        let flips: usize = ports.map(|it| sizes[it.cell]).sum();
        allowance.spend((flips + values * vectors.len().div_ceil(64)) / ENTRIES_PER_WORK)?;
        let mut tables = Self { fields, windows, blocks: Vec::new(), flips: vec![0] };
        for vectors in vectors.chunks(64) {
            let mut permitted = vec![u64::MAX; values];
            for (cell, field) in tables.fields.iter().enumerate() {
                let sets = permitted_by(cell, layout, vectors);
                tables.windows[window_of[cell]].narrow(&mut permitted, *field, &sets);
            }
            let block = Block {
                permitted,
                silent: select(vectors, |it| it.symbol.is_silent()),
                yielding: select(vectors, |it| it.yields_to_tau),
                updates: vectors.iter().map(|it| tables.update(it, &sizes)).collect(),
            };
            tables.blocks.push(block);
        }
        Some(tables)
    }

    fn update(&mut self, vector: &SyncVector, sizes: &[usize]) -> Update {
        let changes = |port: &&Port| port.moves.iter().any(|(source, target)| source != target);
        let mut fields = vector.ports.iter().filter(changes).map(|port| {
            let field = Field { table: self.flips.len(), ..self.fields[port.cell] };
            self.flips.resize(field.table + sizes[port.cell], 0);
            for &(source, target) in port.moves.iter() {
                self.flips[field.table + source] = ((source ^ target) as u64) << field.shift;
            }
            field
        });
        let first = fields.next().unwrap_or_default();
        Update { symbol: vector.symbol, first, others: fields.collect() }
    }

    /// How many words a key needs.
    pub fn words(&self) -> usize {
        self.fields.last().map_or(1, |field| field.word + 1)
    }

    /// The state that `cell` is in.
    pub fn local<const WORDS: usize>(&self, key: &[u64; WORDS], cell: usize) -> usize {
        self.fields[cell].read(key)
    }

    /// Calls `visit` with each transition of `key`, by symbol. `enabled` is scratch space.
    #[inline]
    pub fn successors<const WORDS: usize>(
        &self,
        key: &[u64; WORDS],
        enabled: &mut Vec<u64>,
        mut visit: impl FnMut(Symbol, [u64; WORDS]),
    ) {
        let mut has_tau = false;
        enabled.clear();
        for block in &self.blocks {
            let sets = self.windows.iter().map(|it| block.permitted[it.table + it.read(key)]);
            let vectors = sets.fold(u64::MAX, |all, set| all & set);
            has_tau |= vectors & block.silent != 0;
            enabled.push(vectors);
        }
        for (block, &vectors) in self.blocks.iter().zip(&*enabled) {
            let mut vectors = vectors & !(block.yielding * u64::from(has_tau));
            while vectors != 0 {
                let update = &block.updates[vectors.trailing_zeros() as usize];
                vectors &= vectors - 1;
                let mut target = *key;
                let mut flip =
                    |it: &Field| target[it.word % WORDS] ^= self.flips[it.table + it.read(key)];
                flip(&update.first);
                update.others.iter().for_each(flip);
                visit(update.symbol, target);
            }
        }
    }
}

/// Fields for cells with these numbers of states. None lies across two words.
fn pack(sizes: &[usize]) -> Vec<Field> {
    let (mut next, mut fields) = (Field::default(), Vec::new());
    for &size in sizes {
        let bits = size.next_power_of_two().trailing_zeros();
        if next.shift + bits.max(1) > u64::BITS {
            (next.word, next.shift) = (next.word + 1, 0);
        }
        fields.push(Field { mask: (1 << bits) - 1, ..next });
        next.shift += bits;
    }
    fields
}

/// Runs of fields as wider ones, each with a table of its own, and the run that each field is in.
fn windows(fields: &[Field]) -> (Vec<Field>, Vec<usize>) {
    let (mut windows, mut window_of) = (Vec::<Field>::new(), Vec::new());
    for field in fields {
        let end = field.shift + field.mask.count_ones();
        match windows.last_mut() {
            Some(last) if last.word == field.word && end - last.shift <= WINDOW_BITS => {
                last.mask = (1 << (end - last.shift)) - 1;
            }
            last => {
                let table = last.map_or(0, |last| last.table + last.values());
                windows.push(Field { table, ..*field });
            }
        }
        window_of.push(windows.len() - 1);
    }
    (windows, window_of)
}

fn select(vectors: &[SyncVector], test: impl Fn(&SyncVector) -> bool) -> u64 {
    vectors.iter().rfold(0, |set, vector| set << 1 | u64::from(test(vector)))
}

/// For each state of a cell, the vectors that it does not block. It blocks those that need a move
/// which it lacks, and the prelude blocks all those of the composition until it has arrived.
fn permitted_by(cell: usize, layout: &Layout, vectors: &[SyncVector]) -> Vec<u64> {
    let apart = select(vectors, |vector| vector.ports.iter().all(|port| port.cell != cell));
    let is_waiting = |state| cell == PRELUDE && state != layout.arrived;
    let states = 0..layout.cells[cell].terms.len();
    let mut sets: Vec<u64> =
        states.map(|state| if is_waiting(state) { 0 } else { apart }).collect();
    for (bit, vector) in vectors.iter().enumerate() {
        let own = vector.ports.iter().filter(|port| port.cell == cell);
        own.flat_map(|port| port.moves.iter()).for_each(|it| sets[it.0] |= 1 << bit);
    }
    sets
}
