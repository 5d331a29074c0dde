// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-neighbour-index-private.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::multipath
{

NeighbourIndex::NeighbourIndex(double reachM, bool ignoresHeight)
    : m_reachM(reachM),
      m_marginM(reachM / 10),
      m_ignoresHeight(ignoresHeight)
{
}

void
NeighbourIndex::Add(Track& track)
{
    const std::size_t number = m_nodes.size();
    m_nodes.push_back({this, number, &track, {}, -m_marginM});
    m_motions.emplace_back();
    m_odometerM += m_marginM;
    if (track.GetCourse())
    {
        ReadCourse(number);
        track.SetCourseCallback(MakeCallback(&Member::NotifyCourseChange, &m_nodes.back()));
    }
}

void
NeighbourIndex::Clear()
{
    for (const Member& member : m_nodes)
    {
        member.track->SetCourseCallback({});
    }
    m_nodes.clear();
    m_motions.clear();
}

void
NeighbourIndex::Member::NotifyCourseChange()
{
    index->ReadCourse(number);
}

void
NeighbourIndex::ReadCourse(std::size_t node)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const Course& course = *m_nodes[node].track->GetCourse();
    const bool isOnGround = m_ignoresHeight || (course.origin.z == 0 && course.velocity.z == 0);
    Motion& motion = m_motions[node];
    const double jumpM = CalculateDistance(motion.course.GetPosition(now), course.GetPosition(now));
    // One margin ends every list, and more would only cost precision.
    m_odometerM = ReadOdometer(now) +
                  (isOnGround == motion.isOnGround ? std::min(jumpM, m_marginM) : m_marginM);
    m_odometerTime = now;
    m_topMetresPerStep =
        std::max(m_topMetresPerStep, course.velocity.GetLength() * course.secondsPerStep);
    motion = {course, true, isOnGround};
}

double
NeighbourIndex::ReadOdometer(int64_t now) const
{
    return m_odometerM + m_topMetresPerStep * (now - m_odometerTime);
}

const std::vector<uint32_t>&
NeighbourIndex::GetCandidates(std::size_t node, int64_t now)
{
    Member& sender = m_nodes[node];
    const double odometerM = ReadOdometer(now);
    if (2 * (odometerM - sender.listedAtM) < m_marginM)
    {
        return sender.candidates;
    }
    sender.listedAtM = odometerM;
    sender.candidates.clear();
    const Vector here = GetPosition(node, now);
    const double radiusM = m_reachM + m_marginM;
    for (std::size_t other = 0; other < m_motions.size(); ++other)
    {
        const Vector there = m_motions[other].course.GetPosition(now);
        const double dx = there.x - here.x;
        const double dy = there.y - here.y;
        const bool isFar = m_motions[node].isOnGround && m_motions[other].isOnGround &&
                           dx * dx + dy * dy > radiusM * radiusM;
        if (other != node && !isFar)
        {
            sender.candidates.push_back(other);
        }
    }
    return sender.candidates;
}

} // namespace ns3::multipath
