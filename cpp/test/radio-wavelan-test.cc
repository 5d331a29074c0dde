// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-mac-compat-private.h"
#include "multipath-test-suite.h"
#include "radio-fixture.h"

#include "ns3/wifi-remote-station-manager.h"

#include <cmath>
#include <stdexcept>

namespace ns3::multipath
{
namespace
{

constexpr int BROADCAST = RadioFixture::BROADCAST;

/// With LLC (8), MAC header (24) and FCS (4) it is 500 bytes: 2,000 us, and 192 us of preamble.
constexpr uint32_t PAYLOAD = 464;
constexpr double FRAME_US = 2192;
constexpr double DIFS_US = 50;

class WaveLanTest : public TestCase
{
  protected:
    WaveLanTest(const std::string& name, bool fast)
        : TestCase("WaveLAN " + name + (fast ? ", fast channel" : ", stock channel")),
          m_fast(fast)
    {
    }

    bool m_fast;
};

class RangeTest : public WaveLanTest
{
  public:
    explicit RangeTest(bool fast)
        : WaveLanTest("delivers up to its range and no further", fast)
    {
    }

  private:
    void DoRun() override
    {
        // Below 86 m the ground reflection plays no part; above 3 km an ACK needs longer slots.
        for (const double range : {250.0, 20.0, 375.0, 10000.0})
        {
            WaveLanHelper radio;
            radio.SetRange(range);
            for (const double beyond : {-1.0, 0.0, 1.0})
            {
                RadioFixture net(m_fast, {0, range + beyond}, radio);
                for (int i = 1; i <= 10; ++i)
                {
                    net.Send(Seconds(i), 0, 1, PAYLOAD);
                    net.Send(Seconds(i + 0.7), 0, BROADCAST, PAYLOAD);
                }
                RadioFixture::RunFor(Seconds(12));
                const std::string where = std::to_string(range + beyond) + " m";
                NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(),
                                      (beyond > 0 ? 0 : 20),
                                      where);
                NS_TEST_EXPECT_MSG_EQ((net.stations[0].sent.size() > 20),
                                      (beyond > 0),
                                      "retries at " << where);
                NS_TEST_EXPECT_MSG_EQ(WaveLanHelper::IsChannelFast(net.devices), m_fast, where);
            }
        }
    }
};

class AirTimeTest : public WaveLanTest
{
  public:
    explicit AirTimeTest(bool fast)
        : WaveLanTest("sends unicast and broadcast at the same rate", fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const int to : {1, BROADCAST})
        {
            RadioFixture net(m_fast, {0, 149.896229}); // half a microsecond
            net.Send(Seconds(1), 0, to, PAYLOAD);
            RadioFixture::RunFor(Seconds(2));
            NS_TEST_ASSERT_MSG_EQ(net.stations[1].received.size(), 1, "delivered");
            NS_TEST_EXPECT_MSG_EQ_TOL((net.stations[1].received[0] - Seconds(1)).GetNanoSeconds(),
                                      (DIFS_US + FRAME_US + 0.5) * 1000,
                                      1,
                                      "delay");
            NS_TEST_EXPECT_MSG_EQ(net.stations[0].sent.size(), 1, "no RTS");
        }
    }
};

class BasicRateTest : public WaveLanTest
{
  public:
    explicit BasicRateTest(bool fast)
        : WaveLanTest("sends RTS, CTS, ACK and broadcasts at the basic rate", fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const int mbps : {1, 2})
        {
            WaveLanHelper radio;
            radio.SetRts(true);
            radio.SetBasicRate(mbps);
            RadioFixture net(m_fast, {0, 1}, radio);
            const auto& sender = net.stations[0];
            const auto& receiver = net.stations[1];
            net.Send(Seconds(1), 0, BROADCAST, PAYLOAD);
            // Long after, when a device may have forgotten the other. The second waits for the ACK.
            net.Send(Seconds(300), 0, 1, PAYLOAD);
            net.Send(Seconds(300), 0, 1, PAYLOAD);
            RadioFixture::RunFor(Seconds(301));
            NS_TEST_ASSERT_MSG_EQ(sender.sent.size(), 5, "a broadcast, and twice RTS and data");
            NS_TEST_ASSERT_MSG_EQ(receiver.sent.size(), 4, "twice CTS and ACK");
            const auto gap = [](Time from, Time to) { return (to - from).GetMicroSeconds(); };
            const auto airTime = [mbps](int bytes) { return 192 + 8 * bytes / mbps; };
            const int sifs = 10;
            NS_TEST_EXPECT_MSG_EQ(gap(sender.sent[0], receiver.received[0]),
                                  airTime(500),
                                  "broadcast");
            NS_TEST_EXPECT_MSG_EQ(gap(sender.sent[1], receiver.sent[0]), airTime(20) + sifs, "RTS");
            NS_TEST_EXPECT_MSG_EQ(gap(receiver.sent[0], sender.sent[2]), airTime(14) + sifs, "CTS");
            NS_TEST_EXPECT_MSG_EQ(gap(sender.sent[2], receiver.sent[1]), FRAME_US + sifs, "data");
            // After DIFS come whole slots of 20 us, and the two ACKs differ by 56 us.
            NS_TEST_EXPECT_MSG_EQ((gap(receiver.sent[1], sender.sent[3]) - airTime(14) - 50) % 20,
                                  0,
                                  "ACK");
        }
    }
};

class CarrierSenseTest : public WaveLanTest
{
  public:
    explicit CarrierSenseTest(bool fast)
        : WaveLanTest("senses a carrier to 550 m", fast)
    {
    }

  private:
    void DoRun() override
    {
        for (const double distance : {251.0, 549.0, 551.0})
        {
            RadioFixture net(m_fast, {0, distance});
            net.Send(Seconds(1), 0, BROADCAST, PAYLOAD);
            net.Send(Seconds(1.001), 1, BROADCAST, PAYLOAD);
            RadioFixture::RunFor(Seconds(2));
            NS_TEST_ASSERT_MSG_EQ(net.stations[1].sent.size(), 1, "sent");
            const Time gap = net.stations[1].sent[0] - net.stations[0].sent[0];
            NS_TEST_EXPECT_MSG_EQ((gap.GetMicroSeconds() > FRAME_US),
                                  (distance < 550),
                                  "waiting at " << distance << " m");
        }
    }
};

class CaptureTest : public WaveLanTest
{
  public:
    explicit CaptureTest(bool fast)
        : WaveLanTest("captures the stronger of two frames", fast)
    {
    }

  private:
    void DoRun() override
    {
        // The senders are 600 m apart and cannot sense each other. At the receiver the far one
        // is 40 log(400 / 200) = 12 dB weaker, whether it begins first or second.
        for (const double headStartS : {-0.001, 0.001})
        {
            RadioFixture net(m_fast, {0, 200, 600});
            net.Send(Seconds(1), 0, BROADCAST, PAYLOAD);
            net.Send(Seconds(1 + headStartS), 2, BROADCAST, PAYLOAD);
            RadioFixture::RunFor(Seconds(2));
            NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 1, "the stronger survives");
        }
        // Senders that begin together collide. Each arrives at 200 m as strong as the other.
        RadioFixture net(m_fast, {0, 200, 400});
        net.Send(Seconds(1), 0, BROADCAST, PAYLOAD);
        net.Send(Seconds(1), 2, BROADCAST, PAYLOAD);
        RadioFixture::RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 0, "equals destroy each other");
    }
};

class QueueTest : public WaveLanTest
{
  public:
    explicit QueueTest(bool fast)
        : WaveLanTest("queues as many frames as set", fast)
    {
    }

  private:
    void DoRun() override
    {
        WaveLanHelper radio;
        radio.SetQueueLength(7);
        RadioFixture net(m_fast, {0, 100}, radio);
        for (int i = 0; i < 20; ++i)
        {
            net.Send(Seconds(1), 0, 1, PAYLOAD);
        }
        RadioFixture::RunFor(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(net.stations[1].received.size(), 7, "of a burst of 20");
    }
};

class ForgettingTest : public WaveLanTest
{
  public:
    explicit ForgettingTest(bool fast)
        : WaveLanTest("forgets old stations and keeps its timing", fast)
    {
    }

  private:
    void DoRun() override
    {
        RadioFixture net(m_fast, {0, 149.896229, 200});
        const auto& relay = net.stations[1];
        // The relay forgets while it owes an ACK.
        net.stations[1].onReceive = [&net](auto) { net.Send(Time(0), 1, BROADCAST, PAYLOAD); };
        net.Send(Seconds(1), 2, BROADCAST, PAYLOAD);
        net.Send(Seconds(2), 0, 1, PAYLOAD);
        net.Send(Seconds(300), 0, 1, PAYLOAD);
        const auto stations = relay.device->GetRemoteStationManager();
        const auto quiet = Mac48Address::ConvertFrom(net.devices.Get(2)->GetAddress());
        RadioFixture::RunFor(Seconds(100));
        NS_TEST_EXPECT_MSG_EQ(stations->IsBrandNew(quiet), false, "known at first");
        RadioFixture::RunFor(Seconds(300));
        NS_TEST_EXPECT_MSG_EQ(stations->IsBrandNew(quiet), true, "forgotten");
        NS_TEST_EXPECT_MSG_EQ(net.stations[0].sent.size(), 2, "no retries");
        NS_TEST_ASSERT_MSG_EQ(relay.sent.size(), 5, "three broadcasts and two ACKs");
        // An ACK of 248 us, DIFS, and whole slots of 20 us. At 1 Mb/s the ACK would be 304 us.
        NS_TEST_EXPECT_MSG_EQ(((relay.sent[4] - relay.sent[3]).GetMicroSeconds() - 248 - 50) % 20,
                              0,
                              "the rate of the ACK");
    }
};

class BadRadioTest : public TestCase
{
  public:
    BadRadioTest()
        : TestCase("WaveLAN refuses an impossible range")
    {
    }

  private:
    void DoRun() override
    {
        for (const double range : {0.0, -250.0, 1e6, std::nan("")})
        {
            std::string message;
            try
            {
                WaveLanHelper().SetRange(range);
            }
            catch (const std::invalid_argument& error)
            {
                message = error.what();
            }
            NS_TEST_EXPECT_MSG_NE(message.find("range"), std::string::npos, range);
        }
    }
};

const TestCases g_cases({new RangeTest(false),
                         new RangeTest(true),
                         new AirTimeTest(false),
                         new AirTimeTest(true),
                         new BasicRateTest(false),
                         new BasicRateTest(true),
                         new CarrierSenseTest(false),
                         new CarrierSenseTest(true),
                         new CaptureTest(false),
                         new CaptureTest(true),
                         new QueueTest(false),
                         new QueueTest(true),
                         new ForgettingTest(false),
                         new ForgettingTest(true),
                         new BadRadioTest});

} // namespace
} // namespace ns3::multipath
