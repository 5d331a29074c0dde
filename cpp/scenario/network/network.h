// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_NETWORK_H
#define MANET_SCENARIO_NETWORK_H

#include "../../compat/multipath-energy-compat-private.h"
#include "../glue.h"

#include "ns3/multipath-battery.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <map>

namespace ns3
{
class ArpCache;
class WifiMac;
} // namespace ns3

namespace ns3::multipath::scenario
{

/// The nodes with their movement, radios, batteries and IP stacks. It tells the run of deaths, of
/// switches, and of each IP packet from a neighbour.
class Network
{
  public:
    static constexpr uint32_t RADIO_INTERFACE = 1;
    /// The least that our protocols let ARP hold for a neighbour, in packets.
    static constexpr uint32_t ARP_QUEUE = 256;

    /// Draws the run's flows and batteries. The run must outlive the network.
    explicit Network(rs::Run& run);
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    /// Node 0 is 10.0.0.1.
    static Ipv4Address GetAddress(uint32_t node);
    static uint32_t GetNodeNumber(Ipv4Address address);
    uint32_t GetNodeNumber(Mac48Address address) const;

    const rs::Plan& GetPlan() const;
    uint32_t GetSize() const;
    Ptr<Node> GetNode(uint32_t node) const;
    Ptr<NetDevice> GetDevice(uint32_t node) const;
    Ptr<WifiMac> GetMac(uint32_t node) const;
    Ptr<ArpCache> GetArpCache(uint32_t node) const;
    bool IsAlive(uint32_t node) const;

    /// Alive, and not switched off.
    bool IsUp(uint32_t node) const;

    /// The channel in use, which is the stock one where the fast one cannot work.
    std::string GetChannelName() const;

    /// By node, up to now. Empty without batteries.
    std::vector<double> GetUsedJ() const;

  private:
    void InstallBatteries();
    void InstallLoad(uint32_t node);
    void SwitchLoad(uint32_t node, bool on);
    void Switch(uint32_t node, bool on);
    void ListenAheadOfIp(uint32_t node);

    rs::Run& m_run;
    rs::Plan m_plan;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    std::vector<Ptr<Battery>> m_batteries;
    std::vector<Ptr<SimpleDeviceEnergyModel>> m_loads; ///< By node, or empty.
    std::vector<bool> m_dead;
    std::vector<bool> m_off;
    std::map<Mac48Address, uint32_t> m_nodeByMac;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_NETWORK_H
