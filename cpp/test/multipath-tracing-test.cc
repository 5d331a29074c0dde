// SPDX-License-Identifier: GPL-2.0-only
// What a user can see of a running protocol: its trace sources and its routing table.

#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/config.h"
#include "ns3/multipath-energy-helper.h"
#include "ns3/multipath-wavelan-helper.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <map>
#include <sstream>

namespace ns3::multipath
{
namespace
{

class TraceTest : public ProtocolTestCase
{
  public:
    explicit TraceTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "traces messages, discoveries, paths and drops")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(MakePatientRouting(), TestNetwork::Line(3));
        Recorder source(0);
        Recorder relay(1);
        TestFlow& flow = network.AddFlow(0, 2, 10, Seconds(1), Seconds(0.3));
        network.RunUntil(Seconds(4));
        NS_TEST_EXPECT_MSG_EQ(source["discovery started"], 1, "one discovery");
        NS_TEST_EXPECT_MSG_EQ(source["discovery found"], 1, "which succeeds");
        NS_TEST_EXPECT_MSG_EQ(source["tx rreq"], 1 + source["discovery retried"], "a RREQ a try");
        NS_TEST_EXPECT_MSG_EQ(relay["rx rreq"], source["tx rreq"], "the relay hears each");
        NS_TEST_EXPECT_MSG_EQ(source["rx rrep"], 1, "one path, one reply");
        NS_TEST_EXPECT_MSG_EQ(source["added 10.0.0.3 via 10.0.0.2 in 2"], 1, "the path");
        NS_TEST_EXPECT_MSG_EQ(source["drop"] + relay["drop"], 0, "nothing is lost so far");

        network.MoveAway(1);
        flow.Send(network.GetNode(0), network.GetAddress(2), 3, Seconds(4.1), Seconds(0));
        network.RunUntil(Seconds(60));
        NS_TEST_EXPECT_MSG_EQ(source["removed 10.0.0.3 via 10.0.0.2 in 2"], 1, "the path breaks");
        NS_TEST_EXPECT_MSG_EQ(source["discovery failed"], 1, "the next discovery fails");
        NS_TEST_EXPECT_MSG_EQ(source["drop discovery_failed"], 3, "and takes its packets along");
        NS_TEST_EXPECT_MSG_EQ(source["drop"], 3, "each is dropped once");
    }
};

class FullQueueTest : public ProtocolTestCase
{
  public:
    explicit FullQueueTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "traces what a full MAC queue refuses")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(2);
        network.Place(TestNetwork::Line(2));
        WaveLanHelper radio;
        radio.SetFastChannel(false);
        radio.SetQueueLength(10);
        const NetDeviceContainer devices = radio.Install(network.GetNodes());
        network.InstallStack(ManetMultipathHelper(m_protocol));
        network.AddSubnet(devices);
        Recorder source(0);
        TestFlow& flow = network.AddFlow(0, 1, 5, Seconds(1), Seconds(0.6));
        flow.Send(network.GetNode(0), network.GetAddress(1), 30, Seconds(4), Seconds(0));
        network.RunUntil(Seconds(6));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(5), 10, "the queue takes ten of the burst");
        NS_TEST_EXPECT_MSG_EQ(source["drop queue_full"], 20, "and refuses the rest");
        NS_TEST_EXPECT_MSG_EQ(source["drop"], 20, "each is dropped once");
    }
};

class DeathTest : public ProtocolTestCase
{
  public:
    explicit DeathTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "traces a node's death once, and is then silent")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(2));
        RadioEnergyHelper energy;
        energy.SetPowerDraw(1, 1, 1);
        energy.Install(network.GetNode(0), 5); // lasts 5 s
        Recorder node(0);
        network.AddFlow(0, 1, 14, Seconds(1.25), Seconds(0.5));
        network.RunUntil(Seconds(4.99));
        NS_TEST_EXPECT_MSG_EQ(node["death"], 0, "alive before");
        network.RunUntil(Seconds(5.01));
        NS_TEST_EXPECT_MSG_EQ(node["death"], 1, "dead after");
        const uint32_t sent = node["tx"];
        network.RunUntil(Seconds(10));
        NS_TEST_EXPECT_MSG_EQ(node["death"], 1, "only once");
        NS_TEST_EXPECT_MSG_EQ(node["tx"], sent, "no more control messages");
        NS_TEST_EXPECT_MSG_EQ(node["drop node_dead"], 6, "the packets from 5.25 s on");
    }
};

class RoutingTableTest : public ProtocolTestCase
{
  public:
    explicit RoutingTableTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "prints every path with its metrics")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Diamond());
        RadioEnergyHelper().Install(network.GetNodes(), 50);
        network.AddFlow(0, 3, 10, Seconds(1), Seconds(0.3));
        network.RunUntil(Seconds(4));
        std::stringstream table;
        network.GetRouting(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::S);

        std::vector<std::string> rows;
        for (std::string row; std::getline(table, row);)
        {
            if (row.rfind("10.0.0.4", 0) == 0)
            {
                rows.push_back(row);
            }
        }
        std::size_t paths = 0;
        for (const PathInfo& path : network.GetRouting(0)->GetPaths())
        {
            if (path.destination != network.GetAddress(3))
            {
                continue;
            }
            NS_TEST_ASSERT_MSG_LT(paths, rows.size(), "a row for each path in\n" << table.str());
            const std::string& row = rows[paths++];
            std::ostringstream nextHop;
            nextHop << path.nextHop;
            NS_TEST_EXPECT_MSG_NE(row.find(nextHop.str()), row.npos, "the next hop in " << row);
            for (const auto& metric : path.metrics)
            {
                NS_TEST_EXPECT_MSG_NE(row.find(metric.first), row.npos, "a metric in " << row);
            }
        }
        NS_TEST_EXPECT_MSG_EQ(rows.size(), paths, "no other rows");
        NS_TEST_EXPECT_MSG_GT_OR_EQ(paths, (m_protocol == "aomdv" ? 2 : 1), "paths are held");
    }
};

const TestCases g_cases[] = {
    TestCases(ForEachProtocol<TraceTest>()),
    TestCases(ForEachProtocol<FullQueueTest>()),
    TestCases(ForEachProtocol<DeathTest>()),
    TestCases(ForEachProtocol<RoutingTableTest>()),
};

} // namespace
} // namespace ns3::multipath
