// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/multipath-wavelan-helper.h"

#include "fast/multipath-fast-channel-private.h"
#include "fast/multipath-fast-simulator-private.h"
#include "fast/multipath-station-expiry-private.h"
#include "multipath-link-budget-private.h"

#include "ns3/double.h"
#include "ns3/dsss-phy.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-helper.h"

#include <sstream>
#include <stdexcept>

namespace ns3
{

using multipath::LinkBudget;

namespace
{

/// Their records of each other take about a gigabyte.
constexpr uint32_t MOST_DEVICES_AT_1_MBPS = 2000;

void
ConfigurePhy(YansWifiPhyHelper& phy, const LinkBudget& budget)
{
    phy.Set("TxPowerStart", DoubleValue(budget.txPowerDbm));
    phy.Set("TxPowerEnd", DoubleValue(budget.txPowerDbm));
    phy.Set("PowerDensityLimit", DoubleValue(budget.txPowerDbm + 100));
    phy.Set("RxSensitivity", DoubleValue(budget.rxSensitivityDbm));
    phy.Set("RxNoiseFigure", DoubleValue(LinkBudget::NOISE_FIGURE_DB));
    phy.Set("CcaEdThreshold", DoubleValue(budget.ccaDbm));
    if (multipath::HAS_CCA_SENSITIVITY)
    {
        phy.Set("CcaSensitivity", DoubleValue(budget.ccaDbm));
    }
    // A weaker frame does not hold the receiver, so a stronger one can still capture it.
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(budget.decodeDbm));
}

NetDeviceContainer
InstallDevices(const YansWifiPhyHelper& phy, const NodeContainer& nodes, WifiMode basicMode)
{
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 WifiModeValue(basicMode),
                                 "NonUnicastMode",
                                 WifiModeValue(basicMode));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    // Without a queue disc, the layer above would discard packets for a stopped device unseen.
    return multipath::InstallWithoutFlowControl(wifi, phy, mac, nodes);
}

/// An ad hoc MAC makes every rate a basic rate when it meets a stranger, so it must meet none.
void
KeepOneBasicRate(WifiRemoteStationManager& stations,
                 WifiMode mode,
                 const NetDeviceContainer& all,
                 uint32_t own)
{
    stations.AddBasicMode(mode);
    for (uint32_t i = 0; i < all.GetN(); ++i)
    {
        if (i != own)
        {
            stations.RecordDisassociated(Mac48Address::ConvertFrom(all.Get(i)->GetAddress()));
        }
    }
}

void
StartTrack(Ptr<multipath::Tracks> tracks, Ptr<WifiNetDevice> device)
{
    const auto phy = device->GetPhy();
    if (!phy->GetMobility())
    {
        phy->SetMobility(device->GetNode()->GetObject<MobilityModel>());
    }
    NS_ABORT_MSG_UNLESS(phy->GetMobility(),
                        "Node " << device->GetNode()->GetId()
                                << " has a WaveLAN radio but no mobility model");
    tracks->Add(phy->GetMobility());
}

} // namespace

void
WaveLanHelper::UseFastSimulator(bool enable)
{
    GlobalValue::Bind("SimulatorImplementationType",
                      StringValue(enable ? multipath::FastSimulator::GetTypeId().GetName()
                                         : "ns3::DefaultSimulatorImpl"));
}

void
WaveLanHelper::SetRange(double metres)
{
    if (!(metres >= 1 && metres <= 100000))
    {
        std::ostringstream message;
        message << "WaveLanHelper: the range must be from 1 to 100000 m, not " << metres;
        throw std::invalid_argument(message.str());
    }
    m_rangeM = metres;
}

void
WaveLanHelper::SetRangeAtAnyHeight(bool keep)
{
    m_rangeAtAnyHeight = keep;
}

void
WaveLanHelper::SetRts(bool rts)
{
    m_rts = rts;
}

void
WaveLanHelper::SetBasicRate(double mbps)
{
    if (mbps != 1 && mbps != 2)
    {
        std::ostringstream message;
        message << "WaveLanHelper: the basic rate must be 1 or 2 Mb/s, not " << mbps;
        throw std::invalid_argument(message.str());
    }
    m_slowBasicRate = mbps == 1;
}

void
WaveLanHelper::SetFastChannel(bool fast)
{
    m_fast = fast;
}

void
WaveLanHelper::SetQueueLength(uint32_t packets)
{
    if (packets == 0)
    {
        throw std::invalid_argument("WaveLanHelper: the queue length must be at least 1");
    }
    m_queueLength = packets;
}

NetDeviceContainer
WaveLanHelper::Install(const NodeContainer& nodes) const
{
    if (m_slowBasicRate && nodes.GetN() > MOST_DEVICES_AT_1_MBPS)
    {
        throw std::invalid_argument("WaveLanHelper: a basic rate of 1 Mb/s allows at most " +
                                    std::to_string(MOST_DEVICES_AT_1_MBPS) + " nodes");
    }
    const LinkBudget budget(m_rangeM, m_rangeAtAnyHeight);
    multipath::RetypedPhyHelper<YansWifiPhyHelper> phyHelper;
    Ptr<YansWifiChannel> channel;
    if (m_fast && multipath::FastChannel::IsAvailable())
    {
        phyHelper.SetPhyType(multipath::FastPhy::GetTypeId());
        channel = CreateObject<multipath::FastChannel>(budget);
    }
    else
    {
        channel = CreateObject<YansWifiChannel>();
    }
    channel->SetPropagationLossModel(budget.loss);
    channel->SetPropagationDelayModel(budget.delay);
    phyHelper.SetChannel(channel);
    ConfigurePhy(phyHelper, budget);

    const WifiMode basicMode =
        m_slowBasicRate ? DsssPhy::GetDsssRate1Mbps() : DsssPhy::GetDsssRate2Mbps();
    const NetDeviceContainer devices = InstallDevices(phyHelper, nodes, basicMode);
    // An ACK must begin within one slot, so long links need longer slots, as in 802.11.
    const Time roundTrip = MicroSeconds(std::ceil(2e6 * m_rangeM / budget.delay->GetSpeed()) + 1);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        const auto phy = device->GetPhy();
        phy->SetSlot(std::max(phy->GetSlot(), roundTrip));
        // The node may get its mobility model later, until the simulation runs.
        Simulator::ScheduleWithContext(device->GetNode()->GetId(),
                                       Time(0),
                                       &StartTrack,
                                       budget.tracks,
                                       device);
        for (const auto& queue : multipath::GetMacQueues(device->GetMac()))
        {
            queue->SetMaxSize(QueueSize(PACKETS, m_queueLength));
        }
        if (m_rts)
        {
            device->GetRemoteStationManager()->SetRtsCtsThreshold(0);
        }
        m_slowBasicRate
            ? KeepOneBasicRate(*device->GetRemoteStationManager(), basicMode, devices, i)
            : multipath::ExpireStationRecords(device);
        if (const auto fastPhy = DynamicCast<multipath::FastPhy>(phy))
        {
            fastPhy->ConnectToMac();
        }
    }
    return devices;
}

bool
WaveLanHelper::IsChannelFast(const NetDeviceContainer& devices)
{
    if (devices.GetN() == 0)
    {
        return false;
    }
    const auto channel = DynamicCast<multipath::FastChannel>(devices.Get(0)->GetChannel());
    return channel && !channel->HasFallenBack();
}

int64_t
WaveLanHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    return WifiHelper().AssignStreams(devices, stream);
}

void
WaveLanHelper::EnablePcap(const std::string& prefix, const NetDeviceContainer& devices)
{
    YansWifiPhyHelper phy;
    phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
    phy.EnablePcap(prefix, devices);
}

} // namespace ns3
