// SPDX-License-Identifier: GPL-2.0-only
// Attributes as programs for ns-3's AODV set them: all of its own, and during a run.

#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::multipath
{
namespace
{

void
SetEverywhere(const std::string& name, const AttributeValue& value)
{
    Config::Set("/NodeList/*/$ns3::multipath::RoutingProtocol/" + name, value);
}

class StockAttributesTest : public ProtocolTestCase
{
  public:
    explicit StockAttributesTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "takes every attribute of ns-3's AODV")
    {
    }

  private:
    void DoRun() override
    {
        ManetMultipathHelper routing(m_protocol);
        const TypeId stock = aodv::RoutingProtocol::GetTypeId();
        for (std::size_t i = 0; i < stock.GetAttributeN(); ++i)
        {
            routing.Set(stock.GetAttribute(i).name, *stock.GetAttribute(i).originalInitialValue);
        }
        TestNetwork net(routing, TestNetwork::Line(3));
        const TestFlow& flow = net.AddFlow(0, 2, 10, Seconds(1), Seconds(0.2));
        net.RunUntil(Seconds(6));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 10, "packets");
    }
};

class StockValuesTest : public TestCase
{
  public:
    StockValuesTest()
        : TestCase("attributes: values for ns-3's AODV that we cannot follow get a warning")
    {
    }

  private:
    /// @return the warnings that name the attribute
    std::size_t Try(const std::string& name, const AttributeValue& value)
    {
        TakeWarnings();
        AodvHelper().Set(name, value);
        ManetMultipathHelper routing("aodv");
        routing.Set(name, value);
        TestNetwork net(routing, TestNetwork::Line(3));
        const TestFlow& flow = net.AddFlow(0, 2, 5, Seconds(1), Seconds(0.2));
        net.RunUntil(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 5, "packets with " << name);
        return TakeWarnings(name);
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_EQ(Try("DeletePeriod", TimeValue(Seconds(15))), 0, "the default");
        NS_TEST_EXPECT_MSG_EQ(Try("DeletePeriod", TimeValue(Seconds(5))), 1, "no effect");
        NS_TEST_EXPECT_MSG_EQ(Try("MaxQueueLen", UintegerValue(UINT32_MAX)), 0, "in force");
        NS_TEST_EXPECT_MSG_EQ(Try("RreqRateLimit", UintegerValue(UINT32_MAX)), 1, "lowered");
        NS_TEST_EXPECT_MSG_EQ(Try("NetDiameter", StringValue("1000")), 1, "lowered");
        NS_TEST_EXPECT_MSG_EQ(Try("MaxQueueTime", TimeValue(Seconds(1e9))), 1, "lowered");
    }
};

class UniformRvTest : public TestCase
{
  public:
    UniformRvTest()
        : TestCase("attributes: UniformRv decides the random delays")
    {
    }

  private:
    static Time GetFirstArrival(int64_t stream)
    {
        TestNetwork net(ManetMultipathHelper("aodv"), TestNetwork::Line(3));
        const auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(stream);
        SetEverywhere("UniformRv", PointerValue(random));
        const TestFlow& flow = net.AddFlow(0, 2, 1, Seconds(1), Seconds(1));
        net.RunUntil(Seconds(3));
        return flow.GetArrivals().at(0).time;
    }

    void DoRun() override
    {
        const Time first = GetFirstArrival(7);
        NS_TEST_EXPECT_MSG_EQ(GetFirstArrival(7), first, "the same stream");
        NS_TEST_EXPECT_MSG_NE(GetFirstArrival(8), first, "another stream");
    }
};

class HelloIntervalTest : public ProtocolTestCase
{
  public:
    explicit HelloIntervalTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "follows a HelloInterval that changes during the run")
    {
    }

  private:
    void DoRun() override
    {
        ManetMultipathHelper routing(m_protocol);
        routing.Set("HelloMode", StringValue("always"));
        if (m_protocol == "longlife")
        {
            routing.Set("Hellos", BooleanValue(true));
        }
        TestNetwork net(routing, TestNetwork::Line(3));
        const TestFlow& flow = net.AddFlow(0, 2, 40, Seconds(1), Seconds(0.2));
        Recorder relay(1);
        net.RunUntil(Seconds(4));
        SetEverywhere("HelloInterval", TimeValue(Seconds(2)));
        net.RunUntil(Seconds(12));
        NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 40, "packets");

        uint32_t before = relay["tx hello"];
        net.RunUntil(Seconds(32));
        NS_TEST_EXPECT_MSG_EQ_TOL(relay["tx hello"] - before, 10, 1, "HELLOs in 20 s");
        SetEverywhere("HelloInterval", TimeValue(Seconds(0.1)));
        before = relay["tx hello"];
        net.RunUntil(Seconds(33));
        NS_TEST_EXPECT_MSG_EQ_TOL(relay["tx hello"] - before, 10, 2, "HELLOs in the next second");
    }
};

class ChangedLimitTest : public TestCase
{
  public:
    ChangedLimitTest()
        : TestCase("attributes: a change during a run acts at once, or is refused by name")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(ManetMultipathHelper("aomdv"), TestNetwork::Line(2));
        Recorder tally;
        net.MoveAway(1);
        net.AddFlow(0, 1, 10, Seconds(1), MilliSeconds(1));
        net.RunUntil(Seconds(1.1));
        const auto routing = net.GetRouting(0);
        NS_TEST_EXPECT_MSG_EQ(routing->SetAttributeFailSafe("MaxPaths", UintegerValue(3)),
                              true,
                              "the same value is no change");
        NS_TEST_EXPECT_MSG_EQ(routing->SetAttributeFailSafe("MaxPaths", UintegerValue(2)),
                              false,
                              "a protocol's own attribute");
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("MaxPaths cannot change"), 1, "reasons");
        UintegerValue paths;
        routing->GetAttribute("MaxPaths", paths);
        NS_TEST_EXPECT_MSG_EQ(paths.Get(), 3, "the old value stays");
        const PointerValue random(CreateObject<UniformRandomVariable>());
        NS_TEST_EXPECT_MSG_EQ(routing->SetAttributeFailSafe("UniformRv", random), false, "seed");
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("UniformRv cannot change"), 1, "reasons");
        routing->SetAttribute("MyRouteTimeout", TimeValue(Seconds(9)));
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("MyRouteTimeout has no effect"), 1, "warnings");

        routing->SetAttribute("MaxQueueLen", UintegerValue(4));
        net.RunUntil(Seconds(1.1) + NanoSeconds(1));
        NS_TEST_EXPECT_MSG_EQ(routing->GetBufferedPackets().size(), 4, "packets that wait");
        NS_TEST_EXPECT_MSG_EQ(tally["drop buffer_full"], 6, "the others");
    }
};

class ChangedFeedbackTest : public TestCase
{
  public:
    ChangedFeedbackTest()
        : TestCase("attributes: LinkFeedback changes during a run")
    {
    }

  private:
    void DoRun() override
    {
        for (const bool feedback : {true, false})
        {
            ManetMultipathHelper routing("aodv");
            routing.Set("LinkFeedback", BooleanValue(!feedback));
            TestNetwork net(routing, TestNetwork::Line(2));
            Recorder tally;
            net.AddFlow(0, 1, 40, Seconds(1), Seconds(0.1));
            net.RunUntil(Seconds(3.05));
            SetEverywhere("LinkFeedback", BooleanValue(feedback));
            net.MoveAway(1);
            // Too soon for three HELLOs to be missed.
            net.RunUntil(Seconds(4));
            NS_TEST_EXPECT_MSG_EQ(tally["discovery started"], (feedback ? 2 : 1), "searches");
            NS_TEST_EXPECT_MSG_EQ(tally["drop link_broken"], (feedback ? 0 : 9), "losses");
        }
    }
};

class ChangedLearningTest : public TestCase
{
  public:
    ChangedLearningTest()
        : TestCase("attributes: LearnAddresses changes during a run")
    {
    }

  private:
    void DoRun() override
    {
        for (const bool learns : {true, false})
        {
            ManetMultipathHelper routing("aodv");
            routing.Set("LearnAddresses", BooleanValue(!learns));
            TestNetwork net(routing, TestNetwork::Line(2));
            m_arpPackets = 0;
            net.GetNode(0)->RegisterProtocolHandler(MakeCallback(&ChangedLearningTest::Count, this),
                                                    ARP_ETHER_TYPE,
                                                    nullptr);
            const TestFlow& flow = net.AddFlow(0, 1, 5, Seconds(1), Seconds(0.1));
            net.RunUntil(Seconds(0.5));
            SetEverywhere("LearnAddresses", BooleanValue(learns));
            net.RunUntil(Seconds(3));
            NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(), 5, "packets");
            NS_TEST_EXPECT_MSG_EQ((m_arpPackets == 0), learns, "ARP is idle");
        }
    }

    void Count(Ptr<NetDevice>,
               Ptr<const Packet>,
               uint16_t,
               const Address&,
               const Address&,
               NetDevice::PacketType)
    {
        ++m_arpPackets;
    }

    static constexpr uint16_t ARP_ETHER_TYPE = 0x0806;
    uint32_t m_arpPackets{0};
};

const TestCases g_cases[] = {
    TestCases({new StockValuesTest,
               new UniformRvTest,
               new ChangedLimitTest,
               new ChangedFeedbackTest,
               new ChangedLearningTest}),
    TestCases(ForEachProtocol<StockAttributesTest>()),
    TestCases(ForEachProtocol<HelloIntervalTest>()),
};

} // namespace
} // namespace ns3::multipath
