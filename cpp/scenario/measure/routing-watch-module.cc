// SPDX-License-Identifier: GPL-2.0-only

#include "../../routing/multipath-routing-agent-private.h"
#include "routing-watch.h"

#include "ns3/multipath-routing-protocol.h"

#include <set>

namespace ns3::multipath::scenario
{

namespace
{

class ModuleWatch : public RoutingWatch
{
  public:
    ModuleWatch(const Network& network, rs::Run& run)
        : m_network(network),
          m_run(run)
    {
        for (uint32_t node = 0; node < network.GetSize(); ++node)
        {
            Watch(node);
        }
        std::set<uint32_t> sources;
        for (const auto& flow : network.GetPlan().flows)
        {
            if (sources.insert(flow.source).second)
            {
                WatchPaths(flow.source);
            }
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
                    found.push_back(packet->GetUid());
                }
            }
        }
    }

    bool Discovers() const override
    {
        return true;
    }

    void Finish() override
    {
        for (uint32_t node = 0; node < m_network.GetSize(); ++node)
        {
            for (const auto& [name, value] : GetRouting(node)->GetCounters())
            {
                m_run.counted(name, value);
            }
            m_run.control_malformed(GetAgent(*GetRouting(node))->GetMalformed());
            for (const auto address : GetAgent(*GetRouting(node))->GetShunned())
            {
                m_run.shunned(node, Network::GetNodeNumber(address));
            }
        }
        if (GetAgent(*GetRouting(0))->WatchesRelays() &&
            m_run.options().energy_model == rs::EnergyModel::Addressed)
        {
            rs::warn("energyModel",
                     "the protocol listens to its next hop's frames, which cost nothing under "
                     "--energyModel=addressed; to compare energy, use overhearing");
        }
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
                m_run.lost_by_protocol(GetNowNs(), packet->GetUid(), node, cause);
            });
        Connect<Ptr<const Packet>, Ipv4Address, const std::string&>(
            routing,
            "ControlTx",
            [this](const auto& message, auto, const auto& kind) {
                constexpr uint32_t IP_AND_UDP_BYTES = 28;
                m_run.control_sent(kind, message->GetSize() + IP_AND_UDP_BYTES);
            });
        Connect<Ipv4Address, const std::string&>(
            routing,
            "Discovery",
            [this, node](auto destination, const auto& stage) {
                NoteDiscovery(node, Network::GetNodeNumber(destination), stage);
            });
    }

    void WatchPaths(uint32_t node)
    {
        const auto note = [this, node](const PathInfo& path, bool added) {
            if (path.source.IsAny() || path.source == Network::GetAddress(node))
            {
                m_run.path_changed(GetNowNs(),
                                   {node, Network::GetNodeNumber(path.destination)},
                                   Network::GetNodeNumber(path.nextHop),
                                   added);
            }
        };
        Connect<const PathInfo&, bool>(GetRouting(node), "PathChange", note);
    }

    void NoteDiscovery(uint32_t node, uint32_t destination, const std::string& stage)
    {
        if (stage == "started")
        {
            m_run.discovery_started(GetNowNs(), {node, destination});
        }
        else if (stage != "retried")
        {
            m_run.discovery_ended(GetNowNs(), {node, destination}, stage == "found");
        }
    }

    const Network& m_network;
    rs::Run& m_run;
};

} // namespace

std::unique_ptr<RoutingWatch>
WatchModuleProtocol(const Network& network, rs::Run& run)
{
    return std::make_unique<ModuleWatch>(network, run);
}

} // namespace ns3::multipath::scenario
