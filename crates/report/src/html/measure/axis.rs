//! From values to places in a chart.

use maud::{Markup, html};

/// Times that span more than this factor get a logarithmic axis.
const WIDEST_LINEAR: f64 = 60.0;

#[derive(Clone, Copy)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    /// Where `low` and `high` are drawn.
    pub ends: [f64; 2],
    pub is_logarithmic: bool,
}

impl Axis {
    pub fn linear(low: f64, high: f64, ends: [f64; 2]) -> Self {
        let high = if high > low { high } else { low + 1.0 };
        Self { low, high, ends, is_logarithmic: false }
    }

    /// An axis with a little room around some times.
    pub fn of_times(fastest: f64, slowest: f64, ends: [f64; 2]) -> Self {
        if fastest > 0.0 && slowest > WIDEST_LINEAR * fastest {
            return Self { low: fastest / 1.15, high: slowest * 1.15, ends, is_logarithmic: true };
        }
        let room = 0.04 * if slowest > fastest { slowest - fastest } else { slowest };
        Self::linear((fastest - room).max(0.0), slowest + room, ends)
    }

    /// To a tenth of a pixel, which keeps the page short.
    pub fn place(self, value: f64) -> f64 {
        let warp = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        let share = (warp(value) - warp(self.low)) / (warp(self.high) - warp(self.low));
        let place = self.ends[0] + share.clamp(0.0, 1.0) * (self.ends[1] - self.ends[0]);
        (10.0 * place).round() / 10.0
    }

    /// The value that lies this share of the way along.
    pub fn value(self, share: f64) -> f64 {
        if self.is_logarithmic {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// Round values to label, no more than about `most`.
    pub fn marks(self, most: usize) -> Vec<f64> {
        let round_values = |decade: i32| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(decade));
        let decade = |value: f64| value.log10().floor() as i32;
        if self.is_logarithmic {
            let decades = decade(self.low)..=decade(self.high);
            let all: Vec<f64> = decades.flat_map(round_values).collect();
            let inside = all.iter().filter(|&&value| self.contains(value)).count();
            let step = if inside <= most { 1 } else { 3 * inside.div_ceil(3 * most) };
            return all.into_iter().step_by(step).filter(|&value| self.contains(value)).collect();
        }
        let least = (self.high - self.low) / most as f64;
        let mut steps = (decade(least)..=decade(least).saturating_add(1)).flat_map(round_values);
        let step = steps.find(|&step| step >= least).unwrap_or(least);
        let first = (self.low / step).ceil();
        let values = (0..=most).map(|count| (first + count as f64) * step);
        values.filter(|&value| value <= self.high + 1e-9 * step).collect()
    }

    /// Upright grid lines between two heights, with labels below.
    pub fn across(
        self,
        most: usize,
        [top, bottom]: [f64; 2],
        label: impl Fn(f64) -> String,
    ) -> Markup {
        html! { @for value in self.marks(most) {
            @let x = self.place(value);
            line.grid x1=(x) x2=(x) y1=(top) y2=(bottom) {}
            text.mark x=(x) y=(bottom + 16.0) { (label(value)) }
        } }
    }

    /// Level grid lines across another axis, with labels to the left.
    pub fn up(self, most: usize, across: Axis, label: impl Fn(f64) -> String) -> Markup {
        let [left, right] = across.ends;
        html! { @for value in self.marks(most) {
            @let y = self.place(value);
            line.grid x1=(left) x2=(right) y1=(y) y2=(y) {}
            text.mark.before x=(left - 8.0) y=(y + 4.0) { (label(value)) }
        } }
    }
}
