//! The file of `--packets`. A row is written when its packet's fate is final.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::clock_s;
use super::packet::{Fate, Packet};
use crate::flags::PACKETS;
use crate::run::output;
use crate::{Complaint, Severity};

const HEADER: &str = "flow,sent_s,ended_s,outcome,node,fewest_hops,path";

pub struct PacketLog {
    path: PathBuf,
    file: BufWriter<File>,
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Complaint {
    move |error| output::cannot_write(Severity::Failure, PACKETS, path, error)
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

impl PacketLog {
    pub fn create(path: &Path) -> Result<Self, Complaint> {
        let mut file = BufWriter::new(File::create(path).map_err(cannot_write(path))?);
        writeln!(file, "{HEADER}").map_err(cannot_write(path))?;
        Ok(Self {
            path: path.to_owned(),
            file,
        })
    }

    pub fn write(&mut self, packet: &Packet, fate: Fate) -> Result<(), Complaint> {
        let (outcome, ended) = match fate {
            Fate::Delivered(time) => ("delivered", Some(time)),
            Fate::Lost(time, cause) => (cause.name(), Some(time)),
            Fate::InFlight => ("in_flight", None),
        };
        let path: Vec<_> = packet.path().iter().map(usize::to_string).collect();
        let row = [
            packet.flow.to_string(),
            clock_s(packet.sent).to_string(),
            or_blank(ended.map(clock_s)),
            outcome.to_owned(),
            or_blank(path.last()),
            or_blank(packet.fewest_hops),
            path.join(" "),
        ];
        writeln!(self.file, "{}", row.join(",")).map_err(cannot_write(&self.path))
    }

    pub fn finish(mut self) -> Result<(), Complaint> {
        let stored = self
            .file
            .flush()
            .and_then(|()| output::sync(self.file.get_ref()));
        stored.map_err(cannot_write(&self.path))
    }
}
