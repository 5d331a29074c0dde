//! The crate as a program that drives `manet-scenario` uses it.

use manet_scenario::{DropCause, Flag, Metric, Observation, Record, Severity};
use manet_scenario::{check, flags, protocol_label};

fn words(line: &str) -> Vec<String> {
    line.split(' ').map(str::to_owned).collect()
}

#[test]
fn complaints_name_their_flags() {
    let protocols = words("aomr-lm mine");
    for (line, blamed) in [
        ("--nodes=1", "nodes"),
        ("--protocol=aodv", "protocol"),
        ("--minSpeed=6", "minSpeed maxSpeed"),
        ("--nodes=3 --flows=7", "flows nodes"),
        ("--mobilityTrace=/no/such/file", "mobilityTrace"),
    ] {
        let complaint = check(&words(line), &protocols).unwrap_err();
        assert_eq!(
            (complaint.severity, complaint.flags),
            (Severity::BadInput, words(blamed))
        );
    }
    let line = words("--protocol=MINE --RngRun=3 --flowList=0:1 --flows=2");
    let warnings = check(&line, &protocols).unwrap();
    assert_eq!(warnings.len(), 1);
    assert_eq!(warnings[0].flags, ["flows"]);
}

#[test]
fn defaults_are_spelt_as_values_are_read() {
    for flag in flags::ALL {
        assert_eq!(
            flag.read(flag.default, &words("aomr-lm")).as_deref(),
            Ok(flag.default)
        );
    }
}

#[test]
fn labels_are_for_readers() {
    assert_eq!(Flag::find("maxSpeed").unwrap().label(), "Top speed (m/s)");
    assert_eq!(
        DropCause::find("link_broken").unwrap().label(),
        "Broken link"
    );
    assert_eq!(
        [protocol_label("aomr-lm"), protocol_label("mine")],
        ["AOMR-LM", "mine"]
    );
    assert_eq!(Metric::find("PDR"), Some(Metric::Delivery));
}

#[test]
fn what_an_older_run_lacks_is_missing() {
    let json = r#"{"ns3_version": "3.44", "module_version": "0.1.0", "duration_s": 9, "sent": 8,
        "delivered": 6, "drops": {"no_route": 2}, "in_flight": 0, "control_tx": 3, "frames_tx": 20,
        "energy_total_j": 1, "death_times_s": [4], "series": {"time_s": [0, 9]}}"#;
    let record: Record = serde_json::from_str(json).unwrap();
    let observe = |name| Metric::find(name).unwrap().observe(&record);
    assert_eq!(observe("throughput"), Observation::Missing);
    assert_eq!(observe("nrl"), Observation::Value(0.5));
    assert_eq!(observe("lifetime"), Observation::Value(4.0));
    assert_eq!(observe("lifetime_2"), Observation::MoreThan(9.0));
}
