//! A progress bar on a terminal; in a log, a line now and then.

use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

const LINES_IN_A_LOG: u64 = 20;

pub struct Progress {
    bar: ProgressBar,
    total: u64,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let style =
            ProgressStyle::with_template("{bar:30} {pos}/{len} runs, {elapsed} so far{msg}")
                .expect("the template is a constant");
        let total = total as u64;
        let bar = ProgressBar::new(total)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, total }
    }

    pub fn advance(&self, runs: usize) {
        if runs == 0 {
            return;
        }
        let before = self.bar.position();
        self.bar.inc(runs as u64);
        let done = self.bar.position().min(self.total);
        // From the mean of all runs so far: the bar's own estimate follows the last few seconds.
        let left = self
            .bar
            .elapsed()
            .mul_f64((self.total - done) as f64 / done as f64);
        let estimate = format!(", about {} left", HumanDuration(left));
        let step = |runs: u64| runs * LINES_IN_A_LOG / self.total;
        if self.bar.is_hidden() && step(done) > step(before) && done < self.total {
            say!("{done}/{} runs{estimate}", self.total);
        }
        self.bar.set_message(estimate);
    }

    pub fn say(&self, line: &str) {
        self.bar.suspend(|| say!("{line}"));
    }
}
