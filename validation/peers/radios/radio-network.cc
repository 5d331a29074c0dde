// SPDX-License-Identifier: GPL-2.0-only
// One still network on ns-3's own radios, as random_radios.py describes it.
// Prints the packets that were sent and delivered, summed over the seeds.

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <iostream>
#include <map>
#include <set>
#include <sstream>

using namespace ns3;

namespace
{

constexpr uint32_t PACKETS = 120;
constexpr double GAP_S = 0.25;
/// After the last packet, for those that still wait for a route.
constexpr double GRACE_S = 5;

struct SetUp
{
    std::string protocol;
    std::string standard;
    std::string manager;
    std::string nodes;
    std::string flows;
    std::string interfaces{"one"};
    double fading{0};
    bool qos{false};
    bool rts{false};
};

std::istringstream
ReadList(std::string withCommas)
{
    std::replace(withCommas.begin(), withCommas.end(), ',', ' ');
    return std::istringstream(withCommas);
}

Ptr<YansWifiChannel>
MakeChannel(double fading, int64_t& stream)
{
    auto helper = YansWifiChannelHelper::Default();
    if (fading > 0)
    {
        const DoubleValue m(fading);
        helper.AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m0", m, "m1", m, "m2", m);
    }
    const auto channel = helper.Create();
    stream += helper.AssignStreams(channel, stream);
    return channel;
}

NetDeviceContainer
InstallRadios(const SetUp& setUp, const NodeContainer& nodes, Ptr<YansWifiChannel> channel)
{
    const std::map<std::string, WifiStandard> standards{{"a", WIFI_STANDARD_80211a},
                                                        {"b", WIFI_STANDARD_80211b},
                                                        {"g", WIFI_STANDARD_80211g},
                                                        {"p", WIFI_STANDARD_80211p},
                                                        {"n", WIFI_STANDARD_80211n},
                                                        {"ac", WIFI_STANDARD_80211ac},
                                                        {"ax", WIFI_STANDARD_80211ax}};
    WifiHelper wifi;
    wifi.SetStandard(standards.at(setUp.standard));
    const UintegerValue rts(setUp.rts ? 0 : 65535);
    // A manager's name has no digit, and a fixed rate's has.
    if (setUp.manager.find_first_of("0123456789") == std::string::npos)
    {
        wifi.SetRemoteStationManager("ns3::" + setUp.manager + "WifiManager",
                                     "RtsCtsThreshold",
                                     rts);
    }
    else
    {
        const WifiModeValue mode{WifiMode(setUp.manager)};
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     mode,
                                     "ControlMode",
                                     mode,
                                     "RtsCtsThreshold",
                                     rts);
    }
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(setUp.qos));
    return wifi.Install(phy, mac, nodes);
}

/// Every protocol gets the same random streams for its radios and its channels.
NodeContainer
BuildNetwork(const SetUp& setUp)
{
    NodeContainer nodes;
    std::vector<double> powersDbm;
    auto places = ReadList(setUp.nodes);
    for (double x = 0, y = 0, dbm = 0; places >> x >> y >> dbm;)
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({x, y, 0});
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
        powersDbm.push_back(dbm);
    }
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    if (setUp.protocol == "ns3-aodv")
    {
        stack.SetRoutingHelper(AodvHelper());
    }
    else
    {
        stack.SetRoutingHelper(ManetMultipathHelper(setUp.protocol));
    }
    stack.Install(nodes);

    int64_t stream = 0;
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.0.0");
    Ptr<YansWifiChannel> channel;
    for (int radio = 0; radio < (setUp.interfaces == "one" ? 1 : 2); ++radio)
    {
        if (!channel || setUp.interfaces == "two-channels")
        {
            channel = MakeChannel(setUp.fading, stream);
        }
        const auto devices = InstallRadios(setUp, nodes, channel);
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            const auto phy = DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
            phy->SetTxPowerStart(powersDbm[i]);
            phy->SetTxPowerEnd(powersDbm[i]);
        }
        stream += WifiHelper().AssignStreams(devices, stream);
        addresses.Assign(devices);
        addresses.NewNetwork();
    }
    stream += stack.AssignStreams(nodes, stream);
    AodvHelper().AssignStreams(nodes, stream);
    ManetMultipathHelper("aodv").AssignStreams(nodes, stream);
    return nodes;
}

void
Send(Ptr<Socket> socket, InetSocketAddress to)
{
    socket->SendTo(Create<Packet>(512), 0, to);
}

void
Receive(std::set<uint64_t>* arrived, Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        arrived->insert(packet->GetUid());
    }
}

/// @return how many packets were sent
uint32_t
Simulate(const SetUp& setUp, std::set<uint64_t>& arrived)
{
    const auto nodes = BuildNetwork(setUp);
    auto flows = ReadList(setUp.flows);
    uint16_t count = 0;
    for (uint32_t from = 0, to = 0; flows >> from >> to; ++count)
    {
        const auto address = nodes.Get(to)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
        const uint16_t port = 9000 + count;
        const auto sink = Socket::CreateSocket(nodes.Get(to), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &arrived));
        const auto source = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
        for (uint32_t i = 0; i < PACKETS; ++i)
        {
            const Time at = Seconds(2 + 0.083 * count + GAP_S * i);
            Simulator::ScheduleWithContext(from,
                                           at,
                                           &Send,
                                           source,
                                           InetSocketAddress(address, port));
        }
    }
    Simulator::Stop(Seconds(2 + GAP_S * PACKETS + GRACE_S));
    Simulator::Run();
    Simulator::Destroy();
    return count * PACKETS;
}

} // namespace

int
main(int argc, char* argv[])
{
    SetUp setUp;
    uint32_t firstSeed = 1;
    uint32_t seeds = 4;
    CommandLine line;
    line.AddValue("protocol",
                  "one of ours, or ns3-aodv; without it, ours are listed",
                  setUp.protocol);
    line.AddValue("standard", "the letters after 802.11", setUp.standard);
    line.AddValue("manager", "such as Minstrel, or a fixed rate such as HtMcs0", setUp.manager);
    line.AddValue("nodes", "x, y and the power in dBm of each node", setUp.nodes);
    line.AddValue("flows", "the source and the sink of each flow", setUp.flows);
    line.AddValue("interfaces", "one, two-channels or one-channel", setUp.interfaces);
    line.AddValue("fading", "Nakagami's m, or 0", setUp.fading);
    line.AddValue("qos", "", setUp.qos);
    line.AddValue("rts", "", setUp.rts);
    line.AddValue("firstSeed", "", firstSeed);
    line.AddValue("seeds", "", seeds);
    line.Parse(argc, argv);
    if (setUp.protocol.empty())
    {
        for (const auto& name : ManetMultipathHelper::GetProtocolNames())
        {
            std::cout << name << '\n';
        }
        return 0;
    }
    uint32_t sent = 0;
    std::set<uint64_t> arrived;
    for (uint32_t seed = firstSeed; seed < firstSeed + seeds; ++seed)
    {
        RngSeedManager::SetRun(seed);
        sent += Simulate(setUp, arrived);
    }
    std::cout << sent << ' ' << arrived.size() << '\n';
}
