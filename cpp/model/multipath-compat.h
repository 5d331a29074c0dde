// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_COMPAT_H
#define MULTIPATH_COMPAT_H

// Every difference between the ns-3 versions that we build on. Not part of the public interface.
// Some functions are templates only to spare this header an include.

#include "ns3/device-energy-model.h"
#include "ns3/energy-source-container.h"
#include "ns3/energy-source.h"
#include "ns3/event-id.h"
#include "ns3/mobility-model.h"
#include "ns3/multipath-config.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-ppdu.h"

#if MULTIPATH_NS3_VERSION < 36
#include "ns3/dsss-ppdu.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/regular-wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-phy.h"

#include <optional> // later releases' headers bring it in
#elif MULTIPATH_NS3_VERSION < 39
#include "ns3/qos-blocked-destinations.h"
#endif

#include <cmath>
#include <memory>
#include <vector>

namespace ns3::multipath
{

// Energy

#if MULTIPATH_NS3_VERSION >= 42
using energy::DeviceEnergyModel;
using energy::EnergySource;
using energy::EnergySourceContainer;
#else
using ns3::DeviceEnergyModel;
using ns3::EnergySource;
using ns3::EnergySourceContainer;
#endif

// Routing

/// How Ipv4RoutingProtocol::RouteInput takes a callback.
#if MULTIPATH_NS3_VERSION >= 39
template <class C>
using RouteCallback = const C&;
#else
template <class C>
using RouteCallback = C;
#endif

// MAC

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

/// @return the slots that a Txop had left to count down when it last looked
template <class TxopType>
uint32_t
GetBackoffSlots(const TxopType& txop)
{
    struct Access : TxopType
    {
        using TxopType::GetBackoffSlots;
    };
#if MULTIPATH_NS3_VERSION >= 37
    return (txop.*&Access::GetBackoffSlots)(0);
#else
    return (txop.*&Access::GetBackoffSlots)();
#endif
}

/// @return whether a Txop neither holds the channel nor waits for it
template <class TxopType>
bool
IsAccessIdle(const TxopType& txop)
{
#if MULTIPATH_NS3_VERSION >= 37
    return txop.GetAccessStatus(0) == TxopType::NOT_REQUESTED;
#else
    return txop.GetAccessStatus() == TxopType::NOT_REQUESTED;
#endif
}

/**
 * Since ns-3.46 a MAC forgets its frame when the PHY goes off, and then crashes in the steps that
 * it has scheduled: at the end of a broadcast, or a SIFS after a CTS or within a burst.
 * @return how long the PHY must stay on for that
 */
template <class Phy, class Mac>
Time
GetDelayUntilSafeOff([[maybe_unused]] Phy& phy, [[maybe_unused]] const Mac& mac)
{
#if MULTIPATH_NS3_VERSION >= 46
    if (phy.IsStateTx())
    {
        return phy.GetDelayUntilIdle();
    }
    const Time untilNextFrame = phy.GetLastRxEndTime() + phy.GetSifs() - Simulator::Now();
    for (const AcIndex category : {AC_BE_NQOS, AC_BE, AC_BK, AC_VI, AC_VO})
    {
        const auto txop = mac.GetTxopFor(category);
        if (txop && txop->GetAccessStatus(0) == txop->GRANTED && untilNextFrame.IsPositive())
        {
            return untilNextFrame + TimeStep(1);
        }
    }
#endif
    return {};
}

/// Like WifiHelper::Install, but the devices never tell the layers above to stop.
template <class Helper, class... Arguments>
auto
InstallWithoutFlowControl(Helper& wifi, const Arguments&... arguments)
{
#if MULTIPATH_NS3_VERSION >= 36
    wifi.DisableFlowControl();
    return wifi.Install(arguments...);
#else
    const auto devices = wifi.Install(arguments...);
    void (*restart)(NetDeviceQueue*, Ptr<const Mpdu>) = [](auto* gate, auto) { gate->Start(); };
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<WifiNetDevice> device = DynamicCast<WifiNetDevice>(devices.Get(i));
        const auto gate = device->GetObject<NetDeviceQueueInterface>()->GetTxQueue(0);
        for (const char* trace : {"Enqueue", "DropBeforeEnqueue"})
        {
            GetMacQueues(device->GetMac())[0]->TraceConnectWithoutContext(
                trace,
                MakeBoundCallback(restart, PeekPointer(gate)));
        }
    }
    return devices;
#endif
}

// PHY

/// A listener that is told only when the PHY sends, senses a signal or is switched off.
class PhyActivityListener : public WifiPhyListener
{
  public:
    virtual void NotifyBusy(Time duration) = 0;

    void NotifyRxStart(Time duration) override
    {
        NotifyBusy(duration);
    }

#if MULTIPATH_NS3_VERSION >= 37
    void NotifyCcaBusyStart(Time duration,
                            WifiChannelListType channel,
                            const std::vector<Time>&) override
    {
        if (channel == WIFI_CHANLIST_PRIMARY)
        {
            NotifyBusy(duration);
        }
    }
#else
    void NotifyMaybeCcaBusyStart(Time duration) override
    {
        NotifyBusy(duration);
    }
#endif

#if MULTIPATH_NS3_VERSION >= 45
    void NotifyRxEndError(const WifiTxVector&) override
#else
    void NotifyRxEndError() override
#endif
    {
    }

    void NotifyRxEndOk() override
    {
    }

    void NotifySwitchingStart(Time) override
    {
    }

    void NotifySleep() override
    {
    }

    void NotifyWakeup() override
    {
    }

    void NotifyOn() override
    {
    }
};

/// The caller keeps the listener alive for as long as the PHY runs.
template <class Phy>
void
RegisterPhyListener(Phy& phy, const std::shared_ptr<WifiPhyListener>& listener)
{
#if MULTIPATH_NS3_VERSION >= 41
    phy.RegisterListener(listener);
#else
    phy.RegisterListener(listener.get());
#endif
}

/// Tells a WifiPhyStateHelper that the medium is busy from now.
template <class State>
void
SwitchToCcaBusy(State& state, Time duration)
{
#if MULTIPATH_NS3_VERSION >= 37
    state.SwitchMaybeToCcaBusy(duration, WIFI_CHANLIST_PRIMARY, {});
#else
    state.SwitchMaybeToCcaBusy(duration);
#endif
}

/// What YansWifiChannel adds to RxSensitivity for a 22 MHz signal.
inline double
GetDsssSensitivityOffsetDb()
{
    return MULTIPATH_NS3_VERSION >= 37 ? 10 * std::log10(22.0 / 20.0) : 0;
}

/// Whether WifiPhy has the attribute CcaSensitivity.
constexpr bool HAS_CCA_SENSITIVITY = MULTIPATH_NS3_VERSION >= 37;

/// Whether YansWifiChannel starts a reception from a second event, at the time of arrival.
constexpr bool RECEPTION_STARTS_IN_OWN_EVENT = MULTIPATH_NS3_VERSION >= 48;

/// Whether the fast channel has been compared with this version's stock channel.
constexpr bool FAST_CHANNEL_WORKS = MULTIPATH_NS3_VERSION == 35 || MULTIPATH_NS3_VERSION == 37 ||
                                    MULTIPATH_NS3_VERSION == 44 || MULTIPATH_NS3_VERSION == 48;

#if MULTIPATH_NS3_VERSION < 36
/// A frame cut short by an empty battery. ns-3.35's own copies for the receivers lose that mark.
class TruncatedPpdu : public DsssPpdu
{
  public:
    static Ptr<WifiPpdu> KeepMark(Ptr<WifiPpdu> ppdu)
    {
        const bool isDsss = DynamicCast<DsssPpdu>(ppdu) != nullptr;
        return isDsss && ppdu->IsTruncatedTx() ? Create<TruncatedPpdu>(ppdu)->Copy() : ppdu;
    }

    explicit TruncatedPpdu(Ptr<WifiPpdu> ppdu)
        : DsssPpdu(ppdu->GetPsdu(), ppdu->GetTxVector(), ppdu->GetTxDuration(), ppdu->GetUid())
    {
        SetTruncatedTx();
    }

    Ptr<WifiPpdu> Copy() const override
    {
        return Ptr<WifiPpdu>(new TruncatedPpdu(*this), false);
    }
};

/// The stock PHY, but for sending a TruncatedPpdu where one is due.
class TruncatingPhy : public YansWifiPhy
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::multipath::TruncatingPhy")
                                      .SetParent<YansWifiPhy>()
                                      .AddConstructor<TruncatingPhy>();
        return tid;
    }

    void StartTx(Ptr<WifiPpdu> ppdu) override
    {
        YansWifiPhy::StartTx(TruncatedPpdu::KeepMark(ppdu));
    }
};
#endif

/// A WifiPhyHelper that creates another class of PHY.
template <class Helper>
class RetypedPhyHelper : public Helper
{
  public:
#if MULTIPATH_NS3_VERSION < 36
    RetypedPhyHelper()
    {
        SetPhyType(TruncatingPhy::GetTypeId());
    }
#endif

    void SetPhyType(TypeId type)
    {
#if MULTIPATH_NS3_VERSION >= 40
        this->m_phys.front().SetTypeId(type);
#elif MULTIPATH_NS3_VERSION >= 37
        this->m_phy.front().SetTypeId(type);
#else
        this->m_phy.SetTypeId(type);
#endif
    }
};

/// A PPDU as receivers get it: ns-3.35 and 3.36 give each a copy that it may change.
#if MULTIPATH_NS3_VERSION >= 37
using ReceivedPpdu = Ptr<const WifiPpdu>;
#else
using ReceivedPpdu = Ptr<WifiPpdu>;
#endif

template <class Ppdu>
Ptr<Ppdu>
CopyForReceiver(const Ptr<Ppdu>& ppdu)
{
#if MULTIPATH_NS3_VERSION >= 37
    return ppdu;
#else
    return ppdu->Copy();
#endif
}

/// A YansWifiPhy with one signature for the start of a transmission.
template <class Yans>
class TransmitHook : public Yans
{
  public:
#if MULTIPATH_NS3_VERSION == 37
    void StartTx(ReceivedPpdu ppdu, const WifiTxVector&) override
#else
    void StartTx(ReceivedPpdu ppdu) override
#endif
    {
#if MULTIPATH_NS3_VERSION >= 42
        this->m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
#elif MULTIPATH_NS3_VERSION < 36
        ppdu = TruncatedPpdu::KeepMark(ppdu);
#endif
        Transmit(ppdu);
    }

  protected:
    virtual void Transmit(ReceivedPpdu ppdu) = 0;
};

/// Hands a PSDU that was received without error to a FrameExchangeManager.
template <class Manager, class Psdu, class Signal, class TxVector>
void
DeliverPsdu(Manager& manager, Ptr<const Psdu> psdu, Signal signal, const TxVector& txVector)
{
    static const std::vector<bool> received{true};
#if MULTIPATH_NS3_VERSION >= 37
    manager.Receive(psdu, signal, txVector, received);
#else
    manager.Receive(Copy(psdu), signal, txVector, received);
#endif
}

// Core and mobility

/// What SimulatorImpl::Stop(delay) returns.
#if MULTIPATH_NS3_VERSION >= 41
using StopEvent = EventId;
#else
using StopEvent = void;
#endif

/// The base of a mobility model T.
template <class T>
class CopyableMobility : public MobilityModel // NOLINT(bugprone-crtp-constructor-accessibility)
{
#if MULTIPATH_NS3_VERSION >= 46
  public:
    Ptr<MobilityModel> Copy() const override
    {
        return CreateObject<T>(static_cast<const T&>(*this));
    }
#endif
};

} // namespace ns3::multipath

#endif // MULTIPATH_COMPAT_H
