//! Two runs, lined up in columns.

use timeveil_opacity::Step;

/// A step, or a stretch of equal ticks, of the leaking run, the innocent one or both.
pub struct Column {
    /// For each run, the position of its last step in this column.
    pub steps: [Option<usize>; 2],
    pub count: usize,
    /// The ticks that have passed at its end.
    pub time: usize,
}

/// Lines the runs up by their ticks, or without time by their seen steps. Equal ticks share a
/// column, unless `is_news` says that the leaking run's step at that position needs its own.
pub fn columns(
    runs: [&[Step]; 2],
    tick: Option<&str>,
    is_news: impl Fn(usize) -> bool,
) -> Vec<Column> {
    let is_tick = |step: &Step| Some(step.action()) == tick;
    let is_timed = runs.iter().copied().flatten().any(is_tick);
    // Of the two next steps the lower goes first, and equal ones go together.
    let rank = |step: &Step| (is_timed && is_tick(step), step.seen().is_some());
    let (mut columns, mut next, mut time) = (Vec::<Column>::new(), [0, 0], 0);
    while let Some(least) = (0..2).filter_map(|run| runs[run].get(next[run])).map(rank).min() {
        let goes = |run: usize| runs[run].get(next[run]).is_some_and(|step| rank(step) == least);
        let steps = [0, 1].map(|run| goes(run).then_some(next[run]));
        next = [0, 1].map(|run| next[run] + usize::from(steps[run].is_some()));
        let (ticks, _) = least;
        time += usize::from(ticks);
        let content = |steps: [Option<usize>; 2]| [0, 1].map(|run| Some(&runs[run][steps[run]?]));
        let may_fold = ticks && !steps[0].is_some_and(&is_news);
        match columns.last_mut().filter(|last| may_fold && content(last.steps) == content(steps)) {
            Some(last) => *last = Column { steps, count: last.count + 1, time },
            None => columns.push(Column { steps, count: 1, time }),
        }
    }
    columns
}
