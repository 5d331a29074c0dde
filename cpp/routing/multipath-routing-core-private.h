// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ROUTING_CORE_PRIVATE_H
#define MULTIPATH_ROUTING_CORE_PRIVATE_H

#include "manet-bridge/src/lib.rs.h"

#include "ns3/event-id.h"
#include "ns3/multipath-battery-gauge.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/simulator.h"

#include <cmath>
#include <map>

namespace ns3::multipath
{

/** Attribute values by name. */
using Settings = std::map<std::string, double>;
using Bytes = std::vector<uint8_t>;

inline uint64_t
GetNowNs()
{
    return static_cast<uint64_t>(Simulator::Now().GetNanoSeconds());
}

/** What the core needs of the node's network stack. */
class CoreListener
{
  public:
    virtual ~CoreListener() = default;

    /** Gets every action; it may call Core::Handle again. */
    virtual void Perform(const manet::Action& action) = 0;

    /** A dead node has energy again, and its router knows no address. */
    virtual void OnRevived() = 0;
    virtual uint32_t GetQueueLength() const = 0;
};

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

    static void WarnOfSettings(const manet::Router& router);

    explicit Core(rust::Box<manet::Router> router);

    void Start(Ptr<Node> node, CoreListener& listener);
    void Dispose();

    /**
     * The actions that follow wait for the next event.
     * @return false, with the reason printed, if the core keeps its old settings
     */
    bool Reconfigure(const Settings& settings);
    void NoteSilentLink();
    void TurnBlackhole();

    /** Gives the router an event, and performs the actions that follow. */
    void Handle(const manet::Event& event, const Bytes& bytes = {});

    /** Handles an event that concerns only a neighbour or an own address. */
    void Handle(manet::EventKind kind,
                Ipv4Address peer,
                const Bytes& bytes = {},
                uint8_t ttl = 0,
                double strengthDbm = NAN);

    /** @return where such a packet would go now, or 0.0.0.0; nothing changes */
    Ipv4Address PeekNextHop(Ipv4Address source, Ipv4Address destination) const;

    const manet::Router& GetRouter() const;
    bool UsesRadio() const;
    PathInfo Describe(const manet::Path& path) const;
    std::map<std::string, double> GetCounters() const;

  private:
    manet::NodeState ReadNode();
    void CheckIdling();
    void UpdateIdling(const BatteryGauge::Reading& reading);
    void Wake();
    void Revive();
    void ScheduleWake();

    rust::Box<manet::Router> m_router;
    CoreListener* m_listener{nullptr};
    Ptr<Node> m_node;
    BatteryGauge m_gauge;
    EventId m_wake;
    uint64_t m_wakeTime; //!< Of m_wake, in nanoseconds; the largest value if none is scheduled
    EventId m_idleCheck;
    double m_idleBelow;
    bool m_idling{false};
    bool m_usesMotion;
    bool m_usesRadio;
    bool m_logging{false};
};

} // namespace ns3::multipath

#endif // MULTIPATH_ROUTING_CORE_PRIVATE_H
