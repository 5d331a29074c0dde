// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_EVENT_H
#define REFERENCE_EVENT_H

#include "manet-bridge/src/lib.rs.h"
#include "settings.h"
#include "wire.h"

namespace reference
{

/// One call of the bridge.
struct Input
{
    Time now;
    manet::Event event;
    manet::NodeState state;
    Bytes bytes;
};

/// One of the bridge's actions, with its label and bytes. Fields that do not apply are 0.
struct Output
{
    manet::ActionKind kind;
    std::string label{};
    Address address{};
    uint64_t handle{};
    unsigned ttl{};
    Time delay{};
    Bytes bytes{};
};

/// How often each branch of interest was taken.
using Tally = std::map<std::string, uint64_t>;

} // namespace reference

#endif // REFERENCE_EVENT_H
