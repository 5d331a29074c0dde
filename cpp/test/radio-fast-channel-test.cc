// SPDX-License-Identifier: GPL-2.0-only

// Runs random traffic on both channels and compares every frame and joule, with no tolerance.
// MANET_CHANNEL_SEEDS sets the number of seeds for each case.

#include "../compat/multipath-diagnostics-private.h"
#include "../energy/multipath-radio-switch-private.h"
#include "multipath-test-suite.h"
#include "radio-fixture.h"

#include "ns3/constant-acceleration-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/multipath-energy-helper.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-channel.h"

#include <array>
#include <cstdlib>
#include <random>
#include <set>
#include <sstream>

namespace ns3::multipath
{
namespace
{

constexpr int NODES = 25;
constexpr double DURATION_S = 1.5;
#ifdef NS3_BUILD_PROFILE_DEBUG
constexpr unsigned MOST_SEEDS = 1; // an unoptimised ns-3 is ten times slower
#else
constexpr unsigned MOST_SEEDS = 10;
#endif

enum class Layout
{
    GRID,     ///< still and symmetric, so that many events fall on the same nanosecond
    WAYPOINT, ///< at up to 500 m/s
    JUMPING,  ///< moving, and now and then put somewhere else
    MIXED,    ///< some accelerate and some leave the ground
    FLYING    ///< all rise or sink, and the range holds at any height
};

enum class Path
{
    STOCK,
    FAST,
    FAST_WITHOUT_SIMULATOR
};

struct Outcome
{
    std::vector<std::string> lines;
    std::size_t received{0};
    uint64_t events{0};
    bool wasFast{false};
};

/// One random scenario. The same seed gives the same one.
class Trial
{
  public:
    using Change = void (*)(Trial&);

    Trial(Path path, Layout layout, unsigned seed, Change change)
        : net(path == Path::FAST, NODES),
          m_random(seed),
          m_sideM(500 + 300 * (seed % 4))
    {
        for (int i = 0; i < NODES; ++i)
        {
            Place(layout, i);
        }
        WaveLanHelper radio;
        radio.SetFastChannel(path != Path::STOCK);
        radio.SetRangeAtAnyHeight(layout == Layout::FLYING);
        net.Install(radio);
        WaveLanHelper::AssignStreams(net.devices, 1000 * static_cast<int64_t>(seed));
        AddBatteries(seed);
        AddTraffic(layout == Layout::GRID, 40 << (seed % 5));
        if (change)
        {
            change(*this);
        }
    }

    Outcome Run()
    {
        RadioFixture::RunFor(Seconds(DURATION_S));
        Outcome outcome{m_log,
                        0,
                        Simulator::GetEventCount(),
                        WaveLanHelper::IsChannelFast(net.devices)};
        for (int i = 0; i < NODES; ++i)
        {
            const auto battery = Battery::Find(net.nodes.Get(i));
            std::ostringstream line;
            line << "node " << i << " used " << std::hexfloat << battery->GetUsedEnergy()
                 << " died " << battery->GetDeathTime().value_or(Time(0)).GetTimeStep() << " sent";
            for (const Time& time : net.stations[i].sent)
            {
                line << ' ' << time.GetTimeStep();
            }
            outcome.lines.push_back(line.str());
            outcome.received += net.stations[i].received.size();
        }
        return outcome;
    }

    /// The log is in the order of events, which therefore has to agree across nodes too.
    void Log(const std::string& what, int node, double value)
    {
        std::ostringstream line;
        line << Simulator::Now().GetTimeStep() << " node " << node << " in context "
             << Simulator::GetContext() << ' ' << what << ' ' << std::hexfloat << value;
        m_log.push_back(line.str());
    }

    void LogPacket(Ptr<const Packet> packet)
    {
        Log("traced", -1, packet->GetSize());
    }

    void LogStrength(Ptr<const Packet>,
                     uint16_t,
                     WifiTxVector,
                     MpduInfo,
                     SignalNoiseDbm strength,
                     uint16_t)
    {
        lastStrengthDbm[Simulator::GetContext()] = strength.signal;
    }

    void LogState(Time start, Time, WifiPhyState)
    {
        Log("state since", -1, start.GetSeconds());
    }

    Ptr<WifiPhy> GetPhy(int node) const
    {
        return net.stations[node].device->GetPhy();
    }

    RadioFixture net;
    std::array<double, NODES> lastStrengthDbm{};

  private:
    double Draw(double most)
    {
        return std::uniform_real_distribution<double>(0, most)(m_random);
    }

    Vector DrawPlace()
    {
        return {Draw(m_sideM), Draw(m_sideM), 0};
    }

    void Place(Layout layout, int i)
    {
        Ptr<MobilityModel> mobility;
        if (layout == Layout::GRID)
        {
            const int row = i / 5;
            mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition(Vector(i % 5 * m_sideM / 6.4, row * m_sideM / 6.4, 0));
        }
        else if (layout == Layout::WAYPOINT)
        {
            const auto targets = CreateObject<ListPositionAllocator>();
            for (int leg = 0; leg < 8; ++leg)
            {
                targets->Add(DrawPlace());
            }
            mobility = CreateObjectWithAttributes<RandomWaypointMobilityModel>(
                "Speed",
                StringValue("ns3::UniformRandomVariable[Min=100|Max=500]"),
                "Pause",
                StringValue("ns3::ConstantRandomVariable[Constant=0.05]"),
                "PositionAllocator",
                PointerValue(targets));
            mobility->AssignStreams(500 + 10 * i);
            mobility->SetPosition(DrawPlace());
        }
        else if (layout == Layout::MIXED && i % 3 == 0)
        {
            const auto accelerating = CreateObject<ConstantAccelerationMobilityModel>();
            accelerating->SetPosition(DrawPlace());
            accelerating->SetVelocityAndAcceleration({}, Vector(Draw(400) - 200, 0, 0));
            mobility = accelerating;
        }
        else
        {
            const auto moving = CreateObject<ConstantVelocityMobilityModel>();
            moving->SetPosition(DrawPlace());
            for (int jump = 0; jump < 2; ++jump)
            {
                const Vector velocity(Draw(20) - 10,
                                      Draw(20) - 10,
                                      layout == Layout::FLYING
                                          ? Draw(600) - 300
                                          : layout == Layout::MIXED && i % 3 == 1);
                Simulator::Schedule(Seconds(Draw(DURATION_S)),
                                    &Call,
                                    [moving, to = DrawPlace(), velocity] {
                                        moving->SetPosition(to);
                                        moving->SetVelocity(velocity);
                                    });
            }
            mobility = moving;
        }
        net.nodes.Get(i)->AggregateObject(mobility);
    }

    /// All three models side by side, and some batteries that run out.
    void AddBatteries(unsigned seed)
    {
        using Model = RadioEnergyHelper::Model;
        for (int i = 0; i < NODES; ++i)
        {
            RadioEnergyHelper energy;
            energy.SetModel(i == 7 ? Model::STOCK : i % 2 ? Model::ADDRESSED : Model::OVERHEARING);
            energy.SetPowerDraw(0.6, 0.4, seed % 2 ? 0.02 : 0);
            energy.Install(net.nodes.Get(i), i % 5 == 2 ? Draw(0.3) : 100);
        }
    }

    /// Small broadcasts are flooded, and other frames are often answered at once.
    void Receive(int node, uint32_t size)
    {
        Log("received", node, size);
        Log("at a strength of", node, lastStrengthDbm[node]);
        if (size < 100 && m_flooded.emplace(node, size).second)
        {
            net.Send(MicroSeconds(size % 2 ? 0 : m_random() % 10000),
                     node,
                     RadioFixture::BROADCAST,
                     size);
        }
        else if (size > 400 && m_random() % 4 == 0)
        {
            net.Send(Time(0), node, (node + 1) % NODES, size / 2);
        }
        if (size % 3 == 0)
        {
            Log("has", node, Battery::Find(net.nodes.Get(node))->GetRemainingEnergy());
        }
    }

    void Overhear(Ptr<NetDevice> device,
                  Ptr<const Packet> packet,
                  uint16_t,
                  const Address&,
                  const Address&,
                  NetDevice::PacketType)
    {
        Log("overheard", device->GetNode()->GetId(), packet->GetSize());
    }

    void AddTraffic(bool onWholeMilliseconds, int frames)
    {
        for (int i = 0; i < NODES; ++i)
        {
            net.stations[i].onReceive = [this, i](auto packet) { Receive(i, packet->GetSize()); };
            if (i % 6 == 4)
            {
                net.nodes.Get(i)->RegisterProtocolHandler(MakeCallback(&Trial::Overhear, this),
                                                          0,
                                                          nullptr,
                                                          true);
            }
        }
        for (int i = 0; i < frames; ++i)
        {
            const double ms = Draw(1000 * DURATION_S);
            const Time time = Seconds((onWholeMilliseconds ? std::floor(ms / 4) * 4 : ms) / 1000);
            const int from = m_random() % NODES;
            const int to = i % 2 ? RadioFixture::BROADCAST : (from + 1 + m_random() % 5) % NODES;
            net.Send(time, from, to, i % 40 == 1 ? m_random() % 100 : 100 + m_random() % 600);
            Simulator::Schedule(Seconds(Draw(DURATION_S)), &Call, [this, from] {
                Log("has", from, Battery::Find(net.nodes.Get(from))->GetRemainingEnergy());
            });
        }
    }

    std::mt19937 m_random;
    double m_sideM;
    std::set<std::pair<int, uint32_t>> m_flooded;
    std::vector<std::string> m_log;
};

class EqualityTest : public TestCase
{
  public:
    EqualityTest(const std::string& name, Layout layout)
        : TestCase("fast channel equals stock: " + name),
          m_layout(layout),
          m_seeds(MOST_SEEDS)
    {
    }

    /// A case in which the user changes something; `staysFast` if that needs no fall-back.
    EqualityTest(const std::string& name,
                 Trial::Change change,
                 bool staysFast,
                 Path path = Path::FAST)
        : TestCase("fast channel equals stock: " + name),
          m_path(path),
          m_change(change),
          m_staysFast(staysFast)
    {
    }

  private:
    void DoRun() override
    {
        const char* wanted = std::getenv("MANET_CHANNEL_SEEDS");
        const unsigned seeds = wanted ? std::stoul(wanted) : m_seeds;
        uint64_t stockEvents = 0;
        uint64_t fastEvents = 0;
        for (unsigned seed = 1; seed <= seeds; ++seed)
        {
            const Outcome stock = Trial(Path::STOCK, m_layout, seed, m_change).Run();
            const Outcome fast = Trial(m_path, m_layout, seed, m_change).Run();
            NS_TEST_ASSERT_MSG_GT(stock.received, 10, "traffic with seed " << seed);
            NS_TEST_ASSERT_MSG_EQ(stock.wasFast, false, "the channel to compare with");
            NS_TEST_ASSERT_MSG_EQ(fast.wasFast, m_staysFast, "the channel in use");
            for (std::size_t i = 0; i < std::min(stock.lines.size(), fast.lines.size()); ++i)
            {
                if (fast.lines[i] != stock.lines[i])
                {
                    NS_TEST_EXPECT_MSG_EQ(fast.lines[i], stock.lines[i], "seed " << seed);
                    break;
                }
            }
            NS_TEST_EXPECT_MSG_EQ(fast.lines.size(), stock.lines.size(), "seed " << seed);
            stockEvents += stock.events;
            fastEvents += fast.events;
        }
        if (m_staysFast)
        {
            NS_TEST_EXPECT_MSG_LT(fastEvents, stockEvents, "the fast channel left nothing out");
        }
    }

    Layout m_layout{Layout::JUMPING};
    unsigned m_seeds{std::min(2U, MOST_SEEDS)};
    Path m_path{Path::FAST};
    Trial::Change m_change{nullptr};
    bool m_staysFast{true};
};

void
UseRtsCts(Trial& trial)
{
    for (const auto& station : trial.net.stations)
    {
        station.device->GetRemoteStationManager()->SetAttribute("RtsCtsThreshold",
                                                                UintegerValue(400));
    }
}

void
UseRtsCtsForAll(Trial& trial)
{
    for (const auto& station : trial.net.stations)
    {
        station.device->GetRemoteStationManager()->SetRtsCtsThreshold(0);
    }
}

/// Most broadcasts go past the MAC, where the radio is a fast one.
void
UseShortcuts(Trial& trial)
{
    for (auto& station : trial.net.stations)
    {
        const auto phy = DynamicCast<FastPhy>(station.device->GetPhy());
        // A promiscuous handler would miss them.
        if (phy && station.node->GetId() % 6 != 4)
        {
            phy->SetShortcut([&station](const Packet& msdu) {
                constexpr uint32_t LLC_BYTES = 8;
                return msdu.GetSize() % 7 != 0 &&
                       station.Receive({}, Create<Packet>(msdu.GetSize() - LLC_BYTES), 0, {});
            });
        }
    }
}

void
ConnectTraces(Trial& trial)
{
    trial.GetPhy(1)->TraceConnectWithoutContext("PhyRxEnd",
                                                MakeCallback(&Trial::LogPacket, &trial));
    trial.GetPhy(3)->GetState()->TraceConnectWithoutContext("State",
                                                            MakeCallback(&Trial::LogState, &trial));
    Simulator::Schedule(Seconds(0.5), &Call, [&trial] {
        trial.GetPhy(5)->TraceConnectWithoutContext("PhyRxEnd",
                                                    MakeCallback(&Trial::LogPacket, &trial));
    });
}

void
AddErrorModels(Trial& trial)
{
    for (int i = 0; i < NODES; i += 2)
    {
        const auto errors = CreateObject<RateErrorModel>();
        errors->SetRate(0.001);
        errors->AssignStreams(900 + i);
        trial.GetPhy(i)->SetPostReceptionErrorModel(errors);
    }
}

void
SwitchRadiosOff(Trial& trial)
{
    for (const int node : {1, 3, 5, 9, 11})
    {
        Simulator::Schedule(Seconds(0.0371 * node), &WifiPhy::SetOffMode, trial.GetPhy(node));
    }
}

void
SwitchRadiosOffAndOn(Trial& trial)
{
    for (int turn = 0; turn < 40; ++turn)
    {
        const auto device = trial.net.stations[turn % 10].device;
        Simulator::Schedule(Seconds(0.0331 * (turn + 1)), &Call, [device, turn] {
            SwitchRadio(device, turn / 10 % 2);
        });
    }
}

void
MeasureStrength(Trial& trial)
{
    for (int i = 0; i < NODES; ++i)
    {
        ConnectTrace(*trial.GetPhy(i),
                     WifiPhy::GetTypeId(),
                     "MonitorSnifferRx",
                     MakeCallback(&Trial::LogStrength, &trial));
    }
}

void
RaiseAntennasLater(Trial& trial)
{
    PointerValue loss;
    trial.GetPhy(0)->GetChannel()->GetAttribute("PropagationLossModel", loss);
    Simulator::Schedule(Seconds(0.5),
                        &TwoRayGroundPropagationLossModel::SetHeightAboveZ,
                        loss.Get<TwoRayGroundPropagationLossModel>(),
                        2);
}

void
AddFading(Trial& trial)
{
    PointerValue loss;
    trial.GetPhy(0)->GetChannel()->GetAttribute("PropagationLossModel", loss);
    const auto fading = CreateObject<NakagamiPropagationLossModel>();
    fading->AssignStreams(900);
    loss.Get<PropagationLossModel>()->SetNext(fading);
}

void
RaisePowerLater(Trial& trial)
{
    Simulator::Schedule(Seconds(0.5), &Call, [&trial] {
        for (int i = 0; i < NODES; i += 2)
        {
            trial.GetPhy(i)->SetTxGain(6);
        }
    });
}

void
RaiseRxGain(Trial& trial)
{
    trial.GetPhy(NODES - 1)->SetRxGain(10);
}

/// A MAC takes a retry for a duplicate if it has the sender's last sequence number, which has 12
/// bits.
class SequenceWrapTest : public TestCase
{
  public:
    SequenceWrapTest()
        : TestCase("fast channel equals stock: sequence numbers that wrap behind a shortcut")
    {
    }

  private:
    /// Sends a unicast frame, 4,095 broadcasts, and a unicast frame that needs a second attempt.
    static std::size_t CountUnicasts(bool fast)
    {
        RadioFixture net(fast, {0, 100});
        std::size_t unicasts = 0;
        net.stations[1].onReceive = [&](auto packet) { unicasts += packet->GetSize() == 200; };
        if (const auto phy = DynamicCast<FastPhy>(net.stations[1].device->GetPhy()))
        {
            phy->SetShortcut([](const Packet&) { return true; });
        }
        for (int i = 0; i <= 4096; ++i)
        {
            const bool isUnicast = i % 4096 == 0;
            net.Send(MilliSeconds(5) * i,
                     0,
                     isUnicast ? 1 : RadioFixture::BROADCAST,
                     isUnicast ? 200 : 10);
        }
        const auto receiver = net.nodes.Get(1)->GetObject<MobilityModel>();
        const Time last = MilliSeconds(5) * 4096;
        Simulator::Schedule(last - MilliSeconds(1), &Call, [receiver] {
            receiver->SetPosition({900, 0, 0});
        });
        Simulator::Schedule(last + MilliSeconds(1), &Call, [receiver] {
            receiver->SetPosition({100, 0, 0});
        });
        RadioFixture::RunFor(Seconds(21));
        return unicasts;
    }

    void DoRun() override
    {
        // Before ns-3.44 a MAC does not note the numbers of broadcasts, and so discards the second.
        const std::size_t expected = MULTIPATH_NS3_VERSION >= 44 ? 2 : 1;
        NS_TEST_EXPECT_MSG_EQ(CountUnicasts(false), expected, "on the stock channel");
        NS_TEST_EXPECT_MSG_EQ(CountUnicasts(true), expected, "on the fast channel");
    }
};

const TestCases g_cases({
    new SequenceWrapTest(),
    new EqualityTest("on a grid", Layout::GRID),
    new EqualityTest("fast nodes", Layout::WAYPOINT),
    new EqualityTest("jumping nodes", Layout::JUMPING),
    new EqualityTest("accelerating and rising nodes", Layout::MIXED),
    new EqualityTest("flying nodes", Layout::FLYING),
    new EqualityTest("on ns-3's simulator", nullptr, true, Path::FAST_WITHOUT_SIMULATOR),
    new EqualityTest("with RTS and CTS", UseRtsCts, true),
    new EqualityTest("with RTS and CTS for all frames", UseRtsCtsForAll, true),
    new EqualityTest("with shortcuts", UseShortcuts, true),
    new EqualityTest(
        "with shortcuts, RTS and CTS",
        [](Trial& trial) {
            UseShortcuts(trial);
            UseRtsCtsForAll(trial);
        },
        true),
    new EqualityTest("with traces of reception", ConnectTraces, true),
    new EqualityTest("with error models", AddErrorModels, true),
    new EqualityTest("with radios switched off", SwitchRadiosOff, true),
    new EqualityTest("with radios switched off and on", SwitchRadiosOffAndOn, true),
    new EqualityTest("with the strength of frames", MeasureStrength, true),
    new EqualityTest("falls back for higher antennas", RaiseAntennasLater, false),
    new EqualityTest("falls back for fading", AddFading, false),
    new EqualityTest("falls back for more power", RaisePowerLater, false),
    new EqualityTest("falls back for more gain", RaiseRxGain, false),
});

} // namespace
} // namespace ns3::multipath
