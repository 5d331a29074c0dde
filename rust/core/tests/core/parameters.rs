//! Names, ranges and errors of parameters, and that the docs give the code's defaults.

use crate::support::*;
use manet_core::{Action, Kind, PROTOCOLS, Parameter, Router, SHARED_PARAMETERS, find_protocol};

fn error(protocol: &str, settings: Settings) -> Option<String> {
    Router::new(definition(protocol), settings, 1)
        .err()
        .map(|error| error.to_string())
}

#[test]
fn errors_name_the_cause() {
    let cases = [
        ("aodv", "Alpha", 0.5, "protocol aodv has no parameter Alpha"),
        (
            "aomr-lm",
            "Alpha",
            1.5,
            "Alpha is 1.5, but must be from 0 to 1",
        ),
        (
            "aomdv",
            "MaxPaths",
            2.5,
            "MaxPaths is 2.5, but must be a whole number",
        ),
        (
            "aomdv",
            "Disjoint",
            2.0,
            "Disjoint is 2, but must be from 0 to 1",
        ),
        (
            "aodv",
            "HelloMode",
            3.0,
            "HelloMode is 3, but must be from 0 to 2",
        ),
        (
            "aodv",
            "HelloInterval",
            0.0,
            "HelloInterval is 0, but must be from 0.001 to 1000000",
        ),
        (
            "mep-aodv",
            "R2",
            0.5,
            "R2 is 0.5, but must be below R1, 0.5",
        ),
    ];
    for (protocol, name, value, message) in cases {
        assert_eq!(error(protocol, &[(name, value)]).as_deref(), Some(message));
    }
}

#[test]
fn every_parameter_has_help_and_a_range_around_its_default() {
    let own =
        protocols().flat_map(|protocol| protocol.parameters.iter().map(|p| (protocol.name, p)));
    for (protocol, parameter) in own.chain(SHARED_PARAMETERS.iter().map(|p| ("aodv", p))) {
        let Parameter {
            name,
            default,
            min,
            max,
            help,
            ..
        } = *parameter;
        assert!(help.ends_with('.'), "{name}");
        assert_eq!(error(protocol, &[(name, default)]), None);
        for value in [min - 1.0, max.abs() * 2.0 + 1.0, f64::NAN] {
            assert!(error(protocol, &[(name, value)]).unwrap().starts_with(name));
        }
    }
}

/// The attributes in a text's tables, each with its default as written.
fn documented(text: &str) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    for row in text.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let defaults = cells[2].split(", ").cycle();
        found.extend(
            cells[1]
                .split(", ")
                .map(|name| name.trim_matches('`'))
                .zip(defaults),
        );
    }
    found
}

#[track_caller]
fn assert_default(parameter: &Parameter, written: &str) {
    let (number, unit) = written.split_once(' ').unwrap_or((written, ""));
    let value = match parameter.kind {
        Kind::Choice(names) => names
            .iter()
            .position(|name| *name == written.trim_matches('`'))
            .unwrap() as f64,
        Kind::Flag => f64::from(written.parse::<bool>().unwrap()),
        _ => {
            number
                .replace("10⁶", "1e6")
                .replace('−', "-")
                .parse::<f64>()
                .unwrap()
                / if unit == "ms" { 1e3 } else { 1.0 }
        }
    };
    assert_eq!(parameter.default, value, "{}", parameter.name);
    assert_eq!(
        parameter.kind == Kind::Seconds,
        matches!(unit, "s" | "ms"),
        "{}",
        parameter.name
    );
}

fn section<'a>(page: &'a str, heading: &str) -> Option<&'a str> {
    page.split("\n## ")
        .find(|section| section.lines().next() == Some(heading))
}

#[test]
fn the_docs_give_the_shared_defaults() {
    let rows = documented(
        section(
            include_str!("../../../../docs/specification.md"),
            "Attributes",
        )
        .unwrap(),
    );
    for parameter in SHARED_PARAMETERS {
        let row = rows.iter().find(|row| row.0 == parameter.name);
        assert_default(parameter, row.expect(parameter.name).1);
    }
}

#[test]
fn the_docs_give_each_protocols_defaults() {
    let mut checked = 0;
    for protocol in PROTOCOLS {
        let text = section(
            include_str!("../../../../docs/specification.md"),
            protocol.name,
        );
        for (name, written) in documented(text.unwrap_or_default()) {
            assert_default(
                protocol
                    .parameters
                    .iter()
                    .find(|p| p.name == name)
                    .expect(name),
                written,
            );
            checked += 1;
        }
    }
    assert!(checked >= 48, "the tables were not found");
}

#[test]
fn protocols_are_found_as_people_spell_them() {
    for protocol in PROTOCOLS {
        for spelling in [protocol.name, protocol.type_name] {
            assert_eq!(find_protocol(spelling).unwrap().name, protocol.name);
        }
    }
    assert_eq!(find_protocol("AOMR_LM").unwrap().type_name, "AomrLm");
    assert_eq!(find_protocol("AODVME+").unwrap().type_name, "AodvmePlus");
    assert!(find_protocol("aomr").is_none());
}

#[test]
fn a_router_says_what_it_needs_and_measures() {
    let router = |protocol| Probe::new(protocol).station.router;
    for protocol in [
        "aodv",
        "aomdv",
        "aodvm",
        "aodvme-plus",
        "mep-aodv",
        "st-aodv",
        "mtpr",
    ] {
        assert_eq!(router(protocol).overhears(), protocol.starts_with("aodvm"));
        assert_eq!(router(protocol).uses_motion(), protocol == "st-aodv");
        assert_eq!(router(protocol).uses_radio(), protocol == "mtpr");
    }
    assert_eq!(router("aomr-lm").metric_names(), ["beta_j", "class"]);
}

#[test]
fn a_setting_that_does_nothing_is_named() {
    let unused = |protocol, settings: Settings| {
        let router = Router::new(definition(protocol), settings, 1).unwrap();
        router.unused_settings().join(" ")
    };
    let changed = [
        ("HelloMode", 1.0),
        ("HelloInterval", 2.0),
        ("MyRouteTimeout", 9.0),
        ("SparePathLifetime", 9.0),
        ("TtlStart", 2.0),
        ("GratuitousReply", 1.0),
        ("NextHopWait", 1.0),
        ("MaxQueueTime", 9.0),
        ("RreqRetries", 1.0),
    ];
    assert_eq!(unused("aodv", &changed), "SparePathLifetime NextHopWait");
    for (retries, expected) in [(0.0, "QuickSearches"), (1.0, "")] {
        let settings = [("QuickSearches", 1.0), ("RreqRetries", retries)];
        assert_eq!(unused("aodv", &settings), expected);
    }
    assert_eq!(
        unused("longlife", &changed),
        "HelloMode HelloInterval MyRouteTimeout TtlStart GratuitousReply NextHopWait MaxQueueTime"
    );
    assert_eq!(
        unused(
            "aodv",
            &[("GratuitousReply", 1.0), ("DestinationOnly", 1.0)]
        ),
        "GratuitousReply"
    );
    assert_eq!(
        unused(
            "longlife",
            &[("HelloMode", 2.0), ("TtlStart", 1.0), ("MaxQueueTime", 1.0)]
        ),
        ""
    );
}

#[test]
fn every_protocol_reads_the_parameters_that_it_lists() {
    for protocol in protocols() {
        for parameter in protocol.parameters {
            let other = if parameter.default == parameter.max {
                parameter.min
            } else {
                parameter.max
            };
            let mut settings = vec![(parameter.name, other)];
            if (protocol.name, parameter.name) == ("aodvme-plus", "RreqWaitTime") {
                let router = Router::new(protocol, &settings, 1).unwrap();
                assert_eq!(router.unused_settings(), [parameter.name]);
                settings.push(("AnswerAtOnce", 0.0));
            }
            if let Ok(router) = Router::new(protocol, &settings, 1) {
                assert_eq!(router.unused_settings(), [""; 0], "{}", protocol.name);
            }
        }
    }
}

#[test]
fn names_are_those_of_the_trace_sources() {
    use DropCause::*;
    let causes = [
        NoRoute,
        DiscoveryFailed,
        BufferFull,
        BufferTimeout,
        LinkBroken,
        NodeDead,
        InterfaceDown,
    ];
    let names =
        "no_route discovery_failed buffer_full buffer_timeout link_broken node_dead interface_down";
    assert_eq!(causes.map(DropCause::name).join(" "), names);
    let stages = [Stage::Started, Stage::Retried, Stage::Found, Stage::Failed];
    assert_eq!(
        stages.map(Stage::name),
        ["started", "retried", "found", "failed"]
    );
}

#[test]
fn logging_is_off_until_asked_for() {
    let mut node = Probe::new("aodv");
    let logs = |output: Output| {
        output
            .actions
            .iter()
            .any(|action| matches!(action, Action::Log(_)))
    };
    assert!(!logs(node.data(ME, D)));
    node.station.router.set_logging(true);
    assert!(logs(node.data(ME, X)));
}
