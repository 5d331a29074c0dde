// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_LEG_H
#define MANET_SCENARIO_LEG_H

#include "ns3/vector.h"

#include <vector>

namespace ns3::multipath::scenario
{

/// Straight movement at one velocity, from its start until the next leg's.
struct Leg
{
    double startS;
    Vector from;
    Vector velocity;

    Vector GetPosition(double timeS) const
    {
        const double elapsed = timeS - startS;
        return {from.x + velocity.x * elapsed, from.y + velocity.y * elapsed, from.z};
    }
};

/// One node's legs in order of time. The first starts at 0 and the last stands still.
using Itinerary = std::vector<Leg>;

/// Appends the way to the goal at this speed, and the stop there.
void AppendTrip(Itinerary& legs, double startS, const Vector& from, Vector goal, double speed);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_LEG_H
