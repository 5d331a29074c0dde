// SPDX-License-Identifier: GPL-2.0-only

// The agent's part in attacks, and in the defence against them.

#include "multipath-routing-agent-private.h"

#include "ns3/simulator.h"

namespace ns3::multipath
{

void
Agent::TurnBlackhole()
{
    m_core.TurnBlackhole();
}

bool
Agent::WatchesRelays() const
{
    return m_core.GetRouter().watches_relays();
}

std::vector<Ipv4Address>
Agent::GetShunned() const
{
    const auto addresses = m_core.GetRouter().shunned();
    return std::vector<Ipv4Address>(addresses.begin(), addresses.end());
}

void
Agent::OnHandover(Ipv4Address neighbour, const Ipv4Header& header, bool isOnward)
{
    // What a real node would know the packet by. With its two addresses, no hop changes it.
    const uint64_t handle = uint64_t{header.GetProtocol()} << 32 |
                            uint64_t{header.GetIdentification()} << 16 | header.GetFragmentOffset();
    // The protocol may answer by sending, which the MAC does not expect in mid-exchange.
    Simulator::ScheduleNow(&Agent::Tell,
                           Ptr<Agent>(this),
                           isOnward ? manet::EventKind::PassedOn : manet::EventKind::HandedOver,
                           handle,
                           header,
                           neighbour.Get());
}

} // namespace ns3::multipath
