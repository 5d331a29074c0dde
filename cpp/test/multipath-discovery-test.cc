// SPDX-License-Identifier: GPL-2.0-only

// What happens to packets that come before their route, and to bad messages and settings.

#include "multipath-test-network.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"

#include <map>
#include <stdexcept>

namespace ns3::multipath
{
namespace
{

/// Counts a node's trace events by their last argument.
class Tally
{
  public:
    explicit Tally(Ptr<RoutingProtocol> routing)
    {
        routing->TraceConnectWithoutContext("Discovery",
                                            MakeCallback(&Tally::Count<Ipv4Address>, this));
        routing->TraceConnectWithoutContext(
            "ControlRx",
            MakeCallback(&Tally::Count<Ptr<const Packet>, Ipv4Address>, this));
        routing->TraceConnectWithoutContext(
            "Drop",
            MakeCallback(&Tally::Count<Ptr<const Packet>, const Ipv4Header&>, this));
    }

    uint32_t operator[](const std::string& label)
    {
        return m_counts[label];
    }

  private:
    template <class... Ignored>
    void Count(Ignored..., const std::string& label)
    {
        ++m_counts[label];
    }

    std::map<std::string, uint32_t> m_counts;
};

class BurstTest : public ProtocolTestCase
{
  public:
    BurstTest(const std::string& protocol, bool learnAddresses)
        : ProtocolTestCase(protocol,
                           std::string("a burst of 50 arrives whole and in order") +
                               (learnAddresses ? "" : ", with ARP")),
          m_learnAddresses(learnAddresses)
    {
    }

  private:
    void DoRun() override
    {
        ManetMultipathHelper routing(m_protocol);
        routing.Set("LearnAddresses", BooleanValue(m_learnAddresses));
        TestNetwork network(routing, TestNetwork::Line(3));
        Tally source(network.GetRouting(0));
        const auto& flow = network.AddFlow(0, 2, 50, Seconds(1), Time(0));
        network.RunUntil(Seconds(15));

        NS_TEST_EXPECT_MSG_EQ(source["started"], 1, "discoveries");
        NS_TEST_ASSERT_MSG_EQ(flow.GetArrivals().size(), 50, "arrivals");
        for (uint32_t i = 0; i < 50; ++i)
        {
            NS_TEST_ASSERT_MSG_EQ(flow.GetArrivals()[i].number, i, "order");
        }
    }

    bool m_learnAddresses;
};

class UnreachableTest : public ProtocolTestCase
{
  public:
    explicit UnreachableTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "an unreachable destination costs bounded traffic and memory")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        network.MoveAway(2);
        Tally source(network.GetRouting(0));
        Tally neighbour(network.GetRouting(1));
        network.AddFlow(0, 2, 200, Seconds(1), MilliSeconds(10));
        network.RunUntil(Seconds(4));
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(0)->GetBufferedPackets().size(), 64, "held");
        network.RunUntil(Seconds(100));

        // RFC 3561: rings of 1, 3, 5 and 7 hops, then the whole network and two retries.
        const bool rings = m_protocol == "aodv" || m_protocol == "eapr";
        NS_TEST_EXPECT_MSG_EQ(neighbour["rreq"], (rings ? 7 : 3), "requests");
        NS_TEST_EXPECT_MSG_EQ(source["buffer_full"], 200 - 64, "overflow");
        NS_TEST_EXPECT_MSG_EQ(source["discovery_failed"], 64, "given up");
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(0)->GetBufferedPackets().size(), 0, "left");
    }
};

class MalformedTest : public ProtocolTestCase
{
  public:
    explicit MalformedTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "malformed messages are counted and dropped")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        Tally receiver(network.GetRouting(1));
        const auto socket = Socket::CreateSocket(network.GetNode(0), UdpSocketFactory::GetTypeId());
        socket->SetAllowBroadcast(true);
        socket->Connect(InetSocketAddress(Ipv4Address("10.0.0.255"), RoutingProtocol::PORT));
        // Empty, a cut RREQ, an unknown type, and a RERR that lists less than it says.
        const std::vector<std::vector<uint8_t>> messages{{}, {1, 0, 0}, {99, 0}, {3, 0, 0, 2, 10}};
        for (size_t i = 0; i < messages.size(); ++i)
        {
            network.RunUntil(MilliSeconds(100 * (i + 1)));
            socket->Send(messages[i].data(), messages[i].size(), 0);
        }
        network.RunUntil(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(receiver["malformed"], 4, "counted");
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(1)->GetPaths().size(), 0, "paths");

        const auto& flow = network.AddFlow(0, 2, 5, Seconds(1), MilliSeconds(100));
        network.RunUntil(Seconds(10));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 5, "it still routes");
    }
};

class RefusalTest : public TestCase
{
  public:
    RefusalTest()
        : TestCase("the helper names what it refuses")
    {
    }

  private:
    template <class Attempt>
    void ExpectRefusal(const std::string& named, Attempt attempt)
    {
        std::string message;
        try
        {
            attempt();
        }
        catch (const std::invalid_argument& error)
        {
            message = error.what();
        }
        NS_TEST_EXPECT_MSG_NE(message.find(named), std::string::npos, named << " in " << message);
    }

    void DoRun() override
    {
        ManetMultipathHelper routing("MEP_AODV");
        ExpectRefusal("dsr", [] { const ManetMultipathHelper unknown("dsr"); });
        ExpectRefusal("Alpha", [&] { routing.Set("Alpha", DoubleValue(0.5)); });
        ExpectRefusal("R1", [&] { routing.Set("R1", DoubleValue(1.5)); });
        ExpectRefusal("active|always|off", [&] { routing.Set("HelloMode", StringValue("on")); });
        routing.Set("R2", DoubleValue(0.6));
        ExpectRefusal("below R1", [&] { routing.Create(CreateObject<Node>()); });
        Simulator::Destroy();
    }
};

const TestCases g_bursts(ForEachProtocol<BurstTest>(true));
const TestCases g_burstsWithArp(ForEachProtocol<BurstTest>(false));
const TestCases g_unreachable(ForEachProtocol<UnreachableTest>());
const TestCases g_malformed(ForEachProtocol<MalformedTest>());
const TestCases g_refusals({new RefusalTest});

} // namespace
} // namespace ns3::multipath
