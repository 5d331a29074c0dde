//! One node's protocol, which passes each decision on to its instance in Python.
//!
//! `_returns.py` has checked the answers, and says how each becomes numbers.

use crate::definition::span;
use crate::link::{Call, Fault, numbers};
use crate::pickle::{Pickle, Pickler};
use crate::views::{HelloList, Node, Object};
use crate::{current, leak};
use manet_core::mistake;
use manet_core::protocol::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// After this many packets and messages, the run checks that Python is still there.
const EVENTS_BETWEEN_CHECKS: u32 = 1 << 14;

#[derive(Debug)]
pub struct Proxy {
    node: Node,
    /// Python's number for the parameters' values.
    setup: usize,
    /// Most routers only try out settings, so the instance is made for the first call.
    has_instance: AtomicBool,
}

/// Gives the trait's defaults.
#[derive(Clone, Debug)]
struct Defaults;

impl Protocol for Defaults {}

impl Clone for Proxy {
    /// A revived node starts from a copy of the proxy as it was built.
    fn clone(&self) -> Self {
        if self.has_instance.load(Relaxed) {
            stop("it cannot be copied, so NetAnim cannot follow its paths".into());
        }
        Self {
            has_instance: false.into(),
            ..*self
        }
    }
}

fn stop(text: String) -> ! {
    mistake::stop(current().definition.name, &text)
}

fn or_stop<T>(outcome: Result<T, Fault>) -> T {
    outcome.unwrap_or_else(|fault| stop(fault.show()))
}

fn is_written(method: &str) -> bool {
    current().methods.iter().any(|written| written == method)
}

fn check_now_and_then() {
    static EVENTS: AtomicU32 = AtomicU32::new(1);
    if EVENTS
        .fetch_add(1, Relaxed)
        .is_multiple_of(EVENTS_BETWEEN_CHECKS)
    {
        or_stop(current().link().catch_up());
    }
}

/// Reads entries of one number, a count, and that many metrics.
fn entries(method: &'static str, mut numbers: &[f64]) -> Vec<(f64, Metrics)> {
    let mut entries = Vec::new();
    while let [first, count, rest @ ..] = numbers {
        let (metrics, later) = rest.split_at(*count as usize);
        entries.push((*first, Metrics::returned_by(method, metrics)));
        numbers = later;
    }
    entries
}

type Arguments<'a> = &'a [&'a dyn Pickle];

impl Proxy {
    pub fn new(setup: usize) -> Self {
        static NODES: AtomicU32 = AtomicU32::new(0);
        Self {
            node: Node(NODES.fetch_add(1, Relaxed)),
            setup,
            has_instance: false.into(),
        }
    }

    fn call<'a>(
        &self,
        method: &'static str,
        here: Option<&'a Here>,
        arguments: Arguments<'a>,
    ) -> Call<'a> {
        if !self.has_instance.swap(true, Relaxed) {
            let arguments: Arguments = &[&self.node, &self.setup];
            or_stop(
                current()
                    .link()
                    .tell(&Call::of_host("begin_life", arguments)),
            );
        }
        Call {
            method,
            node: Some(self.node),
            here,
            arguments,
        }
    }

    fn ask(&self, method: &'static str, here: Option<&Here>, arguments: Arguments) -> Vec<f64> {
        let call = self.call(method, here, arguments);
        numbers(&or_stop(current().link().ask(&call, None)))
    }

    /// `None` unless the class has the method.
    fn offer(&self, method: &'static str, here: &Here, arguments: Arguments) -> Option<Vec<f64>> {
        is_written(method).then(|| self.ask(method, Some(here), arguments))
    }

    fn metrics(&self, method: &'static str, here: &Here, arguments: Arguments) -> Option<Metrics> {
        Some(Metrics::returned_by(
            method,
            &self.offer(method, here, arguments)?,
        ))
    }

    fn tell(&self, method: &'static str, here: &Here, arguments: Arguments) {
        let call = self.call(method, Some(here), arguments);
        or_stop(current().link().tell(&call));
    }

    fn tell_if_written(&self, method: &'static str, here: &Here, arguments: Arguments) {
        if is_written(method) {
            self.tell(method, here, arguments);
        }
    }

    /// Calls a method whose last argument is `tick`, carries out its orders, and gives the rest.
    fn act(
        &self,
        method: &'static str,
        here: &Here,
        first: Arguments,
        tick: &mut Tick,
    ) -> Vec<f64> {
        let paths: Vec<_> = tick.paths().collect();
        let last: Arguments = &[&Object("Tick", &self.node)];
        let arguments = [first, last].concat();
        let call = self.call(method, Some(here), &arguments);
        let mut list = |out: &mut Pickler| out.add(&&paths[..]);
        let numbers = numbers(&or_stop(current().link().ask(&call, Some(&mut list))));
        let (orders, rest) = numbers.as_chunks();
        for &[subject, seconds] in orders {
            if seconds < 0.0 {
                let (key, path) = paths[subject as usize];
                tick.give_up(key, path);
            } else {
                tick.shun(Addr::from_bits(subject as u32), span(seconds));
            }
        }
        rest.to_vec()
    }

    pub fn on_handover(&mut self, here: &Here, handover: &Handover, tick: &mut Tick) {
        self.act("on_handover", here, &[handover], tick);
    }

    pub fn cost(&self, copy: &RequestCopy) -> f64 {
        self.ask("cost", None, &[copy])[0]
    }

    pub fn delay(&self, here: &Here, copy: &RequestCopy) -> Nanos {
        span(self.ask("delay", Some(here), &[copy])[0])
    }

    pub fn on_frame(&mut self, here: &Here, frame: &Frame) {
        self.tell("on_frame", here, &[frame]);
    }

    pub fn price(&self, here: &Here) -> f64 {
        self.ask("price", Some(here), &[])[0]
    }

    pub fn grade(&self, here: &Here) -> u8 {
        self.ask("grade", Some(here), &[])[0] as u8
    }
}

impl Protocol for Proxy {
    fn start_request(&mut self, here: &Here, search: &Search) -> Metrics {
        let answer = self.metrics("start_request", here, &[search]);
        answer.unwrap_or_else(|| Defaults.start_request(here, search))
    }

    fn relay_probability(&mut self, here: &Here) -> f64 {
        let answer = self.offer("relay_probability", here, &[]);
        answer.map_or_else(|| Defaults.relay_probability(here), |chance| chance[0])
    }

    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let answer = self.metrics("request_arrives", here, &[&carried]);
        answer.unwrap_or_else(|| Defaults.request_arrives(here, carried))
    }

    fn keeps_copy(&mut self, here: &Here, first: &RequestCopy, later: &RequestCopy) -> bool {
        let answer = self.offer("keeps_copy", here, &[first, later]);
        answer.map_or_else(|| Defaults.keeps_copy(here, first, later), |is| is == [1.0])
    }

    fn passes_on(&mut self, here: &Here, relaying: &Relaying) -> bool {
        let answer = self.offer("passes_on", here, &[relaying]);
        answer.map_or_else(|| Defaults.passes_on(here, relaying), |is| is == [1.0])
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let answer = self.metrics("relay_request", here, &[&carried]);
        answer.unwrap_or_else(|| Defaults.relay_request(here, carried))
    }

    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let Some(numbers) = self.offer("answers", here, &[&copies]) else {
            return Defaults.answers(here, copies);
        };
        let answer = |(index, metrics)| Answer {
            copy: copies[index as usize],
            metrics,
        };
        entries("answers", &numbers)
            .into_iter()
            .map(answer)
            .collect()
    }

    fn way_back(&mut self, here: &Here, reply: Metrics, free: &[RequestCopy]) -> Option<Addr> {
        match self.offer("way_back", here, &[&reply, &free]) {
            Some(index) => Some(free[*index.first()? as usize].neighbour),
            None => Defaults.way_back(here, reply, free),
        }
    }

    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let answer = self.metrics("relay_reply", here, &[&carried]);
        answer.unwrap_or_else(|| Defaults.relay_reply(here, carried))
    }

    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let answer = self.metrics("reply_arrives", here, &[&carried]);
        answer.unwrap_or_else(|| Defaults.reply_arrives(here, carried))
    }

    fn merit(&self, hops: u8, metrics: Metrics) -> f64 {
        if !is_written("merit") {
            return Defaults.merit(hops, metrics);
        }
        self.ask("merit", None, &[&hops, &metrics])[0]
    }

    fn choose(&mut self, here: &Here, paths: &[Path], turn: usize, dice: &mut Dice) -> usize {
        if !is_written("choose") {
            return Defaults.choose(here, paths, turn, dice);
        }
        let arguments: Arguments = &[&paths, &turn, &Object("Dice", &self.node)];
        let call = self.call("choose", Some(here), arguments);
        let mut draw = |out: &mut Pickler| out.add(&dice.draw());
        numbers(&or_stop(current().link().ask(&call, Some(&mut draw))))[0] as usize
    }

    fn hello(&mut self, here: &Here) -> Metrics {
        let answer = self.metrics("hello", here, &[]);
        answer.unwrap_or_else(|| Defaults.hello(here))
    }

    fn on_hello(&mut self, here: &Here, from: Addr, carried: Metrics) {
        self.tell_if_written("on_hello", here, &[&from, &carried]);
    }

    fn hello_list(&mut self, here: &Here) -> Vec<(Addr, Metrics)> {
        let numbers = self.offer("hello_list", here, &[]).unwrap_or_default();
        let entry = |(address, metrics)| (Addr::from_bits(address as u32), metrics);
        entries("hello_list", &numbers)
            .into_iter()
            .map(entry)
            .collect()
    }

    fn on_hello_list(&mut self, here: &Here, from: Addr, list: &[(Addr, Metrics)]) {
        self.tell_if_written("on_hello_list", here, &[&from, &HelloList(list)]);
    }

    fn on_message(&mut self, here: &Here, from: Addr, kind: MessageKind) {
        self.tell_if_written("on_message", here, &[&from, &kind]);
        check_now_and_then();
    }

    fn on_path(&mut self, here: &Here, key: RouteKey, path: &Path) {
        self.tell_if_written("on_path", here, &[&key, path]);
    }

    fn on_packet(&mut self, here: &Here, packet: Packet, role: Role) {
        self.tell_if_written("on_packet", here, &[&packet, &role]);
        check_now_and_then();
    }

    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        if !is_written("on_tick") {
            return Defaults.on_tick(here, tick);
        }
        let seconds = self.act("on_tick", here, &[], tick)[0];
        (seconds >= 0.0).then(|| span(seconds))
    }

    /// Every run ends with this call, so it is made even for the default: no call may be left.
    fn counters(&self) -> Vec<(&'static str, f64)> {
        static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let call = self.call("counters", None, &[]);
        let answer = or_stop(current().link().ask(&call, None));
        let counters: BTreeMap<String, f64> =
            serde_json::from_slice(&answer).unwrap_or_else(|error| stop(error.to_string()));
        let mut names = NAMES.lock().expect("nothing below panics");
        let with_static_name = |(name, count): (String, f64)| {
            let name = names.get(&*name).copied().unwrap_or_else(|| leak(name));
            names.insert(name);
            (name, count)
        };
        counters.into_iter().map(with_static_name).collect()
    }
}
