// SPDX-License-Identifier: GPL-2.0-only
// How the parts of ns-3 that only the fast channel touches differ between releases.
// Some functions are templates only to spare this header an include.

#ifndef MULTIPATH_FAST_COMPAT_PRIVATE_H
#define MULTIPATH_FAST_COMPAT_PRIVATE_H

#include "../../compat/multipath-phy-compat-private.h"
#include "../../compat/multipath-wifi-helper-compat-private.h"

#include "ns3/event-id.h"
#include "ns3/wifi-ppdu.h"

namespace ns3::multipath
{

/// Whether YansWifiChannel starts a reception from a second event, at the time of arrival.
constexpr bool RECEPTION_STARTS_IN_OWN_EVENT = MULTIPATH_NS3_VERSION >= 48;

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
#elif MULTIPATH_NS3_VERSION < 37
        ppdu = TruncatedPpdu::KeepMark(ppdu);
#endif
        Transmit(ppdu);
    }

  protected:
    virtual void Transmit(ReceivedPpdu ppdu) = 0;
};

/// How the PHY passes what it has received.
#if MULTIPATH_NS3_VERSION >= 37
using ReceivedPsdu = Ptr<const WifiPsdu>;
#else
using ReceivedPsdu = Ptr<WifiPsdu>;
#endif
template <class T>
using Lent = std::conditional_t<MULTIPATH_NS3_VERSION >= 44, const T&, T>;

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

/// Hands a frame to the part of the MAC that remembers each sender's last sequence number.
template <class Manager, class Item>
void
ShowToDuplicateFilter(Manager& manager, Ptr<Item> mpdu)
{
    struct Access : Manager
    {
        using Manager::m_rxMiddle;
    };
#if MULTIPATH_NS3_VERSION >= 37
    (manager.*&Access::m_rxMiddle)->Receive(mpdu, 0);
#else
    (manager.*&Access::m_rxMiddle)->Receive(mpdu);
#endif
}

/// What SimulatorImpl::Stop(delay) returns.
#if MULTIPATH_NS3_VERSION >= 41
using StopEvent = EventId;
#else
using StopEvent = void;
#endif

} // namespace ns3::multipath

#endif // MULTIPATH_FAST_COMPAT_PRIVATE_H
