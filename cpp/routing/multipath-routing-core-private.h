// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ROUTING_CORE_PRIVATE_H
#define MULTIPATH_ROUTING_CORE_PRIVATE_H

#include "manet-bridge/src/lib.rs.h"

#include "ns3/event-id.h"
#include "ns3/multipath-battery-gauge.h"
#include "ns3/multipath-routing-protocol.h"

#include <map>

namespace ns3::multipath
{

/** Attribute values by name. */
using Settings = std::map<std::string, double>;
using Bytes = std::vector<uint8_t>;

/** Runs the Rust router on ns-3's clock, with the node's battery and motion. */
class Core
{
  public:
    /** @return the protocol's proper name, or "" */
    static std::string FindProtocol(const std::string& spelling);

    /** @throw std::invalid_argument if the core refuses the name or the settings */
    static rust::Box<manet::Router> MakeRouter(const std::string& protocol,
                                               const Settings& settings,
                                               uint64_t seed);

    explicit Core(rust::Box<manet::Router> router);

    /** @param perform gets every action; it may call Handle again */
    void Start(Ptr<Node> node, Callback<void, const manet::Action&> perform);
    void Dispose();

    /** Gives the router an event, and performs the actions that follow. */
    void Handle(const manet::Event& event, const Bytes& bytes = {});

    /** Handles an event that concerns only a neighbour or an own address. */
    void Handle(manet::EventKind kind, Ipv4Address peer, const Bytes& bytes = {}, uint8_t ttl = 0);

    const manet::Router& GetRouter() const;
    PathInfo Describe(const manet::Path& path) const;

  private:
    manet::NodeState ReadNode();
    void Wake();
    void ScheduleWake();

    rust::Box<manet::Router> m_router;
    Callback<void, const manet::Action&> m_perform;
    Ptr<Node> m_node;
    BatteryGauge m_gauge;
    EventId m_wake;
    uint64_t m_wakeTime; //!< Of m_wake, in nanoseconds; the largest value if none is scheduled
    bool m_usesMotion;
    bool m_logging{false};
};

} // namespace ns3::multipath

#endif // MULTIPATH_ROUTING_CORE_PRIVATE_H
