// SPDX-License-Identifier: GPL-2.0-only

#include "captures.h"

#include "ns3/multipath-config.h"
#include "ns3/yans-wifi-helper.h"

#if MULTIPATH_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

namespace ns3::multipath::scenario
{

std::shared_ptr<void>
StartCaptures(const rs::Run& run, const Network& network)
{
    if (!GetText(run, "pcap").empty())
    {
        YansWifiPhyHelper phy;
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        for (uint32_t node = 0; node < network.GetSize(); ++node)
        {
            phy.EnablePcap(ToString(run.pcap_path(node)), network.GetDevice(node), false, true);
        }
    }
#if MULTIPATH_HAVE_NETANIM
    if (!GetText(run, "netanim").empty())
    {
        auto animation = std::make_shared<AnimationInterface>(GetText(run, "netanim"));
        // By default the file would stop, unannounced, after 100,000 packets or an hour.
        animation->SetMaxPktsPerTraceFile(UINT64_MAX);
        animation->SetStopTime(Seconds(run.number("duration")));
        return animation;
    }
#endif
    return nullptr;
}

} // namespace ns3::multipath::scenario
