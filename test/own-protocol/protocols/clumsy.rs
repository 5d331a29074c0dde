//! Makes the mistake that a test asks for, and counts what becomes of its frames.

use manet_core::protocol::*;

const MISTAKES: &[&str] = &["none", "print", "index", "metrics", "address", "build"];
const MISTAKE: Parameter = Parameter::choice("Mistake", MISTAKES, "The mistake to make.");

pub const DEFINITION: Definition = Definition {
    name: "clumsy",
    type_name: "Clumsy",
    parameters: &[MISTAKE],
    build,
};

fn build(values: &Values) -> Built {
    let mistake = values.choice(&MISTAKE, MISTAKES);
    assert!(mistake != "build", "a bad start");
    if mistake == "print" {
        println!("building");
    }
    let rules = Rules {
        reply_metrics: if mistake == "metrics" { &["cost"] } else { &[] },
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination { wait: 0 },
        parts: vec![Part::frame_reports(Clumsy::on_frame)],
        ..Rules::AODV
    };
    let frames = Vec::new();
    built(rules, Clumsy { mistake, frames })
}

#[derive(Clone, Debug)]
struct Clumsy {
    mistake: &'static str,
    frames: Vec<(&'static str, f64)>,
}

impl Clumsy {
    fn on_frame(&mut self, _: &Here, frame: &Frame) {
        self.frames.extend(if frame.is_acknowledged {
            [("acknowledged", 1.0), ("took_s", seconds(frame.took))]
        } else {
            [("lost", 1.0), ("lost_took_s", seconds(frame.took))]
        });
    }
}

impl Protocol for Clumsy {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        match self.mistake {
            "print" => std::println!("searching"),
            "index" => self.frames[7].1 += 1.0,
            "address" => _ = Metrics::from([f64::from(u32::from(here.address))]),
            _ => {}
        }
        Metrics::default()
    }

    fn counters(&self) -> Vec<(&'static str, f64)> {
        self.frames.clone()
    }
}
