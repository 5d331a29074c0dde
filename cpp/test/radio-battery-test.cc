// SPDX-License-Identifier: GPL-2.0-only
// A Battery with other devices than a radio, and with a radio that is switched or sends near.

#include "../compat/multipath-energy-compat-private.h"
#include "../energy/multipath-radio-switch-private.h"
#include "radio-fixture.h"

#include "ns3/basic-energy-harvester-helper.h"
#include "ns3/multipath-energy-helper.h"
#include "ns3/string.h"

namespace ns3::multipath
{

namespace
{

using Model = RadioEnergyHelper::Model;

Ptr<SimpleDeviceEnergyModel>
AddSensor(Ptr<Battery> battery)
{
    const auto sensor = CreateObject<SimpleDeviceEnergyModel>();
    sensor->SetEnergySource(battery);
    battery->AppendDeviceEnergyModel(sensor);
    return sensor;
}

void
AddHarvester(Ptr<Battery> battery, const std::string& power)
{
    BasicEnergyHarvesterHelper helper;
    helper.Set("HarvestablePower", StringValue(power));
    helper.Install(Ptr<EnergySource>(battery));
}

class ReadingTest : public TestCase
{
  public:
    ReadingTest()
        : TestCase("battery: reading it changes nothing")
    {
    }

  private:
    /// Ten pulses of 3 W for 0.1 s, and ten frames.
    static double Measure(int readings, const char* harvest, double initialJ)
    {
        RadioFixture net(true, {0, 100});
        RadioEnergyHelper energy;
        energy.SetPowerDraw(harvest ? 1 : 0, 0, 0);
        const auto battery = energy.Install(net.nodes.Get(0), initialJ, 100);
        const auto sensor = AddSensor(battery);
        if (harvest)
        {
            AddHarvester(battery, harvest);
        }
        for (int i = 0; i < 10; ++i)
        {
            Simulator::Schedule(Seconds(i + 0.8), &SimpleDeviceEnergyModel::SetCurrentA, sensor, 1);
            Simulator::Schedule(Seconds(i + 0.9), &SimpleDeviceEnergyModel::SetCurrentA, sensor, 0);
            net.Send(Seconds(i + 0.99), 0, 1, 1000);
        }
        for (int i = 0; i < readings; ++i)
        {
            Simulator::Schedule(Seconds(10.5 * i / readings), &Call, [=] {
                battery->GetRemainingEnergy();
            });
        }
        RadioFixture::RunFor(Seconds(10.5));
        return battery->GetUsedEnergy();
    }

    void DoRun() override
    {
        const char* rising = "ns3::SequentialRandomVariable[Min=0|Max=100]";
        const char* steady = "ns3::ConstantRandomVariable[Constant=0.5]";
        NS_TEST_EXPECT_MSG_EQ_TOL(Measure(0, nullptr, 100), 3, 1e-9, "the pulses");
        // 0 W in the first second, 1 W in the next, and so on. A frame takes 4,336 us.
        NS_TEST_EXPECT_MSG_EQ_TOL(Measure(0, rising, 10),
                                  3 + 0.04336 - 45 - 5,
                                  1e-9,
                                  "less a harvest");
        for (const int readings : {7, 1000})
        {
            NS_TEST_EXPECT_MSG_EQ(Measure(readings, nullptr, 100),
                                  Measure(0, nullptr, 100),
                                  "pulses");
            NS_TEST_EXPECT_MSG_EQ(Measure(readings, rising, 10),
                                  Measure(0, rising, 10),
                                  "a harvest");
            NS_TEST_EXPECT_MSG_EQ(Measure(readings, steady, 100),
                                  Measure(0, steady, 100),
                                  "often full");
        }
    }
};

class SuddenDrawTest : public TestCase
{
  public:
    SuddenDrawTest()
        : TestCase("battery: a sudden draw empties it on time, and a harvester is told that it is "
                   "too late")
    {
    }

  private:
    void DoRun() override
    {
        const RadioFixture net(true, {0, 100});
        const auto battery = RadioEnergyHelper().Install(net.nodes.Get(0), 6);
        AddHarvester(battery, "ns3::ConstantRandomVariable[Constant=0]");
        Simulator::Schedule(Seconds(1.1),
                            &SimpleDeviceEnergyModel::SetCurrentA,
                            AddSensor(battery),
                            10);
        TakeWarnings();
        RadioFixture::RunFor(Seconds(3));
        NS_TEST_EXPECT_MSG_EQ_TOL(battery->GetDeathTime().value_or(Time(0)).GetSeconds(),
                                  1.3,
                                  1e-6,
                                  "6 J at 30 W");
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("stays empty"), 1, "warnings");
    }
};

class SwitchTest : public TestCase
{
  public:
    SwitchTest()
        : TestCase("battery: a radio draws nothing while it is off, and works afterwards")
    {
    }

  private:
    void DoRun() override
    {
        for (const Model model : {Model::ADDRESSED, Model::OVERHEARING, Model::STOCK})
        {
            // Before, in the preamble of, within and after a frame that node 0 sends or gets.
            for (const int offUs : {0, 52, 100, 1000, 4400, 4500})
            {
                RadioFixture net(true, {0, 100});
                RadioEnergyHelper energy;
                energy.SetModel(model);
                energy.SetPowerDraw(1, 1, 1);
                const auto battery = energy.Install(net.nodes.Get(0), 5);
                const auto radio = net.stations[0].device;
                const auto switchAt = [radio](Time time, bool on) {
                    Simulator::Schedule(time, &Call, [=] { SwitchRadio(radio, on); });
                };
                for (const int from : {0, 1})
                {
                    net.Send(Seconds(1 + 3 * from), from, 1 - from, 1000);
                    switchAt(Seconds(1 + 3 * from) + MicroSeconds(offUs), false);
                    switchAt(Seconds(3 + 3 * from), true);
                }
                switchAt(Seconds(9.5), true);
                RadioFixture::RunFor(Seconds(7));
                net.stations[0].received.clear();
                net.stations[1].received.clear();
                net.Send(Seconds(0), 0, 1, 100);
                net.Send(Seconds(0.1), 1, 0, 100);
                RadioFixture::RunFor(Seconds(3));
                NS_TEST_EXPECT_MSG_EQ(net.stations[0].received.size(), 1, "off at " << offUs);
                NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 1, "off at " << offUs);
                NS_TEST_EXPECT_MSG_EQ_TOL(battery->GetDeathTime().value_or(Time(0)).GetSeconds(),
                                          9,
                                          0.01,
                                          "5 J at 1 W, and 4 s off");
                NS_TEST_EXPECT_MSG_EQ(radio->GetPhy()->IsStateOff(),
                                      true,
                                      "a dead radio stays off");
            }
        }
    }
};

class ShortLinkTest : public TestCase
{
  public:
    ShortLinkTest()
        : TestCase("battery: the sending draw of a unicast can follow the link's length")
    {
    }

  private:
    void DoRun() override
    {
        RadioFixture net(true, {0, 125, 250});
        RadioEnergyHelper energy;
        energy.SetPowerDraw(1, 0, 0);
        energy.SetTxPowerExponent(2, 250);
        energy.Install(net.nodes, 10);
        net.Send(Seconds(1), 0, 1, 464);
        net.Send(Seconds(2), 0, 2, 464);
        net.Send(Seconds(3), 0, RadioFixture::BROADCAST, 464);
        RadioFixture::RunFor(Seconds(4));
        const auto used = [&](int node) {
            return Battery::Find(net.nodes.Get(node))->GetUsedEnergy();
        };
        NS_TEST_EXPECT_MSG_EQ_TOL(used(0),
                                  2192e-6 * (0.25 + 1 + 1),
                                  1e-12,
                                  "three frames of 500 bytes");
        NS_TEST_EXPECT_MSG_EQ_TOL(used(1), 248e-6 * 0.25, 1e-12, "an ACK over half the range");
        NS_TEST_EXPECT_MSG_EQ_TOL(used(2), 248e-6, 1e-12, "an ACK over all of it");
    }
};

const TestCases g_cases({new ReadingTest, new SuddenDrawTest, new SwitchTest, new ShortLinkTest});

} // namespace

} // namespace ns3::multipath
