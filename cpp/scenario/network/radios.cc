// SPDX-License-Identifier: GPL-2.0-only

#include "radios.h"

#include "../../compat/multipath-mac-compat-private.h"
#include "streams.h"
#include "wifi-radios.h"

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::multipath::scenario
{

namespace
{

constexpr uint32_t IP_AND_UDP = 28;

/// Each frame fades on its own at each receiver. The mean power stays that of the first model.
void
AddFading(const Channel& channel, double m)
{
    const auto fading = CreateObject<NakagamiPropagationLossModel>();
    // ns-3 has an m for each of three bands of distance; here the last band starts at 0.
    fading->SetAttribute("Distance1", DoubleValue(0));
    fading->SetAttribute("Distance2", DoubleValue(0));
    for (const char* band : {"m0", "m1", "m2"})
    {
        fading->SetAttribute(band, DoubleValue(m));
    }
    fading->AssignStreams(FIRST_FADING_STREAM);
    PointerValue loss;
    channel.GetAttribute("PropagationLossModel", loss);
    loss.Get<PropagationLossModel>()->SetNext(fading);
}

/// From the IP header on.
uint32_t
GetPacketBytes(const rs::Flow& flow, const rs::Options& options)
{
    constexpr uint32_t IP_AND_TCP_WITH_TIMESTAMPS = 52;
    constexpr uint32_t LONG_SOURCE_ROUTE = 244;
    return flow.payload_bytes + (flow.is_tcp ? IP_AND_TCP_WITH_TIMESTAMPS : IP_AND_UDP) +
           (options.protocol == "ns3-dsr" ? LONG_SOURCE_ROUTE : 0);
}

/// The ledger follows whole packets, and could follow neither IP's fragments nor the MAC's.
void
RefuseFragments(const WifiNetDevice& device, uint32_t packetBytes)
{
    const auto require =
        [](const std::string& name, uint32_t limit, uint32_t bytes, const std::string& what) {
            if (limit < bytes)
            {
                throw InputError(name + " packetSize",
                                 "--" + name + " is " + std::to_string(limit) + ", below the " +
                                     std::to_string(bytes) + " bytes of " + what +
                                     "; fragments are not supported");
            }
        };
    // With less, ns-3 leaves the interface down (RFC 791).
    constexpr uint32_t LEAST_MTU = 68;
    const std::string mtu = "ns3::WifiNetDevice::Mtu";
    require(mtu, device.GetMtu(), packetBytes, "a data packet with its headers");
    require(mtu, device.GetMtu(), LEAST_MTU, "the least that IP needs");
    require("ns3::WifiRemoteStationManager::FragmentationThreshold",
            device.GetRemoteStationManager()->GetFragmentationThreshold(),
            packetBytes + GetFramingBytes(device.GetMac()),
            "a data frame");
}

NetDeviceContainer
InstallWaveLan(const NodeContainer& nodes, const rs::Options& options, const rs::Plan& plan)
{
    WaveLanHelper radio;
    radio.SetRange(options.range_m);
    radio.SetRangeAtAnyHeight(plan.keeps_range);
    radio.SetFastChannel(options.wants_fast_channel);
    radio.SetRts(options.uses_rts);
    radio.SetBasicRate(options.basic_rate_mbps);
    radio.SetQueueLength(options.queue_length);
    try
    {
        return radio.Install(nodes);
    }
    catch (const std::invalid_argument& tooMany)
    {
        throw InputError("basicRate nodes", tooMany.what());
    }
}

} // namespace

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, rs::Run& run, const rs::Plan& plan)
{
    const rs::Options& options = run.options();
    uint32_t largest = 0;
    for (const auto& flow : plan.flows)
    {
        largest = std::max(largest, GetPacketBytes(flow, options));
    }
    const uint32_t typical = plan.flows.empty() ? options.payload_bytes + IP_AND_UDP : largest;
    const NetDeviceContainer devices = options.wifi.standard.empty()
                                           ? InstallWaveLan(nodes, options, plan)
                                           : InstallWifiRadios(nodes, run, typical);
    RefuseFragments(*DynamicCast<WifiNetDevice>(devices.Get(0)), largest);
    WaveLanHelper::AssignStreams(devices, FIRST_RADIO_STREAM);
    if (options.fading > 0)
    {
        AddFading(*devices.Get(0)->GetChannel(), options.fading);
    }
    return devices;
}

} // namespace ns3::multipath::scenario
