// SPDX-License-Identifier: GPL-2.0-only

#include "energy-watch.h"

#include "../../compat/multipath-mac-compat-private.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/wifi-psdu.h"

namespace ns3::multipath::scenario
{

/// The frame for which the MAC is sending an RTS, or the first of them.
Ptr<const Mpdu> GetProtectedFrame(const FrameExchangeManager& exchanges);

/**
 * No trace shows that frame, and a look into the MAC's queue would drop expired frames, and so
 * change the run. An explicit instantiation may name a private member; if ns-3 renames it, this
 * stops compiling.
 */
template <auto frame, auto aggregate>
struct ExchangeInsider
{
    friend Ptr<const Mpdu> GetProtectedFrame(const FrameExchangeManager& exchanges)
    {
        return Find(exchanges);
    }

    static Ptr<const Mpdu> Find(const FrameExchangeManager& exchanges)
    {
        const auto* ht = dynamic_cast<const HtFrameExchangeManager*>(&exchanges);
        return ht != nullptr && ht->*aggregate ? *(ht->*aggregate)->begin() : exchanges.*frame;
    }
};

template struct ExchangeInsider<&FrameExchangeManager::m_mpdu, &HtFrameExchangeManager::m_psdu>;

namespace
{

bool
IsReply(const WifiMacHeader& header)
{
    return header.IsAck() || header.IsCts() || header.IsBlockAck();
}

} // namespace

EnergyWatch::EnergyWatch(const Network& network, rs::Run& run)
    : m_network(network),
      m_run(run)
{
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        if (const auto meter = FrameEnergyModel::Find(network.GetNode(node)))
        {
            m_meters.push_back(meter);
            WatchSending(node);
            WatchReceiving(node);
        }
    }
}

void
EnergyWatch::WatchSending(uint32_t node)
{
    const auto note = [this, node](const auto& psdus, const auto&, auto) {
        const WifiPsdu& psdu = *psdus.begin()->second;
        const WifiMacHeader& header = psdu.GetHeader(0);
        const double sendingJ = m_meters[node]->GetSendingEnergy();
        if (IsReply(header))
        {
            m_run.frame_begun(node, m_network.GetNodeNumber(header.GetAddr1()), sendingJ);
            return;
        }
        Ptr<const Mpdu> frame = *psdu.begin();
        if (header.IsRts())
        {
            const auto mac = DynamicCast<FullWifiMac>(m_network.GetMac(node));
            frame = GetProtectedFrame(*mac->GetFrameExchangeManager());
        }
        if (!frame || frame->GetHeader().IsCtl())
        {
            // A request for a block ACK serves the frames before it.
            m_run.frame_begun(node, node, sendingJ);
            return;
        }
        const Ptr<const Packet> body = GetMsdus(*frame).front();
        std::array<uint8_t, 36> start{};
        body->CopyData(start.data(), start.size());
        m_run.exchange_begun(node, body->GetUid(), start, sendingJ);
    };
    const auto phy = DynamicCast<WifiNetDevice>(m_network.GetDevice(node))->GetPhy();
    Connect<WifiConstPsduMap, WifiTxVector, double>(phy, "PhyTxPsduBegin", note);
}

void
EnergyWatch::WatchReceiving(uint32_t node)
{
    m_meters[node]->SetReceptionListener(
        [this, node, mayBroadcastData = m_run.options().is_outside_protocol](
            const WifiMacHeader& header,
            int64_t duration) {
            if (!mayBroadcastData && header.GetAddr1().IsGroup())
            {
                m_run.control_broadcast_received(node, duration);
                return;
            }
            m_run.frame_received(node,
                                 IsReply(header) ? node
                                                 : m_network.GetNodeNumber(header.GetAddr2()),
                                 duration);
        });
}

void
EnergyWatch::Finish() const
{
    for (size_t node = 0; node < m_meters.size(); ++node)
    {
        const FrameEnergyModel& meter = *m_meters[node];
        m_run.close_meter(node,
                          meter.GetSendingEnergy(),
                          meter.GetListeningTime().GetNanoSeconds(),
                          meter.GetIdleEnergy());
    }
}

} // namespace ns3::multipath::scenario
