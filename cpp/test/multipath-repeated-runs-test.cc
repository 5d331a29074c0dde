// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-network.h"

#include "ns3/simulator.h"

namespace ns3::multipath
{
namespace
{

/// Several simulations in one process. Each finds ns-3's automatic streams further on.
class StreamsTest : public ProtocolTestCase
{
  public:
    explicit StreamsTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "repeats a simulation exactly after AssignStreams")
    {
    }

  private:
    using Times = std::vector<int64_t>;

    void DoRun() override
    {
        const Times first = Simulate(7);
        NS_TEST_EXPECT_MSG_EQ((Simulate(7) == first), true, "no draw precedes AssignStreams");
        NS_TEST_EXPECT_MSG_EQ((Simulate(70) == first), false, "the streams are really used");
    }

    /// @return when each control message was sent
    Times Simulate(int64_t stream)
    {
        ManetMultipathHelper routing(m_protocol);
        TestNetwork network(routing, TestNetwork::Diamond());
        routing.AssignStreams(network.GetNodes(), stream);
        Times times;
        for (uint32_t i = 0; i < 4; ++i)
        {
            network.GetRouting(i)->TraceConnectWithoutContext("ControlTx",
                                                              MakeBoundCallback(&Note, &times));
        }
        const TestFlow& flow = network.AddFlow(0, 3, 10, Seconds(1), Seconds(0.2));
        network.RunUntil(Seconds(5));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 10, "each simulation delivers");
        return times;
    }

    static void Note(Times* times, Ptr<const Packet>, Ipv4Address, const std::string&)
    {
        times->push_back(Simulator::Now().GetTimeStep());
    }
};

/// Under the sanitizers, this shows that Simulator::Destroy frees what is still under way.
class EarlyEndTest : public ProtocolTestCase
{
  public:
    explicit EarlyEndTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "lets go of waiting packets when the simulation ends")
    {
    }

  private:
    void DoRun() override
    {
        Ptr<RoutingProtocol> source;
        {
            TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
            network.MoveAway(2);
            network.AddFlow(0, 2, 5, Seconds(1), Seconds(0));
            network.RunUntil(Seconds(1.5));
            source = network.GetRouting(0);
            NS_TEST_EXPECT_MSG_EQ(source->GetBufferedPackets().size(), 5, "the packets wait");
        }
        NS_TEST_EXPECT_MSG_EQ(source->GetBufferedPackets().size(), 0, "no packet outlives the run");
        NS_TEST_EXPECT_MSG_EQ(source->GetPaths().size(), 0, "nor any path");
    }
};

const TestCases g_cases[] = {
    TestCases(ForEachProtocol<StreamsTest>()),
    TestCases(ForEachProtocol<EarlyEndTest>()),
};

} // namespace
} // namespace ns3::multipath
