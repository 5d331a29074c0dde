//! SUMO's activity files, which say when each vehicle is on the road.

use super::{Numbering, TextFile, tcl};
use crate::Complaint;

/// By node: when it goes on (true) or off.
pub fn read(
    mut file: TextFile,
    numbering: &Numbering,
    warnings: &mut Vec<Complaint>,
) -> Result<Vec<Vec<(f64, bool)>>, Complaint> {
    const EXPECTED: &str = "expected $ns_ at TIME \"$g(NODE) start\", or stop";
    let mut switches: Vec<Vec<(f64, bool)>> = vec![Vec::new(); numbering.nodes()];
    file.read(|_, text| {
        let (time_s, words) = tcl::command(text)?;
        match (time_s, &words[..]) {
            (_, []) => {}
            (Some(time_s), &[vehicle, verb @ ("start" | "stop")]) => {
                let id = tcl::element(vehicle, &["$g"]).ok_or(EXPECTED)??;
                let own = &mut switches[numbering.find(&id)?];
                // SUMO gives the stop time 0 to a vehicle that is still under way when it ends.
                if verb == "start" || time_s > 0.0 || own.is_empty() {
                    own.push((time_s, verb == "start"));
                }
            }
            _ => return Err(EXPECTED.to_owned()),
        }
        Ok(())
    })?;
    match switches.iter().filter(|own| own.is_empty()).count() {
        0 => {}
        count if count == switches.len() => {
            return Err(file.refuse("no node starts or stops in this file"));
        }
        count => warnings.push(file.warning(&format!(
            "it does not name {count} of the {} nodes, which stay on",
            switches.len()
        ))),
    }
    Ok(switches)
}
