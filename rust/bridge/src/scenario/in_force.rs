//! Which of a protocol's attributes do anything. Only the core knows that of our protocols.

use manet_core::{Definition, Kind, Parameter, Router, SHARED_PARAMETERS};

use super::ffi::Attribute;
use crate::catalogue;

/// Leaves out those without effect, and corrects one that the protocol overrules.
pub fn keep_effective(protocol: &str, attributes: &mut Vec<Attribute>) {
    let Some(definition) = catalogue::definition(protocol) else {
        return;
    };
    let parameters = [SHARED_PARAMETERS, definition.parameters].concat();
    let value = |parameter: &Parameter| {
        let mut attributes = attributes.iter();
        let found = attributes.find(|attribute| short_name(attribute) == parameter.name)?;
        Some((parameter.name, number(parameter, &found.text)?))
    };
    let values: Vec<_> = parameters.iter().filter_map(value).collect();
    // The run itself reports values that do not go together.
    let Ok(router) = Router::new(definition, &values, 0) else {
        return;
    };
    attributes.retain_mut(|attribute| match short_name(attribute) {
        "HelloMode" if router.rules().hellos_from_all => {
            attribute.is_given &= attribute.text == "always";
            attribute.text = "always".to_owned();
            true
        }
        // It can only switch HELLOs off.
        "EnableHello" if attribute.text == "true" => false,
        "DeliverDirectly" if !router.rules().delivers_directly => false,
        "LinkPatience" => router.uses_link_feedback(),
        name => {
            let parameter = parameters.iter().find(|parameter| parameter.name == name);
            !router.unused_settings().contains(&name)
                && parameter.is_none_or(|parameter| is_used(definition, &values, parameter))
        }
    });
}

fn short_name(attribute: &Attribute) -> &str {
    attribute.name.rsplit("::").next().unwrap_or_default()
}

fn number(parameter: &Parameter, text: &str) -> Option<f64> {
    match parameter.kind {
        Kind::Choice(words) => Some(words.iter().position(|&word| word == text)? as f64),
        Kind::Flag => Some(f64::from(text == "true")),
        _ => manet_scenario::run::attributes::seconds(text),
    }
}

/// The core judges only values that differ from their default, so it is shown the nearest of those.
fn is_used(definition: &Definition, values: &[(&str, f64)], parameter: &Parameter) -> bool {
    let Parameter { name, default, .. } = *parameter;
    let step = match parameter.kind {
        Kind::Real | Kind::Seconds => 1e-9 * default.abs().max(1.0),
        _ => 1.0,
    };
    let with = |value| Router::new(definition, &[values, &[(name, value)]].concat(), 0);
    !values.contains(&(name, default))
        || with(default + step)
            .or_else(|_| with(default - step))
            .map_or(true, |router| !router.unused_settings().contains(&name))
}
