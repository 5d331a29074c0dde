//! An application with its two agents, as a flow.

use std::collections::BTreeMap;

use super::object::{Class, Object};
use crate::flags::MAX_RATE;
use crate::run::{Acks, Flow, Sender};

/// ns-2's default `packetSize_` of a UDP or TCP agent, and its default `window_`.
const AGENT_DEFAULT_BYTES: f64 = 1000.0;
const DEFAULT_WINDOW: f64 = 20.0;

/// A way in which ns-2 would not send what the run sends.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    SplitPackets,
    OtherInterval,
    OtherTcp,
}

pub struct Connection<'a> {
    application: &'a Object,
    agent: &'a Object,
    sink: &'a Object,
}

impl<'a> Connection<'a> {
    pub fn find(
        application: &'a Object,
        objects: &'a BTreeMap<String, Object>,
    ) -> Result<Self, &'static str> {
        let next = |object: &Object| objects.get(object.next.as_ref()?);
        let agent = next(application).ok_or("is attached to no agent")?;
        let sink = next(agent).ok_or("has an agent that is connected to none")?;
        Ok(Self {
            application,
            agent,
            sink,
        })
    }

    pub fn flow(&self, duration_s: f64) -> Result<Flow, &'static str> {
        let ends = self.agent.node.zip(self.sink.node);
        let (source, destination) = ends.ok_or("has an agent that is on no node")?;
        if source == destination {
            return Err("goes from a node to itself");
        }
        let (payload_bytes, sender) =
            match [self.application, self.agent, self.sink].map(|object| object.class) {
                [Class::Cbr, Class::Udp, Class::Udp] => self.cbr()?,
                [Class::Ftp, Class::Tcp, Class::TcpSink { delays_acks }] => {
                    let window = Some(self.agent.get("window_").unwrap_or(DEFAULT_WINDOW) as u32);
                    (
                        self.agent_bytes(),
                        Sender::Tcp {
                            window,
                            acks: if delays_acks {
                                Acks::Delayed
                            } else {
                                Acks::EverySegment
                            },
                        },
                    )
                }
                _ => return Err("is neither CBR over UDP, nor FTP from a TCP agent to a TCP sink"),
            };
        let value = |name| self.application.get(name);
        Ok(Flow {
            source,
            destination,
            start_s: Some(value("start").ok_or("never starts")?),
            stop_s: value("stop").unwrap_or(duration_s).min(duration_s),
            payload_bytes: payload_bytes as u32,
            max_packets: value("maxpkts_").map_or(u64::MAX, |count| count as u64),
            sender,
        })
    }

    fn agent_bytes(&self) -> f64 {
        self.agent.get("packetSize_").unwrap_or(AGENT_DEFAULT_BYTES)
    }

    fn cbr(&self) -> Result<(f64, Sender), &'static str> {
        let value = |name| self.application.get(name);
        let bytes = value("packetSize_").ok_or("has no packetSize_")?;
        let rate = match (value("interval_"), value("rate_")) {
            (Some(interval_s), None) => 1.0 / interval_s,
            (None, Some(bps)) if bps / (8.0 * bytes) <= MAX_RATE => bps / (8.0 * bytes),
            (None, Some(_)) => return Err("sends more than the limit of 100000 packets/s"),
            _ => return Err("needs either interval_ or rate_"),
        };
        let is_uneven = value("random_") == Some(1.0);
        Ok((bytes, Sender::Cbr { rate, is_uneven }))
    }

    /// Each with the rest of a sentence about the application.
    pub fn differences_in_ns2(&self, flow: &Flow) -> Vec<(Difference, String)> {
        let Sender::Cbr { rate, .. } = flow.sender else {
            let how = "runs on ns-3's TCP, whatever variant the file names; \
                       --ns3::TcpL4Protocol::SocketType chooses its congestion control";
            return vec![(Difference::OtherTcp, how.to_owned())];
        };
        let (bytes, most) = (f64::from(flow.payload_bytes), self.agent_bytes());
        let split = (bytes > most).then(|| {
            let how = format!(
                "sends its {bytes} bytes as one packet, but ns-2 splits them at {most} bytes; \
                 set packetSize_ {bytes} on its UDP agent too, and both send one"
            );
            (Difference::SplitPackets, how)
        });
        let earlier = self
            .application
            .bytes_at_interval
            .filter(|&earlier| earlier != bytes);
        let interval = earlier.map(|earlier| {
            let how = format!(
                "sends {rate:.3} packets/s, but ns-2 sends {:.3}, as it fixes the bit rate from the \
                 {earlier} bytes that held when interval_ was set; set packetSize_ before interval_",
                rate * earlier / bytes
            );
            (Difference::OtherInterval, how)
        });
        split.into_iter().chain(interval).collect()
    }
}
