// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ROUTING_STATE_PRIVATE_H
#define MULTIPATH_ROUTING_STATE_PRIVATE_H

#include "multipath-routing-agent-private.h"

#include "ns3/random-variable-stream.h"

namespace ns3::multipath
{

/** The prefix of every protocol's TypeId. */
inline constexpr const char* TYPE_PREFIX = "ns3::multipath::";

struct RoutingProtocol::State
{
    LinkOptions GetLinkOptions() const
    {
        return {wrapperSettings.at("LearnAddresses") != 0,
                static_cast<uint32_t>(wrapperSettings.at("LinkPatience")),
                settings.at("LinkFeedback") != 0};
    }

    Settings settings;
    Settings wrapperSettings; //!< Those that the core does not know
    TraceSources traces;
    Ptr<UniformRandomVariable> random;
    Ptr<Ipv4L3Protocol> ipv4; //!< Null once disposed
    Ptr<Agent> agent;         //!< Null until the simulation starts
};

} // namespace ns3::multipath

#endif // MULTIPATH_ROUTING_STATE_PRIVATE_H
