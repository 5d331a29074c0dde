// SPDX-License-Identifier: GPL-2.0-only
// ns-3's own radios: rate control, fading, one-way links, and nodes with two radios or addresses.

#include "../compat/multipath-mac-compat-private.h"
#include "../routing/multipath-frame-watch-private.h"
#include "../routing/multipath-link-private.h"
#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::multipath
{
namespace
{

/// A line of nodes on ns-3's default channel, where a frame carries 51 m.
class StockLine : public TestNetwork
{
  public:
    StockLine(const Ipv4RoutingHelper& routing, uint32_t nodes, double gapM)
        : TestNetwork(nodes)
    {
        std::vector<Vector> places(nodes);
        for (uint32_t i = 0; i < nodes; ++i)
        {
            places[i].x = gapM * i;
        }
        Place(places);
        InstallStack(routing);
    }

    /// @param fading Nakagami's m, or 0
    static Ptr<YansWifiChannel> MakeChannel(double fading = 0)
    {
        auto helper = YansWifiChannelHelper::Default();
        if (const DoubleValue m(fading); fading > 0)
        {
            helper.AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m0", m, "m1", m);
        }
        const auto channel = helper.Create();
        helper.AssignStreams(channel, 100);
        return channel;
    }

    /// @param manager one for 802.11ax; without it, the radios are 802.11b at 2 Mbit/s
    NetDeviceContainer Equip(Ptr<YansWifiChannel> channel, const std::string& manager = "")
    {
        WifiHelper wifi;
        if (manager.empty())
        {
            const StringValue rate("DsssRate2Mbps");
            wifi.SetStandard(WIFI_STANDARD_80211b);
            wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                         "DataMode",
                                         rate,
                                         "ControlMode",
                                         rate);
        }
        else
        {
            wifi.SetStandard(STANDARD_AX);
            wifi.SetRemoteStationManager("ns3::" + manager + "WifiManager");
        }
        YansWifiPhyHelper phy;
        phy.SetChannel(channel);
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(!manager.empty()));
        NetDeviceContainer devices = wifi.Install(phy, mac, GetNodes());
        m_stream += wifi.AssignStreams(devices, m_stream);
        AddSubnet(devices);
        return devices;
    }

  private:
    int64_t m_stream{5000};
};

/// Counts the frames that one radio sends which are longer than any control message.
class DataFrames
{
  public:
    explicit DataFrames(Ptr<NetDevice> device)
    {
        DynamicCast<WifiNetDevice>(device)->GetPhy()->TraceConnectWithoutContext(
            "PhyTxBegin",
            MakeCallback(&DataFrames::Count, this));
    }

    uint32_t count{0};

  private:
    void Count(Ptr<const Packet> frame, double /* watts */)
    {
        count += frame->GetSize() > 200 ? 1 : 0;
    }
};

class RateSearchTest : public ProtocolTestCase
{
  public:
    explicit RateSearchTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "waits while a rate manager searches")
    {
    }

  private:
    void DoRun() override
    {
        // At 40 m only the slowest of 36 rates work, and the manager begins with the fastest.
        StockLine net(MakePatientRouting(), 3, 40);
        net.Equip(StockLine::MakeChannel(), "ThompsonSampling");
        const TestFlow& flow = net.AddFlow(0, 2, 60, Seconds(1), Seconds(0.25));
        Recorder tally;
        net.RunUntil(Seconds(22));
        // The MAC drops a frame that has waited 500 ms, which a search can take.
        const uint32_t expired = tally["drop queue_timeout"];
        NS_TEST_EXPECT_MSG_GT_OR_EQ(flow.CountArrived() + expired, 60, "no other loss");
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(40), 20, "the search has ended after 10 s");
        // In ns-3.39 a search under a block acknowledgement takes seconds, also with static routes.
#if MULTIPATH_NS3_VERSION != 39
        NS_TEST_EXPECT_MSG_GT(flow.CountArrived(0, 20), 17, "of the first 20 packets");
#endif
    }
};

class FadingTest : public TestCase
{
  public:
    FadingTest()
        : TestCase("link: a lossy link is kept")
    {
    }

  private:
    uint32_t CountBreaks(uint32_t atStart, uint32_t patience)
    {
        // Under Rayleigh fading 5 of 8 frames cross 40 m. With its ACK, an attempt succeeds 39%
        // of the time, and seven fail in a row for 3% of the packets.
        ManetMultipathHelper routing("aomdv");
        routing.Set("LinkPatience", UintegerValue(atStart));
        routing.Set("DeliverDirectly", BooleanValue(false));
        StockLine net(routing, 2, 40);
        net.Equip(StockLine::MakeChannel(1));
        const TestFlow& flow = net.AddFlow(0, 1, 600, Seconds(1), Seconds(0.1));
        net.RunUntil(Seconds(11));
        net.GetRouting(0)->SetAttribute("LinkPatience", UintegerValue(patience));
        Recorder tally(0);
        net.RunUntil(Seconds(70));
        if (patience > 1)
        {
            NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(100), 500, "frames that were sent again too");
        }
        return tally["removed 10.0.0.2 via 10.0.0.2 in 1"];
    }

    void DoRun() override
    {
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
        NS_TEST_EXPECT_MSG_EQ(CountBreaks(8, 8), 0, "by default");
        NS_TEST_EXPECT_MSG_EQ_TOL(CountBreaks(1, 1), 16, 10, "if the MAC's word is final");
        NS_TEST_EXPECT_MSG_EQ_TOL(CountBreaks(8, 1), 16, 10, "if that is set during the run");
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
    }
};

class CleanBreakTest : public TestCase
{
  public:
    explicit CleanBreakTest(const std::string& manager)
        : TestCase("link: a clean link is given up after one round" +
                   (manager.empty() ? "" : ", with " + manager)),
          m_manager(manager)
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(ManetMultipathHelper("aomdv"), 2, 20);
        const auto devices = net.Equip(StockLine::MakeChannel(), m_manager);
        net.AddFlow(0, 1, 60, Seconds(1), Seconds(0.1));
        net.RunUntil(Seconds(5.05));
        net.MoveAway(1);
        const DataFrames frames(devices.Get(0));
        net.RunUntil(Seconds(5.2));
        NS_TEST_EXPECT_MSG_EQ(net.GetRouting(0)->GetPaths().size(), 0, "before the next packet");
        net.RunUntil(Seconds(7));
        // Some releases of ns-3 count the first attempt as a retry, and some do not.
        NS_TEST_EXPECT_MSG_LT(frames.count, 9, "attempts");
        NS_TEST_EXPECT_MSG_GT(frames.count, 0, "attempts");
    }

    std::string m_manager;
};

class FrameWatchTest : public TestCase
{
  public:
    FrameWatchTest()
        : TestCase("link: under a block acknowledgement each packet is reported once")
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(ManetMultipathHelper("aomdv"), 2, 20);
        const auto devices = net.Equip(StockLine::MakeChannel(), "Ideal");
        uint32_t acknowledged = 0;
        FrameWatch::Start(DynamicCast<WifiNetDevice>(devices.Get(0))->GetMac(),
                          [&acknowledged](Mac48Address, bool isAcknowledged, Time took) {
                              acknowledged += isAcknowledged && took < MilliSeconds(50) ? 1 : 0;
                          });
        // The second flow sends so fast that its frames are aggregated.
        net.AddFlow(0, 1, 10, Seconds(1), Seconds(0.1));
        net.AddFlow(0, 1, 20, Seconds(2.5), MicroSeconds(10));
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ(acknowledged, 30, "packets");
    }
};

class SharedUidTest : public TestCase
{
  public:
    explicit SharedUidTest(const std::string& manager)
        : TestCase("link: fragments and segments are each reported" +
                   std::string(manager.empty() ? "" : ", with QoS")),
          m_manager(manager)
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(Ipv4StaticRoutingHelper(), 2, 20);
        const auto device = net.Equip(StockLine::MakeChannel(), m_manager).Get(0);
        const auto mac = DynamicCast<WifiNetDevice>(device)->GetMac();
        if (!m_manager.empty())
        {
            mac->SetAttribute("BE_MaxAmsduSize", UintegerValue(3000));
        }
        uint32_t reports = 0;
        FrameWatch::Start(mac, [&reports](Mac48Address, bool, Time) { ++reports; });
        // The MTU is 2,296 bytes, so 5,000 make three fragments.
        net.AddFlow(0, 1, 10, Seconds(1), Seconds(0.1), 5000);
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ(std::exchange(reports, 0), 30, "fragments");

        mac->TraceConnectWithoutContext("MacTx", MakeCallback(&SharedUidTest::Count, this));
        const InetSocketAddress to(net.GetAddress(1), 80);
        BulkSendHelper sender("ns3::TcpSocketFactory", to);
        sender.SetAttribute("SendSize", UintegerValue(53'600));
        sender.SetAttribute("MaxBytes", UintegerValue(53'600));
        sender.Install(net.GetNode(0));
        PacketSinkHelper("ns3::TcpSocketFactory", to).Install(net.GetNode(1));
        net.RunUntil(Seconds(8));
        NS_TEST_EXPECT_MSG_GT(m_offered, 100, "one write makes 100 segments of 536 bytes");
        NS_TEST_EXPECT_MSG_EQ(reports, m_offered, "segments");
    }

    void Count(Ptr<const Packet>)
    {
        ++m_offered;
    }

    std::string m_manager;
    uint32_t m_offered{0};
};

/// A case that drives a link with no protocol above it.
class BareLinkTest : public TestCase, public LinkListener
{
  protected:
    using TestCase::TestCase;

    void OnHandover(Ipv4Address, const Ipv4Header&, bool) override
    {
    }

    void OnUndelivered(Undelivered) override
    {
    }

    void OnAcknowledged(Ipv4Address) override
    {
    }

    void OnFrameEnded(Ipv4Address, bool, Time) override
    {
    }

    void OnLost(const Datagram&, const std::string&) override
    {
    }

    void OnOverheard(const Datagram&, double) override
    {
    }
};

class StrengthTest : public BareLinkTest
{
  public:
    StrengthTest()
        : BareLinkTest("link: a packet in an A-MPDU never gets another frame's strength")
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(Ipv4StaticRoutingHelper(), 3, 10);
        net.Equip(StockLine::MakeChannel(), "Ideal");
        const auto ip = net.GetNode(0)->GetObject<Ipv4L3Protocol>();
        m_link = Create<Link>(ip->GetInterface(1), static_cast<LinkListener&>(*this));
        m_link->Start({false, 1, false}, false);
        m_link->MeasureStrength();
        ip->TraceConnectWithoutContext("LocalDeliver", MakeCallback(&StrengthTest::Check, this));
        net.AddFlow(1, 0, 10, Seconds(1), Seconds(0.1));
        net.AddFlow(2, 0, 10, Seconds(1.05), Seconds(0.1));
        net.RunUntil(Seconds(2.5));
        NS_TEST_EXPECT_MSG_EQ(m_known, 20, "packets that came alone have a strength");

        // These are aggregated.
        net.AddFlow(1, 0, 20, Seconds(2.6), MicroSeconds(10));
        net.AddFlow(2, 0, 20, Seconds(2.6), MicroSeconds(10));
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ(m_arrived, 60, "packets");
        std::exchange(m_link, nullptr)->Dispose();
    }

    void Check(const Ipv4Header& header, Ptr<const Packet>, uint32_t)
    {
        ++m_arrived;
        if (const double dbm = m_link->GetStrengthDbm(header); !std::isnan(dbm))
        {
            ++m_known;
            // ns-3's default power, loss at 1 m and exponent
            const double metres = header.GetSource() == Ipv4Address("10.0.0.2") ? 10 : 20;
            NS_TEST_EXPECT_MSG_EQ_TOL(dbm, 16.02 - 46.68 - 30 * std::log10(metres), 0.1, "dBm");
        }
    }

    Ptr<Link> m_link;
    uint32_t m_arrived{0};
    uint32_t m_known{0};
};

class OverhearingTest : public BareLinkTest
{
  public:
    OverhearingTest()
        : BareLinkTest("link: with QoS, a node that overhears still gets its own packets")
    {
    }

  private:
    void OnOverheard(const Datagram& datagram, double) override
    {
        m_overheard[datagram.header.GetDestination()].insert(datagram.header.GetIdentification());
    }

    void DoRun() override
    {
        StockLine net(Ipv4StaticRoutingHelper(), 3, 10);
        const auto devices = net.Equip(StockLine::MakeChannel(), "Ideal");
        const auto ip = net.GetNode(2)->GetObject<Ipv4L3Protocol>();
        const auto link = Create<Link>(ip->GetInterface(1), static_cast<LinkListener&>(*this));
        link->Start({false, 1, false}, true);

        // Node 1 sends to its neighbours in turn, so their frames have the same numbers.
        net.AddFlow(1, 0, 10, Seconds(1), Seconds(0.1));
        const TestFlow& own = net.AddFlow(1, 2, 10, Seconds(1.05), Seconds(0.1));
        // Node 2 misses the first attempt at each of its last five frames.
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(2))->GetPhy();
        for (uint32_t i = 5; i < 10; ++i)
        {
            net.RunUntil(Seconds(1.049 + 0.1 * i));
            phy->SetRxGain(-100);
            net.RunUntil(Seconds(1.0502 + 0.1 * i));
            phy->SetRxGain(0);
        }
        // This flow sends so fast that its frames are aggregated.
        net.AddFlow(1, 0, 20, Seconds(2.5), MicroSeconds(10));
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ(own.GetArrivals().size(), 10, "its own packets");
        NS_TEST_EXPECT_MSG_EQ(m_overheard[net.GetAddress(0)].size(), 30, "its neighbour's packets");
        NS_TEST_EXPECT_MSG_EQ(m_overheard.size(), 1, "its own are not overheard");
        link->Dispose();
    }

    std::map<Ipv4Address, std::set<uint16_t>> m_overheard;
};

class OneWayTest : public ProtocolTestCase
{
  public:
    OneWayTest(const std::string& protocol, uint32_t loud)
        : ProtocolTestCase(protocol,
                           std::string("avoids the one-way links of a loud ") +
                               (loud == 0 ? "source" : "sink")),
          m_loud(loud)
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(MakePatientRouting(), 5, 45);
        const auto devices = net.Equip(StockLine::MakeChannel());
        // 19 dB more carry 220 m, so all hear this node, and it hears only its neighbour.
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(m_loud))->GetPhy();
        phy->SetTxPowerStart(35);
        phy->SetTxPowerEnd(35);
        const TestFlow& flow = net.AddFlow(0, 4, 70, Seconds(1), Seconds(0.5));
        net.RunUntil(Seconds(15.9));
        const DataFrames frames(devices.Get(0));
        net.RunUntil(Seconds(37));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 70, "packets");
        // The link is tried after 5.6 s, then after 22.4 s more, and then not for 89.6 s.
        NS_TEST_EXPECT_MSG_LT(frames.count, 40 + 3 * 7, "frames for the source's last 40 packets");
    }

    uint32_t m_loud;
};

class LoudGridTest : public ProtocolTestCase
{
  public:
    explicit LoudGridTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "crosses a grid in which every node hears the loud source")
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(ManetMultipathHelper(m_protocol), 12, 0);
        for (uint32_t i = 0; i < 12; ++i)
        {
            const uint32_t column = i / 3;
            net.GetNode(i)->GetObject<MobilityModel>()->SetPosition(
                Vector(45.0 * column, 45.0 * (i % 3), 0));
        }
        const auto devices = net.Equip(StockLine::MakeChannel());
        const auto phy = DynamicCast<WifiNetDevice>(devices.Get(0))->GetPhy();
        phy->SetTxPowerStart(36);
        phy->SetTxPowerEnd(36);
        const TestFlow& flow = net.AddFlow(0, 11, 100, Seconds(2), Seconds(0.5));
        net.RunUntil(Seconds(60));
        NS_TEST_EXPECT_MSG_GT_OR_EQ(flow.CountArrived(), 90, "of 100 packets");
    }
};

class HiddenNodeTcpTest : public TestCase
{
  public:
    HiddenNodeTcpTest()
        : TestCase("link: TCP's own collisions do not stall it")
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(ManetMultipathHelper("aomdv"), 4, 45);
        net.Equip(StockLine::MakeChannel());
        const InetSocketAddress to(net.GetAddress(3), 80);
        const std::string tcp = "ns3::TcpSocketFactory";
        BulkSendHelper(tcp, to).Install(net.GetNode(0)).Start(Seconds(1));
        const auto sink = PacketSinkHelper(tcp, to).Install(net.GetNode(3)).Get(0);
        net.RunUntil(Seconds(16));
        // A segment of 536 bytes takes 3.3 ms a hop, and half an ACK 0.6 ms. Three hops that take
        // turns so carry 46 kB/s, or 690 kB in all.
        NS_TEST_EXPECT_MSG_GT(DynamicCast<PacketSink>(sink)->GetTotalRx(), 690'000 / 2, "bytes");
    }
};

class TwinRadioTest : public ProtocolTestCase
{
  public:
    explicit TwinRadioTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "works with two radios on one channel")
    {
    }

  private:
    void DoRun() override
    {
        StockLine net(ManetMultipathHelper(m_protocol), 3, 40);
        const auto channel = StockLine::MakeChannel();
        net.Equip(channel);
        net.Equip(channel);
        const TestFlow& flow = net.AddFlow(0, 2, 12, Seconds(1), Seconds(0.25));
        net.RunUntil(Seconds(7));
        NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 12, "each packet arrives once");
    }
};

class SecondAddressTest : public ProtocolTestCase
{
  public:
    explicit SecondAddressTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "sends from and to an interface's second address")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        net.RunUntil(Seconds(0.5));
        const Ipv4Address second("10.9.0.1");
        const auto ipv4 = net.GetNode(0)->GetObject<Ipv4>();
        ipv4->AddAddress(1, Ipv4InterfaceAddress(second, "255.255.255.0"));
        TestFlow from(net.GetNode(2), 9);
        TestFlow to(net.GetNode(0), 9);
        from.Send(net.GetNode(0), net.GetAddress(2), 8, Seconds(1), Seconds(0.25))
            ->Bind(InetSocketAddress(second, 0));
        to.Send(net.GetNode(2), second, 8, Seconds(4), Seconds(0.25));
        net.RunUntil(Seconds(8));
        NS_TEST_EXPECT_MSG_EQ(to.GetArrivals().size(), 8, "to it");
        NS_TEST_ASSERT_MSG_EQ(from.GetArrivals().size(), 8, "from it");
        NS_TEST_EXPECT_MSG_EQ(from.GetArrivals()[0].source, second, "source");

        ipv4->RemoveAddress(1, second);
        Recorder tally(0);
        to.Send(net.GetNode(1), second, 1, Seconds(9), Seconds(1));
        net.RunUntil(Seconds(9.5));
        NS_TEST_EXPECT_MSG_EQ(tally["tx rrep"],
                              0,
                              "it does not answer for an address that is gone");
    }
};

class BoundSocketTest : public ProtocolTestCase
{
  public:
    explicit BoundSocketTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "sends a bound socket's packets by its device")
    {
    }

  private:
    void DoRun() override
    {
        for (const uint32_t bound : {0, 1})
        {
            StockLine net(MakePatientRouting(), 3, 40);
            const std::vector devices{net.Equip(StockLine::MakeChannel()).Get(0),
                                      net.Equip(StockLine::MakeChannel()).Get(0)};
            const DataFrames other(devices[1 - bound]);
            TestFlow flow(net.GetNode(2), 9);
            flow.Send(net.GetNode(0), net.GetAddress(2), 12, Seconds(1), Seconds(0.25))
                ->BindToNetDevice(devices[bound]);
            net.RunUntil(Seconds(8));
            NS_TEST_EXPECT_MSG_EQ(flow.GetArrivals().size(), 12, "each packet arrives once");
            NS_TEST_EXPECT_MSG_EQ(other.count, 0, "frames on the other device");
        }
    }
};

class MixedProtocolsTest : public TestCase
{
  public:
    MixedProtocolsTest()
        : TestCase("link: nodes that run different protocols get a warning")
    {
    }

  private:
    std::size_t CountWarnings(const std::string& second)
    {
        TakeWarnings();
        TestNetwork net(2);
        net.Place(TestNetwork::Line(2));
        InternetStackHelper stack;
        for (const uint32_t node : {0, 1})
        {
            stack.SetRoutingHelper(ManetMultipathHelper(node == 0 ? "aomdv" : second));
            stack.Install(net.GetNode(node));
        }
        net.AddSubnet(net.AddRadios(net.GetNodes()));
        net.AddFlow(0, 1, 1, Seconds(1), Seconds(1));
        net.RunUntil(Seconds(2));
        return TakeWarnings("different protocols");
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("mmre"), 1, "beside another");
        NS_TEST_EXPECT_MSG_EQ(CountWarnings("aomdv"), 0, "beside itself");
    }
};

class UnusedPatienceTest : public TestCase
{
  public:
    UnusedPatienceTest()
        : TestCase("link: LinkPatience without LinkFeedback gets a warning")
    {
    }

  private:
    void DoRun() override
    {
        for (const bool feedback : {true, false})
        {
            ManetMultipathHelper routing("aodv");
            routing.Set("LinkPatience", UintegerValue(2));
            routing.Set("LinkFeedback", BooleanValue(feedback));
            TestNetwork(routing, TestNetwork::Line(1)).RunUntil(Seconds(1));
            NS_TEST_EXPECT_MSG_EQ(TakeWarnings("LinkPatience"), (feedback ? 0 : 1), "warnings");
        }
    }
};

const TestCases g_cases[] = {
    TestCases({new FadingTest,
               new FrameWatchTest,
               new SharedUidTest(""),
               new SharedUidTest("Ideal"),
               new StrengthTest,
               new OverhearingTest,
               new CleanBreakTest(""),
               new CleanBreakTest("Ideal"),
               new HiddenNodeTcpTest,
               new MixedProtocolsTest,
               new UnusedPatienceTest}),
    TestCases(ForEachProtocol<RateSearchTest>()),
    TestCases(ForEachProtocol<OneWayTest>(0)),
    TestCases(ForEachProtocol<OneWayTest>(4)),
    TestCases(ForEachProtocol<LoudGridTest>()),
    TestCases(ForEachProtocol<TwinRadioTest>()),
    TestCases(ForEachProtocol<SecondAddressTest>()),
    TestCases(ForEachProtocol<BoundSocketTest>()),
};

} // namespace
} // namespace ns3::multipath
