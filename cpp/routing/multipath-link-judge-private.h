// SPDX-License-Identifier: GPL-2.0-only
// How a Link reaches the core's LinkJudge. Link's own header leaves the bridge out, for the tests.

#ifndef MULTIPATH_LINK_JUDGE_PRIVATE_H
#define MULTIPATH_LINK_JUDGE_PRIVATE_H

#include "multipath-routing-core-private.h"

#include "ns3/mac48-address.h"

#include <memory>

namespace ns3::multipath
{

inline std::shared_ptr<manet::LinkJudge>
MakeLinkJudge(uint32_t retryLimit, uint32_t patience)
{
    const auto box =
        std::make_shared<rust::Box<manet::LinkJudge>>(manet::new_link_judge(retryLimit, patience));
    return {box, &**box};
}

inline uint64_t
ToStation(Mac48Address address)
{
    uint64_t station = 0;
    address.CopyTo(reinterpret_cast<uint8_t*>(&station));
    return station;
}

} // namespace ns3::multipath

#endif // MULTIPATH_LINK_JUDGE_PRIVATE_H
