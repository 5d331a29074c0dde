// SPDX-License-Identifier: GPL-2.0-only
// Nodes that are put together in other ways than in the papers.

#include "multipath-test-network.h"

#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"

namespace ns3::multipath
{
namespace
{

class ListRoutingTest : public ProtocolTestCase
{
  public:
    ListRoutingTest(const std::string& protocol, int16_t priority)
        : ProtocolTestCase(protocol,
                           std::string("works in a list, ") + (priority > 0 ? "before" : "after") +
                               " static routing"),
          m_priority(priority)
    {
    }

  private:
    void DoRun() override
    {
        Ipv4StaticRoutingHelper staticRouting;
        Ipv4ListRoutingHelper list;
        list.Add(staticRouting, 0);
        list.Add(ManetMultipathHelper(m_protocol), m_priority);
        TestNetwork network(list, TestNetwork::Line(4));
        for (uint32_t i = 0; i < 4 && m_priority < 0; ++i)
        {
            // Static routing takes the whole subnet to be one hop away, and would be asked first.
            auto table = staticRouting.GetStaticRouting(network.GetNode(i)->GetObject<Ipv4>());
            table->RemoveRoute(table->GetNRoutes() - 1);
        }
        const TestFlow& flow = network.AddFlow(0, 3, 10, Seconds(1), Seconds(0.2));
        network.RunUntil(Seconds(5));

        NS_TEST_ASSERT_MSG_EQ(flow.GetArrivals().size(), 10, "each packet arrives once");
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals()[0].source, network.GetAddress(0), "source");
        const int64_t streams =
            ManetMultipathHelper(m_protocol).AssignStreams(network.GetNodes(), 0);
        NS_TEST_EXPECT_MSG_GT_OR_EQ(streams, 4, "AssignStreams looks into the list");
    }

    int16_t m_priority;
};

/// No test network has batteries unless it adds them; this one lacks mobility models too.
class BareNodeTest : public ProtocolTestCase
{
  public:
    explicit BareNodeTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "needs no battery, mobility model or WiFi")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(3);
        network.InstallStack(ManetMultipathHelper(m_protocol));
        SimpleNetDeviceHelper wire;
        wire.SetNetDevicePointToPointMode(true);
        network.AddSubnet(wire.Install({network.GetNode(0), network.GetNode(1)}));
        network.AddSubnet(wire.Install({network.GetNode(1), network.GetNode(2)}));
        const TestFlow& flow = network.AddFlow(0, 2, 10, Seconds(1), Seconds(0.5));
        network.RunUntil(Seconds(8));
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 10, "each packet arrives once");
    }
};

/// 0 -- 1 -- 2 on one channel, 2 -- 3 on another.
class SecondInterfaceTest : public ProtocolTestCase
{
  public:
    explicit SecondInterfaceTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "routes through, to and from a second interface")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(4);
        network.Place(TestNetwork::Line(4));
        network.InstallStack(ManetMultipathHelper(m_protocol));
        const NodeContainer& nodes = network.GetNodes();
        network.AddSubnet(network.AddRadios({nodes.Get(0), nodes.Get(1), nodes.Get(2)}));
        network.AddSubnet(network.AddRadios({nodes.Get(2), nodes.Get(3)}));

        const Time gap = Seconds(0.2);
        const TestFlow& through = network.AddFlow(0, 3, 10, Seconds(1), gap);
        const TestFlow& back = network.AddFlow(3, 0, 10, Seconds(4), gap);
        const TestFlow& from = network.AddFlow(2, 3, 10, Seconds(7), gap);
        const TestFlow& toFirst = network.AddFlow(3, 2, 10, Seconds(10), gap);
        TestFlow toSecond(nodes.Get(2), 9);
        toSecond.Send(nodes.Get(0), network.GetAddress(2, 2), 10, Seconds(13), gap);
        network.RunUntil(Seconds(17));

        NS_TEST_EXPECT_MSG_EQ(through.GetArrivals().size(), 10, "through the node");
        NS_TEST_EXPECT_MSG_EQ(back.GetArrivals().size(), 10, "through it the other way");
        NS_TEST_EXPECT_MSG_EQ(from.GetArrivals().size(), 10, "out of its second interface");
        NS_TEST_EXPECT_MSG_EQ(toFirst.GetArrivals().size(), 10, "to its first address");
        NS_TEST_EXPECT_MSG_EQ(toSecond.GetArrivals().size(), 10, "to its second address");
    }
};

class InterfaceDownTest : public ProtocolTestCase
{
  public:
    InterfaceDownTest(const std::string& protocol, uint32_t node)
        : ProtocolTestCase(protocol,
                           "recovers from an interface going down at node " + std::to_string(node)),
          m_node(node)
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        // Packet n leaves at (1 + n / 2) s.
        const TestFlow& flow = network.AddFlow(0, 2, 50, Seconds(1), Seconds(0.5));
        auto ipv4 = network.GetNode(m_node)->GetObject<Ipv4>();
        network.RunUntil(Seconds(3.75));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 6, "all arrive before");

        ipv4->SetDown(1);
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(m_node)->GetPaths().size(), 0, "paths are gone");
        network.RunUntil(Seconds(6.75));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 6, "none arrives meanwhile");

        ipv4->SetUp(1);
        network.RunUntil(Seconds(28));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(30), 20, "all arrive once the route is back");
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), flow.CountArrived(), "none twice");
    }

    uint32_t m_node;
};

class LateAddressTest : public ProtocolTestCase
{
  public:
    explicit LateAddressTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "follows an address that changes during the run")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        network.RunUntil(Seconds(1));
        const Ipv4Address renumbered("10.0.0.99");
        auto ipv4 = network.GetNode(0)->GetObject<Ipv4>();
        ipv4->RemoveAddress(1, 0);
        ipv4->AddAddress(1, Ipv4InterfaceAddress(renumbered, "255.255.255.0"));
        const TestFlow& to = network.AddFlow(2, 0, 5, Seconds(2), Seconds(0.2));
        const TestFlow& from = network.AddFlow(0, 2, 5, Seconds(5), Seconds(0.2));
        network.RunUntil(Seconds(8));

        NS_TEST_EXPECT_MSG_EQ(to.GetArrivals().size(), 5, "to the new address");
        NS_TEST_ASSERT_MSG_EQ(from.GetArrivals().size(), 5, "from the new address");
        NS_TEST_EXPECT_MSG_EQ(from.GetArrivals()[0].source, renumbered, "source");
    }
};

const TestCases g_cases[] = {
    TestCases(ForEachProtocol<ListRoutingTest>(100)),
    TestCases(ForEachProtocol<ListRoutingTest>(-10)),
    TestCases(ForEachProtocol<BareNodeTest>()),
    TestCases(ForEachProtocol<SecondInterfaceTest>()),
    TestCases(ForEachProtocol<InterfaceDownTest>(0)),
    TestCases(ForEachProtocol<InterfaceDownTest>(1)),
    TestCases(ForEachProtocol<InterfaceDownTest>(2)),
    TestCases(ForEachProtocol<LateAddressTest>()),
};

} // namespace
} // namespace ns3::multipath
