// SPDX-License-Identifier: GPL-2.0-only
// What the link layer reports under load, and broadcasts in lists and from other subnets.

#include "../compat/multipath-diagnostics-private.h"
#include "../energy/multipath-radio-switch-private.h"
#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/seq-ts-header.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-remote-station-manager.h"

#include <set>

namespace ns3::multipath
{

namespace
{

/// Nodes on WaveLAN radios, with no HELLOs: only the MAC can tell of a break.
struct SilentNetwork : TestNetwork
{
    SilentNetwork(const std::vector<Vector>& places, bool rts)
        : TestNetwork(places.size())
    {
        Place(places);
        devices = WaveLanHelper().Install(GetNodes());
        WaveLanHelper::AssignStreams(devices, 0);
        for (uint32_t i = 0; rts && i < devices.GetN(); ++i)
        {
            DynamicCast<WifiNetDevice>(devices.Get(i))
                ->GetRemoteStationManager()
                ->SetRtsCtsThreshold(0);
        }
        ManetMultipathHelper routing("aomdv");
        routing.Set("HelloMode", StringValue("off"));
        InstallStack(routing);
        AddSubnet(devices);
    }

    NetDeviceContainer devices;
};

class BacklogTest : public TestCase
{
  public:
    explicit BacklogTest(bool rts)
        : TestCase(std::string("link: a break is noticed behind a backlog") +
                   (rts ? ", with RTS" : "")),
          m_rts(rts)
    {
    }

  private:
    void DoRun() override
    {
        SilentNetwork net(TestNetwork::Diamond(), m_rts);
        Recorder tally;
        Config::Connect("/NodeList/*/$ns3::multipath::RoutingProtocol/Drop",
                        MakeCallback(&BacklogTest::NotifyDrop, this));
        net.MoveAway(2);
        // Two hops of 6.9 ms, or 7.5 ms with RTS, carry about 70 of the 100 packets a second.
        const TestFlow& flow = net.AddFlow(0, 3, 500, Seconds(1), MilliSeconds(10), 1460);
        net.RunUntil(Seconds(4));
        NS_TEST_EXPECT_MSG_GT(tally["drop queue_timeout"], 0, "frames expire in the backlog");
        NS_TEST_EXPECT_MSG_EQ(tally["discovery started"],
                              1,
                              "the busy link has not counted as broken");
        const uint32_t before = flow.CountArrived();
        net.GetNode(2)->GetObject<MobilityModel>()->SetPosition(TestNetwork::Diamond()[2]);
        net.MoveAway(1);
        net.RunUntil(Seconds(6));
        NS_TEST_EXPECT_MSG_GT(flow.CountArrived() - before, 95, "at most half a second is lost");
        net.RunUntil(Seconds(10));
        // Some are both, as a frame may arrive and yet be given up for want of its ACK.
        for (const auto& arrival : flow.GetArrivals())
        {
            m_accountedFor.insert(arrival.number);
        }
        NS_TEST_EXPECT_MSG_EQ(m_accountedFor.size(), 500, "each arrives or is reported lost");
        NS_TEST_EXPECT_MSG_EQ(m_reports.size(), tally["drop"], "no node reports one twice");
    }

    void NotifyDrop(std::string node,
                    Ptr<const Packet> packet,
                    const Ipv4Header&,
                    const std::string&)
    {
        const auto payload = packet->Copy();
        payload->RemoveAtStart(UdpHeader().GetSerializedSize());
        SeqTsHeader header;
        payload->PeekHeader(header);
        m_accountedFor.insert(header.GetSeq());
        m_reports.emplace(node, header.GetSeq());
    }

    std::set<uint32_t> m_accountedFor;
    std::set<std::pair<std::string, uint32_t>> m_reports;
    bool m_rts;
};

class FeedbackTest : public TestCase
{
  public:
    explicit FeedbackTest(TestRadio radio)
        : TestCase(std::string("link: without feedback only missed HELLOs reveal a break") +
                   (radio == TestRadio::DEFAULT ? ", with QoS" : "")),
          m_radio(radio)
    {
    }

  private:
    /// @return how many of 10 packets a second are lost when the relay in use leaves
    uint32_t CountLost(bool feedback)
    {
        ManetMultipathHelper routing("aomdv");
        routing.Set("LinkFeedback", BooleanValue(feedback));
        TestNetwork net(routing, TestNetwork::Diamond(), m_radio);
        Recorder tally;
        const TestFlow& flow = net.AddFlow(0, 3, 150, Seconds(1), MilliSeconds(100));
        net.RunUntil(Seconds(6.05));
        net.MoveAway(net.GetRouting(0)->GetPaths().front().nextHop == net.GetAddress(1) ? 1 : 2);
        net.RunUntil(Seconds(20));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived() + tally["drop"],
                              150,
                              "each loss is reported once");
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(100), 50, "the flow recovers");
        return 150 - flow.CountArrived();
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_LT(CountLost(true), 3, "with feedback");
        // The last HELLO came up to 1 s before, and the link is given up 3.5 s after it.
        NS_TEST_EXPECT_MSG_EQ_TOL(CountLost(false), 30, 6, "without");
    }

    TestRadio m_radio;
};

class BusyLinkTest : public TestCase
{
  public:
    BusyLinkTest()
        : TestCase("link: a crowded channel breaks none")
    {
    }

  private:
    void DoRun() override
    {
        SilentNetwork net(TestNetwork::Line(3), false);
        Recorder tally;
        const TestFlow& there = net.AddFlow(0, 2, 1000, Seconds(1), MilliSeconds(5), 1460);
        const TestFlow& back = net.AddFlow(2, 0, 1000, Seconds(1.1), MilliSeconds(5), 1460);
        net.RunUntil(Seconds(7));
        NS_TEST_EXPECT_MSG_GT(there.CountArrived() + back.CountArrived(), 100, "the links work");
        NS_TEST_EXPECT_MSG_GT(tally["drop queue_timeout"] + tally["drop queue_full"],
                              1000,
                              "and are overloaded");
        NS_TEST_EXPECT_MSG_EQ(tally["tx rerr"] + tally["drop link_broken"], 0, "breaks");
        NS_TEST_EXPECT_MSG_LT(tally["discovery started"], 3, "one discovery for each flow at most");
    }
};

class SwitchedOffTest : public TestCase
{
  public:
    SwitchedOffTest()
        : TestCase("link: the frames of a radio that is switched off are reported")
    {
    }

  private:
    void DoRun() override
    {
        SilentNetwork net(TestNetwork::Line(2), false);
        Recorder tally;
        const TestFlow& flow = net.AddFlow(0, 1, 30, Seconds(1), MicroSeconds(1), 1460);
        net.RunUntil(Seconds(1.1));
        net.GetNode(0)->GetObject<Ipv4>()->SetDown(1);
        SwitchRadio(DynamicCast<WifiNetDevice>(net.devices.Get(0)), false);
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_LT(flow.CountArrived(), 17, "a frame takes 6.6 ms or more");
        NS_TEST_EXPECT_MSG_EQ(tally["drop interface_down"], 30 - flow.CountArrived(), "the rest");
    }
};

class MissingTraceTest : public TestCase
{
  public:
    MissingTraceTest()
        : TestCase("link: a trace source that ns-3 lacks is an error")
    {
    }

  private:
    void DoRun() override
    {
        std::string error;
        try
        {
            ConnectTrace(*CreateObject<ConstantPositionMobilityModel>(),
                         "Renamed",
                         MakeCallback(&Call));
        }
        catch (const std::logic_error& thrown)
        {
            error = thrown.what();
        }
        NS_TEST_EXPECT_MSG_NE(error.find("Renamed of ns3::ConstantPos"), std::string::npos, error);
    }
};

class ListFloodTest : public ProtocolTestCase
{
  public:
    explicit ListFloodTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "floods broadcasts from within a list")
    {
    }

  private:
    void DoRun() override
    {
        Ipv4ListRoutingHelper list;
        list.Add(ManetMultipathHelper(m_protocol), 100);
        TestNetwork net(list, TestNetwork::Line(4));
        TestFlow source(net.GetNode(0), 99);
        const TestFlow near(net.GetNode(1), 99);
        const TestFlow far(net.GetNode(3), 99);
        source.Send(net.GetNode(0), "10.0.0.255", 8, Seconds(1), Seconds(0.25));
        net.RunUntil(Seconds(4));
        NS_TEST_EXPECT_MSG_EQ(far.GetArrivals().size(), 8, "at the third hop");
        NS_TEST_EXPECT_MSG_EQ(near.GetArrivals().size(),
                              8,
                              "once each, though two nodes send them");
        NS_TEST_EXPECT_MSG_EQ(source.GetArrivals().size(), 0, "none come back");
    }
};

class OtherSubnetTest : public ProtocolTestCase
{
  public:
    explicit OtherSubnetTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "ignores the broadcasts of another subnet on its channel")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(4);
        net.Place({{0, 0, 0}, {100, 0, 0}, {0, 100, 0}, {100, 100, 0}});
        const NetDeviceContainer devices = net.AddRadios(net.GetNodes());
        net.InstallStack(ManetMultipathHelper(m_protocol));
        net.AddSubnet({devices.Get(0), devices.Get(1)});
        net.AddSubnet({devices.Get(2), devices.Get(3)});
        Recorder tally;
        const TestFlow& flow = net.AddFlow(0, 1, 4, Seconds(1), Seconds(0.25));
        TestFlow flood(net.GetNode(3), 99);
        flood.Send(net.GetNode(2), "10.0.1.255", 4, Seconds(1.1), Seconds(0.25));
        net.RunUntil(Seconds(5));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived() + flood.CountArrived(), 8, "packets");
        NS_TEST_EXPECT_MSG_EQ(tally["tx rerr"] + tally["drop no_route"],
                              0,
                              "errors and reports of loss");
    }
};

const TestCases g_cases({new BacklogTest(false),
                         new BacklogTest(true),
                         new FeedbackTest(TestRadio::DSSS),
                         new FeedbackTest(TestRadio::DEFAULT),
                         new BusyLinkTest,
                         new SwitchedOffTest,
                         new MissingTraceTest});
const TestCases g_list(ForEachProtocol<ListFloodTest>());
const TestCases g_subnets(ForEachProtocol<OtherSubnetTest>());

} // namespace

} // namespace ns3::multipath
