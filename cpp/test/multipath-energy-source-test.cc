// SPDX-License-Identifier: GPL-2.0-only
// ns-3's own energy sources, radio model and harvester, under the traffic of a relay.

#include "multipath-test-network.h"
#include "multipath-test-recorder.h"

#include "ns3/basic-energy-harvester-helper.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/multipath-battery-gauge.h"
#include "ns3/rv-battery-model-helper.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#if MULTIPATH_NS3_VERSION < 46
#include "ns3/li-ion-energy-source-helper.h"
#endif
#if MULTIPATH_NS3_VERSION >= 40
#include "ns3/generic-battery-model-helper.h"
#endif

namespace ns3::multipath
{

namespace
{

#if MULTIPATH_NS3_VERSION >= 42
using namespace energy;
#endif

/// WifiRadioEnergyModel's defaults, at BasicEnergySource's 3 V.
constexpr double IDLE_A = 0.273;
constexpr double IDLE_W = 3 * IDLE_A;

/// A diamond in which 0 reaches 3 through 1, and through 2 only from the second second.
struct Diamond : TestNetwork
{
    explicit Diamond(const std::string& protocol = "aomdv")
        : TestNetwork(ManetMultipathHelper(protocol), TestNetwork::Diamond()),
          relay(GetNode(1)),
          radio(DynamicCast<WifiNetDevice>(relay->GetDevice(0)))
    {
        TakeWarnings();
        MoveAway(2);
        Simulator::Schedule(Seconds(2),
                            &MobilityModel::SetPosition,
                            GetNode(2)->GetObject<MobilityModel>(),
                            TestNetwork::Diamond()[2]);
    }

    Ptr<EnergySource> AddBasic(double joules, double low = 0.1) const
    {
        BasicEnergySourceHelper helper;
        helper.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(joules));
        helper.Set("BasicEnergyLowBatteryThreshold", DoubleValue(low));
        helper.Set("BasicEnergyHighBatteryThreshold", DoubleValue(low + 0.05));
        return helper.Install(relay).Get(0);
    }

    /// Harvests nothing until a whole second, and from then on a constant power.
    static void AddHarvester(Ptr<EnergySource> source, double fromS, const std::string& watts)
    {
        const auto power = [](const std::string& value) {
            return StringValue("ns3::ConstantRandomVariable[Constant=" + value + "]");
        };
        BasicEnergyHarvesterHelper helper;
        helper.Set("HarvestablePower", power("0"));
        Simulator::Schedule(Seconds(fromS - 0.5),
                            &Call,
                            [=, harvester = helper.Install(source).Get(0)] {
                                harvester->SetAttribute("HarvestablePower", power(watts));
                            });
    }

    Recorder tally;
    Ptr<Node> relay;
    Ptr<WifiNetDevice> radio;
};

/// The relay dies once, when arithmetic says so, and the flow goes on without it.
class DeathTest : public TestCase
{
  public:
    using Install = Ptr<EnergySource> (*)(Diamond&);

    DeathTest(const std::string& name,
              Install install,
              double earliestS,
              double latestS,
              const char* warning = nullptr)
        : TestCase("ns-3's energy: a relay dies with " + name),
          m_install(install),
          m_earliestS(earliestS),
          m_latestS(latestS),
          m_warning(warning)
    {
    }

  private:
    void DoRun() override
    {
        Diamond net;
        const auto source = m_install(net);
        const TestFlow& flow = net.AddFlow(0, 3, 56, Seconds(1), Seconds(0.25));
        net.RunUntil(Seconds(16));
        NS_TEST_ASSERT_MSG_EQ(net.tally.deathsS.size(), 1, "deaths");
        NS_TEST_EXPECT_MSG_GT(net.tally.deathsS[0], m_earliestS, "the time of death");
        NS_TEST_EXPECT_MSG_LT(net.tally.deathsS[0], m_latestS, "the time of death");
        NS_TEST_EXPECT_MSG_EQ(net.radio->GetPhy()->IsStateOff(), true, "the relay's radio");
        NS_TEST_EXPECT_MSG_GT(flow.CountArrived(), 54, "all but one that died with the relay");
        if (m_warning)
        {
            NS_TEST_EXPECT_MSG_EQ(TakeWarnings(m_warning), 1, m_warning);
        }
        if (!net.relay->GetObject<EnergySourceContainer>())
        {
            source->DisposeDeviceModels();
            source->Dispose();
        }
    }

    Install m_install;
    double m_earliestS;
    double m_latestS;
    const char* m_warning;
};

Ptr<EnergySource>
Connect(const Diamond& net, Ptr<EnergySource> source, const WifiRadioEnergyModelHelper& helper = {})
{
    helper.Install(net.radio, source);
    return source;
}

void
DoNothing()
{
}

Ptr<EnergySource>
InstallWithIdleCallback(Diamond& net)
{
    WifiRadioEnergyModelHelper helper;
    helper.SetDepletionCallback(MakeCallback(&DoNothing));
    return Connect(net, net.AddBasic(10), helper);
}

Ptr<EnergySource>
InstallWithOffCallback(Diamond& net)
{
    WifiRadioEnergyModelHelper helper;
    void (*off)(Ptr<WifiPhy>) = [](Ptr<WifiPhy> phy) { phy->SetOffMode(); };
    helper.SetDepletionCallback(MakeBoundCallback(off, net.radio->GetPhy()));
    return Connect(net, net.AddBasic(10), helper);
}

Ptr<EnergySource>
InstallSensorOnly(Diamond& net)
{
    const auto source = net.AddBasic(100, 0.9);
    const auto sensor = CreateObject<SimpleDeviceEnergyModel>();
    sensor->SetEnergySource(source);
    source->AppendDeviceEnergyModel(sensor);
    sensor->SetCurrentA(0.4);
    return source;
}

/// At 3 s its 1,000 J become 5 J, which is far below its first mark of 100 J.
Ptr<EnergySource>
InstallShrinking(Diamond& net)
{
    const auto source = Connect(net, net.AddBasic(1000));
    Simulator::Schedule(Seconds(3), &Call, [source] {
        source->UpdateEnergySource();
        source->SetAttribute("BasicEnergySourceInitialEnergyJ", DoubleValue(5));
    });
    return source;
}

/// At 3 s its mark goes from half of its 10 J down to a tenth.
Ptr<EnergySource>
InstallWithFallingThreshold(Diamond& net)
{
    const auto source = Connect(net, net.AddBasic(10, 0.5));
    Simulator::Schedule(Seconds(3), &Call, [source] {
        source->SetAttribute("BasicEnergyLowBatteryThreshold", DoubleValue(0.1));
    });
    return source;
}

class NewCapacityTest : public TestCase
{
  public:
    NewCapacityTest()
        : TestCase("ns-3's energy: the gauge follows a new initial energy")
    {
    }

  private:
    void DoRun() override
    {
        Diamond net;
        InstallShrinking(net);
        BatteryGauge gauge;
        gauge.Attach(net.relay, {});
        net.RunUntil(Seconds(4));
        const auto reading = gauge.Read().value_or(BatteryGauge::Reading{});
        NS_TEST_EXPECT_MSG_EQ(reading.capacityJ, 5, "the capacity");
        NS_TEST_EXPECT_MSG_EQ_TOL(reading.remainingJ, 5 - IDLE_W, 0.02, "after one second");
    }
};

/// In mA min. With a quick diffusion, the model is a plain count of charge.
Ptr<EnergySource>
InstallRv(Diamond& net)
{
    RvBatteryModelHelper helper;
    helper.Set("RvBatteryModelAlphaValue", DoubleValue(1000 * IDLE_A * 5 / 60));
    helper.Set("RvBatteryModelBetaValue", DoubleValue(100));
    return Connect(net, helper.Install(net.relay).Get(0));
}

#if MULTIPATH_NS3_VERSION < 46
Ptr<EnergySource>
InstallLiIon(Diamond& net)
{
    LiIonEnergySourceHelper helper;
    helper.Set("LiIonEnergySourceInitialEnergyJ", DoubleValue(10));
    const auto source = Connect(net, helper.Install(net.relay).Get(0));
    Diamond::AddHarvester(source, 11, "5");
    return source;
}
#endif

#if MULTIPATH_NS3_VERSION >= 40
/// A cell with 1/3000 of the default charge.
Ptr<EnergySource>
InstallGeneric(Diamond& net)
{
    const auto source = GenericBatteryModelHelper().Install(net.relay, PANASONIC_CGR18650DA_LION);
    for (const auto& [name, ampereHours] :
         {std::pair{"MaxCapacity", 2.45}, {"NominalCapacity", 1.3}, {"ExponentialCapacity", 0.39}})
    {
        source->SetAttribute(name, DoubleValue(ampereHours / 3000));
    }
    return Connect(net, source);
}

class GenericBatteryTest : public TestCase
{
  public:
    GenericBatteryTest()
        : TestCase("ns-3's energy: a protocol reads a GenericBatteryModel")
    {
    }

  private:
    void DoRun() override
    {
        Diamond net("mmre");
        const auto source =
            Connect(net, GenericBatteryModelHelper().Install(net.relay, PANASONIC_CGR18650DA_LION));
        net.AddFlow(0, 3, 1, Seconds(1), Seconds(1));
        double remainingJ = 0;
        Simulator::Schedule(Seconds(1.5), &Call, [&] {
            remainingJ = source->GetRemainingEnergy();
        });
        net.RunUntil(Seconds(1.9));
        double reportedJ = 0;
        for (const PathInfo& path : net.GetRouting(0)->GetPaths())
        {
            reportedJ =
                path.destination == net.GetAddress(3) ? path.metrics.at(0).second : reportedJ;
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(reportedJ, remainingJ, remainingJ / 100, "the relay's energy");
        source->DisposeDeviceModels();
        source->Dispose();
    }
};
#endif

/// The source runs out at many moments of a frame, as the channel is never at rest.
class MidFrameTest : public TestCase
{
  public:
    explicit MidFrameTest(bool broadcast)
        : TestCase(std::string("ns-3's energy: a source runs out in mid-") +
                   (broadcast ? "broadcast" : "exchange") + ", and is recharged"),
          m_broadcast(broadcast)
    {
    }

  private:
    void DoRun() override
    {
        for (int trial = 0; trial < 12; ++trial)
        {
            Diamond net;
            const auto source = Connect(net, net.AddBasic(1.1 + trial * 0.0007));
            Diamond::AddHarvester(source, 2, "2");
            const Ipv4Address to = m_broadcast ? Ipv4Address::GetBroadcast() : net.GetAddress(3);
            TestFlow flow(net.GetNode(3), 99);
            flow.Send(net.relay, to, 80, Seconds(0.9), MilliSeconds(4), 800);
            flow.Send(net.relay, to, 10, Seconds(3.5), MilliSeconds(20));
            net.RunUntil(Seconds(4.5));
            NS_TEST_ASSERT_MSG_EQ(net.tally.deathsS.size(), 1, "deaths in trial " << trial);
            NS_TEST_EXPECT_MSG_EQ_TOL(net.tally.deathsS[0],
                                      1.13,
                                      0.05,
                                      "0.9 s at 0.82 W, then about 1.1 W");
            NS_TEST_EXPECT_MSG_EQ(flow.CountArrived(80),
                                  10,
                                  "after the recharge, in trial " << trial);
        }
    }

    bool m_broadcast;
};

class RechargeTest : public ProtocolTestCase
{
  public:
    explicit RechargeTest(const std::string& protocol)
        : ProtocolTestCase(protocol, "uses a relay again once it is recharged, and drains it")
    {
    }

  private:
    void DoRun() override
    {
        TestNetwork net(ManetMultipathHelper(m_protocol), TestNetwork::Line(3));
        Recorder tally;
        BasicEnergySourceHelper helper;
        helper.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(100));
        helper.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0.95));
        helper.Set("BasicEnergyHighBatteryThreshold", DoubleValue(0.97));
        const auto source = helper.Install(net.GetNode(1)).Get(0);
        WifiRadioEnergyModelHelper().Install(net.GetNode(1)->GetDevice(0), source);
        Diamond::AddHarvester(source, 8, "1");
        const TestFlow& before = net.AddFlow(0, 2, 8, Seconds(1), Seconds(0.25));
        const TestFlow& after = net.AddFlow(0, 2, 20, Seconds(12), Seconds(0.25));
        net.RunUntil(Seconds(12));
        const double rechargedJ = source->GetRemainingEnergy();
        net.RunUntil(Seconds(22));
        NS_TEST_ASSERT_MSG_EQ(tally.deathsS.size(), 1, "deaths");
        NS_TEST_EXPECT_MSG_EQ_TOL(tally.deathsS[0], 5 / IDLE_W, 0.1, "the first 5 J");
        NS_TEST_EXPECT_MSG_EQ(before.CountArrived(), 8, "before");
        NS_TEST_EXPECT_MSG_EQ(after.CountArrived(1),
                              19,
                              "after the one that finds the route forgotten");
        NS_TEST_EXPECT_MSG_EQ_TOL(source->GetRemainingEnergy() - rechargedJ,
                                  10 * (1 - IDLE_W),
                                  0.1,
                                  "the harvest less the radio's draw");
    }
};

/// Relaying adds under 2% to the idle draw.
constexpr double BASIC_S = 9 / IDLE_W;

const TestCases g_cases({
    new DeathTest(
        "a BasicEnergySource",
        [](Diamond& net) { return Connect(net, net.AddBasic(10)); },
        0.98 * BASIC_S,
        BASIC_S,
        "RadioEnergyHelper to compare"),
    new DeathTest(
        "a threshold of 0",
        [](Diamond& net) { return Connect(net, net.AddBasic(9, 0)); },
        0.98 * BASIC_S,
        BASIC_S,
        "threshold of 0"),
    new DeathTest("an initial energy that is set in mid-run",
                  InstallShrinking,
                  3 + 0.98 * 4.5 / IDLE_W,
                  3 + 4.5 / IDLE_W),
    new DeathTest("a threshold that is set in mid-run",
                  InstallWithFallingThreshold,
                  0.98 * BASIC_S,
                  BASIC_S),
    new NewCapacityTest,
    new DeathTest("a callback that leaves the radio on",
                  InstallWithIdleCallback,
                  0.98 * BASIC_S,
                  BASIC_S,
                  "left its radio on"),
    new DeathTest("a callback that switches it off",
                  InstallWithOffCallback,
                  0.98 * BASIC_S,
                  BASIC_S),
    // 10 J at 1.2 W, and the source looks at itself once a second.
    new DeathTest("only a sensor on its source",
                  InstallSensorOnly,
                  8.33,
                  9.01,
                  "SimpleDeviceEnergyModel"),
    // 90% of 5 s. Its joules are not joules, so the radio's timer is late, and the next frame
    // tells.
    new DeathTest("an RvBatteryModel", InstallRv, 4.4, 4.76, "RvBatteryModel goes over"),
#if MULTIPATH_NS3_VERSION < 46
    // The cell has between 4.05 and 4.3 V.
    new DeathTest("a LiIonEnergySource",
                  InstallLiIon,
                  0.98 * 9 / (4.3 * IDLE_A),
                  9 / (4.05 * IDLE_A),
                  "stays empty"),
#endif
#if MULTIPATH_NS3_VERSION >= 40
    // After the nominal charge, and before the whole.
    new DeathTest("a GenericBatteryModel", InstallGeneric, 1.3 * 1.2 / IDLE_A, 2.45 * 1.2 / IDLE_A),
    new GenericBatteryTest,
#endif
    new MidFrameTest(false),
    new MidFrameTest(true),
});
const TestCases g_recharge(ForEachProtocol<RechargeTest>());

} // namespace

} // namespace ns3::multipath
