// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "multipath-track-private.h"

#include "ns3/simulator.h"

namespace ns3::multipath
{

namespace
{

bool
AnnouncesEveryCourse(const MobilityModel& model)
{
    const std::string type = model.GetInstanceTypeId().GetName();
    return type == "ns3::ConstantPositionMobilityModel" ||
           type == "ns3::ConstantVelocityMobilityModel" ||
           type == "ns3::RandomWaypointMobilityModel" ||
           type == "ns3::SteadyStateRandomWaypointMobilityModel" ||
           dynamic_cast<const StraightLineMobility*>(&model) != nullptr;
}

} // namespace

Track::Track(Ptr<MobilityModel> model)
    : m_model(model),
      m_isStraight(AnnouncesEveryCourse(*model))
{
    if (m_isStraight)
    {
        m_course.secondsPerStep = 1.0 / Seconds(1).GetTimeStep();
        ConnectTrace(*model, "CourseChange", MakeCallback(&Track::ReadCourse, this));
        ReadCourse(model);
    }
}

Track::~Track()
{
    m_model->TraceDisconnectWithoutContext("CourseChange", MakeCallback(&Track::ReadCourse, this));
}

void
Track::ReadCourse(Ptr<const MobilityModel> model)
{
    m_course.origin = model->GetPosition();
    m_course.velocity = model->GetVelocity();
    m_course.start = Simulator::Now().GetTimeStep();
    if (!m_courseCallback.IsNull())
    {
        m_courseCallback();
    }
}

const Course*
Track::GetCourse() const
{
    return m_isStraight ? &m_course : nullptr;
}

void
Track::SetCourseCallback(Callback<void> callback)
{
    m_courseCallback = std::move(callback);
}

Vector
Track::GetPosition() const
{
    return m_isStraight ? m_course.GetPosition(Simulator::Now().GetTimeStep())
                        : m_model->GetPosition();
}

void
Tracks::Add(Ptr<MobilityModel> model)
{
    m_tracks.try_emplace(PeekPointer(model), model);
}

Track*
Tracks::Find(const MobilityModel& model)
{
    const auto found = m_tracks.find(&model);
    return found == m_tracks.end() ? nullptr : &found->second;
}

Vector
Tracks::GetPosition(const MobilityModel& model)
{
    const Track* track = Find(model);
    return track ? track->GetPosition() : model.GetPosition();
}

} // namespace ns3::multipath
