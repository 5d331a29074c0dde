// SPDX-License-Identifier: GPL-2.0-only

#include "movement.h"

#include "../../compat/multipath-mobility-compat-private.h"
#include "mobility-models.h"
#include "streams.h"

namespace ns3::multipath::scenario
{

namespace
{

/// Gives a node's next legs, or none if it stays as it is.
using LegSource = std::function<rust::Vec<rs::Leg>()>;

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

    /// The first legs begin at time 0. The source, if any, continues them.
    void Follow(rust::Vec<rs::Leg> legs, LegSource source)
    {
        m_legs = std::move(legs);
        m_source = std::move(source);
        Advance();
    }

    /// Moves as the guide does, which is asked only when it turns. Nobody else may ask it.
    void Follow(const Ptr<MobilityModel>& guide)
    {
        m_guide = guide;
        const auto turn = [this](const auto& model) {
            const Vector from = model->GetPosition();
            const Vector velocity = model->GetVelocity();
            m_leg = {GetNowS(), {from.x, from.y, from.z}, {velocity.x, velocity.y, velocity.z}};
            NotifyCourseChange();
        };
        Connect<Ptr<const MobilityModel>>(guide, "CourseChange", turn);
        turn(guide);
    }

  private:
    /// Time::GetSeconds would give 9.999999999999998 for some whole numbers.
    static double GetNowS()
    {
        return static_cast<double>(GetNowNs()) / 1e9;
    }

    /// Takes up the legs that have begun, and waits for the next.
    void Advance()
    {
        while (m_next < m_legs.size() && GetNextStart() <= Simulator::Now())
        {
            m_leg = m_legs[m_next++];
            if (m_next == m_legs.size() && m_source)
            {
                m_legs = m_source();
                m_next = 0;
            }
        }
        if (m_next < m_legs.size())
        {
            Simulator::Schedule(GetNextStart() - Simulator::Now(),
                                &LegMobilityModel::Advance,
                                this);
        }
        NotifyCourseChange();
    }

    Time GetNextStart() const
    {
        return Seconds(std::min(m_legs[m_next].start_s, NEVER_S));
    }

    Vector DoGetPosition() const override
    {
        const auto& [startS, from, velocity] = m_leg;
        const double elapsed = GetNowS() - startS;
        return {from.x + velocity.x * elapsed,
                from.y + velocity.y * elapsed,
                from.z + velocity.z * elapsed};
    }

    void DoSetPosition(const Vector& /* position */) override
    {
        NS_FATAL_ERROR("A node's position follows from its legs");
    }

    Vector DoGetVelocity() const override
    {
        return {m_leg.velocity.x, m_leg.velocity.y, m_leg.velocity.z};
    }

    Ptr<MobilityModel> m_guide;
    LegSource m_source;
    rust::Vec<rs::Leg> m_legs;
    size_t m_next{0};
    rs::Leg m_leg{};
};

void
MoveAtRandom(LegMobilityModel& model, const rs::Run& run, uint32_t node)
{
    const auto random = OpenStream(FIRST_MOVEMENT_STREAM + node);
    const auto drawPoint = [random, &run] {
        return rs::Point{random->GetValue(0, run.options().width_m),
                         random->GetValue(0, run.options().height_m),
                         run.options().depth_m > 0 ? random->GetValue(0, run.options().depth_m)
                                                   : 0};
    };
    const rs::Leg start{0, drawPoint(), {}};
    if (run.options().mobility != rs::Mobility::RandomWaypoint && run.options().max_speed > 0)
    {
        const Vector position(start.from.x, start.from.y, start.from.z);
        model.Follow(
            CreateStockMobility(run, position, FIRST_MODEL_STREAM + STREAMS_PER_MODEL * node));
        return;
    }
    // As in setdest, a node pauses before every trip. Legs are drawn as they are needed.
    const auto drawTrip = [random, &run, drawPoint, stop = start]() mutable {
        const double startS = stop.start_s + run.options().pause_s;
        const rs::Point goal = drawPoint();
        const double speed = random->GetValue(run.options().min_speed, run.options().max_speed);
        auto legs = rs::trip(startS, stop.from, goal, speed);
        stop = legs.back();
        return legs;
    };
    model.Follow({start}, run.options().max_speed > 0 ? LegSource(drawTrip) : nullptr);
}

} // namespace

void
InstallMovement(const NodeContainer& nodes, rs::Run& run)
{
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto model = CreateObject<LegMobilityModel>();
        nodes.Get(node)->AggregateObject(model);
        if (auto itinerary = run.take_itinerary(node); !itinerary.empty())
        {
            model->Follow(std::move(itinerary), nullptr);
        }
        else
        {
            MoveAtRandom(*model, run, node);
        }
    }
}

} // namespace ns3::multipath::scenario
