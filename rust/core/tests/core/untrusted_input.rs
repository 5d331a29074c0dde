//! The fuzz targets on seeded random input. validation/core/fuzz runs them under libFuzzer.

use crate::support::events::{feed_events, feed_message};
use crate::support::*;
use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg32;

#[test]
fn no_damaged_message_causes_a_panic() {
    let intact = [
        rreq(2, 0).path(1, 3).metrics(&[1.0]),
        rrep(0, 2).path(1, 3).id(1).metrics(&[1.0, 2.0]),
        rerr(&[(2, 1), (3, 1)]).sources(&[0, 4]),
        about(RDER, 2),
    ];
    let mut random = Pcg32::seed_from_u64(1);
    let rounds = sized(400, 200_000);
    for round in 0..rounds {
        let mut input = [vec![random.random()], intact[round % intact.len()].bytes()].concat();
        for _ in 0..round % 3 {
            let at = random.random_range(0..input.len());
            input[at] = random.random();
        }
        input.truncate(random.random_range(0..3 * input.len()));
        feed_message(&input);
    }
    report(&format!("{rounds} messages"));
}

#[test]
fn no_sequence_of_events_causes_a_panic() {
    let mut input = [0; 1500];
    let mut events = 0;
    let rounds = sized(30, 30_000);
    for seed in 0..rounds {
        Pcg32::seed_from_u64(seed).fill_bytes(&mut input);
        events += feed_events(&input);
    }
    assert!(events as u64 > 50 * rounds, "the input is not being used");
    report(&format!("{events} events"));
}
