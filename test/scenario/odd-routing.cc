// SPDX-License-Identifier: GPL-2.0-only
// Makes ns-3's static routing treat packets as other people's protocols do. --Oddity chooses how.

#include "ns3/global-value.h"
#include "ns3/ipv4-route.h"
#include "ns3/node-container.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-l4-protocol.h"

using namespace ns3;

namespace
{

GlobalValue g_oddity("Oddity", "", StringValue(), MakeStringChecker());

void
PassOn(IpL4Protocol::DownTargetCallback below,
       Ptr<Packet> packet,
       Ipv4Address source,
       Ipv4Address destination,
       uint8_t protocol,
       Ptr<Ipv4Route> route)
{
    StringValue oddity;
    g_oddity.GetValue(oddity);
    if (oddity.Get() == "holds")
    {
        Simulator::Schedule(Seconds(700),
                            [=] { below(packet, source, destination, protocol, route); });
    }
    else if (oddity.Get() == "broadcasts")
    {
        below(packet, source, Ipv4Address::GetBroadcast(), protocol, route);
    }
    else if (oddity.Get() == "wraps")
    {
        constexpr uint8_t EXPERIMENTAL = 253;
        below(packet, source, destination, EXPERIMENTAL, route);
    }
    else if (oddity.Get() == "remakes")
    {
        const auto remade = Create<Packet>();
        remade->AddAtEnd(packet);
        below(remade, source, destination, protocol, route);
    }
}

} // namespace

// Without `extern "C"`, which users forget.
void
ManetInstall(const NodeContainer& nodes, int64_t /* stream */)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto udp = (*node)->GetObject<UdpL4Protocol>();
        udp->SetDownTarget(MakeBoundCallback(&PassOn, udp->GetDownTarget()));
    }
}
