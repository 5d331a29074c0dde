// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_ROUTE_H
#define REFERENCE_ROUTE_H

#include "settings.h"
#include "wire.h"

#include <set>
#include <tuple>

namespace reference
{

class Protocol;

/// RFC 3561 6.1: sequence numbers compare by their signed difference.
inline bool
IsNewer(uint32_t a, uint32_t b)
{
    return static_cast<int32_t>(a - b) > 0;
}

struct Key
{
    Address destination;
    Address source; ///< 0 if the route serves every source

    bool operator<(const Key& other) const
    {
        return std::tie(destination, source) < std::tie(other.destination, other.source);
    }

    bool operator==(const Key& other) const
    {
        return destination == other.destination && source == other.source;
    }
};

struct Path
{
    Address nextHop;
    Address lastHop;
    unsigned hops;
    Time expires;
    Time recentUntil;
    Metrics metrics;
};

enum class Update
{
    REFUSED,
    REPLACED,
    REFRESHED,
    ADDED,
    DISPLACED,
};

struct Route
{
    uint32_t seq = 0;
    std::optional<unsigned> advertisedHops;
    std::vector<Path> paths; ///< oldest first
    std::set<Address> precursors;
    Time invalidSince = 0;
    Time lastError = LONG_AGO;
    unsigned lostHops = 0; ///< the length of the last path lost
    uint64_t packets = 0;
    std::optional<double> chargeAtOffer;

    /// Figure 2 of the AOMDV paper, and RFC 3561 6.2 for a single path.
    Update Consider(uint32_t offeredSeq, const Path& path, const Protocol& protocol);
    /// Freezes the advertised hop count, and returns it.
    unsigned Advertise();
    Path* FindVia(Address neighbour);

    /// Returns whether the last path went.
    template <class Predicate>
    bool RemovePaths(Time now, Predicate isGone)
    {
        const bool wasValid = !paths.empty();
        for (auto path = paths.begin(); path != paths.end();)
        {
            if (isGone(*path))
            {
                lostHops = path->hops;
                path = paths.erase(path);
            }
            else
            {
                ++path;
            }
        }
        if (!wasValid || !paths.empty())
        {
            return false;
        }
        ++seq;
        advertisedHops.reset();
        chargeAtOffer.reset();
        invalidSince = now;
        return true;
    }
};

} // namespace reference

#endif // REFERENCE_ROUTE_H
