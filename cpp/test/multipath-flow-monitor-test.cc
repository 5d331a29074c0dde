// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-network.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"

namespace ns3::multipath
{
namespace
{

/**
 * In a diamond, the first packets wait for a route. Then the relay in use leaves just before a
 * burst, which the source has to take back from its MAC and send another way.
 */
class FlowMonitorTest : public ProtocolTestCase
{
  public:
    FlowMonitorTest(const std::string& protocol, TestRadio radio)
        : ProtocolTestCase(protocol,
                           std::string("agrees with FlowMonitor on buffered and salvaged packets") +
                               (radio == TestRadio::DSSS ? "" : " over default WiFi")),
          m_radio(radio)
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Diamond(), m_radio);
        FlowMonitorHelper helper;
        auto monitor = helper.Install(network.GetNodes());
        for (const uint32_t relay : {1, 2})
        {
            network.GetNode(relay)->GetObject<Ipv4L3Protocol>()->TraceConnectWithoutContext(
                "UnicastForward",
                MakeBoundCallback(&NoteRelay, &m_relay, relay));
        }
        TestFlow& flow = network.AddFlow(0, 3, 5, Seconds(1), Seconds(0));
        flow.Send(network.GetNode(0), network.GetAddress(3), 10, Seconds(2), Seconds(0.2));
        flow.Send(network.GetNode(0), network.GetAddress(3), 6, Seconds(4), Seconds(0));
        flow.Send(network.GetNode(0), network.GetAddress(3), 10, Seconds(5), Seconds(0.2));
        network.RunUntil(Seconds(3.99));
        NS_TEST_ASSERT_MSG_NE(m_relay, 0, "a relay is in use");
        network.MoveAway(m_relay);
        network.RunUntil(Seconds(12));

        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(0, 15), 15, "buffered packets arrive");
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(15, 21), 6, "salvaged packets arrive");
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 31, "each packet arrives once");
        Time sinkDelay = Seconds(0);
        for (const TestFlow::Arrival& arrival : flow.GetArrivals())
        {
            NS_TEST_EXPECT_MSG_EQ(arrival.source, network.GetAddress(0), "the real source");
            sinkDelay += arrival.time - arrival.sent;
        }

        auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
        uint32_t sent = 0;
        uint32_t received = 0;
        Time delay = Seconds(0);
        for (const auto& [id, stats] : monitor->GetFlowStats())
        {
            const auto tuple = classifier->FindFlow(id);
            if (tuple.destinationPort != RoutingProtocol::PORT)
            {
                NS_TEST_EXPECT_MSG_EQ(tuple.sourceAddress, network.GetAddress(0), "flow's source");
                sent += stats.txPackets;
                received += stats.rxPackets;
                delay += stats.delaySum;
            }
        }
        NS_TEST_EXPECT_MSG_EQ(sent, 31, "FlowMonitor sees each packet leave once");
        NS_TEST_EXPECT_MSG_EQ(received, flow.GetArrivals().size(), "and arrive as the sink does");
        NS_TEST_EXPECT_MSG_EQ(delay, sinkDelay, "with the same delays, waiting included");
    }

    static void NoteRelay(uint32_t* latest,
                          uint32_t relay,
                          const Ipv4Header&,
                          Ptr<const Packet>,
                          uint32_t)
    {
        *latest = relay;
    }

    TestRadio m_radio;
    uint32_t m_relay{0};
};

const TestCases g_cases[] = {
    TestCases(ForEachProtocol<FlowMonitorTest>(TestRadio::DSSS)),
    TestCases(ForEachProtocol<FlowMonitorTest>(TestRadio::DEFAULT)),
};

} // namespace
} // namespace ns3::multipath
