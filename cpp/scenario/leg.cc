// SPDX-License-Identifier: GPL-2.0-only

#include "leg.h"

namespace ns3::multipath::scenario
{

void
AppendTrip(Itinerary& legs, double startS, const Vector& from, Vector goal, double speed)
{
    goal.z = from.z;
    const double distance = CalculateDistance(from, goal);
    if (distance == 0 || speed == 0)
    {
        legs.push_back({startS, from, {}});
        return;
    }
    const double seconds = distance / speed;
    legs.push_back({startS, from, {(goal.x - from.x) / seconds, (goal.y - from.y) / seconds, 0}});
    legs.push_back({startS + seconds, goal, {}});
}

} // namespace ns3::multipath::scenario
