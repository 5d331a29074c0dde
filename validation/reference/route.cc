// SPDX-License-Identifier: GPL-2.0-only

#include "route.h"

#include "protocol.h"

#include <algorithm>

namespace reference
{
namespace
{

void
Overwrite(Path& held, const Path& path)
{
    const Time expires = std::max(held.expires, path.expires);
    held = path;
    held.expires = expires;
}

Update
UpdateSingle(Route& route, const Path& path, bool isFresher)
{
    Path& held = route.paths.front();
    if (isFresher || path.hops < held.hops)
    {
        Overwrite(held, path);
        route.advertisedHops.reset();
        return Update::REPLACED;
    }
    if (path.hops == held.hops && path.nextHop == held.nextHop)
    {
        Overwrite(held, path);
        return Update::REFRESHED;
    }
    return Update::REFUSED;
}

Update
AddAlternative(Route& route, const Path& path, const Protocol& protocol)
{
    auto& paths = route.paths;
    unsigned shortest = 255;
    for (Path& held : paths)
    {
        if (held.nextHop == path.nextHop && held.lastHop == path.lastHop)
        {
            Overwrite(held, path);
            return Update::REFRESHED;
        }
        if (held.nextHop == path.nextHop || held.lastHop == path.lastHop)
        {
            return Update::REFUSED;
        }
        shortest = std::min(shortest, held.hops);
    }
    if (path.hops > shortest + protocol.maxExtraHops)
    {
        return Update::REFUSED;
    }
    if (paths.size() < protocol.maxPaths)
    {
        paths.push_back(path);
        return Update::ADDED;
    }
    const auto worst = protocol.Rank(paths).back();
    if (route.advertisedHops || protocol.Merit(path) <= protocol.Merit(paths[worst]))
    {
        return Update::REFUSED;
    }
    paths.erase(paths.begin() + static_cast<long>(worst));
    paths.push_back(path);
    return Update::DISPLACED;
}

} // namespace

Update
Route::Consider(uint32_t offeredSeq, const Path& path, const Protocol& protocol)
{
    const bool isFresher = IsNewer(offeredSeq, seq) || (offeredSeq == seq && paths.empty());
    const bool mayLoop = offeredSeq != seq || (advertisedHops && path.hops - 1 >= *advertisedHops);
    if (!isFresher && mayLoop)
    {
        return Update::REFUSED;
    }
    seq = offeredSeq;
    if (protocol.keeps == Keeps::SINGLE_PATH && !paths.empty())
    {
        return UpdateSingle(*this, path, isFresher);
    }
    if (!isFresher)
    {
        return AddAlternative(*this, path, protocol);
    }
    paths = {path};
    advertisedHops.reset();
    return Update::REPLACED;
}

unsigned
Route::Advertise()
{
    if (!advertisedHops)
    {
        advertisedHops = 0;
        for (const Path& path : paths)
        {
            advertisedHops = std::max(*advertisedHops, path.hops);
        }
    }
    return *advertisedHops;
}

Path*
Route::FindVia(Address neighbour)
{
    for (Path& path : paths)
    {
        if (path.nextHop == neighbour)
        {
            return &path;
        }
    }
    return nullptr;
}

} // namespace reference
