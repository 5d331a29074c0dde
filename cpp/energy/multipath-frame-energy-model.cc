// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-phy-compat-private.h"
#include "multipath-frame-energy-model-private.h"
#include "multipath-radio-switch-private.h"

#include "ns3/channel.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(FrameEnergyModel);

namespace
{

int64_t
NowInSteps()
{
    return Simulator::Now().GetTimeStep();
}

/// Address 1 follows the frame control and duration fields in every 802.11 frame.
Mac48Address
ReadReceiver(const Packet& frame)
{
    std::array<uint8_t, 10> start{};
    frame.CopyData(start.data(), start.size());
    Mac48Address receiver;
    receiver.CopyFrom(&start[4]);
    return receiver;
}

} // namespace

class FrameEnergyModel::Listener : public PhyActivityListener
{
  public:
    explicit Listener(FrameEnergyModel& model)
        : m_model(model)
    {
    }

    void NotifyTxStart(Time duration, double) override
    {
        m_model.NotifyTxStart(duration);
    }

    void NotifyBusy(Time duration) override
    {
        m_model.NotifyBusy(duration);
    }

    void NotifyOff() override
    {
        m_model.NotifyOff();
    }

    void NotifyOn() override
    {
        m_model.NotifyOn();
    }

    void NotifySleep() override
    {
        if (m_model.m_power.idleW > 0)
        {
            WarnOnce(
                "RadioEnergyHelper has no sleep state, so a sleeping radio draws the idle power; "
                "one that is switched off draws nothing");
        }
    }

  private:
    FrameEnergyModel& m_model;
};

TypeId
FrameEnergyModel::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::multipath::FrameEnergyModel")
                                  .SetParent<DeviceEnergyModel>()
                                  .SetGroupName("ManetMultipath");
    return tid;
}

FrameEnergyModel::FrameEnergyModel(Ptr<WifiNetDevice> device, Rule rule, RadioPower power)
    : m_phy(device->GetPhy()),
      m_dozing(dynamic_cast<DozingRadio*>(PeekPointer(m_phy))),
      m_address(Mac48Address::ConvertFrom(device->GetAddress())),
      m_rule(rule),
      m_wakingRule(rule),
      m_power(power),
      m_listener(std::make_shared<Listener>(*this)),
      m_stepsPerSecond(Seconds(1).GetTimeStep()),
      m_detectionTime(WifiPhy::GetPreambleDetectionDuration().GetTimeStep()),
      m_start(NowInSteps()),
      m_offSince(m_phy->IsStateOff() ? m_start : INT64_MAX),
      m_activeEnd(m_start)
{
}

void
FrameEnergyModel::SetEnergySource(Ptr<EnergySource> source)
{
    m_battery = DynamicCast<Battery>(source);
    NS_ABORT_MSG_UNLESS(m_battery, "The per-frame energy model needs an ns3::multipath::Battery");
    m_battery->AppendDeviceEnergyModel(this);
    m_battery->m_meters.emplace_back(this);
    RegisterPhyListener(*m_phy, m_listener);
    if (m_dozing)
    {
        m_dozing->AddSkippedFrameListener(this);
    }
    if (m_rule == Rule::ADDRESSED)
    {
        WatchReceptions();
    }
    if (m_power.txExponent > 0)
    {
        ConnectTrace(*m_phy,
                     "PhyTxBegin",
                     MakeCallback(&FrameEnergyModel::NotifyFrameToSend, this));
    }
}

void
FrameEnergyModel::WatchReceptions()
{
    if (std::exchange(m_watchesReceptions, true))
    {
        return;
    }
    // Through WifiPhy's own TypeId: a DozingRadio would take us for a user who wants every frame.
    const TypeId phyType = WifiPhy::GetTypeId();
    ConnectTrace(*m_phy,
                 phyType,
                 "PhyRxPayloadBegin",
                 MakeCallback(&FrameEnergyModel::NotifyPayloadBegin, this));
    ConnectTrace(*m_phy, phyType, "PhyRxEnd", MakeCallback(&FrameEnergyModel::NotifyRxEnd, this));
}

Ptr<FrameEnergyModel>
FrameEnergyModel::Find(Ptr<Node> node)
{
    const auto battery = Battery::Find(node);
    return battery && !battery->m_meters.empty()
               ? DynamicCast<FrameEnergyModel>(battery->m_meters.front())
               : nullptr;
}

void
FrameEnergyModel::SetReceptionListener(ReceptionListener listener)
{
    m_receptionListener = std::move(listener);
    WatchReceptions();
}

void
FrameEnergyModel::SetIdling(Ptr<Node> node, bool idling)
{
    if (!Find(node))
    {
        return WarnOnce("a node in idle mode still pays for others' frames, as only "
                        "RadioEnergyHelper's per-frame models can spare it");
    }
    for (const auto& meter : Battery::Find(node)->m_meters)
    {
        const auto model = DynamicCast<FrameEnergyModel>(meter);
        if (model->m_dozing)
        {
            model->m_dozing->CatchUp();
        }
        model->m_rule = idling ? Rule::ADDRESSED : model->m_wakingRule;
        model->WatchReceptions();
    }
}

double
FrameEnergyModel::GetPeakPower(Ptr<Node> node)
{
    const auto battery = Battery::Find(node);
    return battery ? std::max(battery->m_peakPowerW, battery->m_meteredPeakW) : 0;
}

void
FrameEnergyModel::DoDispose()
{
    m_phy = nullptr;
    m_dozing = nullptr;
    m_battery = nullptr;
    m_adviser = nullptr;
    DeviceEnergyModel::DoDispose();
}

double
FrameEnergyModel::GetTotalEnergyConsumption() const
{
    if (m_dozing && m_rule == Rule::OVERHEARING)
    {
        m_dozing->ReportSignals();
    }
    const auto [sending, listening, idle] = GetTimes();
    return (sending * m_power.txW + listening * m_power.rxW + idle * m_power.idleW) /
           m_stepsPerSecond;
}

FrameEnergyModel::Times
FrameEnergyModel::GetTimes() const
{
    const int64_t now = std::min(NowInSteps(), m_stop);
    const int64_t txToCome = std::max<int64_t>(m_txEnd - now, 0);
    const int64_t tx = m_txTotal - txToCome;
    const double saved = m_txSaved - txToCome * (1 - m_txShare);
    const int64_t active = m_activeTotal - std::max<int64_t>(m_activeEnd - now, 0);
    return {tx - saved, active - tx, std::min(now, m_offSince) - m_start - m_offTotal - active};
}

double
FrameEnergyModel::GetSendingEnergy() const
{
    return GetTimes().sending * m_power.txW / m_stepsPerSecond;
}

Time
FrameEnergyModel::GetListeningTime() const
{
    return TimeStep(GetTimes().listening);
}

double
FrameEnergyModel::GetIdleEnergy() const
{
    return GetTimes().idle * m_power.idleW / m_stepsPerSecond;
}

double
FrameEnergyModel::DoGetCurrentA() const
{
    const int64_t now = NowInSteps();
    if (now >= std::min(m_stop, m_offSince) || !m_battery)
    {
        return 0;
    }
    const double listeningW = now < m_activeEnd ? m_power.rxW : m_power.idleW;
    return (now < m_txEnd ? m_power.txW * m_txShare : listeningW) / m_battery->GetSupplyVoltage();
}

void
FrameEnergyModel::AddActive(int64_t start, int64_t end)
{
    if (end > m_activeEnd && start < m_stop)
    {
        m_activeTotal += end - std::max(start, m_activeEnd);
        m_activeEnd = end;
        ReportDrawChange();
    }
}

void
FrameEnergyModel::ReportDrawChange()
{
    if (!m_nearlyEmpty)
    {
        return;
    }
    m_battery->UpdateEnergySource();
    // The draw may also rise when an activity ends, and the PHY does not announce that.
    const int64_t now = NowInSteps();
    for (const int64_t end : {m_txEnd, m_activeEnd})
    {
        if (end > now)
        {
            Simulator::Schedule(TimeStep(end - now), &Battery::UpdateEnergySource, m_battery);
        }
    }
}

void
FrameEnergyModel::NotifyTxStart(Time duration)
{
    const int64_t now = NowInSteps();
    m_txTotal += duration.GetTimeStep();
    m_txSaved += duration.GetTimeStep() * (1 - m_txShare);
    m_txEnd = now + duration.GetTimeStep();
    if (m_txEnd > m_activeEnd)
    {
        AddActive(now, m_txEnd);
    }
    else
    {
        ReportDrawChange();
    }
}

void
FrameEnergyModel::NotifyBusy(Time duration)
{
    if (m_rule == Rule::OVERHEARING && duration.IsStrictlyPositive() && !m_phy->IsStateOff())
    {
        // The PHY has been listening to the signal for a while before it says so.
        const int64_t now = NowInSteps();
        AddActive(now - m_detectionTime, now + duration.GetTimeStep());
    }
}

void
FrameEnergyModel::NotifyOff()
{
    const int64_t now = NowInSteps();
    const int64_t unsent = std::max<int64_t>(m_txEnd - now, 0);
    m_txTotal -= unsent;
    m_txSaved -= unsent * (1 - m_txShare);
    m_txEnd = std::min(m_txEnd, now);
    m_activeTotal -= std::max<int64_t>(m_activeEnd - now, 0);
    m_activeEnd = std::min(m_activeEnd, now);
    m_offSince = now;
    ReportDrawChange();
}

void
FrameEnergyModel::NotifyOn()
{
    const int64_t now = NowInSteps();
    if (now < m_stop)
    {
        m_offTotal += now - std::exchange(m_offSince, INT64_MAX);
        m_activeEnd = now;
        ReportDrawChange();
    }
}

void
FrameEnergyModel::NotifyFrameToSend(Ptr<const Packet> frame, double)
{
    const Mac48Address address = ReadReceiver(*frame);
    const auto [known, isNew] = m_receivers.try_emplace(address, nullptr);
    const auto channel = m_phy->GetChannel();
    for (std::size_t i = 0; isNew && i < channel->GetNDevices(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(channel->GetDevice(i));
        if (device && Mac48Address::ConvertFrom(device->GetAddress()) == address)
        {
            known->second = PeekPointer(device->GetPhy());
        }
    }
    m_txShare = 1;
    if (WifiPhy* receiver = known->second)
    {
        const double distanceM = m_phy->GetMobility()->GetDistanceFrom(receiver->GetMobility());
        // Never quite zero, as the adviser divides by it.
        m_txShare = std::clamp(std::pow(distanceM / m_power.rangeM, m_power.txExponent), 1e-9, 1.0);
    }
    if (m_adviser)
    {
        m_adviser->SetTxCurrentA(m_power.txW * m_txShare / m_battery->GetSupplyVoltage());
    }
}

bool
FrameEnergyModel::PaysForSensing() const
{
    return m_rule == Rule::OVERHEARING;
}

void
FrameEnergyModel::NotifySensed(int64_t start, int64_t end)
{
    if (PaysForSensing())
    {
        AddActive(start, end);
    }
}

void
FrameEnergyModel::NotifyAddressed(const WifiMacHeader& header, int64_t duration)
{
    Receive(header, duration, PaysForSensing());
}

void
FrameEnergyModel::Receive(const WifiMacHeader& header, int64_t duration, bool isPaid)
{
    if (m_receptionListener)
    {
        m_receptionListener(header, duration);
    }
    if (!isPaid)
    {
        m_activeTotal += duration;
        ReportDrawChange();
    }
}

void
FrameEnergyModel::NotifyPayloadBegin(WifiTxVector txVector, Time payloadDuration)
{
    m_unpaidFrame =
        (WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector) + payloadDuration).GetTimeStep();
    m_isFrameSensed = PaysForSensing();
}

void
FrameEnergyModel::NotifyRxEnd(Ptr<const Packet> frame)
{
    // An aggregate comes here once for each of its frames.
    const Mac48Address receiver = ReadReceiver(*frame);
    const bool isPaid = m_isFrameSensed || PaysForSensing();
    if (m_unpaidFrame > 0 && (receiver.IsGroup() || receiver == m_address))
    {
        WifiMacHeader header;
        frame->PeekHeader(header);
        Receive(header, m_unpaidFrame, isPaid);
    }
    m_unpaidFrame = 0;
}

void
FrameEnergyModel::HandleEnergyChanged()
{
    if (m_nearlyEmpty || !m_battery->m_nearlyEmpty)
    {
        return;
    }
    if (m_dozing)
    {
        m_dozing->StayAwake();
    }
    m_nearlyEmpty = true;
    ReportDrawChange();
    TruncateLastFrame();
}

void
FrameEnergyModel::TruncateLastFrame()
{
    if (m_power.txW == 0)
    {
        return;
    }
    // WifiPhy asks only a WifiRadioEnergyModel how long it can send. This one is connected to
    // nothing else, and its endless idle current makes it spend its one timer at once.
    m_adviser = CreateObject<WifiRadioEnergyModel>();
    m_adviser->SetTxCurrentA(m_power.txW / m_battery->GetSupplyVoltage());
    m_adviser->SetIdleCurrentA(std::numeric_limits<double>::infinity());
    m_adviser->SetEnergySource(m_battery);
    m_adviser->SetIdleCurrentA(0);
    m_phy->SetWifiRadioEnergyModel(m_adviser);
}

void
FrameEnergyModel::HandleEnergyDepletion()
{
    SwitchOffForGood(m_phy);
    m_stop = NowInSteps();
}

void
FrameEnergyModel::HandleEnergyRecharged()
{
}

void
FrameEnergyModel::ChangeState(int)
{
}

} // namespace ns3::multipath
