//! Values for ns-3's attributes and global values, which ns-3 itself reads too leniently.

use serde_json::Value;

use crate::{flags, text};

/// The value as ns-3 should get it, given the name of its value class, or "RngSeed".
/// Left alone, ns-3 reads "" as 0, "-1" as 2^64 - 1 and "s" as 0 s.
pub fn respell(value: &str, class: &str) -> Option<String> {
    let value = value.trim();
    let respelt = match class {
        "ns3::UintegerValue" => integer(value, '+')?,
        "RngSeed" => integer(value, '+').filter(|seed| is_seed(seed))?,
        "ns3::IntegerValue" => integer(value, '-')?,
        "ns3::BooleanValue" => return Some(text::switch(value)?.to_string()),
        "ns3::DoubleValue" => text::number(value).and(Some(value))?,
        // More than this overflows ns-3's count of nanoseconds.
        "ns3::TimeValue" => (seconds(value)?.abs() < 9e9).then_some(value)?,
        _ => value,
    };
    Some(respelt.to_owned())
}

/// What ns-3 holds, as a result shows it and as a flag can give it again.
pub fn to_json(value: &str, class: &str) -> Value {
    let typed = match class {
        "ns3::UintegerValue" => value.parse::<u64>().ok().map(Value::from),
        "ns3::IntegerValue" | "ns3::DoubleValue" => text::number(value).map(Value::from),
        "ns3::BooleanValue" => text::switch(value).map(Value::from),
        "ns3::TimeValue" => seconds(value).map(|seconds| (text::shown(seconds) + "s").into()),
        _ => None,
    };
    typed.unwrap_or_else(|| value.into())
}

fn integer(value: &str, sign: char) -> Option<&str> {
    text::whole_number(value).filter(|_| !value.contains(['e', 'E']))?;
    let whole = value.split('.').next()?;
    let digits = whole.strip_prefix(sign).unwrap_or(whole);
    digits
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then_some(whole)
}

/// A time with one of ns-3's units, or a plain number.
pub fn seconds(value: &str) -> Option<f64> {
    let number = value.trim_end_matches(|letter: char| letter.is_ascii_lowercase());
    let scale = match &value[number.len()..] {
        "y" => 365.0 * 86400.0,
        "d" => 86400.0,
        "h" => 3600.0,
        "min" => 60.0,
        "s" | "" => 1.0,
        "ms" => 1e-3,
        "us" => 1e-6,
        // Multiplying would turn 2.8 s into 2.8000000000000003 s.
        "ns" => return Some(text::number(number)? / 1e9),
        "ps" => 1e-12,
        "fs" => 1e-15,
        _ => return None,
    };
    Some(text::number(number)? * scale)
}

/// ns-3's generator aborts at its first draw on other seeds.
fn is_seed(value: &str) -> bool {
    text::number(value).is_some_and(|seed| (1.0..=4_294_944_442.0).contains(&seed))
}

/// Why a name that is neither a flag nor among ns-3's `known` names is refused.
pub fn explain_unknown(name: &str, known: &[String]) -> String {
    let own = flags::ALL.iter().map(|flag| flag.name);
    let hint = text::suggestion(name, own.chain(known.iter().map(String::as_str)), "--");
    let what = if name.contains("::") {
        "attribute"
    } else {
        "flag"
    };
    format!("unknown {what}{hint}")
}
