//! The colours of the members of each subset. Inside a long delay the cost is that of the changes of
//! colour, and not that of the members.

use super::kernel::Kernel;
use super::store::Store;
use crate::{Meter, Stop};

/// Shows `visit` the distinct colours of each subset. `colour_of` has one for each state.
pub(super) fn visit_each<K: Kernel>(
    kernel: &K,
    store: &Store<K>,
    colour_of: &[u32],
    meter: &mut Meter<'_>,
    visit: &mut dyn FnMut(&[u32]),
) -> Result<(), Stop> {
    if store.marks.is_empty() {
        return Ok(());
    }
    // For each place its colour, and the next place that has another.
    let coloured = |place| (colour_of[kernel.state_at(place).index()], place + 1);
    let mut stretches: Vec<(u32, u32)> = (0..colour_of.len() as u32).map(coloured).collect();
    for place in (1..stretches.len()).rev() {
        if stretches[place - 1].0 == stretches[place].0 {
            stretches[place - 1].1 = stretches[place].1;
        }
    }
    let colour_count = colour_of.iter().max().map_or(0, |&last| last as usize + 1);
    let (mut last_seen_in, mut colours) = (vec![usize::MAX; colour_count], Vec::new());
    for (subset, key) in store.keys_from(0).enumerate() {
        colours.clear();
        kernel.for_each_span(key, |[mut place, end]| {
            while place < end {
                let (colour, next) = stretches[place as usize];
                if std::mem::replace(&mut last_seen_in[colour as usize], subset) != subset {
                    colours.push(colour);
                }
                place = next;
            }
        });
        visit(&colours);
        meter.work(key.len() + colours.len())?;
    }
    Ok(())
}
