// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-suite.h"
#include "radio-fixture.h"

#include "ns3/multipath-energy-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-remote-station-manager.h"

#include <cmath>
#include <stdexcept>

namespace ns3::multipath
{
namespace
{

using Model = RadioEnergyHelper::Model;
constexpr int BROADCAST = RadioFixture::BROADCAST;

/// With LLC (8), MAC header (24) and FCS (4) it is 500 bytes. Each frame has 192 us of preamble.
constexpr uint32_t PAYLOAD = 464;
constexpr double DATA_S = 192e-6 + 500 * 8 / 2e6;
constexpr double ACK_S = 192e-6 + 14 * 8 / 2e6;

std::vector<Ptr<Battery>>
InstallBatteries(const RadioFixture& net,
                 const RadioEnergyHelper& energy,
                 std::vector<double> joules)
{
    std::vector<Ptr<Battery>> batteries;
    batteries.reserve(net.nodes.GetN());
    joules.resize(net.nodes.GetN(), 100);
    for (uint32_t i = 0; i < net.nodes.GetN(); ++i)
    {
        batteries.push_back(energy.Install(net.nodes.Get(i), joules[i]));
    }
    return batteries;
}

std::vector<double>
GetUsedJoules(const std::vector<Ptr<Battery>>& batteries)
{
    std::vector<double> used;
    used.reserve(batteries.size());
    for (const auto& battery : batteries)
    {
        used.push_back(battery->GetUsedEnergy());
    }
    return used;
}

RadioEnergyHelper
MakeEnergy(Model model, double txW, double rxW, double idleW)
{
    RadioEnergyHelper energy;
    energy.SetModel(model);
    energy.SetPowerDraw(txW, rxW, idleW);
    return energy;
}

class EnergyTest : public TestCase
{
  protected:
    EnergyTest(const std::string& name, bool fast)
        : TestCase("energy: " + name + (fast ? ", fast channel" : ", stock channel")),
          m_fast(fast)
    {
    }

    bool m_fast;
};

class JoulesTest : public EnergyTest
{
  public:
    explicit JoulesTest(bool fast)
        : EnergyTest("joules match air time", fast)
    {
    }

  private:
    /// A sender, its receiver, a bystander, a node that only senses both, and one out of reach.
    std::vector<double> Measure(const RadioEnergyHelper& energy) const
    {
        RadioFixture net(m_fast, {0, 100, 200, 500, 700});
        const auto batteries = InstallBatteries(net, energy, {});
        for (int i = 1; i <= 100; ++i)
        {
            net.Send(Seconds(i * 0.05), 0, 1, PAYLOAD);
        }
        for (int i = 1; i <= 10; ++i)
        {
            net.Send(Seconds(6 + i * 0.05), 0, BROADCAST, PAYLOAD);
        }
        RadioFixture::RunFor(Seconds(10));
        return GetUsedJoules(batteries);
    }

    void DoRun() override
    {
        const double tx = 0.5;
        const double rx = 0.2;
        const double data = 110 * DATA_S;
        const double acks = 100 * ACK_S;
        for (const double idle : {0.0, 0.01})
        {
            const auto joules = [&](double sendingS, double receivingS) {
                return tx * sendingS + rx * receivingS + idle * (10 - sendingS - receivingS);
            };
            const std::vector<double> addressed{joules(data, acks),
                                                joules(acks, data),
                                                joules(0, 10 * DATA_S),
                                                joules(0, 0),
                                                joules(0, 0)};
            const std::vector<double> overhearing{joules(data, acks),
                                                  joules(acks, data),
                                                  joules(0, data + acks),
                                                  joules(0, data + acks),
                                                  joules(0, 0)};
            const auto usedAddressed = Measure(MakeEnergy(Model::ADDRESSED, tx, rx, idle));
            const auto usedOverhearing = Measure(MakeEnergy(Model::OVERHEARING, tx, rx, idle));
            const auto usedStock = Measure(MakeEnergy(Model::STOCK, tx, rx, idle));
            for (std::size_t i = 0; i < addressed.size(); ++i)
            {
                NS_TEST_EXPECT_MSG_EQ_TOL(usedAddressed[i], addressed[i], 1e-12, "node " << i);
                NS_TEST_EXPECT_MSG_EQ_TOL(usedOverhearing[i], overhearing[i], 1e-12, "node " << i);
                // It misses the first 4 us of each of 210 frames received.
                NS_TEST_EXPECT_MSG_EQ_TOL(usedStock[i],
                                          overhearing[i],
                                          211 * 4e-6 * rx,
                                          "node " << i);
            }
        }
    }
};

class CrowdTest : public EnergyTest
{
  public:
    explicit CrowdTest(bool fast)
        : EnergyTest("overhearing agrees with stock among collisions", fast)
    {
    }

  private:
    std::vector<double> Measure(Model model) const
    {
        RadioFixture net(m_fast, {0, 150, 300, 450, 600, 750, 900, 1050});
        const auto batteries = InstallBatteries(net, MakeEnergy(model, 0.3, 0.3, 0), {});
        for (int i = 0; i < 400; ++i)
        {
            net.Send(Seconds(1 + i * 0.002), i % 7, i % 5 == 0 ? BROADCAST : i % 7 + 1, PAYLOAD);
        }
        RadioFixture::RunFor(Seconds(3));
        return GetUsedJoules(batteries);
    }

    void DoRun() override
    {
        const auto stock = Measure(Model::STOCK);
        const auto overhearing = Measure(Model::OVERHEARING);
        for (std::size_t i = 0; i < stock.size(); ++i)
        {
            NS_TEST_EXPECT_MSG_GT(stock[i], 0.1, "a busy medium");
            NS_TEST_EXPECT_MSG_EQ_TOL(overhearing[i], stock[i], 0.05 * stock[i], "node " << i);
        }
    }
};

class IdleDeathTest : public EnergyTest
{
  public:
    explicit IdleDeathTest(bool fast)
        : EnergyTest("an idle battery in mAh lasts as long as on paper", fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const Model model : {Model::ADDRESSED, Model::OVERHEARING, Model::STOCK})
        {
            RadioFixture net(m_fast, {0, 100});
            RadioEnergyHelper energy;
            energy.SetModel(model);
            energy.SetCurrentDraw(800, 650, 45);
            energy.SetVoltage(5);
            NS_TEST_EXPECT_MSG_EQ_TOL(energy.MilliampHoursToJoules(30), 540, 1e-9, "30 mAh at 5 V");
            // Half of 30 mAh at 45 mA is 20 minutes.
            const auto battery = energy.Install(net.nodes.Get(0), 270, 540);
            const auto empty = energy.Install(net.nodes.Get(1), 0);
            RadioFixture::RunFor(Seconds(600));
            NS_TEST_EXPECT_MSG_EQ_TOL(battery->GetEnergyFraction(), 0.25, 1e-9, "of the capacity");
            NS_TEST_EXPECT_MSG_EQ(battery->GetDeathTime().has_value(), false, "alive");
            RadioFixture::RunFor(Seconds(700));
            NS_TEST_EXPECT_MSG_EQ_TOL(battery->GetDeathTime().value_or(Time(0)).GetSeconds(),
                                      1200,
                                      1e-6,
                                      "death");
            NS_TEST_EXPECT_MSG_EQ(empty->GetDeathTime().value_or(Seconds(1)), Time(0), "born dead");
        }
    }
};

class MidFrameDeathTest : public EnergyTest
{
  public:
    explicit MidFrameDeathTest(bool fast)
        : EnergyTest("a node dies once at zero, at any point of an exchange", fast)
    {
    }

  private:
    void CountDeath()
    {
        ++m_deaths;
    }

    void CheckDeath(const RadioEnergyHelper& energy, int victim, double joules)
    {
        RadioFixture net(m_fast, {0, 100, 200});
        std::vector<double> charges(3, 100);
        charges[victim] = joules;
        const auto battery = InstallBatteries(net, energy, charges)[victim];
        m_deaths = 0;
        battery->TraceConnectWithoutContext("Depleted",
                                            MakeCallback(&MidFrameDeathTest::CountDeath, this));
        for (int i = 0; i < 4; ++i)
        {
            net.Send(Seconds(0.001), 0, 1, PAYLOAD);
            net.Send(Seconds(0.02 + i * 0.01), victim, BROADCAST, PAYLOAD);
            net.Send(Seconds(0.2 + i * 0.01), 2, victim, PAYLOAD);
        }
        RadioFixture::RunFor(Seconds(1));

        const std::string where = "node " + std::to_string(victim) + ", " + std::to_string(joules);
        NS_TEST_ASSERT_MSG_EQ(m_deaths, 1, where);
        NS_TEST_EXPECT_MSG_EQ(battery->GetRemainingEnergy(), 0, where);
        NS_TEST_EXPECT_MSG_EQ(battery->GetUsedEnergy(), joules, where);
        const Time death = *battery->GetDeathTime();
        const auto& dead = net.stations[victim];
        NS_TEST_EXPECT_MSG_EQ((dead.sent.empty() || dead.sent.back() <= death), true, where);
        NS_TEST_EXPECT_MSG_EQ((dead.received.empty() || dead.received.back() <= death),
                              true,
                              where);
        if (victim == 0 && !net.stations[1].received.empty())
        {
            NS_TEST_EXPECT_MSG_LT(net.stations[1].received.back(),
                                  death + MicroSeconds(1),
                                  "a frame outlived its sender, " << where);
        }
    }

    void DoRun() override
    {
        for (const Model model : {Model::ADDRESSED, Model::OVERHEARING, Model::STOCK})
        {
            // With equal draws the joules are the time of death: through DIFS, preamble, payload,
            // SIFS, ACK and backoff.
            for (const double idleW : {0.0, 1.0})
            {
                for (int us = 1025; us < 4000; us += us > 1300 && us < 3200 ? 475 : 23)
                {
                    CheckDeath(MakeEnergy(model, 1, 1, idleW), 0, us * 1e-6);
                    CheckDeath(MakeEnergy(model, 1, 1, idleW), 1, us * 1e-6);
                }
                CheckDeath(MakeEnergy(model, 1, 1, idleW), 1, 3247e-6);
            }
        }
    }

    int m_deaths{0};
};

class DeathTimeTest : public EnergyTest
{
  public:
    explicit DeathTimeTest(bool fast)
        : EnergyTest("a sender dies when its air time is paid", fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const Model model : {Model::ADDRESSED, Model::OVERHEARING, Model::STOCK})
        {
            RadioFixture net(m_fast, {0, 100});
            const auto batteries =
                InstallBatteries(net, MakeEnergy(model, 0.5, 0.2, 0), {0.5 * 200.5 * DATA_S});
            for (int i = 1; i <= 300; ++i)
            {
                net.Send(MilliSeconds(10) * i, 0, BROADCAST, PAYLOAD);
            }
            RadioFixture::RunFor(Seconds(4));
            NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 200, "whole frames");
            NS_TEST_EXPECT_MSG_EQ_TOL(batteries[0]->GetDeathTime().value_or(Time(0)).GetSeconds(),
                                      2.01 + 50e-6 + DATA_S / 2,
                                      1e-7,
                                      "halfway through frame 201");
        }
    }
};

class DeathAfterCtsTest : public EnergyTest
{
  public:
    explicit DeathAfterCtsTest(bool fast)
        : EnergyTest("a sender that a CTS empties delivers nothing", fast)
    {
    }

  private:
    void DoRun() override
    {
        RadioFixture net(m_fast, {0, 100});
        net.stations[0].device->GetRemoteStationManager()->SetAttribute("RtsCtsThreshold",
                                                                        UintegerValue(0));
        // Enough for the RTS, of 272 us, but not for the CTS, of 248 us, as well.
        const auto batteries = InstallBatteries(net, MakeEnergy(Model::ADDRESSED, 1, 1, 0), {4e-4});
        net.Send(Seconds(0.01), 0, 1, PAYLOAD);
        RadioFixture::RunFor(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(batteries[0]->GetDeathTime().has_value(), true, "death");
        NS_TEST_EXPECT_MSG_EQ(net.stations[1].sent.size(), 1, "a CTS, and no ACK");
        NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 0, "the data frame");
    }
};

class BadEnergyTest : public TestCase
{
  public:
    BadEnergyTest()
        : TestCase("energy: impossible values are refused by name")
    {
    }

  private:
    void ExpectRefusal(const std::string& name, const std::function<void()>& call)
    {
        std::string message;
        try
        {
            call();
        }
        catch (const std::invalid_argument& error)
        {
            message = error.what();
        }
        NS_TEST_EXPECT_MSG_NE(message.find(name), std::string::npos, name << " in: " << message);
    }

    void DoRun() override
    {
        const RadioFixture net(false, {0, 100});
        const auto node = net.nodes.Get(0);
        RadioEnergyHelper energy;
        ExpectRefusal("sending", [&] { energy.SetPowerDraw(-1, 0, 0); });
        ExpectRefusal("idle", [&] { energy.SetCurrentDraw(1, 1, std::nan("")); });
        ExpectRefusal("voltage", [&] { energy.SetVoltage(0); });
        ExpectRefusal("starting charge", [&] { energy.Install(node, -1); });
        ExpectRefusal("capacity", [&] { energy.Install(node, 10, 9); });
        ExpectRefusal("no WiFi device", [&] { energy.Install(CreateObject<Node>(), 10); });
        energy.Install(node, 10);
        ExpectRefusal("already", [&] { energy.Install(node, 10); });
    }
};

const TestCases g_cases({new JoulesTest(false),
                         new JoulesTest(true),
                         new CrowdTest(false),
                         new CrowdTest(true),
                         new IdleDeathTest(false),
                         new IdleDeathTest(true),
                         new MidFrameDeathTest(false),
                         new MidFrameDeathTest(true),
                         new DeathTimeTest(false),
                         new DeathTimeTest(true),
                         new DeathAfterCtsTest(false),
                         new DeathAfterCtsTest(true),
                         new BadEnergyTest});

} // namespace
} // namespace ns3::multipath
