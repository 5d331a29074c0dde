// SPDX-License-Identifier: GPL-2.0-only
// Makes noise where ns-3 would let a fault pass in silence.

#ifndef MULTIPATH_DIAGNOSTICS_PRIVATE_H
#define MULTIPATH_DIAGNOSTICS_PRIVATE_H

#include "ns3/object.h"
#include "ns3/trace-source-accessor.h"

#include <iostream>
#include <set>
#include <stdexcept>
#include <string>

namespace ns3::multipath
{

/// @return the warnings that this process has printed
inline std::set<std::string>&
GetWarningsGiven()
{
    static std::set<std::string> given;
    return given;
}

/// Unlike NS_LOG_WARN, it also prints in an optimised build.
inline void
WarnOnce(const std::string& message)
{
    if (GetWarningsGiven().insert(message).second)
    {
        std::cerr << "manet-multipath: " << message << std::endl;
    }
}

/**
 * Connects to the trace source that `owner` declares, whatever a subclass has put over it.
 * @throw std::logic_error if there is none, as after a renaming in ns-3
 */
inline void
ConnectTrace(ObjectBase& object, TypeId owner, const std::string& name, const CallbackBase& sink)
{
    const auto source = owner.LookupTraceSourceByName(name);
    if (!source || !source->ConnectWithoutContext(&object, sink))
    {
        throw std::logic_error("manet-multipath needs the trace source " + name + " of " +
                               owner.GetName() + ", which this ns-3 does not have");
    }
}

inline void
ConnectTrace(ObjectBase& object, const std::string& name, const CallbackBase& sink)
{
    ConnectTrace(object, object.GetInstanceTypeId(), name, sink);
}

} // namespace ns3::multipath

#endif // MULTIPATH_DIAGNOSTICS_PRIVATE_H
