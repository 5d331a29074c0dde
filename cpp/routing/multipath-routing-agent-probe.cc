// SPDX-License-Identifier: GPL-2.0-only

// The agent's answer to a program that follows a path from node to node, as NetAnim does.

#include "multipath-routing-agent-private.h"

#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3::multipath
{

namespace
{

/**
 * The probes that have followed one path so far. A probe names no source, yet a relay's choice
 * may depend on it. So one that comes to the last answer's next hop continues that answer's path.
 */
struct Trail
{
    int64_t timeStep{-1};
    Ipv4Address source;
    Ipv4Address destination;
    Ipv4Address nextHop;
    std::set<const Agent*> visited;
};

} // namespace

Ptr<Ipv4Route>
Agent::RouteProbe(Ptr<Ipv4Route> loopback, Ptr<NetDevice> oif) const
{
    static Trail last;
    Trail trail = std::exchange(last, {});
    const int64_t now = Simulator::Now().GetTimeStep();
    const auto destination = loopback->GetDestination();
    if (trail.timeStep != now || trail.destination != destination ||
        m_ipv4->GetInterfaceForAddress(trail.nextHop) < 0)
    {
        trail = {now, loopback->GetSource(), destination, {}, {}};
    }
    // NetAnim would follow a loop until its stack overflows.
    if (loopback->GetSource() == destination || !trail.visited.insert(this).second)
    {
        return loopback;
    }
    trail.nextHop = m_core.PeekNextHop(trail.source, destination);
    const Port* port = FindPort(trail.nextHop, oif);
    if (port == nullptr)
    {
        return loopback;
    }
    last = trail;
    return MakeRoute(loopback->GetSource(), destination, trail.nextHop, port->link->GetDevice());
}

} // namespace ns3::multipath
