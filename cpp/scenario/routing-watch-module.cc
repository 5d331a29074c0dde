// SPDX-License-Identifier: GPL-2.0-only

#include "connect.h"
#include "routing-watch.h"

#include "ns3/multipath-routing-protocol.h"

namespace ns3::multipath::scenario
{

namespace
{

class ModuleWatch : public RoutingWatch
{
  public:
    ModuleWatch(const Network& network, Ledger& ledger, RoutingStatistics& statistics)
        : m_network(network),
          m_ledger(ledger),
          m_statistics(statistics)
    {
        for (uint32_t node = 0; node < network.GetSize(); ++node)
        {
            Watch(node);
        }
    }

    void FindBuffered(PacketIds& found) override
    {
        for (uint32_t node = 0; node < m_network.GetSize(); ++node)
        {
            if (m_network.IsAlive(node))
            {
                for (const auto& packet : GetRouting(node)->GetBufferedPackets())
                {
                    found.insert(packet->GetUid());
                }
            }
        }
    }

    bool Discovers() const override
    {
        return true;
    }

  private:
    Ptr<RoutingProtocol> GetRouting(uint32_t node) const
    {
        return m_network.GetNode(node)->GetObject<RoutingProtocol>();
    }

    void Watch(uint32_t node)
    {
        const auto routing = GetRouting(node);
        Connect<Ptr<const Packet>, const Ipv4Header&, const std::string&>(
            routing,
            "Drop",
            [this, node](const auto& packet, const auto&, const auto& cause) {
                m_ledger.NoteLost(packet->GetUid(), node, cause);
            });
        Connect<Ptr<const Packet>, Ipv4Address, const std::string&>(
            routing,
            "ControlTx",
            [this](const auto&, auto, const auto& kind) { m_statistics.NoteControlTx(kind); });
        Connect<Ptr<const Packet>, Ipv4Address, const std::string&>(
            routing,
            "ControlRx",
            [this](const auto&, auto, const auto& kind) {
                if (kind == "malformed")
                {
                    m_statistics.NoteMalformed();
                }
            });
        Connect<Ipv4Address, const std::string&>(
            routing,
            "Discovery",
            [this, node](auto destination, const auto& stage) {
                NoteDiscovery({node, Network::GetNodeNumber(destination)}, stage);
            });
    }

    void NoteDiscovery(RoutingStatistics::Pair pair, const std::string& stage)
    {
        if (stage == "started")
        {
            m_statistics.NoteDiscoveryStarted(pair);
        }
        else if (stage != "retried")
        {
            m_statistics.NoteDiscoveryEnded(pair, stage == "found");
        }
    }

    const Network& m_network;
    Ledger& m_ledger;
    RoutingStatistics& m_statistics;
};

} // namespace

std::unique_ptr<RoutingWatch>
WatchModuleProtocol(const Network& network, Ledger& ledger, RoutingStatistics& statistics)
{
    return std::make_unique<ModuleWatch>(network, ledger, statistics);
}

} // namespace ns3::multipath::scenario
