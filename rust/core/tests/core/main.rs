//! The core's tests, in one program so that they link once. See validation/README.md.

mod support;

mod attackers;
mod buffer;
mod changed_settings;
mod discovery;
mod forwarding;
mod hellos;
mod known_faults;
mod learning;
mod lifecycle;
mod link_judge;
mod mistakes;
mod one_way_links;
mod open_trait;
mod parameters;
mod parts;
mod protocols;
mod released_program;
mod replies;
mod requests;
mod route_errors;
mod shared_rules;
mod state_bounds;
mod untrusted_input;
mod update_rule;
mod vetting;
mod whole_network;
mod wire;
