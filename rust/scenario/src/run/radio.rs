//! Which radio the flags ask for, and whether it can work.

use super::Arguments;
use crate::flags::*;
use crate::{Complaint, InForce, Origin, in_force};

const CONSTANT_RATE: &str = "ConstantRate";
/// All others abort on 802.11n and later.
const HT_MANAGERS: [&str; 4] = [CONSTANT_RATE, "Ideal", "MinstrelHt", "ThompsonSampling"];

/// One of ns-3's own radios, with ns-3's defaults where the flags are silent.
#[derive(Default)]
pub struct WifiRadio {
    pub standard: String,
    pub rate_manager: String,
    /// The fixed mode, or else the slowest to which the manager can fall back.
    pub data_mode: String,
    pub loss: String,
    pub tx_dbm: Option<f64>,
    /// Whether the power follows from `--range`.
    pub has_range: bool,
}

impl WifiRadio {
    /// `None` for WaveLAN.
    pub fn new(arguments: &Arguments) -> Option<Self> {
        let or = |flag, default: &str| match arguments.is_changed(flag) {
            true => arguments.text(flag).into_owned(),
            false => default.to_owned(),
        };
        let standard = arguments.text(STANDARD).into_owned();
        let is_fixed = arguments.is_changed(DATA_MODE);
        Some(Self {
            data_mode: or(DATA_MODE, modes(&standard).first()?),
            standard,
            rate_manager: or(RATE_MANAGER, if is_fixed { CONSTANT_RATE } else { "Ideal" }),
            loss: or(LOSS, "log-distance"),
            tx_dbm: arguments.optional(TX_DBM),
            has_range: arguments.is_given(RANGE) && !arguments.is_changed(TX_DBM),
        })
    }

    /// Adds what follows from the flags, some of which only ns-3 could work out.
    pub(super) fn list(&self, list: &mut InForce, frequency_mhz: f64, tx_dbm: f64, range_m: f64) {
        let rate = match &*self.rate_manager {
            CONSTANT_RATE => format!("at {}", self.data_mode),
            manager => format!("with {manager} rate control"),
        };
        let text = format!(
            "{} {rate}, {} loss at {frequency_mhz} MHz",
            self.standard, self.loss
        );
        list.set(in_force::RADIO.name, text, Origin::Default);
        let rounded = |value: f64| (value * 100.0).round() / 100.0;
        if !self.has_range {
            list.set(RANGE.name, rounded(range_m), Origin::Default);
        }
        for (flag, value) in [
            (RATE_MANAGER, serde_json::Value::from(&*self.rate_manager)),
            (LOSS, (*self.loss).into()),
            (TX_DBM, rounded(tx_dbm).into()),
        ] {
            if list.get(flag.name).is_none() {
                list.set(flag.name, value, Origin::Default);
            }
        }
    }
}

/// Slowest first. WaveLAN has none to choose from.
fn modes(standard: &str) -> Vec<&'static str> {
    let has = |mode: &&str| match standard {
        "802.11a" => mode.starts_with("Ofdm") && !mode.ends_with("MHz"),
        "802.11b" => mode.starts_with("Dsss"),
        "802.11g" => mode.starts_with("Dsss") || mode.starts_with("Erp"),
        "802.11n" => mode.starts_with("Ht"),
        "802.11ac" => mode.starts_with("Vht"),
        "802.11ax" => mode.starts_with("He"),
        "802.11p" => mode.ends_with("MHz"),
        _ => false,
    };
    DATA_MODES.iter().copied().filter(has).collect()
}

/// Whether the ground reflects, so that height changes the range.
pub(super) fn is_two_ray(arguments: &Arguments) -> bool {
    WifiRadio::new(arguments).is_none_or(|radio| radio.loss == "two-ray")
}

pub(super) fn check(arguments: &Arguments, warnings: &mut Vec<Complaint>) -> Result<(), Complaint> {
    let refuse = |flag, reason: &str| {
        let message = format!("{} {reason}", arguments.cite(flag));
        Err(Complaint::bad_input(&[flag, STANDARD], message))
    };
    if arguments.is_changed(FADING) && arguments.number(FADING) < 0.5 {
        let fading = arguments.cite(FADING);
        let message = format!("{fading}: Nakagami's m is at least 0.5; give 0 for no fading");
        return Err(Complaint::bad_input(&[FADING], message));
    }
    let is_changed = |flag: &&Flag| arguments.is_changed(flag);
    if let Some(flag) = [FADING, STANDARD].into_iter().find(is_changed)
        && arguments.is_given(CHANNEL)
        && !arguments.is_changed(CHANNEL)
    {
        let name = flag.name;
        let message =
            format!("--channel=fast has no effect with --{name}, which needs the stock channel");
        warnings.push(Complaint::warning(CHANNEL, message));
    }
    let Some(radio) = WifiRadio::new(arguments) else {
        return match [DATA_MODE, RATE_MANAGER, LOSS, TX_DBM]
            .into_iter()
            .find(is_changed)
        {
            Some(flag) => refuse(
                flag,
                "needs a --standard, such as 802.11b; the default radio, WaveLAN, is fixed but for its --range",
            ),
            None => Ok(()),
        };
    };
    arguments.refuse_both(TX_DBM, RANGE)?;
    if arguments.is_given(RANGE) && !radio.has_range {
        let message = format!("{} has no effect with --txDbm", arguments.cite(RANGE));
        warnings.push(Complaint::warning(RANGE, message));
    }
    let (standard, modes) = (&radio.standard, modes(&radio.standard));
    if !modes.contains(&&*radio.data_mode) {
        return refuse(
            DATA_MODE,
            &format!("is no mode of {standard}, which has {}", modes.join(", ")),
        );
    }
    match (
        radio.rate_manager == CONSTANT_RATE,
        arguments.is_changed(DATA_MODE),
    ) {
        (true, false) => return refuse(RATE_MANAGER, "needs a --dataMode"),
        (false, true) => {
            return Err(arguments.conflict(
                RATE_MANAGER,
                "chooses the modes itself, so it cannot keep to",
                DATA_MODE,
            ));
        }
        _ => {}
    }
    if radio.data_mode.contains("Mcs") && !HT_MANAGERS.contains(&&*radio.rate_manager) {
        let others = HT_MANAGERS.join(", ");
        return refuse(
            RATE_MANAGER,
            &format!("does not know the rates of {standard}; these do: {others}"),
        );
    }
    if radio.data_mode.contains("Mcs") && arguments.text(PROTOCOL) == "ns3-aodv" {
        let message = format!(
            "under the block ACKs of {standard}, ns-3's AODV may notice a broken link only from \
             missed HELLOs, while this module's protocols notice it at once"
        );
        warnings.push(Complaint::warning(STANDARD, message));
    }
    Ok(())
}
