// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-test-suite.h"

#include "ns3/multipath-wavelan-helper.h"
#include "ns3/simulator.h"

#include <random>
#include <vector>

namespace ns3::multipath
{
namespace
{

/// Events that schedule, cancel and inspect others at random, and note all that they see.
class EventStorm // NOLINT(bugprone-random-generator-seed): both runs need the same
{
  public:
    std::vector<int64_t> Run(bool fast)
    {
        Simulator::Destroy();
        WaveLanHelper::UseFastSimulator(fast);
        for (int i = 0; i < 20; ++i)
        {
            Simulator::ScheduleDestroy(&EventStorm::Note, this, -i);
            Simulator::ScheduleWithContext(i, DrawDelay(), &EventStorm::Act, this, 0);
        }
        Simulator::Cancel(Simulator::ScheduleDestroy(&EventStorm::Note, this, -99));
        m_ids.emplace_back();
        for (const double seconds : {0.02, 2000.0})
        {
            Simulator::Stop(Seconds(seconds));
            Simulator::Run();
            Note(Simulator::Now().GetTimeStep());
        }
        Simulator::Destroy();
        WaveLanHelper::UseFastSimulator(false);
        return m_seen;
    }

  private:
    /// Few different delays, so that many events fall together.
    Time DrawDelay()
    {
        return MilliSeconds(m_random() % 6);
    }

    void Note(int64_t value)
    {
        m_seen.push_back(value);
    }

    void Act(std::size_t self)
    {
        const EventId other =
            m_ids[m_ids.size() - 1 - m_random() % std::min<std::size_t>(m_ids.size(), 50)];
        m_seen.insert(m_seen.end(),
                      {static_cast<int64_t>(self),
                       Simulator::Now().GetTimeStep(),
                       Simulator::GetContext(),
                       m_ids[self].IsExpired(),
                       other.IsExpired(),
                       Simulator::GetDelayLeft(other).GetTimeStep()});
        if (m_random() % 2)
        {
            self % 2 ? Simulator::Cancel(other) : Simulator::Remove(other);
        }
        for (int i = 0; i < 2 && m_ids.size() < 20000; ++i)
        {
            m_ids.push_back(Simulator::Schedule(DrawDelay(), &EventStorm::Act, this, m_ids.size()));
            // Enough distant timers that the cancelled ones are swept out several times.
            EventId timer =
                Simulator::Schedule(Seconds(1000), &EventStorm::Note, this, m_ids.size());
            if (m_random() % 10)
            {
                timer.Cancel();
            }
        }
    }

    std::minstd_rand m_random;
    std::vector<EventId> m_ids;
    std::vector<int64_t> m_seen;
};

class FastSimulatorTest : public TestCase
{
  public:
    FastSimulatorTest()
        : TestCase("fast simulator runs events as the default one does")
    {
    }

  private:
    void DoRun() override
    {
        const auto expected = EventStorm().Run(false);
        NS_TEST_EXPECT_MSG_GT(expected.size(), 50000, "observations");
        NS_TEST_EXPECT_MSG_EQ((EventStorm().Run(true) == expected), true, "the same observations");
    }
};

const TestCases g_cases({new FastSimulatorTest});

} // namespace
} // namespace ns3::multipath
