//! The crate as a program that drives `manet-scenario` uses it.

use manet_scenario::record::Role;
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
    for name in words("service connected loss_partition stretch failovers energy_idle") {
        let metric = Metric::find(&name).unwrap();
        assert_eq!(metric.observe(&record), Observation::Missing, "{name}");
    }
}

const EXPLAINED: &str = r#"{"ns3_version": "3.44", "module_version": "0.2.0", "duration_s": 90,
    "sent": 10, "delivered": 5, "drops": {"no_route": 4}, "in_flight": 1, "connected": 6,
    "connected_lost": 1, "control_tx": 3, "frames_tx": 20, "first_death_s": 7, "series": {},
    "paths": {"held_mean": 1.5, "failovers": 4, "failovers_delivering": 3, "salvaged": 0},
    "energy_by_use_j": {"own_data": 1, "relayed_data": 2, "control": 6, "overheard": 0, "idle": 0},
    "flows": [{"source": 3, "destination": 0, "start_s": 1, "sent": 10, "delivered": 5}],
    "nodes": [{"forwarded": 2}, {"forwarded": 0, "died_s": 8}, {"forwarded": 5, "died_s": 7},
        {"forwarded": 0}]}"#;

#[test]
fn losses_failovers_and_joules_are_shares() {
    let record: Record = serde_json::from_str(EXPLAINED).unwrap();
    for (name, value) in [
        ("connected", 60.0),
        ("loss_connected", 10.0),
        ("loss_partition", 30.0),
        ("failovers_delivering", 75.0),
        ("energy_control", 1.5),
    ] {
        let observed = Metric::find(name).unwrap().observe(&record);
        assert_eq!(observed, Observation::Value(value), "{name}");
    }
}

#[test]
fn service_is_censored_only_where_it_was_judged() {
    let observe = |change: fn(&mut Record)| {
        let mut record = serde_json::from_str(EXPLAINED).unwrap();
        change(&mut record);
        Metric::Service.observe(&record)
    };
    assert_eq!(observe(|_| {}), Observation::MoreThan(90.0));
    let ended = observe(|run| run.service_s = Some(61.5));
    assert_eq!(ended, Observation::Value(61.5));
    assert_eq!(observe(|run| run.duration_s = 59.0), Observation::Missing);
    assert_eq!(observe(|run| run.connected = Some(0)), Observation::Missing);
}

#[test]
fn the_first_to_die_has_a_role() {
    let record: Record = serde_json::from_str(EXPLAINED).unwrap();
    assert_eq!(record.first_to_die(), Some(2));
    assert_eq!(
        [0, 1, 2, 3].map(|node| record.role(node)),
        [Role::Sink, Role::Bystander, Role::Relay, Role::Source]
    );
}

#[test]
fn a_protocol_is_found_by_its_exact_name_first() {
    let known = ["aomr-lm", "dir/my_own.py", "dir/My-Own.py"].map(String::from);
    let read = |name| flags::PROTOCOL.read(name, &known).unwrap();
    assert_eq!(read("dir/My-Own.py"), "dir/My-Own.py");
    assert_eq!(read("dir/my_own.py"), "dir/my_own.py");
    assert_eq!(read("AOMR_LM"), "aomr-lm");
}
