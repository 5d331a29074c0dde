//! Any bytes as the file or the flags that `FUZZ_READER` names: they are refused in one line, or
//! give a run that makes sense.

#![no_main]

use std::{env, fs};

use manet_scenario::run::{Arguments, Sender, Settings, attributes};
use manet_scenario::{Complaint, Flag, Severity, flags::Kind};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match read(input) {
        Ok(settings) => check(&settings),
        Err(complaint) => {
            assert_eq!(complaint.severity, Severity::BadInput);
            assert!(!complaint.message.contains(char::is_control));
        }
    }
});

fn read(input: &[u8]) -> Result<Settings, Complaint> {
    let mut arguments = Arguments::new(vec!["aomr-lm".to_owned(), "ns3-dsr".to_owned()]);
    let reader = env::var("FUZZ_READER")
        .unwrap()
        .replace("movement", "mobilityTrace");
    if reader != "flags" {
        let path = env::var("FUZZ_FILE").unwrap();
        // Overwriting would make the file system wait for the disk.
        let _ = fs::remove_file(&path);
        fs::write(&path, input).unwrap();
        arguments.take(format!("--{reader}={path}").as_bytes())?;
        return Settings::new(arguments);
    }
    for word in input
        .split(|&byte| byte == b'\n')
        .filter(|word| !names_a_file(word))
    {
        if let Some(foreign) = arguments.take(word)? {
            attributes::respell(&foreign.value, &foreign.name);
            attributes::explain_unknown(&foreign.name, &[]);
        }
    }
    Settings::new(arguments)
}

/// The fuzzer must open no file but its own.
fn names_a_file(word: &[u8]) -> bool {
    let word = String::from_utf8_lossy(word);
    let name = word.trim_start_matches('-').split('=').next();
    name.and_then(Flag::find)
        .is_some_and(|flag| flag.kind == Kind::Input)
}

fn check(settings: &Settings) {
    assert!((2..=10_000).contains(&settings.nodes));
    for legs in &settings.movement.itineraries {
        assert_eq!(legs[0].start_s, 0.0);
        assert_eq!(legs[legs.len() - 1].velocity, [0.0; 3]);
        assert!(legs.is_sorted_by(|one, next| one.start_s <= next.start_s));
        let mut numbers = legs
            .iter()
            .flat_map(|leg| [leg.from, leg.velocity])
            .flatten();
        assert!(numbers.all(f64::is_finite));
    }
    for switch in &settings.movement.switches {
        assert!(
            switch.node < settings.nodes && (0.0..settings.duration_s).contains(&switch.time_s)
        );
    }
    for flow in &settings.flows {
        assert!(
            flow.source != flow.destination && flow.source.max(flow.destination) < settings.nodes
        );
        assert!((1..=2268).contains(&flow.payload_bytes));
        match flow.sender {
            Sender::Cbr { rate, .. } => assert!(rate > 0.0 && rate <= 100_001.0),
            Sender::Tcp { window, .. } => assert!(window.is_none_or(|window| window > 0)),
        }
        assert!(flow.start_s.is_none_or(|start_s| start_s < flow.stop_s));
    }
}
