// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_TEST_NETWORK_H
#define MULTIPATH_TEST_NETWORK_H

#include "multipath-test-suite.h"

#include "ns3/ipv4-address.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/socket.h"
#include "ns3/vector.h"

#include <memory>

namespace ns3::multipath
{

/// Which of ns-3's stock radios a test network has. Each reaches exactly 250 m.
enum class TestRadio
{
    DSSS,    ///< 802.11b at 2 Mbit/s
    DEFAULT, ///< whatever WifiHelper gives, with QoS
};

/// Numbered UDP packets from one node, and what arrives of them at another.
class TestFlow
{
  public:
    struct Arrival
    {
        uint32_t number;
        Ipv4Address source;
        Time sent;
        Time time;
    };

    /// Listens on the sink.
    TestFlow(Ptr<Node> sink, uint16_t port);

    /// Schedules packets, numbered on from those scheduled before.
    /// @return their socket, which is not yet bound
    Ptr<Socket> Send(Ptr<Node> source,
                     Ipv4Address destination,
                     uint32_t count,
                     Time start,
                     Time gap,
                     uint32_t bytes = 200);

    const std::vector<Arrival>& GetArrivals() const;

    /// @return how many different packets arrived with a number in [first, end)
    uint32_t CountArrived(uint32_t first = 0, uint32_t end = UINT32_MAX) const;

  private:
    void Receive(Ptr<Socket> socket);

    uint16_t m_port;
    uint32_t m_scheduled{0};
    std::vector<Arrival> m_arrivals;
};

/// A small network put together as a user would, from stock ns-3. Its end ends the simulation.
class TestNetwork
{
  public:
    /// @return places 200 m apart, so that only neighbours hear each other
    static std::vector<Vector> Line(uint32_t nodes);

    /// @return places at which node 0 reaches node 3 through node 1 or through node 2
    static std::vector<Vector> Diamond();

    /// Creates the nodes alone, with no mobility model, device or stack.
    explicit TestNetwork(uint32_t nodes);

    /// Creates a whole network in 10.0.0.0/24, in which node i has the address 10.0.0.(i + 1).
    TestNetwork(const Ipv4RoutingHelper& routing,
                const std::vector<Vector>& places,
                TestRadio radio = TestRadio::DSSS);

    TestNetwork(const TestNetwork&) = delete;
    TestNetwork& operator=(const TestNetwork&) = delete;
    ~TestNetwork();

    void Place(const std::vector<Vector>& places);
    void InstallStack(const Ipv4RoutingHelper& routing);

    /// Puts the nodes on a channel of their own.
    NetDeviceContainer AddRadios(const NodeContainer& nodes, TestRadio radio = TestRadio::DSSS);

    /// Gives the devices the next subnet: 10.0.0.0/24, then 10.0.1.0/24...
    void AddSubnet(const NetDeviceContainer& devices);

    /// Starts a flow to the first address of the sink.
    TestFlow& AddFlow(uint32_t source,
                      uint32_t sink,
                      uint32_t count,
                      Time start,
                      Time gap,
                      uint32_t bytes = 200);

    /// Takes the node out of everyone's reach.
    void MoveAway(uint32_t node);

    /// Runs until this time since the start. May be called again to go on.
    void RunUntil(Time end);

    const NodeContainer& GetNodes() const;
    Ptr<Node> GetNode(uint32_t node) const;
    Ipv4Address GetAddress(uint32_t node, uint32_t interface = 1) const;
    Ptr<RoutingProtocol> GetRouting(uint32_t node) const;

  private:
    NodeContainer m_nodes;
    uint32_t m_subnets{0};
    int64_t m_nextStream{1000};
    std::vector<std::unique_ptr<TestFlow>> m_flows;
};

/// A case that is run once for each protocol.
class ProtocolTestCase : public TestCase
{
  protected:
    ProtocolTestCase(const std::string& protocol, const std::string& behaviour);

    /// @return the protocol, set to keep a packet for as long as its discovery lasts
    ManetMultipathHelper MakePatientRouting() const;

    const std::string m_protocol;
};

/**
 * @return all protocols, or as many as MANET_TEST_SAMPLE says. Each call gives the next few, so
 * that a short run has every kind of case, and every protocol in some.
 */
std::vector<std::string> PickProtocols();

/// @return a Case(protocol, arguments...) for each protocol
template <typename Case, typename... Arguments>
std::vector<TestCase*>
ForEachProtocol(const Arguments&... arguments)
{
    std::vector<TestCase*> cases;
    for (const std::string& protocol : PickProtocols())
    {
        cases.push_back(new Case(protocol, arguments...));
    }
    return cases;
}

} // namespace ns3::multipath

#endif // MULTIPATH_TEST_NETWORK_H
