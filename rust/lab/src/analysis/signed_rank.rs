//! Wilcoxon's signed-rank test, which a few extreme values cannot sway as they sway Student's.

use distrs::Normal;

/// With more differences the normal approximation is good, and counting is slow.
const MOST_EXACT: usize = 50;
/// Subtracting leaves an error of rounding, which must not break a tie.
const TIE: f64 = 1e-9;

/// Two-sided. Differences of 0 are left out, and tied ones share the mean of their ranks.
pub fn p_value(differences: &[f64]) -> f64 {
    let mut sorted = differences.to_vec();
    sorted.retain(|&difference| difference != 0.0);
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that those of ties are whole too.
    let (mut ranks, mut positive) = (Vec::new(), 0);
    for tie in sorted.chunk_by(|a, b| b.abs() - a.abs() <= TIE * b.abs()) {
        let rank = 2 * ranks.len() + tie.len() + 1;
        positive += rank * tie.iter().filter(|&&difference| difference > 0.0).count();
        ranks.extend(tie.iter().map(|_| rank));
    }
    let total: usize = ranks.iter().sum();
    let lesser = positive.min(total - positive);
    let tail = if ranks.len() <= MOST_EXACT {
        chance_up_to(lesser, &ranks)
    } else {
        let squares: f64 = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum();
        Normal::cdf(lesser as f64, total as f64 / 2.0, squares.sqrt() / 2.0)
    };
    (2.0 * tail).min(1.0)
}

/// That the sum is at most this, if a coin decides for each rank whether it counts.
fn chance_up_to(most: usize, ranks: &[usize]) -> f64 {
    let mut ways = vec![0.0; most + 1];
    ways[0] = 1.0;
    for &rank in ranks {
        for sum in (rank..=most).rev() {
            ways[sum] += ways[sum - rank];
        }
    }
    ways.iter().sum::<f64>() / 2_f64.powi(ranks.len() as i32)
}
