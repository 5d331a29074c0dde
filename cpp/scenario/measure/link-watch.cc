// SPDX-License-Identifier: GPL-2.0-only

#include "link-watch.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

namespace ns3::multipath::scenario
{

namespace
{

void
AppendIds(const Mpdu& mpdu, PacketIds& ids)
{
    for (const auto& packet : GetMsdus(mpdu))
    {
        ids.push_back(packet->GetUid());
    }
}

/// Connects a trace source of frames, and reports each packet in them.
template <class Report>
void
ConnectPackets(const Ptr<Object>& object, const std::string& source, Report report)
{
    Connect<Ptr<const Mpdu>>(object, source, [report](const auto& mpdu) {
        for (const auto& packet : GetMsdus(*mpdu))
        {
            report(packet->GetUid());
        }
    });
}

} // namespace

LinkWatch::LinkWatch(const Network& network, rs::Run& run)
    : m_network(network),
      m_run(run),
      m_lastOnAir(network.GetSize()),
      m_qosFrames(network.GetSize())
{
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        WatchIp(node);
        WatchQueue(node);
        WatchRadio(node);
    }
}

void
LinkWatch::WatchIp(uint32_t node)
{
    const auto ip = m_network.GetNode(node)->GetObject<Ipv4L3Protocol>();
    Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
        ip,
        "Tx",
        [this, node](const auto& packet, const auto&, uint32_t interface) {
            if (interface == Network::RADIO_INTERFACE)
            {
                m_run.handed_down(GetNowNs(), packet->GetUid(), node);
            }
        });
    Connect<const Ipv4Header&, Ptr<const Packet>, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
        ip,
        "Drop",
        [this, node](const auto&, const auto& packet, auto reason, const auto&, auto) {
            if (reason == Ipv4L3Protocol::DROP_TTL_EXPIRED)
            {
                m_run.lost(GetNowNs(), packet->GetUid(), node, rs::Cause::TtlExpired);
            }
        });
}

void
LinkWatch::WatchQueue(uint32_t node)
{
    const auto mac = m_network.GetMac(node);
    WifiMacQueue* queue = PeekPointer(GetMacQueues(mac).front());
    // Since ns-3.37 no trace tells that a full queue has refused a frame. So it counts as refused
    // until it is seen to enter, which it can if expired frames make room.
    Connect<Ptr<const Packet>>(mac, "MacTx", [this, node, queue](const auto& packet) {
        if (queue->GetCurrentSize() >= queue->GetMaxSize())
        {
            m_run.lost(GetNowNs(), packet->GetUid(), node, rs::Cause::QueueFull);
        }
    });
    for (const auto& any : GetMacQueues(mac))
    {
        Connect<Ptr<const Mpdu>>(any, "Enqueue", [this, node](const auto& mpdu) {
            NoteQueued(node, *mpdu);
        });
        // The drop policy DropOldest pushes frames out. Expired ones pass here too.
        ConnectPackets(any, "DropAfterDequeue", [this, node](uint64_t id) {
            m_run.lost_unless_explained(GetNowNs(), id, node, rs::Cause::QueueFull);
        });
        ConnectPackets(any, "Expired", [this, node](uint64_t id) {
            m_run.lost(GetNowNs(), id, node, rs::Cause::QueueTimeout);
        });
    }
}

void
LinkWatch::NoteQueued(uint32_t node, const Mpdu& mpdu)
{
    const Mac48Address receiver = mpdu.GetHeader().GetAddr1();
    for (const auto& packet : GetMsdus(mpdu))
    {
        const uint64_t id = packet->GetUid();
        m_run.handed_down(GetNowNs(), id, node);
        if (!receiver.IsGroup())
        {
            m_run.queued(id, node, m_network.GetNodeNumber(receiver));
        }
        else if (m_run.options().is_outside_protocol)
        {
            // Nothing will report the loss of a broadcast that nobody hears.
            m_run.lost(GetNowNs(), id, node, rs::Cause::RoutingUnexplained);
        }
    }
    if (mpdu.GetHeader().IsQosData())
    {
        m_qosFrames[node].emplace_back(&mpdu);
    }
}

void
LinkWatch::WatchRadio(uint32_t node)
{
    const auto device = DynamicCast<WifiNetDevice>(m_network.GetDevice(node));
    // This counts only if the receiver sent its ACK and yet passed nothing up.
    ConnectPackets(device->GetMac(), "AckedMpdu", [this, node](uint64_t id) {
        m_run.lost_unless_explained(GetNowNs(), id, node, rs::Cause::MacDiscarded);
    });
    Connect<WifiConstPsduMap, WifiTxVector, double>(
        device->GetPhy(),
        "PhyTxPsduBegin",
        [this, node](const auto& psdus, const auto&, auto) {
            ++m_framesTx;
            m_lastOnAir[node].clear();
            for (const auto& mpdu : *psdus.begin()->second)
            {
                AppendIds(*mpdu, m_lastOnAir[node]);
            }
        });
}

uint64_t
LinkWatch::GetFramesTx() const
{
    return m_framesTx;
}

Time
LinkWatch::GetLongestWait() const
{
    UintegerValue retries;
    const auto arp = m_network.GetArpCache(0);
    arp->GetAttribute("MaxRetries", retries);
    const double arpS = arp->GetWaitReplyTimeout().GetSeconds() * (retries.Get() + 2.0);
    const double macS = GetMacQueues(m_network.GetMac(0)).front()->GetMaxDelay().GetSeconds();
    // A frame that has begun its retries outlives its time in the queue.
    const double marginS = 5;
    return Seconds(std::min(arpS + macS + marginS, NEVER_S));
}

void
LinkWatch::ExpireFrames() const
{
    PacketIds ignored;
    for (const uint32_t node : m_run.visited_nodes())
    {
        FindInMac(node, ignored);
        if (const auto mac = m_network.GetMac(node); SupportsQos(mac))
        {
            DropExpiredMpdus(GetMacQueues(mac).front());
        }
    }
}

void
LinkWatch::FindHeld(PacketIds& found)
{
    const auto isOursAlone = [](const auto& mpdu) { return mpdu->GetReferenceCount() == 1; };
    for (auto& frames : m_qosFrames)
    {
        frames.erase(std::remove_if(frames.begin(), frames.end(), isOursAlone), frames.end());
        for (const auto& mpdu : frames)
        {
            AppendIds(*mpdu, found);
        }
    }
}

void
LinkWatch::FindAtEnd(PacketIds& found) const
{
    for (const uint32_t node : m_run.visited_nodes())
    {
        if (m_network.IsUp(node))
        {
            FindInArp(node, found);
            FindInMac(node, found);
        }
    }
}

void
LinkWatch::FindInMac(uint32_t node, PacketIds& found) const
{
    for (const auto& queue : GetMacQueues(m_network.GetMac(node)))
    {
        for (const auto& mpdu : GetQueuedMpdus(queue))
        {
            AppendIds(*mpdu, found);
        }
    }
    for (const auto& mpdu : m_qosFrames[node])
    {
        if (mpdu->IsQueued())
        {
            AppendIds(*mpdu, found);
        }
    }
    if (DynamicCast<WifiNetDevice>(m_network.GetDevice(node))->GetPhy()->IsStateTx())
    {
        found.insert(found.end(), m_lastOnAir[node].begin(), m_lastOnAir[node].end());
    }
}

void
LinkWatch::FindInArp(uint32_t node, PacketIds& found) const
{
    const auto cache = m_network.GetArpCache(node);
    for (uint32_t neighbour = 0; neighbour < m_network.GetSize(); ++neighbour)
    {
        if (ArpCache::Entry* entry = cache->Lookup(Network::GetAddress(neighbour)))
        {
            while (const auto packet = entry->DequeuePending().first)
            {
                found.push_back(packet->GetUid());
            }
        }
    }
}

} // namespace ns3::multipath::scenario
