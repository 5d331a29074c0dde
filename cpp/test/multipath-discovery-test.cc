// SPDX-License-Identifier: GPL-2.0-only

// What happens to packets that come before their route, and to bad messages and settings.

#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"

#include <stdexcept>

namespace ns3::multipath
{
namespace
{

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
        Recorder source(0);
        const auto& flow = network.AddFlow(0, 2, 50, Seconds(1), Time(0));
        network.RunUntil(Seconds(15));

        NS_TEST_EXPECT_MSG_EQ(source["discovery started"], 1, "discoveries");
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
        TestNetwork network(MakePatientRouting(), TestNetwork::Line(3));
        network.MoveAway(2);
        Recorder source(0);
        Recorder neighbour(1);
        network.AddFlow(0, 2, 200, Seconds(1), MilliSeconds(10));
        network.RunUntil(Seconds(4));
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(0)->GetBufferedPackets().size(), 64, "held");
        network.RunUntil(Seconds(100));

        // RFC 3561: rings of 1, 3, 5 and 7 hops, then the whole network and two retries.
        const bool rings = m_protocol == "aodv" || m_protocol == "eapr";
        // Without rings, three quick searches or trials come before those three.
        NS_TEST_EXPECT_MSG_EQ(neighbour["rx rreq"], (rings ? 7 : 6), "requests");
        NS_TEST_EXPECT_MSG_EQ(source["drop buffer_full"], 200 - 64, "overflow");
        NS_TEST_EXPECT_MSG_EQ(source["drop discovery_failed"], 64, "given up");
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(0)->GetBufferedPackets().size(), 0, "left");
    }
};

class IdleAttributeTest : public TestCase
{
  public:
    IdleAttributeTest()
        : TestCase("an attribute that has no effect is named")
    {
    }

  private:
    static std::size_t CountWarnings(const std::string& protocol,
                                     const std::string& name,
                                     const std::string& value,
                                     const std::string& usual)
    {
        TakeWarnings();
        Config::SetDefault(name, StringValue(value));
        TestNetwork(ManetMultipathHelper(protocol), TestNetwork::Line(2)).RunUntil(Seconds(1));
        Config::SetDefault(name, StringValue(usual));
        return TakeWarnings(name.substr(name.rfind(':') + 1) + " has no effect");
    }

    void DoRun() override
    {
        const std::string stock = aodv::RoutingProtocol::GetTypeId().GetName() + "::RreqRetries";
        const std::string own = "ns3::multipath::Aomdv::MaxPaths";
        const std::string shared = "ns3::multipath::RoutingProtocol::SparePathLifetime";
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aodv", stock, "5", "2"), 1, "ns-3's AODV");
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aodv", own, "2", "3"), 1, "another protocol");
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aomdv", own, "2", "3"), 0, "its own");
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aodv", shared, "7s", "60s"), 1, "AODV has no spares");
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aomdv", shared, "7s", "60s"), 0, "AOMDV has");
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
        Recorder receiver(1);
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
        NS_TEST_EXPECT_MSG_EQ(receiver["rx malformed"], 4, "counted");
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
const TestCases g_idle({new IdleAttributeTest});

} // namespace
} // namespace ns3::multipath
