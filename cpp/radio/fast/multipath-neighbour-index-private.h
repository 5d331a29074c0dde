// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_NEIGHBOUR_INDEX_PRIVATE_H
#define MULTIPATH_NEIGHBOUR_INDEX_PRIVATE_H

#include "../multipath-track-private.h"

#include <deque>
#include <vector>

namespace ns3::multipath
{

/**
 * Finds the nodes that may be within reach of another.
 *
 * Each sender keeps a list of those within the reach and a margin. The list holds until two nodes
 * can have closed that margin, at the highest speed seen and with every jump counted.
 * A node that is off the ground, or whose course is not known, is on every list.
 */
class NeighbourIndex
{
  public:
    /// @param ignoresHeight whether a node off the ground reaches no further than one on it
    NeighbourIndex(double reachM, bool ignoresHeight);

    /// Nodes are numbered in the order added.
    void Add(Track& track);
    void Clear();

    Vector GetPosition(std::size_t node, int64_t now) const
    {
        const Motion& motion = m_motions[node];
        return motion.isKnown ? motion.course.GetPosition(now) : m_nodes[node].track->GetPosition();
    }

    /// @return in rising order, all others within reach and some beyond it
    const std::vector<uint32_t>& GetCandidates(std::size_t node, int64_t now);

  private:
    struct Motion
    {
        Course course;
        bool isKnown{false};
        bool isOnGround{false};
    };

    struct Member
    {
        NeighbourIndex* index;
        std::size_t number;
        Track* track;
        std::vector<uint32_t> candidates;
        double listedAtM; ///< the odometer when the candidates were listed

        void NotifyCourseChange();
    };

    void ReadCourse(std::size_t node);
    /// @return a bound on how far any one node has moved so far
    double ReadOdometer(int64_t now) const;

    double m_reachM;
    double m_marginM;
    bool m_ignoresHeight;
    std::vector<Motion> m_motions; ///< apart from the rest, as they are read for every frame
    std::deque<Member> m_nodes;    ///< their addresses are in callbacks
    double m_odometerM{0};
    int64_t m_odometerTime{0};
    double m_topMetresPerStep{0};
};

} // namespace ns3::multipath

#endif // MULTIPATH_NEIGHBOUR_INDEX_PRIVATE_H
