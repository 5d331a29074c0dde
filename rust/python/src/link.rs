//! The conversation with `_host.py`.
//!
//! We send a pickled batch of calls, each `(method, node, arguments)`, and wait for the answer to
//! the last. Calls that return nothing wait for the next batch, as a switch of processes costs
//! more than most methods do. Python's messages have a letter, a length and a body: `N` for
//! numbers, `J` for JSON, `F` for a fault, and `Q` for a question that a running method has.

use crate::pickle::{Kept, Pickle, Pickler};
use crate::process::Process;
use crate::views::{HereIn, Node};
use manet_core::protocol::{Dice, Here, Neighbour};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::io::{self, BufReader, Read, Write};
use std::os::unix::net::UnixStream;

const LONGEST_BATCH: usize = 256;
/// Python fetches this many of a node's random numbers at once.
const DRAWS_AT_ONCE: usize = 64;

// The questions, as in `_views.py`.
const NEIGHBOURS: f64 = 0.0;
const DRAWS: f64 = 1.0;

/// Writes what a method asks of its `Dice` or `Tick`. Most calls never ask.
pub type LastArgument<'a> = &'a mut dyn FnMut(&mut Pickler);

/// A call of the host's own method, or of one of a node's instance.
pub struct Call<'a> {
    pub method: &'static str,
    pub node: Option<Node>,
    pub here: Option<&'a Here<'a>>,
    pub arguments: &'a [&'a dyn Pickle],
}

impl<'a> Call<'a> {
    pub fn of_host(method: &'static str, arguments: &'a [&'a dyn Pickle]) -> Self {
        Self {
            method,
            node: None,
            here: None,
            arguments,
        }
    }
}

#[derive(Deserialize)]
pub struct Fault {
    pub text: String,
    /// Empty unless the protocol has raised an exception.
    pub traceback: String,
}

impl Fault {
    /// Prints the traceback, and leaves one line for the caller to report.
    pub fn show(self) -> String {
        let _ = io::stderr().write_all(self.traceback.as_bytes());
        self.text
    }
}

pub struct Link {
    process: Process,
    reader: BufReader<UnixStream>,
    out: Pickler,
    /// For each call that waits, the neighbours that the node had then.
    waiting: Vec<Vec<Neighbour>>,
    /// The number of the first call that waits.
    calls_done: usize,
    /// Nothing else draws from a node's `here.draw()`, so a copy gives the same numbers, also late.
    dice: FxHashMap<Node, Dice>,
    /// Of the exception that the last `build` raised, if it did.
    pub build_traceback: String,
}

impl Link {
    pub fn open(file: &str) -> Result<Self, String> {
        let cannot_start = |error| format!("cannot start python3: {error}");
        let process = Process::start(file).map_err(cannot_start)?;
        Ok(Self {
            reader: BufReader::new(process.socket.try_clone().map_err(cannot_start)?),
            process,
            out: Pickler::default(),
            waiting: Vec::new(),
            calls_done: 0,
            dice: FxHashMap::default(),
            build_traceback: String::new(),
        })
    }

    pub fn close(&mut self) {
        self.process.close();
    }

    /// Makes a call whose result nobody needs.
    pub fn tell(&mut self, call: &Call) -> Result<(), Fault> {
        self.write(call);
        let neighbours = call.here.map(Here::neighbours);
        self.waiting.push(neighbours.unwrap_or_default());
        if self.waiting.len() < LONGEST_BATCH {
            return Ok(());
        }
        self.catch_up()
    }

    /// Has Python make the calls that wait.
    pub fn catch_up(&mut self) -> Result<(), Fault> {
        self.ask(&Call::of_host("catch_up", &[]), None).map(drop)
    }

    /// Gives the body of the answer.
    pub fn ask(&mut self, call: &Call, last: Option<LastArgument>) -> Result<Vec<u8>, Fault> {
        self.write(call);
        self.out.end_tuple();
        let outcome = self.converse(call, last);
        self.calls_done += self.waiting.len() + 1;
        self.waiting.clear();
        outcome.unwrap_or_else(|_| {
            Err(Fault {
                text: self.process.close(),
                traceback: String::new(),
            })
        })
    }

    fn write(&mut self, call: &Call) {
        let out = &mut self.out;
        if self.waiting.is_empty() {
            out.begin_tuple();
        }
        out.begin_tuple();
        out.keep(Kept::Name(call.method));
        out.add(&call.node);
        out.begin_tuple();
        if let (Some(here), Some(node)) = (call.here, call.node) {
            self.dice.entry(node).or_insert_with(|| here.dice());
            let call = self.calls_done + self.waiting.len();
            out.add(&HereIn { here, node, call });
        }
        call.arguments.iter().for_each(|&value| out.add(value));
        out.end_tuple();
        out.end_tuple();
    }

    fn converse(
        &mut self,
        call: &Call,
        mut last: Option<LastArgument>,
    ) -> io::Result<Result<Vec<u8>, Fault>> {
        loop {
            // Python may have reported a fault and ended, so a failed write is not the last word.
            let _ = self.process.write_all(&self.out.take());
            let mut header = [0; 5];
            self.reader.read_exact(&mut header)?;
            let [letter, length @ ..] = header;
            let mut body = vec![0; u32::from_ne_bytes(length) as usize];
            self.reader.read_exact(&mut body)?;
            match letter {
                b'F' => return Ok(Err(serde_json::from_slice(&body)?)),
                b'Q' => self.answer(&numbers(&body), call, last.as_mut()),
                _ => return Ok(Ok(body)),
            }
        }
    }

    /// The answer is `None` if the question belongs to a call that is over.
    fn answer(&mut self, question: &[f64], call: &Call, last: Option<&mut LastArgument>) {
        match *question {
            [NEIGHBOURS, number] => {
                let index = (number as usize).checked_sub(self.calls_done);
                let found = index.and_then(|index| match self.waiting.get(index) {
                    Some(then) => Some(then.clone()),
                    None => call.here.map(Here::neighbours),
                });
                self.out.add(&found.as_deref());
            }
            [DRAWS, node] => {
                let dice = self.dice.get_mut(&Node(node as u32));
                let draws = dice.map(|dice| [(); DRAWS_AT_ONCE].map(|()| dice.draw()));
                self.out.add(&draws.as_ref().map(|draws| &draws[..]));
            }
            _ => match last {
                Some(write) => write(&mut self.out),
                None => self.out.add(&None::<f64>),
            },
        }
    }
}

pub fn numbers(body: &[u8]) -> Vec<f64> {
    let (chunks, _) = body.as_chunks();
    chunks.iter().copied().map(f64::from_ne_bytes).collect()
}
