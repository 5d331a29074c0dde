// SPDX-License-Identifier: GPL-2.0-only

#include "movement.h"

#include "../radio/multipath-cached-mobility-private.h"
#include "clock.h"
#include "streams.h"

#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <functional>

namespace ns3::multipath::scenario
{

namespace
{

/// Gives a node's legs one by one.
using LegSource = std::function<std::optional<Leg>()>;

/**
 * Computes each position from the start of its leg. ns-3's models add up a rounded step at every
 * query, so their movement depends, in its last digits, on the protocol and the channel.
 */
class LegMobilityModel : public CopyableMobility<LegMobilityModel>, public StraightLineMobility
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type = TypeId("ns3::multipath::LegMobilityModel")
                                       .SetParent<MobilityModel>()
                                       .SetGroupName("ManetMultipath");
        return type;
    }

    explicit LegMobilityModel(LegSource source)
        : m_source(std::move(source)),
          m_next(m_source())
    {
    }

    /// Takes up the legs that have begun, and waits for the next.
    void Advance()
    {
        const double endOfRuns = 2 * MAX_SECONDS;
        while (m_next && Seconds(std::min(m_next->startS, endOfRuns)) <= Simulator::Now())
        {
            m_leg = *m_next;
            m_next = m_source();
        }
        if (m_next && m_next->startS < endOfRuns)
        {
            Simulator::Schedule(Seconds(m_next->startS) - Simulator::Now(),
                                &LegMobilityModel::Advance,
                                this);
        }
        NotifyCourseChange();
    }

  private:
    Vector DoGetPosition() const override
    {
        return m_leg.GetPosition(GetNowS());
    }

    void DoSetPosition(const Vector& /* position */) override
    {
        NS_FATAL_ERROR("A node's position follows from its legs");
    }

    Vector DoGetVelocity() const override
    {
        return m_leg.velocity;
    }

    LegSource m_source;
    std::optional<Leg> m_next;
    Leg m_leg{};
};

/// A node sets out at once, and pauses at each waypoint. Legs are drawn as they are needed.
class RandomWaypoints
{
  public:
    RandomWaypoints(const MovementSettings& settings, int64_t stream)
        : m_settings(&settings)
    {
        m_random->SetStream(stream);
        m_legs.push_back({0, DrawPoint(), {}});
    }

    std::optional<Leg> operator()()
    {
        if (m_given == m_legs.size())
        {
            if (m_settings->maxSpeed == 0)
            {
                return std::nullopt;
            }
            const Leg stop = m_legs.back();
            const double startS = stop.startS + (stop.startS > 0 ? m_settings->pauseS : 0);
            const Vector goal = DrawPoint();
            const double speed = m_random->GetValue(m_settings->minSpeed, m_settings->maxSpeed);
            m_legs.clear();
            m_given = 0;
            AppendTrip(m_legs, startS, stop.from, goal, speed);
        }
        return m_legs[m_given++];
    }

  private:
    Vector DrawPoint()
    {
        const double x = m_random->GetValue(0, m_settings->widthM);
        return {x, m_random->GetValue(0, m_settings->heightM), 0};
    }

    const MovementSettings* m_settings;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    Itinerary m_legs;
    size_t m_given{0};
};

LegSource
Replay(const Itinerary& legs)
{
    return [&legs, given = size_t{0}]() mutable {
        return given < legs.size() ? std::optional(legs[given++]) : std::nullopt;
    };
}

} // namespace

void
InstallMovement(const NodeContainer& nodes, const MovementSettings& settings)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto model = CreateObject<LegMobilityModel>(
            settings.itineraries.empty() ? RandomWaypoints(settings, FIRST_MOVEMENT_STREAM + i)
                                         : Replay(settings.itineraries[i]));
        nodes.Get(i)->AggregateObject(model);
        model->Advance();
    }
}

} // namespace ns3::multipath::scenario
