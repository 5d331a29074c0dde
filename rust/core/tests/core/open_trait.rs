//! What a protocol from outside the crate can see and do.

use crate::support::*;
use manet_core::protocol::{
    Definition, Here, MessageKind, Metrics, Packet, Parameter, Protocol, Role, Rules, Search, Tick,
    built,
};

// These promise to need nothing but the public API, so they must compile out here too.
#[path = "../../src/protocols/longlife.rs"]
mod longlife;
#[path = "../../src/protocols/mdr.rs"]
mod mdr;
#[path = "../../src/protocols/mtpr.rs"]
mod mtpr;

#[test]
fn three_of_ours_run_from_outside_the_crate() {
    for outside in [longlife::DEFINITION, mdr::DEFINITION, mtpr::DEFINITION] {
        let sent = |mut node: Probe| node.data(ME, D).only().clone();
        assert_eq!(
            sent(Probe::of(&outside, &[])),
            sent(Probe::new(outside.name))
        );
    }
}

/// Tells in its HELLOs what it has seen, and gives up the paths through weak neighbours.
#[derive(Clone, Debug, Default)]
struct Witness {
    ticks: f64,
    last_rssi: f64,
    last_hello: f64,
    /// As source, relay and destination.
    packets: [f64; 3],
}

const RADIO: Parameter = Parameter::flag("Radio", true, "Ask for the radio.");
const FORGOTTEN: Parameter = Parameter::flag("Forgotten", true, "Never read.");
const WITNESS: Definition = Definition {
    name: "witness",
    type_name: "Witness",
    parameters: &[RADIO, FORGOTTEN],
    build: |values| {
        let hello_metrics = &[
            "ticks",
            "queue",
            "neighbours",
            "rssi",
            "hello",
            "own",
            "relayed",
            "received",
        ];
        built(
            Rules {
                hello_metrics,
                uses_radio: values.flag(&RADIO),
                ..Rules::AODV
            },
            Witness::default(),
        )
    },
};

impl Protocol for Witness {
    fn hello(&mut self, here: &Here) -> Metrics {
        assert_eq!(here.rssi_dbm(), None, "a timer has no message");
        let (queue, neighbours) = (here.queue_length() as f64, here.neighbours().len() as f64);
        let [own, relayed, received] = self.packets;
        [
            self.ticks,
            queue,
            neighbours,
            self.last_rssi,
            self.last_hello,
            own,
            relayed,
            received,
        ]
        .into()
    }

    fn on_hello(&mut self, _: &Here, _: Addr, carried: Metrics) {
        [self.last_hello] = carried.get();
    }

    fn on_message(&mut self, here: &Here, _: Addr, _: MessageKind) {
        self.last_rssi = here.rssi_dbm().unwrap_or(0.0);
    }

    fn on_packet(&mut self, _: &Here, _: Packet, role: Role) {
        self.packets[role as usize] += 1.0;
    }

    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        self.ticks += 1.0;
        for neighbour in here.neighbours() {
            for (key, path) in tick.paths() {
                if path.next_hop == neighbour.address
                    && neighbour.rssi_dbm.is_some_and(|dbm| dbm < -80.0)
                {
                    tick.give_up(key, path);
                }
            }
        }
        (here.now < SECOND).then_some(200 * MS)
    }
}

fn witness() -> Probe {
    Probe::of(&WITNESS, &[("HelloMode", 1.0)])
}

#[test]
fn it_sees_its_clock_radio_neighbours_hellos_and_packets() {
    let mut node = witness().relaying();
    node.station.radio.queue_length = 7;
    node.hear_at(C, -55.0, hello(C).metrics(&[42.0; 8]));
    for source in [ME, S, S] {
        node.data(source, D);
    }
    let packet = node.packet(S, ME);
    node.event(Event::Delivered(packet));
    node.break_link(C);
    // Ticks at 0, 200 and 400 ms; the first HELLO at 500 ms. A and B are in reach.
    let told = [3.0, 7.0, 2.0, -55.0, 42.0, 1.0, 2.0, 1.0];
    assert_eq!(node.run_until(SECOND).only().metrics, told);
    // The sixth tick, at 1 s, was the last, and by 3.5 s nobody has been heard for 3 s.
    node.run_until(3 * SECOND);
    assert_eq!(
        node.run_until(4 * SECOND).only().metrics[..3],
        [6.0, 7.0, 0.0]
    );
}

#[test]
fn a_hello_with_other_metrics_is_malformed() {
    let output = witness().hear(C, hello(C).metrics(&[1.0]));
    assert_eq!(output.actions, [manet_core::Action::Received(None)]);
}

#[test]
fn a_path_that_it_gives_up_is_reported_upstream() {
    let mut node = witness().relaying();
    node.hear_at(B, -85.0, rrep_ack());
    node.event(Event::LinkConfirmed(address(B)));
    assert_eq!(node.run_until(200 * MS).sent, [(A, rerr(&[(D, 2)]))]);
    assert_eq!((node.next_hops(D), node.next_hops(S)), (vec![], vec![A]));
}

#[test]
fn a_clone_has_its_own_state_and_a_revived_node_a_fresh_one() {
    let mut node = witness();
    node.run_until(400 * MS);
    let mut twin = node.clone();
    node.station.charge(0.0);
    node.event(Event::Deadline);
    node.station.revive(1.0);
    node.event(Event::AddressUp(address(ME)));
    // Ticks at 400, 600 and 800 ms before a HELLO at 900 ms; the twin's next is its second.
    assert_eq!(node.run_until(SECOND).only().metrics[0], 3.0);
    assert_eq!(twin.run_until(2 * SECOND).sent[1].1.metrics[0], 6.0);
}

#[test]
fn a_parameter_that_build_never_reads_is_named() {
    let node = Probe::of(&WITNESS, &[("Forgotten", 0.0)]);
    assert_eq!(node.station.router.unused_settings(), ["Forgotten"]);
}

#[test]
#[should_panic(expected = "uses_radio: true")]
fn the_radio_is_not_read_as_zeros() {
    Probe::of(&WITNESS, &[("Radio", 0.0)]).hear(A, rrep_ack());
}

#[test]
#[should_panic(expected = "uses_motion: true")]
fn nor_is_the_position() {
    #[derive(Clone, Debug)]
    struct Lost;
    impl Protocol for Lost {
        fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
            here.position().into()
        }
    }
    let lost = Definition {
        parameters: &[],
        build: |_| built(Rules::AODV, Lost),
        ..WITNESS
    };
    Probe::of(&lost, &[]).data(ME, D);
}
