// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-cached-mobility-private.h"

#include "ns3/simulator.h"

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(CachedMobility);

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

TypeId
CachedMobility::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::multipath::CachedMobility")
                                  .SetParent<MobilityModel>()
                                  .SetGroupName("ManetMultipath");
    return tid;
}

Ptr<CachedMobility>
CachedMobility::Follow(Ptr<Node> node)
{
    const auto view = CreateObject<CachedMobility>();
    view->m_node = node;
    // At a fixed time, not at the first frame that reaches the node.
    Simulator::ScheduleWithContext(node->GetId(), Time(0), &CachedMobility::Bind, view);
    return view;
}

CachedMobility::~CachedMobility()
{
    if (m_cached)
    {
        m_model->TraceDisconnectWithoutContext("CourseChange",
                                               MakeCallback(&CachedMobility::ReadCourse, this));
    }
}

void
CachedMobility::Bind()
{
    if (m_model)
    {
        return;
    }
    m_model = m_node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(m_model,
                        "Node " << m_node->GetId() << " has a WaveLAN radio but no mobility model");
    m_node = nullptr;
    m_cached = AnnouncesEveryCourse(*m_model);
    if (m_cached)
    {
        m_course.secondsPerStep = 1.0 / Seconds(1).GetTimeStep();
        m_model->TraceConnectWithoutContext("CourseChange",
                                            MakeCallback(&CachedMobility::ReadCourse, this));
        ReadCourse(m_model);
    }
}

const MobilityModel&
CachedMobility::GetModel() const
{
    const_cast<CachedMobility*>(this)->Bind();
    return *m_model;
}

void
CachedMobility::ReadCourse(Ptr<const MobilityModel> model)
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
CachedMobility::GetCourse()
{
    Bind();
    return m_cached ? &m_course : nullptr;
}

void
CachedMobility::SetCourseCallback(Callback<void> callback)
{
    m_courseCallback = std::move(callback);
}

Vector
CachedMobility::DoGetPosition() const
{
    const MobilityModel& model = GetModel();
    return m_cached ? m_course.GetPosition(Simulator::Now().GetTimeStep()) : model.GetPosition();
}

void
CachedMobility::DoSetPosition(const Vector& position)
{
    Bind();
    m_model->SetPosition(position);
}

Vector
CachedMobility::DoGetVelocity() const
{
    return GetModel().GetVelocity();
}

} // namespace ns3::multipath
