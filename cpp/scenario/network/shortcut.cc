// SPDX-License-Identifier: GPL-2.0-only

#include "shortcut.h"

#include "../../radio/fast/multipath-fast-phy-private.h"
#include "../../routing/multipath-routing-agent-private.h"

#include "ns3/wifi-net-device.h"

namespace ns3::multipath::scenario
{

namespace
{

/// Parses each broadcast once, as its receivers come one after another.
class BroadcastReader
{
  public:
    /// @return null unless it is a whole control message
    const ControlBroadcast* Read(const Packet& msdu)
    {
        if (PeekPointer(m_msdu) != &msdu)
        {
            m_msdu = &msdu;
            m_broadcast = Parse(msdu);
        }
        return m_broadcast ? &*m_broadcast : nullptr;
    }

  private:
    static std::optional<ControlBroadcast> Parse(const Packet& msdu)
    {
        const auto datagram = Datagram::FindIn(msdu);
        if (!datagram || !datagram->IsControl() || !datagram->header.IsLastFragment())
        {
            return std::nullopt;
        }
        const auto message = datagram->payload->Copy();
        UdpHeader udp;
        message->RemoveHeader(udp);
        const Ipv4Header& ip = datagram->header;
        return {{message, CopyBytes(*message), ip.GetSource(), ip.GetTtl()}};
    }

    Ptr<const Packet> m_msdu; ///< held, so that no other packet gets its address
    std::optional<ControlBroadcast> m_broadcast;
};

} // namespace

void
InstallShortcuts(const NetDeviceContainer& devices)
{
    const auto reader = std::make_shared<BroadcastReader>();
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto phy = DynamicCast<FastPhy>(DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy());
        const auto routing = devices.Get(i)->GetNode()->GetObject<RoutingProtocol>();
        if (phy && routing)
        {
            phy->SetShortcut([reader, routing, agent = Ptr<Agent>()](const Packet& msdu) mutable {
                const ControlBroadcast* broadcast = reader->Read(msdu);
                if (!agent)
                {
                    agent = GetAgent(*routing);
                }
                return broadcast != nullptr && agent && agent->TakeBroadcast(*broadcast);
            });
        }
    }
}

} // namespace ns3::multipath::scenario
