//! The settings in force, and changing them while the router runs.

use super::Router;
use crate::DropCause;
use crate::config::{Config, SHARED_PARAMETERS};
use crate::parameter::{ConfigError, Parameter, Values};
use crate::protocol::{Definition, Protocol, Rules};
use crate::state::timers::Timer;
use crate::time::{LATEST, Nanos};

/// What a definition makes of its settings.
pub(super) struct Setup {
    pub config: Config,
    pub rules: Rules,
    pub protocol: Box<dyn Protocol>,
    /// The settings that differ from their defaults.
    pub changed: Vec<(&'static str, f64)>,
    pub unused: Vec<&'static str>,
    pub overrules_hello_mode: bool,
}

impl Setup {
    pub fn new(
        definition: &Definition,
        settings: &[(&str, f64)],
        has_silent_link: bool,
    ) -> Result<Self, ConfigError> {
        let known = [SHARED_PARAMETERS, definition.parameters].concat();
        let values = Values::check(definition.name, &known, settings)?;
        let mut config = Config::new(&values);
        let (rules, protocol) = (definition.build)(&values)?;
        rules.check(&*protocol).map_err(|fault| {
            ConfigError::Inconsistent(format!("protocol {}: {fault}", definition.name))
        })?;
        let overruled = config.yield_to(&rules, has_silent_link);
        let is_used = |p: &Parameter| {
            values.was_read(p) && config.uses(p.name, &rules) && !overruled.contains(&p.name)
        };
        let changed = known.iter().filter(|p| values.is_changed(p));
        let unused = changed.clone().filter(|p| !is_used(p));
        Ok(Self {
            unused: unused.map(|p| p.name).collect(),
            overrules_hello_mode: overruled.contains(&"HelloMode"),
            changed: changed.map(|p| (p.name, values.value(p))).collect(),
            config,
            rules,
            protocol,
        })
    }
}

impl Router {
    /// Puts `settings` in the place of those that the router was made with. Drain
    /// [`Self::next_action`] and ask for the next deadline afterwards.
    ///
    /// Only shared parameters can change. After an error, nothing has changed.
    #[doc(hidden)]
    pub fn reconfigure(&mut self, now: Nanos, settings: &[(&str, f64)]) -> Result<(), ConfigError> {
        let setup = Setup::new(&self.definition, settings, self.has_silent_link)?;
        for Parameter { name, .. } in self.definition.parameters {
            let value = |among: &[(&str, f64)]| among.iter().find(|s| s.0 == *name).map(|s| s.1);
            if value(&setup.changed) != value(&self.settings) {
                return Err(ConfigError::Inconsistent(format!(
                    "{name} cannot change during a run, because {} is built from it",
                    self.definition.name
                )));
            }
        }
        self.now = now.clamp(self.now, LATEST);
        (self.settings, self.unused_settings) = (setup.changed, setup.unused);
        self.overrules_hello_mode = setup.overrules_hello_mode;
        let old = std::mem::replace(&mut self.config, setup.config);

        self.table.set_capacity(self.config.max_routes);
        self.neighbours.reconfigure(&self.config, self.now);
        self.request_limit.set(self.config.rreq_rate_limit);
        self.error_limit.set(self.config.rerr_rate_limit);
        self.buffer
            .change_lifetime(old.max_queue_time, self.config.max_queue_time);
        while self.buffer.len() > self.config.max_queue_len {
            self.drop_oldest(|_| true, DropCause::BufferFull);
        }
        // A longer interval starts after the next HELLO, which announces it.
        if self.config.hello_interval < old.hello_interval && self.timers.is_set(Timer::Hello) {
            let due = self.now + self.dice.delay(self.config.hello_interval);
            self.timers.set_no_later(Timer::Hello, due);
        }
        self.start_hellos();
        Ok(())
    }

    /// One of the node's links reports no failed frames, so only HELLOs can reveal its break.
    /// Ask for the next deadline afterwards.
    #[doc(hidden)]
    pub fn note_silent_link(&mut self, now: Nanos) -> Result<(), ConfigError> {
        self.has_silent_link = true;
        self.reconfigure(now, &self.settings.clone())
    }
}
