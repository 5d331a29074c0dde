//! How many digits of a number are worth showing.

/// Decimal places; negative for tens and hundreds.
#[derive(Clone, Copy)]
pub struct Digits(i32);

/// The place of the last of this many significant digits.
fn places(size: f64, digits: i32) -> i32 {
    if size == 0.0 {
        0
    } else {
        (digits - 1 - size.abs().log10().floor() as i32).min(20)
    }
}

impl Digits {
    /// Down to the second digit of the margin, but at most six digits of the value.
    /// A value that does not vary gets four, without zeros at its end.
    pub fn of(value: f64, margin: Option<f64>) -> Self {
        if let Some(margin) = margin.filter(|&margin| margin > 1e-9 * value.abs()) {
            return Self(places(margin, 2).min(places(value.abs().max(margin), 6).max(0)));
        }
        let most = Self(places(value, 4).max(0));
        let mut fewer = (0..most.0).map(Self);
        fewer
            .find(|digits| (digits.round(value) - most.round(value)).abs() <= 1e-9 * value.abs())
            .unwrap_or(most)
    }

    fn round(self, value: f64) -> f64 {
        let unit = 10_f64.powi(-self.0);
        // Adding 0 turns −0 into 0.
        (value / unit).round() * unit + 0.0
    }

    pub fn show(self, value: f64) -> String {
        format!("{:.*}", self.0.max(0) as usize, self.round(value))
    }

    /// Rounded down, so that "at least" stays true.
    pub fn show_least(self, value: f64) -> String {
        let digits = Self(self.0.max(places(value, 1)));
        // A value that is round already must not move.
        digits.show(value - (0.5 - 1e-6) * 10_f64.powi(-digits.0))
    }

    /// Never rounds the end of an interval to 0, as 0 would hide on which side it lies.
    pub fn show_end(self, value: f64) -> String {
        Self(self.0.max(if self.round(value) == 0.0 {
            places(value, 1)
        } else {
            self.0
        }))
        .show(value)
    }
}

/// `74.0 ± 5.0`.
pub fn with_margin(value: f64, margin: Option<f64>) -> String {
    let digits = Digits::of(value, margin);
    match margin {
        Some(margin) => format!("{} ± {}", digits.show(value), digits.show(margin)),
        None => digits.show(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_so_that_it_stays_true() {
        for (value, least) in [(455.0, "400"), (300.0, "300"), (-455.0, "-500"), (7.6, "7")] {
            assert_eq!(Digits::of(455.0, Some(1334.0)).show_least(value), least);
        }
    }

    #[test]
    fn a_tiny_value_keeps_its_digits() {
        assert_eq!(
            with_margin(7e-12, Some(2.5e-12)),
            "0.0000000000070 ± 0.0000000000025"
        );
    }

    #[test]
    fn a_mean_is_rounded_to_two_digits_of_its_margin() {
        for (value, margin, shown) in [
            (74.0, 4.968, "74.0 ± 5.0"),
            (6921.3, 1234.0, "6900 ± 1200"),
            (0.123_456, 0.001_26, "0.1235 ± 0.0013"),
            (-0.001, 0.5, "0.00 ± 0.50"),
            (2.0, 1e-16, "2 ± 0"),
            (2.5, 0.0, "2.5 ± 0.0"),
            (0.0, 0.0, "0 ± 0"),
        ] {
            assert_eq!(with_margin(value, Some(margin)), shown);
        }
    }

    #[test]
    fn the_end_of_an_interval_is_never_rounded_to_zero() {
        let digits = Digits::of(47.6, Some(42.8));
        assert_eq!([4.8, 0.32].map(|end| digits.show_end(end)), ["5", "0.3"]);
    }
}
