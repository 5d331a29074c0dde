// SPDX-License-Identifier: GPL-2.0-only

#include "shortcut.h"

#include "../../radio/fast/multipath-fast-phy-private.h"
#include "../../routing/multipath-routing-agent-private.h"

#include "ns3/llc-snap-header.h"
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
            m_broadcast = Parse(msdu.Copy());
        }
        return m_broadcast ? &*m_broadcast : nullptr;
    }

  private:
    static std::optional<ControlBroadcast> Parse(Ptr<Packet> packet)
    {
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        if (llc.GetType() != Ipv4L3Protocol::PROT_NUMBER)
        {
            return std::nullopt;
        }
        const Datagram datagram = Datagram::Parse(packet);
        if (!datagram.IsControl() || !datagram.header.IsLastFragment())
        {
            return std::nullopt;
        }
        const auto message = datagram.payload->Copy();
        UdpHeader udp;
        message->RemoveHeader(udp);
        return {
            {message, CopyBytes(*message), datagram.header.GetSource(), datagram.header.GetTtl()}};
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
            phy->SetShortcut([reader, routing](const Packet& msdu) {
                const ControlBroadcast* broadcast = reader->Read(msdu);
                Agent* agent = GetAgent(*routing);
                return broadcast != nullptr && agent != nullptr && agent->TakeBroadcast(*broadcast);
            });
        }
    }
}

} // namespace ns3::multipath::scenario
