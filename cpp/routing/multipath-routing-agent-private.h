// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ROUTING_AGENT_PRIVATE_H
#define MULTIPATH_ROUTING_AGENT_PRIVATE_H

#include "multipath-link-private.h"
#include "multipath-routing-core-private.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/traced-callback.h"

#include <deque>

namespace ns3::multipath
{

/** The protocol's trace sources. */
struct TraceSources
{
    TracedCallback<Ptr<const Packet>, Ipv4Address, const std::string&> controlTx;
    TracedCallback<Ptr<const Packet>, Ipv4Address, const std::string&> controlRx;
    TracedCallback<Ipv4Address, const std::string&> discovery;
    TracedCallback<const PathInfo&, bool> pathChange;
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&> drop;
    TracedCallback<> death;
};

/** A control message for all neighbours, parsed once for all. */
struct ControlBroadcast
{
    Ptr<const Packet> message;
    Bytes bytes;
    Ipv4Address from;
    uint8_t ttl;
};

/** @return null until the simulation starts */
Agent* GetAgent(const RoutingProtocol& protocol);

/** @return the address to which a node sends for all of this address's subnet */
Ipv4Address GetSubnetBroadcast(const Ipv4InterfaceAddress& address);

Ptr<Ipv4Route> MakeRoute(Ipv4Address source,
                         Ipv4Address destination,
                         Ipv4Address gateway,
                         Ptr<NetDevice> device);

/**
 * The route of an own packet that needs no routing: a broadcast leaves by its interface, and all
 * else goes to the loopback device, with its real source address.
 * @return null if no interface is up, or for multicast
 */
Ptr<Ipv4Route> MakeLocalRoute(Ipv4L3Protocol& ipv4, const Ipv4Header& header, Ptr<NetDevice> oif);

/** A running protocol: turns what ns-3 reports into the core's events, and does its actions. */
class Agent : public SimpleRefCount<Agent>, private LinkListener, private CoreListener
{
  public:
    using Forward = Ipv4RoutingProtocol::UnicastForwardCallback;
    using Deliver = Ipv4RoutingProtocol::LocalDeliverCallback;
    using Fail = Ipv4RoutingProtocol::ErrorCallback;

    Agent(Ptr<Ipv4L3Protocol> ipv4, rust::Box<manet::Router> router, TraceSources& traces);

    void Start(const LinkOptions& linkOptions);
    /** @return false, with the reason printed, if the old settings stay in force */
    bool Reconfigure(const Settings& settings, const LinkOptions& linkOptions);
    void Dispose();
    /** Follows the interfaces' states and addresses. */
    void UpdateLinks();

    /** @return a route to the next hop if the packet can leave now, else `loopback` */
    Ptr<Ipv4Route> RouteOwn(Packet& packet, Ptr<Ipv4Route> loopback, Ptr<NetDevice> oif);
    /** As RouteOwn, for someone who only asks the way. The run goes on as if nobody had asked. */
    Ptr<Ipv4Route> RouteProbe(Ptr<Ipv4Route> loopback, Ptr<NetDevice> oif) const;
    bool RouteInput(const Datagram& datagram,
                    uint32_t interface,
                    const Forward& forward,
                    const Deliver& deliver,
                    const Fail& fail);

    /**
     * Handles a message that has not come through the MAC, IP and UDP.
     * @return false if it must come that way after all, for what the link learns from it
     */
    bool TakeBroadcast(const ControlBroadcast& broadcast);

    std::vector<PathInfo> GetPaths() const;
    std::map<std::string, double> GetCounters() const;
    /** @return how many control messages the node could not read */
    uint64_t GetMalformed() const;
    std::vector<Ptr<const Packet>> GetHeldPackets() const;

    // Attackers, in multipath-routing-agent-attack.cc
    void TurnBlackhole();
    bool WatchesRelays() const;
    /** @return every node that this one has shunned at some time */
    std::vector<Ipv4Address> GetShunned() const;

  private:
    /** An interface that has been up. */
    struct Port
    {
        Ptr<Link> link;
        std::optional<Ipv4InterfaceAddress> address; //!< Empty while it is down
        std::vector<Ipv4InterfaceAddress> aliases;   //!< Its other addresses
    };

    /** A data packet whose fate is with the core. */
    struct Held
    {
        Datagram datagram;
        Forward forward; //!< Null if its TTL is not to be counted down
        Fail fail;
    };

    /** The core's answer about a packet that it may not keep, which is due within the call. */
    struct Question
    {
        uint64_t handle;
        std::optional<manet::Action> answer;
    };

    void WarnOfSettings() const;
    /** Lets the core do what has become due. */
    void Prompt();

    // Interfaces, in multipath-routing-agent-ports.cc
    void UpdateAddresses(Port& port, std::vector<Ipv4InterfaceAddress> addresses);
    void OnRevived() override;
    uint32_t GetQueueLength() const override;
    /** @param device if not null, the only one to look at */
    const Port* FindPort(Ipv4Address neighbour, Ptr<NetDevice> device = nullptr) const;

    // Control messages, in multipath-routing-agent.cc
    void OnMessage(Ptr<Packet> message,
                   Ipv4Header header,
                   uint16_t port,
                   Ptr<Ipv4Interface> interface);
    void HandleMessage(Ptr<Link> link,
                       Ptr<const Packet> message,
                       Ipv4Address from,
                       uint8_t ttl,
                       double strengthDbm);
    void Perform(const manet::Action& action) override;
    void SendMessage(const manet::Action& action);
    void Transmit(const Port* port,
                  Ptr<const Packet> message,
                  std::string kind,
                  std::optional<Ipv4Address> neighbour,
                  uint8_t ttl);
    void OnAcknowledged(Ipv4Address neighbour) override;
    void ConfirmLink(Ipv4Address neighbour);
    void OnFrameEnded(Ipv4Address neighbour, bool isAcknowledged, Time took) override;
    void ReportFrame(Ipv4Address neighbour, bool isAcknowledged, Time took);
    void OnOverheard(const Datagram& datagram, double strengthDbm) override;

    // Data packets, in multipath-routing-agent-data.cc
    void Tell(manet::EventKind kind, uint64_t handle, const Ipv4Header& header, uint32_t peer = 0);
    std::optional<manet::Action> Ask(manet::EventKind kind,
                                     uint64_t handle,
                                     const Ipv4Header& header);
    Ptr<Ipv4Route> RouteVia(Ipv4Address neighbour,
                            const Ipv4Header& header,
                            Ptr<NetDevice> device = nullptr);
    /** @return the device that an own packet's socket is bound to, if that makes a difference */
    Ptr<NetDevice> GetBinding(const Datagram& datagram) const;
    void Settle(const manet::Action& action);
    bool Relay(const Datagram& datagram, const Forward& forward, const Fail& fail);
    void OnUndelivered(Undelivered undelivered) override;
    void Salvage();
    void OnLost(const Datagram& datagram, const std::string& cause) override;
    void OnLocalDelivery(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface);
    void OnIpDrop(const Ipv4Header& header,
                  Ptr<const Packet> packet,
                  Ipv4L3Protocol::DropReason reason,
                  Ptr<Ipv4>,
                  uint32_t);
    void OnArpQueueFull(Ptr<const Packet> packet);

    void OnHandover(Ipv4Address neighbour, const Ipv4Header& header, bool isOnward) override;

    // Broadcast data, in multipath-routing-agent-broadcast.cc
    bool IsBroadcast(Ipv4Address address) const;

    /** @return whether it is the first copy, which is then repeated if it is to be flooded */
    bool AcceptBroadcast(const Datagram& datagram, uint32_t interface, const Forward& forward);
    void RepeatBroadcast(const Datagram& datagram, uint32_t interface, const Forward& forward);

    /** For a broadcast that an Ipv4ListRouting is delivering without having asked us. */
    void InterceptBroadcast(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface);
    static bool IsForeignBroadcast(const Ipv4Header& header);

    Ptr<Ipv4L3Protocol> m_ipv4; //!< Null once disposed
    Ptr<UdpL4Protocol> m_udp;
    Core m_core;
    TraceSources& m_traces;
    LinkOptions m_linkOptions{};
    bool m_dead{false};
    bool m_deliveringBroadcast{false}; //!< One that we have accepted
    std::map<uint32_t, Port> m_ports;  //!< By interface index

    std::pair<Ptr<const Packet>, Ipv4Address> m_incoming; //!< Being handled, with its sender
    uint64_t m_lastHandle{0};
    uint64_t m_malformed{0};
    std::map<uint64_t, Held> m_held;
    std::vector<Question*> m_questions; //!< Innermost last, as an action can lead to another
    std::deque<Undelivered> m_undelivered;
};

} // namespace ns3::multipath

#endif // MULTIPATH_ROUTING_AGENT_PRIVATE_H
