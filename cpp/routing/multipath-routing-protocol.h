// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ROUTING_PROTOCOL_H
#define MULTIPATH_ROUTING_PROTOCOL_H

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/multipath-compat.h"
#include "ns3/nstime.h"

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3
{

class ManetMultipathHelper;
class Node;
class UniformRandomVariable;

namespace multipath
{

class Agent;
class SettingAccessor;

/** One path in a node's route table. */
struct PathInfo
{
    Ipv4Address source;      //!< The source that it serves; 0.0.0.0 if it serves all
    Ipv4Address destination; //!< Where it leads
    Ipv4Address nextHop;     //!< The neighbour that it starts with
    uint32_t hops{0};        //!< Its length
    Time expires;            //!< When it goes, unless it is used again
    std::vector<std::pair<std::string, double>> metrics; //!< What the protocol knows of it
};

/**
 * @ingroup manet-multipath
 * Plugs one of the core's protocols into ns-3.
 *
 * Every protocol is this class under a TypeId of its own, such as ns3::multipath::Aomdv.
 * Install it with ManetMultipathHelper. The attributes of this class may change during a run.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /** The UDP port of control messages. */
    static constexpr uint16_t PORT = 654;

    /** @return the parent of the protocols' TypeIds, with the shared attributes and the traces */
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /**
     * Fixes the random stream. Call it before the simulation starts.
     * @param stream the stream to use
     * @return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

    /** @return every path in the route table */
    std::vector<PathInfo> GetPaths() const;

    /** @return the figures that the protocol counts for itself at this node, by name */
    std::map<std::string, double> GetCounters() const;

    /** @return the data packets that the protocol holds, without their IP headers */
    std::vector<Ptr<const Packet>> GetBufferedPackets() const;

    /** Signature of ControlTx and ControlRx. */
    using ControlTracedCallback = void (*)(Ptr<const Packet> message,
                                           Ipv4Address peer,
                                           const std::string& kind);
    /** Signature of Discovery. */
    using DiscoveryTracedCallback = void (*)(Ipv4Address destination, const std::string& stage);
    /** Signature of PathChange. */
    using PathTracedCallback = void (*)(const PathInfo& path, bool added);
    /** Signature of Drop. */
    using DropTracedCallback = void (*)(Ptr<const Packet> packet,
                                        const Ipv4Header& header,
                                        const std::string& cause);
    /** Signature of NodeDeath. */
    using DeathTracedCallback = void (*)();

    // Inherited from Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    RouteCallback<UnicastForwardCallback> forward,
                    RouteCallback<MulticastForwardCallback> multicast,
                    RouteCallback<LocalDeliverCallback> deliver,
                    RouteCallback<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    void DoDispose() override;

  private:
    friend Agent* GetAgent(const RoutingProtocol& protocol);
    friend class SettingAccessor;
    friend class ns3::ManetMultipathHelper;

    /** Makes the agent, unless it exists or the protocol is disposed. */
    void Start();
    /** Tells a running agent that the interfaces have changed. */
    void UpdateLinks();
    /**
     * @param node the node that the protocol is for
     * @throw std::invalid_argument if the attributes contradict each other
     */
    void CheckSettings(const Node& node) const;

    /**
     * @param random the new value of UniformRv
     * @return false if the simulation has started
     */
    bool SetRandom(Ptr<UniformRandomVariable> random);
    /** @return the value of UniformRv */
    Ptr<UniformRandomVariable> GetRandom() const;

    struct State;
    std::unique_ptr<State> m_state; //!< Keeps the bridge out of users' builds
};

} // namespace multipath
} // namespace ns3

#endif // MULTIPATH_ROUTING_PROTOCOL_H
