// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ROUTING_WATCH_H
#define MANET_SCENARIO_ROUTING_WATCH_H

#include "../network/network.h"

#include <memory>

namespace ns3::multipath::scenario
{

/// Tells the run what a routing protocol does.
class RoutingWatch
{
  public:
    virtual ~RoutingWatch() = default;

    /// Adds the packets that wait for a route at living nodes. It does not disturb the protocol.
    virtual void FindBuffered(PacketIds& found) = 0;

    /// False for a protocol that keeps all routes ready, or hides its searches.
    virtual bool Discovers() const = 0;

    /// Reports what can only be read when the run has ended.
    virtual void Finish()
    {
    }
};

/// For the module's protocols, which report everything through trace sources.
std::unique_ptr<RoutingWatch> WatchModuleProtocol(const Network& network, rs::Run& run);

/// For all other protocols, which report little and must be observed from the layers around them.
std::unique_ptr<RoutingWatch> WatchStockProtocol(const std::string& protocol,
                                                 const Network& network,
                                                 rs::Run& run);

/// The part of that which is about DSR.
std::unique_ptr<RoutingWatch> WatchDsr(const Network& network, rs::Run& run);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ROUTING_WATCH_H
