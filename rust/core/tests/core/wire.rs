//! Literal bytes, laid out from RFC 3561, section 5, and docs/specification.md. Each is read and written.

use crate::support::*;
use manet_core::{Action, MessageKind};

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[track_caller]
fn assert_sends(output: &Output, name: &str, text: &str) {
    let mut sends = output.actions.iter().filter_map(|action| match action {
        Action::Send { kind, bytes, .. } => Some((kind.name(), bytes.clone())),
        _ => None,
    });
    assert_eq!(sends.next(), Some((name, hex(text))));
}

fn kind(protocol: &str, bytes: &[u8]) -> Option<&'static str> {
    let mut node = Probe::new(protocol);
    let actions = node.hear_bytes(A, TTL, bytes).actions;
    let Action::Received(kind) = actions[0] else {
        panic!("{actions:?}")
    };
    if kind.is_none() {
        assert_eq!(
            (actions.len(), node.state_size()),
            (1, 0),
            "a malformed message had an effect"
        );
    }
    kind.map(MessageKind::name)
}

const REQUEST: &str = "01 30 00 03 01020304 0a000063 05060708 0a000001 090a0b0c";
const REPLY: &str = "02 00 00 02 0a000063 05060708 0a000001 00001770";
const ERROR: &str = "03 00 00 01 0a000063 05060709";

#[test]
fn rfc_messages_cross_a_relay() {
    let mut node = Probe::new("aodv");
    let output = node.hear_bytes(A, TTL, &hex(REQUEST));
    assert_sends(
        &output,
        "rreq",
        "01 30 00 04 01020304 0a000063 05060708 0a000001 090a0b0c",
    );
    let output = node.hear_bytes(B, TTL, &hex(REPLY));
    assert_sends(
        &output,
        "rrep",
        "02 00 00 03 0a000063 05060708 0a000001 00001770",
    );
    assert_sends(&node.hear_bytes(B, 1, &hex(ERROR)), "rerr", ERROR);
}

#[test]
fn first_request_hello_and_acknowledgement() {
    let mut node = Probe::with("aodv", &[("HelloMode", 1.0), ("TtlStart", 35.0)]);
    assert_sends(
        &node.data(ME, D),
        "rreq",
        "01 08 00 00 00000001 0a000063 00000000 0a000032 00000001",
    );
    assert_sends(
        &node.run_until(SECOND),
        "hello",
        "02 00 00 00 0a000032 00000001 0a000032 00000bb8",
    );
    let asks_for_ack = hex("02 40 00 00 0a000063 00000001 0a000032 00001770");
    assert_sends(&node.hear_bytes(D, TTL, &asks_for_ack), "rrep_ack", "04 00");
}

#[test]
fn extensions_cross_a_relay() {
    // 0x3f400000 is 0.75, and 0x3f200000 is 0.625.
    let mut node = Probe::new("mep-aodv").charged(62.5);
    let request = |hops, charge| {
        format!(
            "01 18 00 {hops} 00000007 0a000063 00000000 0a000001 00000001 40 04 0a000046 42 04 {charge}"
        )
    };
    assert_sends(
        &node.hear_bytes(A, TTL, &hex(&request("02", "3f400000"))),
        "rreq",
        &request("03", "3f200000"),
    );
    let reply = |hops| {
        format!(
            "02 00 00 {hops} 0a000063 00000001 0a000001 0000ea60 40 04 0a000047 41 04 00000007 42 04 3f200000"
        )
    };
    assert_sends(
        &node.hear_bytes(B, TTL, &hex(&reply("02"))),
        "rrep",
        &reply("03"),
    );
    let error = "03 00 00 01 0a000063 00000002 43 05 01 0a000001";
    assert_sends(&node.hear_bytes(B, 1, &hex(error)), "rerr", error);
}

#[test]
fn our_own_three_messages() {
    let output = Probe::new("aodvm").hear(B, rrep(S, D).id(7));
    assert_sends(&output, "rder", "20 000000 00000007 0a000001");
    let mut node = Probe::new("zd-aomdv");
    let query = "21 000000 00000007 0a000001";
    assert_sends(
        &node.hear(A, rreq(S, D).id(7).metrics(&[0.0])),
        "query",
        query,
    );
    node.hear_bytes(B, 1, &hex(query));
    assert_sends(
        &node.run_until(25 * MS),
        "answer",
        "22 000000 00000007 0a000001",
    );
}

#[test]
fn every_truncation_is_malformed() {
    let intact = [
        ("rreq", REQUEST),
        ("rrep", REPLY),
        ("rerr", ERROR),
        ("rrep_ack", "04 00"),
        ("hello", "02 00 00 00 0a00000a 00000001 0a00000a 00000bb8"),
        ("rder", "20 000000 00000007 0a000001"),
        ("query", "21 000000 00000007 0a000001"),
        ("answer", "22 000000 00000007 0a000001"),
    ];
    for (name, text) in intact {
        let bytes = hex(text);
        assert_eq!(kind("aodv", &bytes), Some(name));
        for length in 0..bytes.len() {
            assert_eq!(
                kind("aodv", &bytes[..length]),
                None,
                "{length} bytes of a {name}"
            );
        }
        // RFC 3561, 9: only extensions below 128 may be skipped.
        assert_eq!(
            kind("aodv", &hex(&format!("{text} 7f 02 ffff 01 00"))),
            Some(name)
        );
        assert_eq!(kind("aodv", &hex(&format!("{text} 80 00"))), None);
    }
}

#[test]
fn other_malformed_messages() {
    let bad_extensions = [
        "40",
        "40 04 0a0000",
        "40 03 0a0000",
        "41 05 0000000100",
        "42 03 000000",
        "42 04 3f800000",
    ];
    for extension in bad_extensions {
        assert_eq!(
            kind("aodv", &hex(&format!("{REPLY} {extension}"))),
            None,
            "{extension}"
        );
    }
    for text in [
        "05 00 0000",
        "00 00",
        "03 00 00 00",
        &format!("{ERROR} 43 01 00"),
        &format!("{ERROR} 43 09 00 0a000001 0a000001"),
    ] {
        assert_eq!(kind("aodv", &hex(text)), None, "{text}");
    }
    for message in [rreq(S, D), rrep(S, D)] {
        assert_eq!(kind("aodv", &message.clone().hops(255).bytes()), None);
        assert!(kind("mmre", &message.clone().metrics(&[f32::INFINITY]).bytes()).is_some());
        for metrics in [&[][..], &[f32::NAN], &[1.0; 2], &[1.0; 13]] {
            assert_eq!(
                kind("mmre", &message.clone().metrics(metrics).bytes()),
                None
            );
        }
    }
    assert_eq!(kind("mmre", &hello(A).bytes()), Some("hello"));
}

#[test]
fn the_last_hop_count_is_not_passed_on() {
    let mut node = Probe::new("aodv");
    assert_eq!(node.hear(A, rreq(S, D).hops(253)).only().hops, 254);
    assert!(node.hear(A, rreq(X, D).hops(254)).is_silent());
    assert!(
        Probe::new("aodv")
            .relaying()
            .hear(B, rrep(S, D).seq(2).hops(254))
            .is_silent()
    );
}
