// SPDX-License-Identifier: GPL-2.0-only
// How ns-3's mobility models differ between releases.

#ifndef MULTIPATH_MOBILITY_COMPAT_PRIVATE_H
#define MULTIPATH_MOBILITY_COMPAT_PRIVATE_H

#include "ns3/mobility-model.h"
#include "ns3/multipath-config.h"

namespace ns3::multipath
{

/// Marks a mobility model that moves in straight lines, and fires CourseChange at every turn.
class StraightLineMobility
{
};

/// The base of a mobility model T.
template <class T>
class CopyableMobility : public MobilityModel // NOLINT(bugprone-crtp-constructor-accessibility)
{
#if MULTIPATH_NS3_VERSION >= 46
  public:
    Ptr<MobilityModel> Copy() const override
    {
        return CreateObject<T>(static_cast<const T&>(*this));
    }
#endif
};

} // namespace ns3::multipath

#endif // MULTIPATH_MOBILITY_COMPAT_PRIVATE_H
