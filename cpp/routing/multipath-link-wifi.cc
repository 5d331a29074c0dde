// SPDX-License-Identifier: GPL-2.0-only

// What a link learns from a WiFi MAC, and the frames that it takes back.

#include "multipath-link-judge-private.h"
#include "multipath-link-private.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/ampdu-subframe-header.h"
#include "ns3/ap-wifi-mac.h"
#include "ns3/block-ack-manager.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac-trailer.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-timer.h"

#include <algorithm>
#include <utility>

namespace ns3::multipath
{

namespace
{

void
AppendDatagram(Ptr<const Packet> msdu, std::vector<Datagram>& datagrams)
{
    if (const auto datagram = Datagram::FindIn(*msdu))
    {
        datagrams.push_back(*datagram);
    }
}

/** The IPv4 packets in a frame: several if it is an aggregate. */
void
AppendDatagrams(const Mpdu& mpdu, std::vector<Datagram>& datagrams)
{
    const auto& header = mpdu.GetHeader();
    if (header.HasData() && header.GetFragmentNumber() == 0 && !header.IsMoreFragments())
    {
        for (const auto& msdu : GetMsdus(mpdu))
        {
            AppendDatagram(msdu, datagrams);
        }
    }
}

/** @return a frame as the PHY's sniffer shows it, if it holds data */
Ptr<const Mpdu>
ParseSniffed(const Packet& frame, MpduType type)
{
    const auto body = frame.Copy();
    if (type != NORMAL_MPDU)
    {
        AmpduSubframeHeader delimiter;
        body->RemoveHeader(delimiter);
        body->RemoveAtEnd(body->GetSize() - delimiter.GetLength());
    }
    WifiMacHeader header;
    body->RemoveHeader(header);
    if (!header.HasData())
    {
        return nullptr;
    }
    WifiMacTrailer checksum;
    body->RemoveTrailer(checksum);
    return Create<Mpdu>(body, header);
}

std::set<Address>
FindAccessPoints()
{
    std::set<Address> found;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            const auto wifi = DynamicCast<WifiNetDevice>((*node)->GetDevice(i));
            if (wifi && DynamicCast<ApWifiMac>(wifi->GetMac()))
            {
                found.insert(wifi->GetAddress());
            }
        }
    }
    return found;
}

} // namespace

void
Link::ConnectToWifi()
{
    const auto wifi = DynamicCast<WifiNetDevice>(GetDevice());
    if (!wifi)
    {
        return;
    }
    const Ptr<Link> self(this);
    m_mac = wifi->GetMac();
    if (DynamicCast<AdhocWifiMac>(m_mac))
    {
        m_accessPoints = FindAccessPoints();
    }
    ConnectTrace(*m_mac, "DroppedMpdu", MakeCallback(&Link::OnFrameDropped, self));
    ConnectTrace(*m_mac, "MacTx", MakeCallback(&Link::OnOffered, self));
    m_queues = GetMacQueues(m_mac);
    for (const auto& queue : m_queues)
    {
        ConnectTrace(*queue, "Enqueue", MakeCallback(&Link::ClearSuspicion, self));
    }
    ConnectTrace(*m_mac, "MacTxDrop", MakeCallback(&Link::OnFlushed, self));
    ConnectTrace(*m_mac, "AckedMpdu", MakeCallback(&Link::OnFrameAcknowledged, self));
    ConnectTrace(*m_mac, "MpduResponseTimeout", MakeCallback(&Link::OnUnanswered<Mpdu>, self));
    ConnectTrace(*m_mac, "PsduResponseTimeout", MakeCallback(&Link::OnUnanswered<WifiPsdu>, self));
    // Without QoS the MAC has a limit of its own, and a busy link must not fail ours sooner.
    const uint32_t retryLimit = std::max(GetRetryLimit(*m_mac), 1U);
    m_attemptsPerReview = retryLimit * (HasQos() ? 1 : 2);
    m_judge = MakeLinkJudge(retryLimit, m_options.patience);
    m_hasFixedRate =
        PeekPointer(DynamicCast<ConstantRateWifiManager>(wifi->GetRemoteStationManager())) !=
        nullptr;
}

bool
Link::HasQos() const
{
    return m_mac && DynamicCast<FullWifiMac>(m_mac)->GetQosSupported();
}

void
Link::OverhearAtPhy()
{
    ConnectTrace(*m_mac->GetWifiPhy(),
                 "MonitorSnifferRx",
                 MakeCallback(&Link::OnFrameOverheard, Ptr<Link>(this)));
}

void
Link::OnFrameOverheard(Ptr<const Packet> frame,
                       uint16_t,
                       WifiTxVector,
                       MpduInfo place,
                       SignalNoiseDbm strength,
                       uint16_t)
{
    const auto mpdu = ParseSniffed(*frame, place.type);
    if (!mpdu || mpdu->GetHeader().GetAddr1().IsGroup() ||
        mpdu->GetHeader().GetAddr1() == m_mac->GetAddress())
    {
        return;
    }
    std::vector<Datagram> datagrams;
    AppendDatagrams(*mpdu, datagrams);
    for (const auto& datagram : datagrams)
    {
        Overhear(datagram, mpdu->GetHeader().GetAddr2(), strength.signal);
    }
}

void
Link::MeasureStrength()
{
    if (!m_mac)
    {
        return WarnOfLack("read the signal strength or the MAC's queue");
    }
    // Through WifiPhy's own TypeId: a lazy PHY would take us for a user who wants every frame.
    ConnectTrace(*m_mac->GetWifiPhy(),
                 WifiPhy::GetTypeId(),
                 "MonitorSnifferRx",
                 MakeCallback(&Link::OnFrameReceived, Ptr<Link>(this)));
}

void
Link::ReportFrames()
{
    if (!m_mac)
    {
        return WarnOnce("the protocol asks for frame reports, which only a WiFi device gives");
    }
    m_frameWatch =
        FrameWatch::Start(m_mac, [self = Ptr<Link>(this)](auto receiver, bool isAcked, Time took) {
            const auto neighbour = self->FindNeighbour(receiver);
            if (self->m_listener != nullptr && neighbour)
            {
                self->m_listener->OnFrameEnded(*neighbour, isAcked, took);
            }
        });
}

void
Link::OnFrameReceived(Ptr<const Packet> frame,
                      uint16_t,
                      WifiTxVector,
                      MpduInfo place,
                      SignalNoiseDbm strength,
                      uint16_t)
{
    m_strengthDbm = strength.signal;
    if (HasQos())
    {
        m_lastFrame = frame;
        m_lastFrameType = place.type;
    }
}

double
Link::GetStrengthDbm(const Ipv4Header& header) const
{
    if (!m_lastFrame)
    {
        return m_strengthDbm;
    }
    // With QoS, the last frame may be another. The parts of an A-MPDU come up before the PHY
    // reports any of them, and a frame that has overtaken a lost one comes up long after.
    std::vector<Datagram> datagrams;
    if (const auto mpdu = ParseSniffed(*m_lastFrame, m_lastFrameType))
    {
        AppendDatagrams(*mpdu, datagrams);
    }
    const auto isIt = [&header](const Datagram& datagram) {
        return datagram.header.GetSource() == header.GetSource() &&
               datagram.header.GetDestination() == header.GetDestination() &&
               datagram.header.GetProtocol() == header.GetProtocol() &&
               datagram.header.GetIdentification() == header.GetIdentification();
    };
    return std::any_of(datagrams.begin(), datagrams.end(), isIt) ? m_strengthDbm : NAN;
}

uint32_t
Link::GetQueueLength() const
{
    uint32_t frames = 0;
    for (const auto& queue : m_queues)
    {
        frames += queue->QueueBase::GetNPackets();
    }
    return frames;
}

void
Link::Die()
{
    std::vector<Datagram> datagrams;
    for (const auto& queue : m_queues)
    {
        for (const auto& mpdu : GetQueuedMpdus(queue))
        {
            AppendDatagrams(*mpdu, datagrams);
        }
    }
    Report(datagrams, drop_cause::NODE_DEAD);
    m_listener = nullptr;
}

void
Link::Revive(LinkListener& listener)
{
    m_listener = &listener;
    m_judge->forget();
}

void
Link::OnFlushed(Ptr<const Packet> msdu)
{
    if (m_listener != nullptr && m_mac->GetWifiPhy()->IsStateOff())
    {
        std::vector<Datagram> datagrams;
        AppendDatagram(msdu, datagrams);
        Report(datagrams, drop_cause::INTERFACE_DOWN);
    }
}

void
Link::OnOffered(Ptr<const Packet> msdu)
{
    const auto isFull = [](const auto& queue) {
        return queue->GetCurrentSize() >= queue->GetMaxSize();
    };
    if (std::any_of(m_queues.begin(), m_queues.end(), isFull))
    {
        m_perhapsRefused.push_back(msdu);
        Simulator::ScheduleNow(&Link::ReportRefused, Ptr<Link>(this));
    }
}

void
Link::ClearSuspicion(Ptr<const Mpdu> mpdu)
{
    if (!m_perhapsRefused.empty() &&
        m_perhapsRefused.back()->GetUid() == mpdu->GetPacket()->GetUid())
    {
        m_perhapsRefused.pop_back();
    }
}

void
Link::ReportRefused()
{
    std::vector<Datagram> datagrams;
    for (const auto& msdu : std::exchange(m_perhapsRefused, {}))
    {
        AppendDatagram(msdu, datagrams);
    }
    Report(datagrams, drop_cause::QUEUE_FULL);
}

void
Link::Report(const std::vector<Datagram>& lost, const std::string& cause)
{
    for (const auto& datagram : lost)
    {
        if (m_listener != nullptr)
        {
            m_listener->OnLost(datagram, cause);
        }
    }
}

void
Link::OnFrameAcknowledged(Ptr<const Mpdu> mpdu)
{
    // If only an earlier acknowledgement was lost, the neighbour may have passed it on already.
    if (m_reportsHandovers && !mpdu->GetHeader().IsRetry())
    {
        std::vector<Datagram> datagrams;
        AppendDatagrams(*mpdu, datagrams);
        for (const auto& datagram : datagrams)
        {
            ReportHandover(datagram, mpdu->GetHeader().GetAddr1(), false);
        }
    }
    if (!m_options.givesFeedback)
    {
        return;
    }
    m_judge->note_answer(GetNowNs(),
                         ToStation(mpdu->GetHeader().GetAddr1()),
                         mpdu->GetHeader().HasData());
    const auto neighbour = FindNeighbour(mpdu->GetHeader().GetAddr1());
    if (m_listener != nullptr && neighbour)
    {
        m_listener->OnAcknowledged(*neighbour);
    }
}

void
Link::SettleDiscarded()
{
    for (const auto& mpdu : std::exchange(m_discarded, {}))
    {
        const bool isGivenUp = m_judge->is_silent(ToStation(mpdu->GetHeader().GetAddr1()));
        OnFrameDropped(isGivenUp ? WIFI_MAC_DROP_REACHED_RETRY_LIMIT
                                 : WIFI_MAC_DROP_EXPIRED_LIFETIME,
                       mpdu);
    }
}

void
Link::OnFrameDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu)
{
    m_discarded.erase(std::remove(m_discarded.begin(), m_discarded.end(), mpdu), m_discarded.end());
    if (m_listener == nullptr || m_abandoning)
    {
        return;
    }
    if (reason == WIFI_MAC_DROP_QOS_OLD_PACKET)
    {
        m_discarded.push_back(mpdu);
        Simulator::ScheduleNow(&Link::SettleDiscarded, Ptr<Link>(this));
        return;
    }
    std::vector<Datagram> datagrams;
    AppendDatagrams(*mpdu, datagrams);
    const auto receiver = mpdu->GetHeader().GetAddr1();
    const auto neighbour = FindNeighbour(receiver);
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT && neighbour && m_options.givesFeedback)
    {
        RecallFrames(*mpdu, datagrams);
        const bool isBroken = m_judge->is_broken(GetNowNs(), ToStation(receiver));
        if (isBroken)
        {
            Simulator::ScheduleNow(&Link::Review, Ptr<Link>(this), receiver);
        }
        m_listener->OnUndelivered({*neighbour, std::move(datagrams), isBroken});
        return;
    }
    if (reason == WIFI_MAC_DROP_FAILED_ENQUEUE)
    {
        ClearSuspicion(mpdu);
    }
    const char* cause = reason == WIFI_MAC_DROP_FAILED_ENQUEUE        ? drop_cause::QUEUE_FULL
                        : reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? drop_cause::LINK_BROKEN
                                                                      : drop_cause::QUEUE_TIMEOUT;
    Report(datagrams, cause);
}

void
Link::RecallFrames(const Mpdu& failed, std::vector<Datagram>& datagrams)
{
    // With QoS, others may be in flight, and are left to Abandon.
    if (failed.GetHeader().IsQosData() || !failed.GetHeader().HasData())
    {
        return;
    }
    for (const auto& queue : m_queues)
    {
        for (const auto& mpdu : GetQueuedMpdus(queue))
        {
            if (mpdu->GetHeader().GetAddr1() == failed.GetHeader().GetAddr1() &&
                PeekPointer(mpdu) != &failed && !mpdu->GetHeader().IsRetry())
            {
                AppendDatagrams(*mpdu, datagrams);
                RemoveMpdu(queue, mpdu);
            }
        }
    }
}

template <class Frame>
void
Link::OnUnanswered(uint8_t reason, Ptr<const Frame> frame, const WifiTxVector& txVector)
{
    if (!m_options.givesFeedback)
    {
        return;
    }
    Mac48Address receiver;
    if constexpr (std::is_same_v<Frame, WifiPsdu>)
    {
        receiver = frame->GetAddr1();
    }
    else
    {
        receiver = frame->GetHeader().GetAddr1();
    }
    const auto attempt = reason == WifiTxTimer::WAIT_CTS ? manet::Attempt::Rts
                         : IsSlowest(txVector)           ? manet::Attempt::Slowest
                                                         : manet::Attempt::Fast;
    if (m_judge->note_silence(GetNowNs(), ToStation(receiver), attempt) % m_attemptsPerReview == 0)
    {
        // By then the MAC is done with this attempt, and has not begun the next.
        Simulator::ScheduleNow(&Link::Review, Ptr<Link>(this), receiver);
    }
}

bool
Link::IsSlowest(const WifiTxVector& txVector) const
{
    const WifiMode mode = txVector.GetMode();
    const bool isLowest = mode.GetModulationClass() >= WIFI_MOD_CLASS_HT
                              ? mode.GetMcsValue() == 0 && txVector.GetChannelWidth() <= 20
                              : mode == m_mac->GetWifiPhy()->GetDefaultMode();
    return m_hasFixedRate || isLowest;
}

void
Link::Review(Mac48Address receiver)
{
    SettleDiscarded();
    const auto neighbour = FindNeighbour(receiver);
    if (m_listener == nullptr || !neighbour || !m_judge->is_silent(ToStation(receiver)))
    {
        return;
    }
    if (m_judge->is_broken(GetNowNs(), ToStation(receiver)))
    {
        m_judge->note_break(GetNowNs(), ToStation(receiver));
        Abandon(receiver, *neighbour);
    }
}

void
Link::Abandon(Mac48Address receiver, Ipv4Address neighbour)
{
    std::vector<Datagram> datagrams;
    for (const auto& queue : m_queues)
    {
        for (const auto& mpdu : GetQueuedMpdus(queue))
        {
            const auto& header = mpdu->GetHeader();
            if (header.GetAddr1() != receiver || !header.IsData())
            {
                continue;
            }
            AppendDatagrams(*mpdu, datagrams);
            if (m_frameWatch)
            {
                m_frameWatch->NoteLost(*mpdu);
            }
            if (header.IsQosData())
            {
                // Both ends of a block acknowledgement must move their windows past the frame.
                m_abandoning = true;
                DynamicCast<FullWifiMac>(m_mac)
                    ->GetQosTxop(header.GetQosTid())
                    ->GetBaManager()
                    ->NotifyDiscardedMpdu(mpdu);
                m_abandoning = false;
            }
            RemoveMpdu(queue, mpdu);
        }
    }
    if (!datagrams.empty())
    {
        m_listener->OnUndelivered({neighbour, std::move(datagrams), true});
    }
}

} // namespace ns3::multipath
