//! When nodes are switched off and on. All are on until a switch says otherwise.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Switch {
    pub time_s: f64,
    pub node: usize,
    pub on: bool,
}

/// The changes of a node that is on only while both files say so, in order of time.
/// Before a file's first word on a node, the opposite holds.
pub fn combine(node: usize, files: [&[(f64, bool)]; 2]) -> Vec<Switch> {
    let mut events = Vec::new();
    for (file, switches) in files.into_iter().enumerate() {
        let first = switches
            .iter()
            .min_by(|one, other| one.0.total_cmp(&other.0));
        events.extend(first.map(|&(_, on)| (0.0, file, !on)));
        events.extend(switches.iter().map(|&(time_s, on)| (time_s, file, on)));
    }
    events.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut says_on, mut changes) = ([true; 2], Vec::<Switch>::new());
    for moment in events.chunk_by(|one, other| one.0 == other.0) {
        for &(_, file, on) in moment {
            says_on[file] = on;
        }
        let on = says_on == [true; 2];
        if on != changes.last().is_none_or(|change| change.on) {
            changes.push(Switch {
                time_s: moment[0].0,
                node,
                on,
            });
        }
    }
    changes
}
