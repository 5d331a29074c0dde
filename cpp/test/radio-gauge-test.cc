// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-suite.h"
#include "radio-fixture.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/multipath-battery-gauge.h"
#include "ns3/multipath-energy-helper.h"
#include "ns3/wifi-radio-energy-model-helper.h"

namespace ns3::multipath
{
namespace
{

class GaugeTest : public TestCase
{
  protected:
    explicit GaugeTest(const std::string& name)
        : TestCase("battery gauge " + name)
    {
    }

    void Attach(BatteryGauge& gauge, Ptr<Node> node)
    {
        gauge.Attach(node, MakeCallback(&GaugeTest::NotifyDeath, this));
    }

    std::vector<double> m_deaths;

  private:
    void NotifyDeath()
    {
        m_deaths.push_back(Simulator::Now().GetSeconds());
    }
};

class LateBatteryTest : public GaugeTest
{
  public:
    LateBatteryTest()
        : GaugeTest("finds a battery that is installed later")
    {
    }

  private:
    void DoRun() override
    {
        const RadioFixture net(true, {0, 100});
        BatteryGauge gauge;
        Attach(gauge, net.nodes.Get(0));
        RadioFixture::RunFor(Seconds(5));
        NS_TEST_EXPECT_MSG_EQ(gauge.Read().has_value(), false, "no battery yet");

        RadioEnergyHelper energy;
        energy.SetPowerDraw(1, 1, 0.5);
        energy.Install(net.nodes.Get(0), 2, 8);
        RadioFixture::RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ_TOL(gauge.Read().value().remainingJ, 1.5, 1e-9, "after 1 s");
        NS_TEST_EXPECT_MSG_EQ(gauge.Read().value().capacityJ, 8, "not the starting charge");
        RadioFixture::RunFor(Seconds(10));
        NS_TEST_ASSERT_MSG_EQ(m_deaths.size(), 1, "deaths");
        NS_TEST_EXPECT_MSG_EQ_TOL(m_deaths[0], 9, 1e-6, "2 J at 0.5 W from 5 s");
        NS_TEST_EXPECT_MSG_EQ(gauge.Read().value().remainingJ, 0, "dead");
    }
};

class BasicSourceTest : public GaugeTest
{
  public:
    BasicSourceTest()
        : GaugeTest("reports death when a BasicEnergySource switches the radio off")
    {
    }

  private:
    void DoRun() override
    {
        RadioFixture net(true, {0, 100});
        BatteryGauge gauge;
        Attach(gauge, net.nodes.Get(0));
        BasicEnergySourceHelper source;
        source.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(10));
        source.Set("BasicEnergySupplyVoltageV", DoubleValue(2));
        WifiRadioEnergyModelHelper radio;
        radio.Set("IdleCurrentA", DoubleValue(0.2));
        radio.Install(net.devices.Get(0), source.Install(net.nodes.Get(0)).Get(0));
        net.Send(Seconds(21), 1, 0, 100);
        net.Send(Seconds(24), 1, 0, 100);

        RadioFixture::RunFor(Seconds(10));
        NS_TEST_EXPECT_MSG_EQ_TOL(gauge.Read().value().remainingJ, 6, 1e-6, "10 s at 0.4 W");
        RadioFixture::RunFor(Seconds(20));
        NS_TEST_ASSERT_MSG_EQ(m_deaths.size(), 1, "deaths");
        NS_TEST_EXPECT_MSG_EQ_TOL(m_deaths[0], 22.5, 0.01, "9 J at 0.4 W");
        NS_TEST_EXPECT_MSG_EQ(net.stations[0].received.size(), 1, "only before death");
        NS_TEST_EXPECT_MSG_EQ(gauge.Read().value().remainingJ, 0, "the last tenth is of no use");

        BatteryGauge late;
        Attach(late, net.nodes.Get(0));
        RadioFixture::RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(m_deaths.size(), 2, "a gauge attached after death hears of it");
    }
};

class DetachTest : public GaugeTest
{
  public:
    DetachTest()
        : GaugeTest("is silent once detached")
    {
    }

  private:
    void DoRun() override
    {
        const RadioFixture net(false, {0, 100});
        RadioEnergyHelper energy;
        energy.SetPowerDraw(1, 1, 1);
        const auto battery = energy.Install(net.nodes.Get(0), 2);
        {
            BatteryGauge gauge;
            Attach(gauge, net.nodes.Get(0));
            RadioFixture::RunFor(Seconds(1));
        }
        RadioFixture::RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(battery->GetDeathTime().has_value(), true, "the battery ran out");
        NS_TEST_EXPECT_MSG_EQ(m_deaths.size(), 0, "deaths");
    }
};

const TestCases g_cases({new LateBatteryTest, new BasicSourceTest, new DetachTest});

} // namespace
} // namespace ns3::multipath
