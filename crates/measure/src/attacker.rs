//! An attacker who sees one time and names its class.
//!
//! Time is cut into cells. For each cell the attacker learns the commonest class from one half of
//! the samples, and is scored on the other. Such a histogram assumes no shape of distribution.

use std::cmp::Reverse;
use std::ops::Range;

use crate::Class;

/// The share of right answers when the cells are the attacker's own choice.
pub(crate) fn rate_unpadded(classes: &[Class]) -> Option<f64> {
    let mut edges = Vec::new();
    for class in classes {
        // The cube root balances the noise in a cell against the detail that it blurs.
        let cells = (class.count() as f64).cbrt().ceil() as usize;
        let ranks = (1..cells).map(|cell| cell * class.count() / cells);
        edges.extend(ranks.filter_map(|rank| class.training_time_from(rank)));
        // A class may end in the middle of another's cell, so cells get finer towards its ends.
        let mut tail = class.count() / cells;
        while tail > 0 {
            tail /= 2;
            edges.extend(class.training_time_from(tail).map(f64::next_down));
            edges.extend(class.training_time_from(class.count() - tail - 1));
        }
    }
    // A stretch between whole classes gets one edge, in its middle.
    let stretches = empty_stretches(classes);
    edges.retain(|edge| {
        let next = stretches.get(stretches.partition_point(|stretch| stretch.end <= *edge));
        !next.is_some_and(|stretch| stretch.contains(edge))
    });
    edges.extend(stretches.iter().map(|stretch| stretch.start.midpoint(stretch.end)));
    edges.sort_unstable_by(f64::total_cmp);
    edges.dedup();
    rate(classes, &edges)
}

/// The stretches of time that lie between the training samples of whole classes, ascending.
fn empty_stretches(classes: &[Class]) -> Vec<Range<f64>> {
    let range = |it: &Class| Some((it.training_time_from(0)?, it.slowest_training_time()?));
    let mut ranges: Vec<(f64, f64)> = classes.iter().filter_map(range).collect();
    ranges.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
    let (mut stretches, mut reached) = (Vec::new(), None::<f64>);
    for (fastest, slowest) in ranges {
        stretches.extend(reached.filter(|&it| it < fastest).map(|it| it..fastest));
        reached = Some(reached.map_or(slowest, |it| it.max(slowest)));
    }
    stretches
}

/// The share of right answers for one who always names the commonest class.
pub(crate) fn rate_of_guessing(classes: &[Class]) -> Option<f64> {
    rate(classes, &[])
}

/// The share of right answers when each cell ends at one of the ascending `edges`, and one more
/// follows. There is none with one class, or with no sample left to be scored on.
pub(crate) fn rate(classes: &[Class], edges: &[f64]) -> Option<f64> {
    #[derive(Clone, Copy)]
    struct Choice {
        trained: usize,
        right: usize,
    }

    // The first class keeps a tie, and a cell that had no training.
    let mut by_size: Vec<&Class> = classes.iter().collect();
    by_size.sort_by_key(|class| Reverse(class.count()));
    let mut choices = vec![Choice { trained: 0, right: 0 }; edges.len() + 1];
    let mut scored = 0;
    for (place, class) in by_size.into_iter().enumerate() {
        let mut start = 0;
        while start < class.count() {
            let cell = edges.partition_point(|&edge| edge < class.time_at(start));
            let end = class.count_within_from(start, *edges.get(cell).unwrap_or(&f64::INFINITY));
            let trained = class.training_among(end) - class.training_among(start);
            let right = end - start - trained;
            if place == 0 || trained > choices[cell].trained {
                choices[cell] = Choice { trained, right };
            }
            scored += right;
            start = end;
        }
    }
    let right: usize = choices.iter().map(|choice| choice.right).sum();
    (classes.len() > 1 && scored > 0).then(|| right as f64 / scored as f64)
}
