// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-link-judge-private.h"
#include "multipath-link-private.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/node.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::multipath
{

namespace
{

/** ARP holds 3 packets by default, which loses the burst that follows a discovery. */
constexpr uint64_t LEAST_ARP_QUEUE = 256;

} // namespace

Link::Link(Ptr<Ipv4Interface> interface, LinkListener& listener)
    : m_interface(interface),
      m_listener(&listener),
      m_judge(MakeLinkJudge(1, 1))
{
}

void
Link::Start(const LinkOptions& options, bool overhear)
{
    m_options = options;
    const Ptr<Link> self(this);
    const auto device = GetDevice();
    const auto node = device->GetNode();
    // Registered after IP's own handler, so it runs just after a message has reached us.
    node->RegisterProtocolHandler(MakeCallback(&Link::OnReceived, self),
                                  Datagram::ETHER_TYPE,
                                  device);
    ConnectToWifi();
    if (overhear && HasQos())
    {
        OverhearAtPhy();
    }
    // ns-3 cannot be asked whether a device has a promiscuous mode, and some abort if they have
    // none. But one that can be bridged must have it.
    else if (overhear && device->NeedsArp() && (m_mac || device->SupportsSendFrom()))
    {
        node->RegisterProtocolHandler(MakeCallback(&Link::OnSniffed, self),
                                      Datagram::ETHER_TYPE,
                                      device,
                                      true);
    }
    else if (overhear && !device->IsPointToPoint())
    {
        WarnOfLack("overhear its neighbours' messages");
    }
    if (const auto queueDisc =
            node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        ConnectTrace(*queueDisc, "Drop", MakeCallback(&Link::OnQueueDiscDrop, self));
    }
    if (const auto arp = m_interface->GetArpCache())
    {
        UintegerValue size;
        arp->GetAttribute("PendingQueueSize", size);
        arp->SetAttribute("PendingQueueSize", UintegerValue(std::max(size.Get(), LEAST_ARP_QUEUE)));
        ConnectTrace(*arp, "Drop", MakeCallback(&Link::OnArpFailure, self));
    }
}

void
Link::Configure(const LinkOptions& options)
{
    if (options.givesFeedback != m_options.givesFeedback)
    {
        m_judge->forget();
    }
    m_judge->set_patience(options.patience);
    m_options = options;
}

void
Link::WarnOfLack(const std::string& ability) const
{
    WarnOnce("the protocol cannot " + ability + " on an " +
             GetDevice()->GetInstanceTypeId().GetName() + ", and chooses its paths without that");
}

void
Link::Dispose()
{
    m_listener = nullptr;
    m_interface = nullptr;
    m_mac = nullptr;
    m_queues.clear();
    m_frameWatch = nullptr;
    m_lastFrame = nullptr;
}

Ptr<NetDevice>
Link::GetDevice() const
{
    return m_interface->GetDevice();
}

bool
Link::ReportsFailures() const
{
    return PeekPointer(m_mac) != nullptr;
}

bool
Link::Meet(Ipv4Address neighbour)
{
    if (!m_neighbours[neighbour.Get()].IsInvalid())
    {
        return false;
    }
    m_meeting = neighbour;
    return true;
}

void
Link::OnReceived(Ptr<NetDevice>,
                 Ptr<const Packet>,
                 uint16_t,
                 const Address& from,
                 const Address&,
                 NetDevice::PacketType)
{
    if (m_meeting && m_accessPoints.count(from) > 0)
    {
        m_neighbours.erase(m_meeting->Get());
        m_meeting.reset();
    }
    if (m_meeting)
    {
        m_neighbours[m_meeting->Get()] = from;
        m_learnt[m_meeting->Get() % m_learnt.size()] = m_meeting->Get();
        if (Mac48Address::IsMatchingType(from))
        {
            m_byHardware[Mac48Address::ConvertFrom(from)] = *m_meeting;
        }
        m_meeting.reset();
    }
    if (m_mac && !m_hasFixedRate)
    {
        m_judge->note_message(GetNowNs(), ToStation(Mac48Address::ConvertFrom(from)));
    }
}

bool
Link::HasLearnt(Ipv4Address neighbour) const
{
    if (m_learnt[neighbour.Get() % m_learnt.size()] == neighbour.Get() && neighbour.Get() != 0)
    {
        return m_options.learnAddresses;
    }
    const auto known = m_neighbours.find(neighbour.Get());
    return m_options.learnAddresses && known != m_neighbours.end() && !known->second.IsInvalid();
}

bool
Link::HasNeighbour(Ipv4Address neighbour) const
{
    return m_neighbours.count(neighbour.Get()) > 0;
}

std::vector<Ipv4Address>
Link::ForgetNeighbours()
{
    std::vector<Ipv4Address> forgotten;
    m_learnt = {};
    for (const auto& neighbour : std::exchange(m_neighbours, {}))
    {
        forgotten.emplace_back(neighbour.first);
    }
    std::sort(forgotten.begin(), forgotten.end());
    return forgotten;
}

std::optional<Ipv4Address>
Link::FindNeighbour(Mac48Address hardware) const
{
    const auto found = m_byHardware.find(hardware);
    return found == m_byHardware.end() ? std::nullopt : std::optional(found->second);
}

void
Link::Prepare(Ipv4Address neighbour)
{
    const auto arp = m_interface->GetArpCache();
    if (!arp)
    {
        return;
    }
    auto* entry = arp->Lookup(neighbour);
    if (entry != nullptr && entry->IsDead())
    {
        // ARP would shun it for 100 s, but the core has heard from it since.
        arp->Remove(entry);
        entry = nullptr;
    }
    if (!HasLearnt(neighbour))
    {
        m_resolving.insert(neighbour);
        return;
    }
    if (entry == nullptr)
    {
        entry = arp->Add(neighbour);
        entry->SetMacAddress(m_neighbours.at(neighbour.Get()));
        entry->UpdateSeen();
    }
    // Only WiFi reports failed frames. Elsewhere ARP's own check of an old entry is of use.
    if (!m_mac)
    {
        m_resolving.insert(neighbour);
    }
    else if (entry->IsAlive())
    {
        entry->UpdateSeen();
    }
}

void
Link::Resend(Ipv4Address neighbour, const Datagram& datagram)
{
    auto header = datagram.header;
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    Prepare(neighbour);
    m_interface->Send(datagram.payload->Copy(), header, neighbour);
}

void
Link::OnArpFailure(Ptr<const Packet> packet)
{
    if (m_listener == nullptr)
    {
        return;
    }
    if (!m_options.givesFeedback)
    {
        return m_listener->OnLost(Datagram::Parse(packet), drop_cause::LINK_BROKEN);
    }
    // The trace does not name the neighbour, but ARP has just marked it dead.
    for (const auto neighbour : m_resolving)
    {
        auto* entry = m_interface->GetArpCache()->Lookup(neighbour);
        if (entry != nullptr && entry->IsDead())
        {
            m_unresolved = neighbour;
            m_resolving.erase(m_unresolved);
            break;
        }
    }
    m_listener->OnUndelivered({m_unresolved, {Datagram::Parse(packet)}, true});
}

void
Link::OnSniffed(Ptr<NetDevice>,
                Ptr<const Packet> packet,
                uint16_t,
                const Address& from,
                const Address&,
                NetDevice::PacketType type)
{
    if (type == NetDevice::PACKET_OTHERHOST)
    {
        Overhear(Datagram::Parse(packet), from, m_strengthDbm);
    }
}

void
Link::Overhear(const Datagram& datagram, const Address& sender, double strengthDbm)
{
    if (m_listener != nullptr)
    {
        m_listener->OnOverheard(datagram, strengthDbm);
    }
    ReportHandover(datagram, sender, true);
}

void
Link::ReportHandovers()
{
    m_reportsHandovers = ReportsFailures();
    if (!m_reportsHandovers)
    {
        WarnOfLack("watch its next hop");
    }
}

void
Link::ReportHandover(const Datagram& datagram, const Address& neighbour, bool isOnward)
{
    if (!m_reportsHandovers || m_listener == nullptr || datagram.IsControl())
    {
        return;
    }
    if (const auto address = FindNeighbour(Mac48Address::ConvertFrom(neighbour)))
    {
        m_listener->OnHandover(*address, datagram.header, isOnward);
    }
}

void
Link::OnQueueDiscDrop(Ptr<const QueueDiscItem> item)
{
    const auto* ip = dynamic_cast<const Ipv4QueueDiscItem*>(PeekPointer(item));
    if (m_listener != nullptr && ip != nullptr)
    {
        m_listener->OnLost({ip->GetPacket(), ip->GetHeader()}, drop_cause::QUEUE_FULL);
    }
}

} // namespace ns3::multipath
