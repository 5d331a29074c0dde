//! A program as users wrote it against release 0.1. That it compiles is most of the test.

use manet_core::{
    Action, Addr, Battery, ConfigError, Definition, Event, Kind, NodeState, Packet, Parameter,
    Router, Stage, Target, find_protocol,
};

fn describe(action: Action) -> &'static str {
    match action {
        Action::Send {
            to,
            ttl: _,
            kind,
            bytes: _,
        } => match to {
            Target::Neighbour(_) | Target::All | Target::Interface(_) => kind.name(),
        },
        Action::Forward {
            handle: _,
            next_hop: _,
        } => "forward",
        Action::Drop { handle: _, cause } => cause.name(),
        Action::Accept {
            handle: _,
            repeat_after: _,
        } => "accept",
        Action::Received(kind) => kind.map_or("malformed", |kind| kind.name()),
        Action::Discovery {
            destination: _,
            stage,
        } => match stage {
            Stage::Started | Stage::Retried | Stage::Found | Stage::Failed => stage.name(),
        },
        Action::PathChanged {
            key: _,
            path: _,
            added: _,
        } => "path",
        Action::Died => "died",
        Action::Log(_) => "log",
    }
}

fn is_shareable(_: &(impl Clone + Send + Sync + std::fmt::Debug)) {}

#[test]
fn literals_and_exhaustive_matches_still_compile() -> Result<(), ConfigError> {
    let aodv: &Definition = find_protocol("aodv").unwrap();
    let Parameter {
        name,
        help: _,
        kind,
        default,
        min: _,
        max: _,
    } = aodv.parameters[0];
    let (Kind::Real | Kind::Count | Kind::Seconds | Kind::Flag | Kind::Choice(_)) = kind;
    let mut router = Router::new(aodv, &[(name, default)], 1)?;
    is_shareable(&router);
    let node = NodeState {
        battery: Some(Battery {
            remaining_j: 1.0,
            capacity_j: 2.0,
        }),
        position: [0.0; 3],
        velocity: [0.0; 3],
    };
    let (source, destination) = (Addr::new(10, 0, 0, 1), Addr::new(10, 0, 0, 2));
    let events = [
        Event::AddressUp(source),
        Event::Message {
            from: destination,
            ttl: 1,
            bytes: &[],
        },
        Event::Overheard {
            from: destination,
            bytes: &[],
        },
        Event::Data(Packet {
            handle: 1,
            source,
            destination,
        }),
    ];
    for event in events {
        router.handle(0, &node, event);
    }
    router.handle(router.next_deadline().unwrap(), &node, Event::Deadline);
    let done: Vec<_> = std::iter::from_fn(|| router.next_action())
        .map(describe)
        .collect();
    assert_eq!(done, ["malformed", "started", "rreq"]);
    Ok(())
}
