// SPDX-License-Identifier: GPL-2.0-only
// How ns-3's WiFi MAC differs between releases.

#ifndef MULTIPATH_MAC_COMPAT_PRIVATE_H
#define MULTIPATH_MAC_COMPAT_PRIVATE_H

#include "ns3/multipath-config.h"
#include "ns3/object.h" // which some releases' qos-txop.h needs and does not include
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

#if MULTIPATH_NS3_VERSION < 36
#include "ns3/regular-wifi-mac.h"
#elif MULTIPATH_NS3_VERSION < 39
#include "ns3/qos-blocked-destinations.h"
#endif

#include <vector>

namespace ns3::multipath
{

#if MULTIPATH_NS3_VERSION >= 37
using Mpdu = WifiMpdu;
#else
using Mpdu = WifiMacQueueItem;
#endif

/// The class that has GetTxop and GetFrameExchangeManager.
#if MULTIPATH_NS3_VERSION >= 36
using FullWifiMac = WifiMac;
#else
using FullWifiMac = RegularWifiMac;
#endif

#if MULTIPATH_NS3_VERSION >= 36
inline constexpr WifiStandard STANDARD_N = WIFI_STANDARD_80211n;
inline constexpr WifiStandard STANDARD_AX = WIFI_STANDARD_80211ax;
#else
inline constexpr WifiStandard STANDARD_N = WIFI_STANDARD_80211n_2_4GHZ;
inline constexpr WifiStandard STANDARD_AX = WIFI_STANDARD_80211ax_5GHZ;
#endif

inline bool
SupportsQos(Ptr<WifiMac> mac)
{
    return DynamicCast<FullWifiMac>(mac)->GetQosSupported();
}

/// @return what LLC, the MAC's header and its checksum add to a packet
inline uint32_t
GetFramingBytes(Ptr<WifiMac> mac)
{
    return SupportsQos(mac) ? 38 : 36;
}

/// @return the queues that can hold data frames
inline std::vector<Ptr<WifiMacQueue>>
GetMacQueues(Ptr<WifiMac> mac)
{
    const auto full = DynamicCast<FullWifiMac>(mac);
    if (!full->GetQosSupported())
    {
        return {full->GetTxopQueue(AC_BE_NQOS)};
    }
    return {full->GetTxopQueue(AC_BE),
            full->GetTxopQueue(AC_BK),
            full->GetTxopQueue(AC_VI),
            full->GetTxopQueue(AC_VO)};
}

/// @return the queued frames. Since ns-3.37 some that have expired or are blocked may be missing.
inline std::vector<Ptr<const Mpdu>>
GetQueuedMpdus(Ptr<WifiMacQueue> queue)
{
#if MULTIPATH_NS3_VERSION >= 37
    std::vector<Ptr<const Mpdu>> mpdus;
    Ptr<const Mpdu> mpdu;
#if MULTIPATH_NS3_VERSION >= 39
    while ((mpdu = queue->PeekFirstAvailable(0, mpdu)))
#else
    while ((mpdu = queue->PeekFirstAvailable(0, nullptr, mpdu)))
#endif
    {
        mpdus.push_back(mpdu);
    }
    return mpdus;
#else
    return {queue->begin(), queue->end()};
#endif
}

inline bool
IsAggregate(const Mpdu& mpdu)
{
    return mpdu.GetHeader().IsQosData() && mpdu.GetHeader().IsQosAmsdu();
}

/// @return the packets in a frame, which are several if it is an aggregate
inline std::vector<Ptr<const Packet>>
GetMsdus(const Mpdu& mpdu)
{
    if (!IsAggregate(mpdu))
    {
        return {mpdu.GetPacket()};
    }
    std::vector<Ptr<const Packet>> msdus;
    // Older ns-3 has no const begin().
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast)
    for (const auto& msdu : const_cast<Mpdu&>(mpdu))
    {
        msdus.push_back(msdu.first);
    }
    return msdus;
}

/// Takes a frame out of its queue, if it is still there, without firing a MAC drop trace.
inline void
RemoveMpdu(Ptr<WifiMacQueue> queue, Ptr<const Mpdu> mpdu)
{
#if MULTIPATH_NS3_VERSION >= 37
    queue->DequeueIfQueued({mpdu});
#else
    queue->DequeueIfQueued(mpdu);
#endif
}

/// Drops the frames that have waited too long, each with a MAC drop trace.
inline void
DropExpiredMpdus(Ptr<WifiMacQueue> queue)
{
#if MULTIPATH_NS3_VERSION >= 37
    queue->WipeAllExpiredMpdus();
#else
    queue->GetNPackets();
#endif
}

inline Txop::ChannelAccessStatus
GetAccessStatus(const Txop& txop)
{
#if MULTIPATH_NS3_VERSION >= 37
    return txop.GetAccessStatus(0);
#else
    return txop.GetAccessStatus();
#endif
}

/// @return whether the MAC is in an exchange of frames that it has begun
inline bool
HoldsChannel(Ptr<WifiMac> mac)
{
    const auto full = DynamicCast<FullWifiMac>(mac);
    const auto holds = [](Ptr<Txop> txop) { return GetAccessStatus(*txop) == Txop::GRANTED; };
    if (!full->GetQosSupported())
    {
        return holds(full->GetTxop());
    }
    return holds(full->GetQosTxop(AC_BE)) || holds(full->GetQosTxop(AC_BK)) ||
           holds(full->GetQosTxop(AC_VI)) || holds(full->GetQosTxop(AC_VO));
}

/// @return how often the MAC tries a frame; before ns-3.44, the default
inline uint32_t
GetRetryLimit([[maybe_unused]] const WifiMac& mac)
{
#if MULTIPATH_NS3_VERSION >= 44
    return mac.GetFrameRetryLimit();
#else
    // The attribute cannot be read back from the device.
    TypeId::AttributeInformation limit;
    WifiRemoteStationManager::GetTypeId().LookupAttributeByName("MaxSsrc", &limit);
    return std::stoul(limit.initialValue->SerializeToString(limit.checker));
#endif
}

/**
 * Since ns-3.46 a MAC forgets its frame when the PHY goes off, and then crashes in the steps that
 * it has scheduled: at the end of a broadcast, or a SIFS after a CTS or within a burst.
 * @return how long the PHY must stay on for that
 */
inline Time
GetDelayUntilSafeOff([[maybe_unused]] WifiPhy& phy, [[maybe_unused]] Ptr<WifiMac> mac)
{
#if MULTIPATH_NS3_VERSION >= 46
    if (phy.IsStateTx())
    {
        return phy.GetDelayUntilIdle();
    }
    const Time untilNextFrame = phy.GetLastRxEndTime() + phy.GetSifs() - Simulator::Now();
    if (untilNextFrame.IsPositive() && HoldsChannel(mac))
    {
        return untilNextFrame + TimeStep(1);
    }
#endif
    return {};
}

} // namespace ns3::multipath

#endif // MULTIPATH_MAC_COMPAT_PRIVATE_H
