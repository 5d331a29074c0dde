// SPDX-License-Identifier: GPL-2.0-only
// Links that are not ad hoc WiFi: an access point's cell, wires, and a device that cannot overhear.

#include "multipath-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::multipath
{
namespace
{

/// Node 0 has an ad hoc link to node 1, and on that channel an access point for nodes 2 and 3.
class AccessPointTest : public ProtocolTestCase
{
  public:
    AccessPointTest(const std::string& protocol, bool isOneSubnet)
        : ProtocolTestCase(
              protocol,
              std::string("routes between an access point's cell and an ad hoc radio") +
                  (isOneSubnet ? " in its subnet" : "")),
          m_isOneSubnet(isOneSubnet)
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(4);
        net.Place({{0, 0, 0}, {200, 0, 0}, {-100, 0, 0}, {0, 100, 0}});
        const NodeContainer& nodes = net.GetNodes();
        const NetDeviceContainer adHoc = net.AddRadios({nodes.Get(0), nodes.Get(1)});
        YansWifiPhyHelper phy;
        phy.SetChannel(DynamicCast<YansWifiChannel>(adHoc.Get(0)->GetChannel()));
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211b);
        wifi.SetRemoteStationManager("ns3::ArfWifiManager");
        WifiMacHelper mac;
        mac.SetType("ns3::ApWifiMac", "QosSupported", BooleanValue(false));
        NetDeviceContainer cell = wifi.Install(phy, mac, nodes.Get(0));
        mac.SetType("ns3::StaWifiMac", "QosSupported", BooleanValue(false));
        cell.Add(wifi.Install(phy, mac, NodeContainer(nodes.Get(2), nodes.Get(3))));
        wifi.AssignStreams(cell, 0);
        if (m_protocol == "ns3-aodv")
        {
            net.InstallStack(AodvHelper());
            AodvHelper().AssignStreams(nodes, 100);
        }
        else
        {
            net.InstallStack(MakePatientRouting());
        }
        if (m_isOneSubnet)
        {
            net.AddSubnet({adHoc, cell});
        }
        else
        {
            net.AddSubnet(adHoc);
            net.AddSubnet(cell);
        }

        const TestFlow& out = net.AddFlow(2, 1, 20, Seconds(3), Seconds(0.2));
        const TestFlow& in = net.AddFlow(1, 3, 20, Seconds(8), Seconds(0.2));
        const TestFlow& within = net.AddFlow(3, 2, 20, Seconds(13), Seconds(0.2));
        net.RunUntil(Seconds(20));
        NS_TEST_EXPECT_MSG_EQ(out.CountArrived(), 20, "out of the cell");
        NS_TEST_EXPECT_MSG_EQ(in.CountArrived(), 20, "into the cell");
        NS_TEST_EXPECT_MSG_EQ(within.CountArrived(), 20, "within the cell");
    }

    bool m_isOneSubnet;
};

/// As ns-3's acoustic modem, which aborts if it is asked to be promiscuous.
class Modem : public SimpleNetDevice
{
  public:
    bool SupportsSendFrom() const override
    {
        return false;
    }

    void SetPromiscReceiveCallback(PromiscReceiveCallback) override
    {
        wasAskedToOverhear = true;
    }

    bool wasAskedToOverhear{false};
};

class ModemTest : public ProtocolTestCase
{
  public:
    explicit ModemTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "works on a device with no promiscuous mode, and warns")
    {
    }

  private:
    void DoRun() override
    {
        TakeWarnings();
        TestNetwork net(2);
        const auto channel = CreateObject<SimpleChannel>();
        NetDeviceContainer modems;
        for (const uint32_t node : {0, 1})
        {
            const auto modem = CreateObject<Modem>();
            modem->SetAddress(Mac48Address::Allocate());
            modem->SetChannel(channel);
            net.GetNode(node)->AddDevice(modem);
            modems.Add(modem);
        }
        net.InstallStack(ManetMultipathHelper(m_protocol));
        net.AddSubnet(modems);
        const TestFlow& flow = net.AddFlow(0, 1, 10, Seconds(1), Seconds(0.5));
        net.RunUntil(Seconds(8));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 10, "packets");
        NS_TEST_EXPECT_MSG_EQ(DynamicCast<Modem>(modems.Get(0))->wasAskedToOverhear, false, "");
        if (m_protocol == "aodvm")
        {
            NS_TEST_EXPECT_MSG_EQ(TakeWarnings("cannot overhear"), 1, "warnings");
        }
        if (m_protocol == "mtpr")
        {
            NS_TEST_EXPECT_MSG_EQ(TakeWarnings("signal strength"), 1, "warnings");
        }
    }
};

class CutWireTest : public ProtocolTestCase
{
  public:
    explicit CutWireTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "goes round a wire that fails in silence")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(3);
        net.InstallStack(ManetMultipathHelper(m_protocol));
        SimpleNetDeviceHelper wire;
        wire.SetNetDevicePointToPointMode(true);
        const NetDeviceContainer direct = wire.Install({net.GetNode(0), net.GetNode(1)});
        net.AddSubnet(direct);
        net.AddSubnet(wire.Install({net.GetNode(0), net.GetNode(2)}));
        net.AddSubnet(wire.Install({net.GetNode(2), net.GetNode(1)}));
        const TestFlow& flow = net.AddFlow(0, 1, 100, Seconds(1), Seconds(0.2));
        net.RunUntil(Seconds(6.1));
        for (const uint32_t end : {0, 1})
        {
            DynamicCast<SimpleChannel>(direct.Get(0)->GetChannel())
                ->BlackList(DynamicCast<SimpleNetDevice>(direct.Get(end)),
                            DynamicCast<SimpleNetDevice>(direct.Get(1 - end)));
        }
        net.RunUntil(Seconds(25));
        // The wire is given up 3.5 s after its last HELLO, and 18 packets leave in that time.
        NS_TEST_EXPECT_MSG_GT_OR_EQ(flow.CountArrived(), 100 - 18, "packets");
    }
};

const TestCases g_cases[] = {
    TestCases({new AccessPointTest("ns3-aodv", false)}),
    TestCases(ForEachProtocol<AccessPointTest>(false)),
    TestCases(ForEachProtocol<AccessPointTest>(true)),
    TestCases(ForEachProtocol<ModemTest>()),
    TestCases(ForEachProtocol<CutWireTest>()),
};

} // namespace
} // namespace ns3::multipath
