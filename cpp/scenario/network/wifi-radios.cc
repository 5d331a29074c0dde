// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-radios.h"

#include "../../compat/multipath-wifi-helper-compat-private.h"
#include "../../radio/multipath-link-budget-private.h"
#include "wifi-range.h"

#include "ns3/double.h"
#include "ns3/wifi-net-device.h"

#include <map>

namespace ns3::multipath::scenario
{

namespace
{

constexpr double LIGHT_M_PER_S = 299792458;

void
SetUnlessGiven(Object& object, const std::string& attribute, const AttributeValue& value)
{
    if (!IsGiven(object.GetInstanceTypeId(), attribute))
    {
        object.SetAttribute(attribute, value);
    }
}

Ptr<PropagationLossModel>
MakeLoss(rs::Loss kind, double frequencyHz, bool ignoresHeight)
{
    if (kind == rs::Loss::LogDistance)
    {
        const auto loss = CreateObject<LogDistancePropagationLossModel>();
        DoubleValue referenceM;
        loss->GetAttribute("ReferenceDistance", referenceM);
        const double freeSpaceDb =
            20 * std::log10(4 * M_PI * referenceM.Get() * frequencyHz / LIGHT_M_PER_S);
        SetUnlessGiven(*loss, "ReferenceLoss", DoubleValue(freeSpaceDb));
        return loss;
    }
    Ptr<PropagationLossModel> loss;
    if (kind == rs::Loss::Friis)
    {
        loss = CreateObject<FriisPropagationLossModel>();
    }
    else
    {
        loss = CreateObject<WaveLanLoss>(Create<Tracks>(), ignoresHeight);
        // ns-3 puts the antennas on the ground, where the two rays cancel.
        SetUnlessGiven(*loss, "HeightAboveZ", DoubleValue(LinkBudget::ANTENNA_HEIGHT_M));
    }
    SetUnlessGiven(*loss, "Frequency", DoubleValue(frequencyHz));
    return loss;
}

NetDeviceContainer
InstallDevices(const NodeContainer& nodes,
               const rs::WifiRadio& radio,
               const Ptr<YansWifiChannel>& channel)
{
    const std::map<std::string, WifiStandard> standards{{"802.11a", WIFI_STANDARD_80211a},
                                                        {"802.11b", WIFI_STANDARD_80211b},
                                                        {"802.11g", WIFI_STANDARD_80211g},
                                                        {"802.11n", STANDARD_N},
                                                        {"802.11ac", WIFI_STANDARD_80211ac},
                                                        {"802.11ax", STANDARD_AX},
                                                        {"802.11p", WIFI_STANDARD_80211p}};
    WifiHelper wifi;
    wifi.SetStandard(standards.at(std::string(radio.standard)));
    wifi.SetRemoteStationManager("ns3::" + std::string(radio.rate_manager) + "WifiManager");
    RetypedPhyHelper<YansWifiPhyHelper> phy;
    phy.SetChannel(channel);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return InstallWithoutFlowControl(wifi, phy, mac, nodes);
}

std::string
ShowRounded(double value)
{
    return std::to_string(std::llround(value));
}

struct Reach
{
    double txDbm;
    double rangeM;
};

Reach
FindReach(const rs::Options& options,
          double defaultDbm,
          double neededDbm,
          const PropagationLossModel& loss)
{
    constexpr double MOST_DBM = 100;
    constexpr double MOST_M = 1e5;
    if (options.wifi.has_range)
    {
        const double txDbm = neededDbm - GetGainDb(loss, options.range_m) + LinkBudget::ROUNDING_DB;
        if (!(txDbm <= MOST_DBM))
        {
            throw InputError("range",
                             "--range needs more than " + ShowRounded(MOST_DBM) +
                                 " dBm with this mode and this loss");
        }
        return {txDbm, options.range_m};
    }
    const double txDbm = std::isnan(options.wifi.tx_dbm) ? defaultDbm : options.wifi.tx_dbm;
    const double rangeM = FindRangeM(loss, txDbm - neededDbm);
    if (rangeM < 1 || rangeM > MOST_M)
    {
        throw InputError("txDbm",
                         "--txDbm: at " + ShowRounded(txDbm) + " dBm this radio reaches " +
                             (rangeM < 1 ? "less than 1 m" : "further than the limit of 100 km"));
    }
    return {txDbm, rangeM};
}

/// An ACK must begin within one slot, so long links need longer slots, as in 802.11.
Time
ChooseSlot(Time standardSlot, double rangeM)
{
    const Time roundTrip = MicroSeconds(std::ceil(2e6 * rangeM / LIGHT_M_PER_S));
    if (roundTrip > standardSlot)
    {
        rs::warn(
            "range txDbm",
            "the range of " + ShowRounded(rangeM) + " m needs a slot of " +
                std::to_string(roundTrip.GetMicroSeconds()) + " us, in place of the standard's " +
                std::to_string(standardSlot.GetMicroSeconds()) + " us, so backoffs take longer");
    }
    return std::max(standardSlot, roundTrip);
}

void
WarnOfGreyZone(double dataM, double broadcastM)
{
    if (broadcastM > 1.05 * dataM)
    {
        rs::warn("dataMode",
                 "broadcasts reach " + ShowRounded(broadcastM) + " m, but data only " +
                     ShowRounded(dataM) +
                     " m, so a protocol finds links that carry no data; "
                     "--ns3::WifiRemoteStationManager::NonUnicastMode sets the mode of broadcasts");
    }
}

} // namespace

NetDeviceContainer
InstallWifiRadios(const NodeContainer& nodes, rs::Run& run, uint32_t packetBytes)
{
    const rs::Options& options = run.options();
    const auto channel = CreateObject<YansWifiChannel>();
    const NetDeviceContainer devices = InstallDevices(nodes, options.wifi, channel);
    const auto first = DynamicCast<WifiNetDevice>(devices.Get(0));
    const WifiPhy& phy = *first->GetPhy();
    const auto loss = MakeLoss(options.wifi.loss, phy.GetFrequency() * 1e6, run.plan().keeps_range);
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    const WifiMode mode(std::string(options.wifi.data_mode));
    if (!mode.IsAllowed(phy.GetChannelWidth(), 1))
    {
        throw InputError("dataMode",
                         "--dataMode=" + mode.GetUniqueName() + " does not exist on a channel of " +
                             ShowRounded(phy.GetChannelWidth()) + " MHz");
    }
    const uint32_t frameBytes = packetBytes + GetFramingBytes(first->GetMac());
    const auto [txDbm, rangeM] =
        FindReach(options, phy.GetTxPowerStart(), GetNeededDbm(phy, mode, frameBytes), *loss);
    constexpr uint32_t REQUEST_FRAME_BYTES = 88;
    const WifiMode broadcastMode = first->GetRemoteStationManager()->GetNonUnicastMode();
    WarnOfGreyZone(
        rangeM,
        FindRangeM(*loss, txDbm - GetNeededDbm(phy, broadcastMode, REQUEST_FRAME_BYTES)));
    const Time slot = ChooseSlot(phy.GetSlot(), rangeM);

    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        device->GetPhy()->SetTxPowerStart(txDbm);
        device->GetPhy()->SetTxPowerEnd(txDbm);
        device->GetPhy()->SetSlot(slot);
        for (const auto& queue : GetMacQueues(device->GetMac()))
        {
            queue->SetMaxSize(QueueSize(PACKETS, options.queue_length));
        }
        const auto stations = device->GetRemoteStationManager();
        if (options.uses_rts)
        {
            stations->SetRtsCtsThreshold(0);
        }
        if (options.wifi.rate_manager == "ConstantRate")
        {
            stations->SetAttribute("DataMode", WifiModeValue(mode));
            // ns-3's default for an RTS is a mode that only 802.11a and its successors have.
            SetUnlessGiven(*stations, "ControlMode", WifiModeValue(phy.GetDefaultMode()));
        }
    }
    run.radio_built(phy.GetFrequency(), txDbm, rangeM);
    return devices;
}

} // namespace ns3::multipath::scenario
