//! Multipath routing protocols for mobile ad hoc networks, as state machines.
