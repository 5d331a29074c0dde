// SPDX-License-Identifier: GPL-2.0-only

#include "../../compat/multipath-mac-compat-private.h"
#include "routing-watch.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"

namespace ns3::multipath::scenario
{

namespace
{

/// Reports each packet that the protocol refuses, or hands to IP's error callback.
void
WatchRoutingDrops(const Ptr<Ipv4L3Protocol>& ip, std::function<void(uint64_t id)> report)
{
    Connect<const Ipv4Header&, Ptr<const Packet>, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
        ip,
        "Drop",
        [report =
             std::move(report)](const auto&, const auto& packet, auto reason, const auto&, auto) {
            if (reason == Ipv4L3Protocol::DROP_NO_ROUTE ||
                reason == Ipv4L3Protocol::DROP_ROUTE_ERROR)
            {
                report(packet->GetUid());
            }
        });
}

/**
 * AODV and DSDV pass a packet without a route through the loopback device into a private buffer,
 * from which DSDV drops in silence. The buffer keeps the very object that IP's Rx trace shows, so
 * a packet is in it for as long as someone besides this class holds a reference.
 */
class StockWatch : public RoutingWatch
{
  public:
    StockWatch(const std::string& protocol, const Network& network, rs::Run& run)
        : m_network(network),
          m_run(run),
          m_discovers(protocol == "ns3-aodv"),
          m_buffers(network.GetSize())
    {
        const auto routing = network.GetNode(0)->GetObject<Ipv4>()->GetRoutingProtocol();
        routing->GetAttributeFailSafe("MaxQueueTime", m_maxWait);
        routing->GetAttributeFailSafe("EnableBuffering", m_buffering);
        for (uint32_t node = 0; node < network.GetSize(); ++node)
        {
            WatchIp(node);
        }
    }

    void FindBuffered(PacketIds& found) override
    {
        for (uint32_t node = 0; node < m_network.GetSize(); ++node)
        {
            auto& waiting = m_buffers[node].waiting;
            for (auto entry = waiting.begin(); entry != waiting.end();)
            {
                if (IsHeld(entry->second) && m_network.IsAlive(node))
                {
                    found.push_back(entry->first);
                    ++entry;
                    continue;
                }
                if (IsOverdue(entry->second))
                {
                    m_run.lost(GetNowNs(), entry->first, node, rs::Cause::BufferTimeout);
                }
                entry = waiting.erase(entry);
            }
        }
    }

    bool Discovers() const override
    {
        return m_discovers;
    }

  private:
    struct Waiting
    {
        Ptr<const Packet> packet;
        Time since;
        uint32_t destination;
    };

    struct Buffer
    {
        std::map<uint64_t, Waiting> waiting;
        bool admitting{false}; ///< A packet is on its way in, so a drop now is for lack of room.
    };

    static bool IsHeld(const Waiting& waiting)
    {
        return waiting.packet->GetReferenceCount() > 1;
    }

    bool IsOverdue(const Waiting& waiting) const
    {
        return Simulator::Now() - waiting.since > m_maxWait.Get();
    }

    void WatchIp(uint32_t node)
    {
        const auto ip = m_network.GetNode(node)->GetObject<Ipv4L3Protocol>();
        Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
            ip,
            "Rx",
            [this, node](const auto& packet, const auto&, uint32_t interface) {
                if (interface != Network::RADIO_INTERFACE)
                {
                    NoteLoopback(node, packet);
                }
                else if (m_run.source_of(packet->GetUid()) == node)
                {
                    // All three discard, without a word, a packet that comes back to its source.
                    m_run.lost(GetNowNs(), packet->GetUid(), node, rs::Cause::RoutingLoop);
                }
            });
        Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
            ip,
            "Tx",
            [this, node](const auto& packet, const auto&, uint32_t interface) {
                if (interface == Network::RADIO_INTERFACE && m_network.IsUp(node))
                {
                    NoteTx(node, *packet);
                }
            });
        WatchRoutingDrops(ip, [this, node](uint64_t id) { NoteRoutingDrop(node, id); });
    }

    void NoteLoopback(uint32_t node, const Ptr<const Packet>& packet)
    {
        const uint64_t id = packet->GetUid();
        Ipv4Header header;
        packet->PeekHeader(header);
        constexpr uint8_t IP_PROTOCOL_TCP = 6;
        // TCP's handshake and acknowledgements are not in the ledger, yet they start discoveries.
        if (m_run.source_of(id) < 0 && header.GetProtocol() != IP_PROTOCOL_TCP)
        {
            return;
        }
        const uint32_t destination = Network::GetNodeNumber(header.GetDestination());
        if (m_discovers && !m_run.is_discovering({node, destination}))
        {
            m_run.discovery_started(GetNowNs(), {node, destination});
        }
        m_buffers[node].waiting[id] = {packet, Simulator::Now(), destination};
        m_buffers[node].admitting = true;
        Simulator::ScheduleNow(&StockWatch::CheckAdmission, this, node, id);
    }

    void CheckAdmission(uint32_t node, uint64_t id)
    {
        Buffer& buffer = m_buffers[node];
        buffer.admitting = false;
        const auto entry = buffer.waiting.find(id);
        if (entry != buffer.waiting.end() && !IsHeld(entry->second))
        {
            m_run.lost(GetNowNs(),
                       id,
                       node,
                       m_buffering.Get() ? rs::Cause::BufferFull : rs::Cause::NoRoute);
            buffer.waiting.erase(entry);
        }
    }

    void NoteTx(uint32_t node, const Packet& packet)
    {
        auto& waiting = m_buffers[node].waiting;
        if (const auto entry = waiting.find(packet.GetUid()); entry != waiting.end())
        {
            m_run.discovery_ended(GetNowNs(), {node, entry->second.destination}, true);
            waiting.erase(entry);
        }
    }

    void NoteRoutingDrop(uint32_t node, uint64_t id)
    {
        Buffer& buffer = m_buffers[node];
        const auto entry = buffer.waiting.find(id);
        if (entry == buffer.waiting.end())
        {
            m_run.lost(GetNowNs(), id, node, rs::Cause::NoRoute);
            return;
        }
        if (IsOverdue(entry->second))
        {
            m_run.lost(GetNowNs(), id, node, rs::Cause::BufferTimeout);
        }
        else if (buffer.admitting)
        {
            m_run.lost(GetNowNs(), id, node, rs::Cause::BufferFull);
        }
        else
        {
            m_run.lost(GetNowNs(), id, node, rs::Cause::DiscoveryFailed);
            m_run.discovery_ended(GetNowNs(), {node, entry->second.destination}, false);
        }
        buffer.waiting.erase(entry);
    }

    const Network& m_network;
    rs::Run& m_run;
    bool m_discovers;
    TimeValue m_maxWait;
    BooleanValue m_buffering{true};
    std::vector<Buffer> m_buffers;
};

/// The ledger books a packet that such a protocol took, and never passed on, as unexplained.
class OutsideWatch : public RoutingWatch
{
  public:
    OutsideWatch(const Network& network, rs::Run& run)
    {
        for (uint32_t node = 0; node < network.GetSize(); ++node)
        {
            WatchRoutingDrops(
                network.GetNode(node)->GetObject<Ipv4L3Protocol>(),
                [&run, node](uint64_t id) {
                    run.lost_unless_explained(GetNowNs(), id, node, rs::Cause::NoRoute);
                });
        }
    }

    void FindBuffered(PacketIds& /* found */) override
    {
    }

    bool Discovers() const override
    {
        return false;
    }
};

/// What the layers below show of any protocol that is not the module's.
void
WatchBelow(const Network& network, rs::Run& run, uint32_t node)
{
    Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
        network.GetNode(node)->GetObject<Ipv4L3Protocol>(),
        "Tx",
        [&network, &run, node](const auto& packet, const auto&, uint32_t interface) {
            if (interface == Network::RADIO_INTERFACE && network.IsUp(node))
            {
                std::array<uint8_t, 44> head{};
                packet->CopyData(head.data(), head.size());
                run.stock_packet_sent(packet->GetUid(), head, packet->GetSize());
            }
        });
    Connect<WifiMacDropReason, Ptr<const Mpdu>>(
        network.GetMac(node),
        "DroppedMpdu",
        [&run, node](auto reason, const auto& mpdu) {
            // A frame is too old when one behind it in its block ACK's window has expired.
            const bool isOld = reason == WIFI_MAC_DROP_QOS_OLD_PACKET;
            if (!isOld && reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
            {
                return;
            }
            for (const auto& packet : GetMsdus(*mpdu))
            {
                run.lost(GetNowNs(),
                         packet->GetUid(),
                         node,
                         isOld ? rs::Cause::QueueTimeout : rs::Cause::LinkBroken);
            }
        });
    const auto lose = [&run, node](rs::Cause cause) {
        return [&run, node, cause](const auto& packet) {
            run.lost(GetNowNs(), packet->GetUid(), node, cause);
        };
    };
    Connect<Ptr<const Packet>>(network.GetArpCache(node), "Drop", lose(rs::Cause::ArpFailed));
    Connect<Ptr<const Packet>>(network.GetNode(node)->GetObject<ArpL3Protocol>(),
                               "Drop",
                               lose(rs::Cause::ArpRefused));
}

} // namespace

std::unique_ptr<RoutingWatch>
WatchStockProtocol(const std::string& protocol, const Network& network, rs::Run& run)
{
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        WatchBelow(network, run, node);
    }
    if (run.options().is_outside_protocol)
    {
        return std::make_unique<OutsideWatch>(network, run);
    }
    return protocol == "ns3-dsr" ? WatchDsr(network, run)
                                 : std::make_unique<StockWatch>(protocol, network, run);
}

} // namespace ns3::multipath::scenario
