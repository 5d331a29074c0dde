//! Makes the core's `Definition` and `Rules` from what the class declares.

use crate::link::{Call, Fault, Link};
use crate::proxy::Proxy;
use crate::{Loaded, current, leak};
use manet_core::protocol::*;
use manet_core::{Kind, vetting};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use std::sync::Mutex;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Deserialize)]
struct Class {
    type_name: String,
    source_hash: String,
    methods: Vec<String>,
    parameters: Vec<Declared>,
}

#[derive(Deserialize)]
struct Declared {
    name: String,
    help: String,
    kind: String,
    default: f64,
    range: [f64; 2],
    options: Vec<String>,
}

pub fn read(file: &str, mut link: Link, others: &[Definition]) -> Result<Loaded, String> {
    let answer = link.ask(&Call::of_host("describe", &[]), None);
    let answer = parse(&answer.map_err(Fault::show)?)?;
    let version: String = field(&answer, "version")?;
    if version != VERSION {
        return Err(format!(
            "the package manet_multipath is version {version}, but this program is {VERSION}"
        ));
    }
    let class = Class::deserialize(answer).map_err(|error| format!("a Parameter: {error}"))?;
    let parameters: Vec<_> = class.parameters.into_iter().map(parameter).collect();
    let definition = Definition {
        name: leak(file.into()),
        type_name: leak(class.type_name),
        parameters: parameters.leak(),
        build,
    };
    vet(&definition, others)?;
    Ok(Loaded {
        definition,
        source_hash: class.source_hash,
        methods: class.methods,
        link: Mutex::new(link),
    })
}

fn parameter(declared: Declared) -> Parameter {
    let (name, help) = (leak(declared.name), leak(declared.help));
    Parameter {
        kind: match &*declared.kind {
            "count" => Kind::Count,
            "seconds" => Kind::Seconds,
            "flag" => Kind::Flag,
            "choice" => Kind::Choice(leak_all(declared.options)),
            _ => Kind::Real,
        },
        ..Parameter::real(name, declared.default, declared.range, help)
    }
}

fn leak_all(texts: Vec<String>) -> &'static [&'static str] {
    texts.into_iter().map(leak).collect::<Vec<_>>().leak()
}

/// The checks that a compiled protocol gets from the compiler.
fn vet(definition: &Definition, others: &[Definition]) -> Result<(), String> {
    let class = definition.type_name;
    let as_compiled = Definition {
        name: leak(class.to_lowercase()),
        ..definition.clone()
    };
    Err(match vetting::fault(others, &[as_compiled], 0) {
        None => return Ok(()),
        Some(vetting::Fault::Spelling) => format!("the class {class} needs a name like MyProtocol"),
        Some(vetting::Fault::NameTaken) => {
            format!(
                "the name {class} is taken by a compiled protocol or class, perhaps one from \
                 MANET_PROTOCOLS; rename the class, by more than its case"
            )
        }
        Some(vetting::Fault::ParameterSpelling) => "a parameter needs a name like max_paths".into(),
        Some(vetting::Fault::ParameterTaken) => {
            "a parameter is listed twice, or has the name of one that all protocols share".into()
        }
        Some(vetting::Fault::Default) => "a parameter's default is outside its range".into(),
    })
}

fn build(values: &Values) -> Built {
    /// Every node asks, and `__init__` may take long.
    static KNOWN: Mutex<Vec<(Vec<f64>, usize, Rules)>> = Mutex::new(Vec::new());
    let definition = &current().definition;
    let numbers: Vec<_> = definition
        .parameters
        .iter()
        .map(|p| values.real(p))
        .collect();
    let mut known = KNOWN.lock().expect("nothing below panics");
    if let Some((_, setup, rules)) = known.iter().find(|(those, ..)| *those == numbers) {
        return built(rules.clone(), Proxy::new(*setup));
    }
    let (setup, rules) = set_up(&numbers).map_err(|fault| {
        ConfigError::Inconsistent(format!("protocol {}: {fault}", definition.name))
    })?;
    known.push((numbers, setup, rules.clone()));
    built(rules, Proxy::new(setup))
}

fn set_up(numbers: &[f64]) -> Result<(usize, Rules), String> {
    let mut link = current().link();
    let answer = link.ask(&Call::of_host("build", &[&numbers]), None);
    let answer = parse(&answer.map_err(|Fault { text, traceback }| {
        link.build_traceback = traceback;
        text
    })?)?;
    Ok((field(&answer, "setup")?, rules(&answer["rules"])?))
}

fn parse(json: &[u8]) -> Result<Value, String> {
    // Python writes NaN and Infinity, which JSON lacks.
    serde_json::from_slice(json).map_err(|_| "a number in its rules is not finite".into())
}

fn field<T: DeserializeOwned>(object: &Value, name: &str) -> Result<T, String> {
    T::deserialize(&object[name]).map_err(|error| format!("{name}: {error}"))
}

/// The core limits each span further.
pub fn span(seconds: f64) -> Nanos {
    ((seconds * SECOND as f64).round() as Nanos).min(i64::MAX as Nanos)
}

fn time(value: &Value, name: &str) -> Result<Nanos, String> {
    let seconds = value.as_f64().filter(|&seconds| seconds >= 0.0);
    let wrong = || format!("{name} needs a time in seconds, not {value}");
    seconds.map(span).ok_or_else(wrong)
}

fn rules(given: &Value) -> Result<Rules, String> {
    let names = |name| field(given, name).map(leak_all);
    let wait = |name| time(&given[name], name);
    let answering = &given["answering"];
    let parts: Vec<Value> = field(given, "parts")?;
    Ok(Rules {
        paths: paths(&given["paths"])?,
        answering: match answering["type"].as_str() {
            Some("Destination") => Answering::Destination {
                wait: time(&answering["wait"], "wait")?,
            },
            _ => Answering::AnyNode,
        },
        open_wait: wait("open_wait")?,
        expanding_ring: field(given, "expanding_ring")?,
        request_metrics: names("request_metrics")?,
        reply_metrics: names("reply_metrics")?,
        sends_hellos: field(given, "sends_hellos")?,
        hellos_from_all: field(given, "hellos_from_all")?,
        hello_metrics: names("hello_metrics")?,
        delivers_directly: field(given, "delivers_directly")?,
        source_wait: wait("source_wait")?,
        stops_waiting_when_full: field(given, "stops_waiting_when_full")?,
        patience: match given["patience"] {
            Value::Null => None,
            _ => Some(wait("patience")?),
        },
        uses_motion: field(given, "uses_motion")?,
        uses_radio: field(given, "uses_radio")?,
        idle_below: field(given, "idle_below")?,
        parts: parts.iter().map(part).collect::<Result<_, _>>()?,
    })
}

fn paths(given: &Value) -> Result<Paths, String> {
    Ok(match given["type"].as_str() {
        Some("PerDestination") => Paths::PerDestination {
            disjoint: match given["disjoint"].as_str() {
                Some("link") => Disjoint::Link,
                Some("node") => Disjoint::Node,
                _ => return Err("disjoint must be Disjoint.Link or Disjoint.Node".into()),
            },
            max_paths: field(given, "max_paths")?,
            max_extra_hops: field(given, "max_extra_hops")?,
        },
        Some("PerFlow") => Paths::PerFlow {
            max_paths: field(given, "max_paths")?,
        },
        _ => Paths::Single,
    })
}

fn part(given: &Value) -> Result<Part, String> {
    let name: String = field(given, "name")?;
    let (first, label) = (&given["arguments"][0], format!("Part.{name}"));
    let wrong = |error| format!("{label}: {error}");
    Ok(match &*name {
        "backtracking" => Part::backtracking(),
        "better_copies" => Part::better_copies(Proxy::cost),
        "delay" => Part::delay(time(first, &label)?, Proxy::delay),
        "frame_reports" => Part::frame_reports(Proxy::on_frame),
        "rediscovery" => Part::rediscovery(),
        "relief" => Part::relief(f64::deserialize(first).map_err(wrong)?, Proxy::price),
        "steering" => Part::steering(),
        "survey" => Part::survey(time(first, &label)?),
        "silent_survey" => Part::silent_survey(time(first, &label)?),
        "trials" => Part::trials(
            usize::deserialize(first).map_err(wrong)?,
            time(&given["arguments"][1], &label)?,
        ),
        "watchdog" => Part::watchdog(time(first, &label)?, Proxy::on_handover),
        "withdrawal" => Part::withdrawal(time(first, &label)?, Proxy::grade),
        _ => return Err(format!("there is no {label}")),
    })
}
