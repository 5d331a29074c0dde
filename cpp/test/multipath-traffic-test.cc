// SPDX-License-Identifier: GPL-2.0-only
// The kinds of traffic that users send, over the radios that they use.

#include "multipath-test-network.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/ht-configuration.h"
#include "ns3/icmpv4.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::multipath
{
namespace
{

std::string
Over(TestRadio radio)
{
    return radio == TestRadio::DSSS ? " over 802.11b" : " over default WiFi";
}

class UdpTest : public ProtocolTestCase
{
  public:
    UdpTest(const std::string& protocol, TestRadio radio)
        : ProtocolTestCase(protocol, "carries UDP" + Over(radio)),
          m_radio(radio)
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(4), m_radio);
        const TestFlow& out = network.AddFlow(0, 3, 20, Seconds(1), Seconds(0.2));
        const TestFlow& back = network.AddFlow(3, 0, 10, Seconds(4.1), Seconds(0.2));
        network.RunUntil(Seconds(8));

        NS_TEST_ASSERT_MSG_EQ(out.GetArrivals().size(), 20, "each packet arrives once");
        NS_TEST_ASSERT_MSG_EQ(back.GetArrivals().size(), 10, "also on the way back");
        for (uint32_t i = 0; i < 20; ++i)
        {
            NS_TEST_ASSERT_MSG_EQ(out.GetArrivals()[i].number, i, "in order");
            NS_TEST_ASSERT_MSG_EQ(out.GetArrivals()[i].source, network.GetAddress(0), "source");
        }
    }

    TestRadio m_radio;
};

class TcpTest : public ProtocolTestCase
{
  public:
    TcpTest(const std::string& protocol, TestRadio radio)
        : ProtocolTestCase(protocol, "carries TCP" + Over(radio)),
          m_radio(radio)
    {
    }

  private:
    void DoRun() override
    {
        constexpr uint32_t BYTES = 30000;
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3), m_radio);
        const InetSocketAddress server(network.GetAddress(2), 80);
        BulkSendHelper sender("ns3::TcpSocketFactory", server);
        sender.SetAttribute("MaxBytes", UintegerValue(BYTES));
        sender.Install(network.GetNode(0)).Start(Seconds(1));
        auto sink = DynamicCast<PacketSink>(
            PacketSinkHelper("ns3::TcpSocketFactory", server).Install(network.GetNode(2)).Get(0));
        auto device = DynamicCast<WifiNetDevice>(network.GetNode(0)->GetDevice(0));
        device->GetPhy()->TraceConnectWithoutContext("PhyTxBegin",
                                                     MakeCallback(&TcpTest::NoteFrame, this));
        // The ends cannot sense each other, so their frames may collide until a MAC gives up.
        // Each such break costs 2 s or more in the protocols that wait at both ends.
        network.RunUntil(Seconds(60));

        NS_TEST_EXPECT_MSG_EQ(sink->GetTotalRx(), BYTES, "the whole stream arrives");
        const bool canAggregate = bool(device->GetHtConfiguration());
        NS_TEST_EXPECT_MSG_EQ(m_aggregated, canAggregate, "aggregation is exercised");
    }

    /// The frames of an aggregate all begin at one instant.
    void NoteFrame(Ptr<const Packet>, double)
    {
        m_aggregated |= Simulator::Now().GetTimeStep() == m_lastFrame;
        m_lastFrame = Simulator::Now().GetTimeStep();
    }

    TestRadio m_radio;
    int64_t m_lastFrame{-1};
    bool m_aggregated{false};
};

/// With a raw socket, as ns-3's ping applications do; their classes differ between releases.
class PingTest : public ProtocolTestCase
{
  public:
    explicit PingTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "carries ping")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(4));
        auto socket = Socket::CreateSocket(network.GetNode(0), Ipv4RawSocketFactory::GetTypeId());
        socket->SetAttribute("Protocol", UintegerValue(1));
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), 0));
        socket->Connect(InetSocketAddress(network.GetAddress(3), 0));
        for (uint16_t i = 0; i < 5; ++i)
        {
            network.RunUntil(Seconds(1 + i));
            Icmpv4Echo echo;
            echo.SetSequenceNumber(i);
            echo.SetData(Create<Packet>(56));
            Icmpv4Header header;
            header.SetType(Icmpv4Header::ICMPV4_ECHO);
            auto request = Create<Packet>();
            request->AddHeader(echo);
            request->AddHeader(header);
            socket->Send(request);
        }
        network.RunUntil(Seconds(8));

        uint32_t replies = 0;
        while (auto packet = socket->Recv())
        {
            Ipv4Header ip;
            Icmpv4Header icmp;
            packet->RemoveHeader(ip);
            packet->RemoveHeader(icmp);
            replies += icmp.GetType() == Icmpv4Header::ICMPV4_ECHO_REPLY &&
                       ip.GetSource() == network.GetAddress(3);
        }
        NS_TEST_EXPECT_MSG_EQ(replies, 5, "each request is answered");
    }
};

class BroadcastTest : public ProtocolTestCase
{
  public:
    BroadcastTest(const std::string& protocol, const std::string& address)
        : ProtocolTestCase(protocol, "carries a broadcast to " + address),
          m_address(address.c_str())
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        TestFlow near(network.GetNode(1), 9);
        const TestFlow far(network.GetNode(2), 9);
        near.Send(network.GetNode(0), m_address, 5, Seconds(1), Seconds(0.3));
        network.RunUntil(Seconds(4));

        NS_TEST_EXPECT_MSG_EQ(near.GetArrivals().size(), 5, "the neighbour gets each once");
        const std::size_t passedOn = m_address.IsBroadcast() ? 0 : 5;
        NS_TEST_EXPECT_MSG_EQ(far.GetArrivals().size(), passedOn, "only the subnet's is flooded");
    }

    Ipv4Address m_address;
};

class OwnAddressTest : public ProtocolTestCase
{
  public:
    explicit OwnAddressTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "delivers to the sender's own addresses")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(2));
        TestFlow& flow = network.AddFlow(0, 0, 1, Seconds(1), Seconds(1));
        flow.Send(network.GetNode(0), Ipv4Address::GetLoopback(), 1, Seconds(1), Seconds(1));
        network.RunUntil(Seconds(1.001));
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 2, "both arrive at once");
    }
};

/// IP fragments have no UDP header of their own, and wait for a route like whole packets.
class FragmentTest : public ProtocolTestCase
{
  public:
    explicit FragmentTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "carries a datagram larger than the MTU")
    {
    }

  private:
    void DoRun() override
    {
        constexpr uint32_t BYTES = 5000;
        TestNetwork network(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        auto sender = Socket::CreateSocket(network.GetNode(0), UdpSocketFactory::GetTypeId());
        auto sink = Socket::CreateSocket(network.GetNode(2), UdpSocketFactory::GetTypeId());
        const InetSocketAddress to(network.GetAddress(2), 9);
        sink->Bind(to);
        for (const double second : {1.0, 3.0})
        {
            network.RunUntil(Seconds(second));
            sender->SendTo(Create<Packet>(BYTES), 0, to);
        }
        network.RunUntil(Seconds(5));
        NS_TEST_EXPECT_MSG_EQ(sink->GetRxAvailable(), 2 * BYTES, "without a route, and with one");
    }
};

/// Frames taken back from the MAC leave holes in the window of a block acknowledgement.
class ReturningNeighbourTest : public ProtocolTestCase
{
  public:
    explicit ReturningNeighbourTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "resumes aggregation with a neighbour that comes back")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork network(ManetMultipathHelper(m_protocol),
                            TestNetwork::Line(2),
                            TestRadio::DEFAULT);
        TestFlow& flow = network.AddFlow(0, 1, 10, Seconds(1), Seconds(0.3));
        for (const double second : {4.0, 12.0})
        {
            flow.Send(network.GetNode(0), network.GetAddress(1), 20, Seconds(second), Seconds(0));
        }
        network.RunUntil(Seconds(3.99));
        network.MoveAway(1);
        network.RunUntil(Seconds(4.45));
        NS_TEST_EXPECT_MSG_EQ(network.GetRouting(0)->GetBufferedPackets().size(),
                              20,
                              "the burst is taken back before it expires");
        network.GetNode(1)->GetObject<MobilityModel>()->SetPosition(TestNetwork::Line(2)[1]);
        network.RunUntil(Seconds(15));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 50, "nothing is stuck in either window");
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 50, "and nothing comes twice");
    }
};

const TestCases g_cases[] = {
    TestCases(ForEachProtocol<UdpTest>(TestRadio::DSSS)),
    TestCases(ForEachProtocol<UdpTest>(TestRadio::DEFAULT)),
    TestCases(ForEachProtocol<TcpTest>(TestRadio::DSSS)),
    TestCases(ForEachProtocol<TcpTest>(TestRadio::DEFAULT)),
    TestCases(ForEachProtocol<PingTest>()),
    TestCases(ForEachProtocol<BroadcastTest>("255.255.255.255")),
    TestCases(ForEachProtocol<BroadcastTest>("10.0.0.255")),
    TestCases(ForEachProtocol<OwnAddressTest>()),
    TestCases(ForEachProtocol<FragmentTest>()),
    TestCases(ForEachProtocol<ReturningNeighbourTest>()),
};

} // namespace
} // namespace ns3::multipath
