// SPDX-License-Identifier: GPL-2.0-only
// Users' own loss models on the WaveLAN channel, and nodes off the ground.

#include "radio-fixture.h"

#include "ns3/double.h"
#include "ns3/pointer.h"

namespace ns3::multipath
{

namespace
{

class OwnLossTest : public TestCase
{
  public:
    explicit OwnLossTest(bool fast)
        : TestCase(std::string("propagation: a loss model gets the nodes' own mobility, ") +
                   (fast ? "fast" : "stock") + " channel"),
          m_fast(fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const bool chained : {false, true})
        {
            RadioFixture net(m_fast, {0, 100, 200});
            const auto mobility = [&](int node) {
                return net.nodes.Get(node)->GetObject<MobilityModel>();
            };
            net.Send(Seconds(1), 0, RadioFixture::BROADCAST, 100);
            net.Send(Seconds(3), 0, RadioFixture::BROADCAST, 100);
            RadioFixture::RunFor(Seconds(2));
            NS_TEST_EXPECT_MSG_EQ(net.stations[0].device->GetPhy()->GetMobility(),
                                  mobility(0),
                                  "the PHY's");

            const auto matrix = CreateObject<MatrixPropagationLossModel>();
            matrix->SetDefaultLoss(200);
            matrix->SetLoss(mobility(0), mobility(2), 0);
            const auto channel = net.devices.Get(0)->GetChannel();
            PointerValue loss;
            channel->GetAttribute("PropagationLossModel", loss);
            chained ? loss.Get<TwoRayGroundPropagationLossModel>()->SetNext(matrix)
                    : channel->SetAttribute("PropagationLossModel", PointerValue(matrix));
            RadioFixture::RunFor(Seconds(2));
            NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 1, "only the first frame");
            NS_TEST_EXPECT_MSG_EQ(net.stations[2].received.size(), 2, "both");
        }
    }

    bool m_fast;
};

class HeightTest : public TestCase
{
  public:
    explicit HeightTest(bool fast)
        : TestCase(std::string("propagation: the range can hold at any height, ") +
                   (fast ? "fast" : "stock") + " channel"),
          m_fast(fast)
    {
    }

  private:
    bool Reaches(const WaveLanHelper& radio, const Vector& from, const Vector& to) const
    {
        RadioFixture net(m_fast, {0, 0}, radio);
        net.nodes.Get(0)->GetObject<MobilityModel>()->SetPosition(from);
        net.nodes.Get(1)->GetObject<MobilityModel>()->SetPosition(to);
        net.Send(Seconds(1), 0, RadioFixture::BROADCAST, 100);
        RadioFixture::RunFor(Seconds(2));
        return !net.stations[1].received.empty();
    }

    void DoRun() override
    {
        TakeWarnings();
        WaveLanHelper radio;
        NS_TEST_EXPECT_MSG_EQ(Reaches(radio, {0, 0, 10}, {700, 0, 10}), true, "as in free space");
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("SetRangeAtAnyHeight"), 1, "warnings");
        radio.SetRangeAtAnyHeight(true);
        NS_TEST_EXPECT_MSG_EQ(Reaches(radio, {0, 0, 10}, {251, 0, 10}), false, "251 m");
        NS_TEST_EXPECT_MSG_EQ(Reaches(radio, {0, 0, 10}, {150, 0, 210}), true, "250 m aslant");
        NS_TEST_EXPECT_MSG_EQ(Reaches(radio, {0, 0, 10}, {150, 0, 211}), false, "250.8 m aslant");
        NS_TEST_EXPECT_MSG_EQ(TakeWarnings("SetRangeAtAnyHeight"), 0, "warnings");
    }

    bool m_fast;
};

const TestCases g_cases(
    {new OwnLossTest(false), new OwnLossTest(true), new HeightTest(false), new HeightTest(true)});

} // namespace

} // namespace ns3::multipath
