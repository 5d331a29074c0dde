// SPDX-License-Identifier: GPL-2.0-only

// How a FastPhy is connected, and when it may doze. The files beside this one have the rest.

#include "../../compat/multipath-diagnostics-private.h"
#include "../../compat/multipath-energy-compat-private.h"
#include "multipath-fast-channel-private.h"
#include "multipath-fast-phy-private.h"
#include "multipath-watched-traces-private.h"

#include "ns3/boolean.h"
#include "ns3/channel-access-manager.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/frame-capture-model.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/interference-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/txop.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(FastPhy);

namespace
{

template <class Value>
auto
ReadAttribute(const ObjectBase& object, const std::string& name)
{
    Value value;
    object.GetAttributeFailSafe(name, value);
    return value;
}

/// With this option of newer versions, a MAC draws a backoff whenever the medium turns busy.
bool
IsBackoffProactive()
{
    TypeId type;
    TypeId::AttributeInformation option;
    return TypeId::LookupByNameFailSafe("ns3::ChannelAccessManager", &type) &&
           type.LookupAttributeByName("ProactiveBackoff", &option) &&
           option.initialValue->SerializeToString(option.checker) == "true";
}

} // namespace

/// The PHY's state, whose traces are watched like the PHY's own.
class FastPhy::State : public WifiPhyStateHelper
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = RegisterWithWatchedTraces<State>("ns3::multipath::FastPhyState",
                                                                   WifiPhyStateHelper::GetTypeId());
        return tid;
    }

    explicit State(FastPhy& phy)
        : m_phy(phy)
    {
    }

    void NotifyTraceConnected(const std::string& name)
    {
        m_phy.NotifyTraceConnected(name);
    }

  private:
    FastPhy& m_phy;
};

/// Hears of what users do to the PHY through functions that cannot be overridden.
class FastPhy::SwitchListener : public PhyActivityListener
{
  public:
    explicit SwitchListener(FastPhy& phy)
        : m_phy(phy)
    {
    }

    void NotifySwitchingStart(Time) override
    {
        m_phy.NotifyStopped();
        m_phy.m_fastChannel->FallBack("a PHY switched channels");
    }

    void NotifySleep() override
    {
        m_phy.NotifyStopped();
    }

    void NotifyOff() override
    {
        m_phy.NotifyStopped();
    }

    void NotifyTxStart(Time, double) override
    {
    }

    void NotifyBusy(Time) override
    {
    }

  private:
    FastPhy& m_phy;
};

TypeId
FastPhy::GetTypeId()
{
    static const TypeId tid =
        RegisterWithWatchedTraces<FastPhy>("ns3::multipath::FastPhy", YansWifiPhy::GetTypeId())
            .AddConstructor<FastPhy>();
    return tid;
}

FastPhy::FastPhy()
{
    m_state = CreateObject<State>(*this);
}

FastPhy::~FastPhy() = default;

void
FastPhy::DoDispose()
{
    m_noted.clear();
    m_listeners.clear();
    m_shortcut = nullptr;
    m_dozing = false;
    m_mayDoze = false;
    m_txop = nullptr;
    m_queue = nullptr;
    m_exchanges = nullptr;
    YansWifiPhy::DoDispose();
}

void
FastPhy::ConnectToMac()
{
    const auto device = DynamicCast<WifiNetDevice>(GetDevice());
    const auto mac = DynamicCast<FullWifiMac>(device->GetMac());
    m_fastChannel = PeekPointer(DynamicCast<FastChannel>(GetChannel()));
    m_nodeId = device->GetNode()->GetId();
    m_exchanges = mac->GetFrameExchangeManager();
    m_switchListener = std::make_shared<SwitchListener>(*this);
    RegisterPhyListener(*this, m_switchListener);
    if (mac->GetQosSupported())
    {
        return StayAwake();
    }
    m_txop = mac->GetTxop();
    m_queue = m_txop->GetWifiMacQueue();
    // The first comes before the MAC looks at the medium; the second if the device is bypassed.
    ConnectTrace(*mac, "MacTx", MakeCallback(&FastPhy::NotifyMacTx, this));
    ConnectTrace(*m_queue, "Enqueue", MakeCallback(&FastPhy::NotifyEnqueue, this));
}

void
FastPhy::Join(std::size_t index, FastSimulator* simulator)
{
    m_index = index;
    m_simulator = simulator;
    m_address = Mac48Address::ConvertFrom(GetDevice()->GetAddress());
    m_detectionTime = GetPreambleDetectionDuration().GetTimeStep();
    m_sifsTime = GetSifs().GetTimeStep();
    if (!simulator || !m_txop || IsCustomized())
    {
        return StayAwake();
    }
    m_difsTime = m_sifsTime + m_txop->GetAifsn() * GetSlot().GetTimeStep();
    // An upper bound: the time of an ACK at the lowest rate is 304 us.
    m_eifsTime = m_difsTime + m_sifsTime + MicroSeconds(400).GetTimeStep();
}

std::size_t
FastPhy::GetIndex() const
{
    return m_index;
}

bool
FastPhy::IsCustomized() const
{
    const LinkBudget& budget = m_fastChannel->GetBudget();
    const auto detection = ReadAttribute<PointerValue>(*this, "PreambleDetectionModel")
                               .Get<ThresholdPreambleDetectionModel>();
    return !detection ||
           ReadAttribute<DoubleValue>(*detection, "MinimumRssi").Get() != budget.decodeDbm ||
           ReadAttribute<DoubleValue>(*detection, "Threshold").Get() > CLEAR_HEADER_DB - 1 ||
           GetCcaEdThreshold() > budget.senseDbm ||
           (HAS_CCA_SENSITIVITY &&
            ReadAttribute<DoubleValue>(*this, "CcaSensitivity").Get() > budget.senseDbm) ||
           ReadAttribute<PointerValue>(*this, "FrameCaptureModel").Get<FrameCaptureModel>() ||
           ReadAttribute<PointerValue>(*this, "PostReceptionErrorModel").Get<ErrorModel>() ||
           ReadAttribute<BooleanValue>(*this, "NotifyMacHdrRxEnd").Get() || IsBackoffProactive() ||
           GetStockEnergyModel(*this);
}

bool
FastPhy::IsReceiverAtRest() const
{
    return !m_currentEvent && m_currentPreambleEvents.empty();
}

bool
FastPhy::CanDoze(int64_t now) const
{
    return m_mayDoze && now > m_busyUntil && !m_sentOverSignal && m_queue->QueueBase::IsEmpty() &&
           GetAccessStatus(*m_txop) == Txop::NOT_REQUESTED && IsReceiverAtRest();
}

void
FastPhy::Transmit(ReceivedPpdu ppdu)
{
    NS_ABORT_MSG_UNLESS(m_noted.empty(),
                        "A frame was sent past the MAC queue; that needs the stock channel");
    const int64_t now = Simulator::Now().GetTimeStep();
    m_dozing = false;
    m_txEnd = now + GetDelayUntilIdle().GetTimeStep();
    m_busyUntil = std::max(m_busyUntil, m_txEnd);
    m_sentOverSignal = m_sentOverSignal || m_signalsEnd >= now;
    m_fastChannel->Transmit(*this, ppdu, GetTxPowerForTransmission(ppdu) + GetTxGain());
}

void
FastPhy::NotifyMacTx(Ptr<const Packet>)
{
    CatchUp();
}

void
FastPhy::NotifyEnqueue(Ptr<const Mpdu>)
{
    CatchUp();
}

void
FastPhy::NotifyStopped()
{
    m_stopped = true;
    StayAwake();
}

void
FastPhy::NotifyTraceConnected(const std::string& name)
{
    if (!m_fastChannel)
    {
        return; // the MAC, while the device is built
    }
    m_traced = true;
    StayAwake();
    if (name == "SignalArrival")
    {
        m_fastChannel->FallBack("the trace SignalArrival reports signals at any distance");
    }
}

void
FastPhy::StayAwake()
{
    m_mayDoze = false;
    CatchUp();
}

void
FastPhy::Retire()
{
    StayAwake();
    m_retired = true;
}

void
FastPhy::AddSkippedFrameListener(SkippedFrameListener* listener)
{
    CatchUp();
    m_listeners.push_back(listener);
}

} // namespace ns3::multipath
