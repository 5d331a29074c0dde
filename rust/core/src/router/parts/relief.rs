//! A relay asks the source to look for another path, and serves on meanwhile.

use super::{Mechanism, Part, needs, needs_per_flow, needs_type, own};
use crate::protocol::{Here, Protocol, Rules};
use crate::router::{Router, here, note};
use crate::wire::{Cause, Message};
use crate::{Addr, RouteKey};

impl Part {
    /// A relay asks for relief when it forwards a packet and its `price` is over `growth` times
    /// what it was when it joined the path or last asked. The source then searches once, and
    /// keeps its paths unless it finds new ones. Needs `Paths::PerFlow`.
    pub fn relief<P: Protocol>(growth: f64, price: fn(&P, &Here) -> f64) -> Self {
        Self::new("relief", Relief { growth, price })
    }
}

#[derive(Debug)]
struct Relief<P> {
    growth: f64,
    price: fn(&P, &Here) -> f64,
}

impl<P: Protocol> Mechanism for Relief<P> {
    fn check(&self, rules: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_per_flow(rules)?;
        needs(self.growth > 1.0, "a growth above 1")?;
        needs_type::<P>(protocol)
    }

    fn on_joined(&self, router: &mut Router, key: RouteKey) {
        let price = (self.price)(own(&*router.protocol), &here!(router));
        if let Some(route) = router.table.valid(key) {
            route.agreed_price = price;
        }
    }

    fn on_relayed(&self, router: &mut Router, key: RouteKey) {
        let price = (self.price)(own(&*router.protocol), &here!(router));
        if let Some(route) = router.table.valid(key)
            && price > self.growth * route.agreed_price
        {
            route.agreed_price = price;
            note!(
                router,
                "asking for relief on the way to {}",
                key.destination
            );
            ask_upstream(router, key);
        }
    }

    /// The plea is a RERR with the N flag, which removes no path (RFC 3561, 6.12).
    fn on_message(&self, router: &mut Router, from: Addr, message: &Message) {
        let Message::Error(error) = message else {
            return;
        };
        for key in error.lost.iter().map(|lost| lost.key()) {
            let route = router.table.get(key);
            if route.is_some_and(|route| route.path_via(from).is_some()) {
                match key.source.filter(|&source| router.is_own(source)) {
                    Some(source) => router.start_renewal(key, source),
                    None => ask_upstream(router, key),
                }
            }
        }
    }
}

fn ask_upstream(router: &mut Router, key: RouteKey) {
    let route = router.table.get(key);
    if let Some(&upstream) = route.and_then(|route| route.precursors.first()) {
        router.send_error(&[key], Some(upstream), Cause::Relief);
    }
}
