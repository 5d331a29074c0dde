// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_NETWORK_H
#define MANET_SCENARIO_NETWORK_H

#include "batteries.h"
#include "settings.h"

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

/// The nodes with their movement, radios, batteries and IP stacks.
class Network
{
  public:
    static constexpr uint32_t RADIO_INTERFACE = 1;

    using ReceiveListener = std::function<void(uint64_t packetId, uint32_t node, uint32_t sender)>;

    /// The settings must outlive the network.
    explicit Network(const Settings& settings);
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    /// Node 0 is 10.0.0.1.
    static Ipv4Address GetAddress(uint32_t node);
    static uint32_t GetNodeNumber(Ipv4Address address);

    uint32_t GetSize() const;
    Ptr<Node> GetNode(uint32_t node) const;
    Ptr<NetDevice> GetDevice(uint32_t node) const;
    Ptr<WifiMac> GetMac(uint32_t node) const;
    Ptr<ArpCache> GetArpCache(uint32_t node) const;
    bool IsAlive(uint32_t node) const;

    /// The channel in use, which is the stock one where the fast one cannot work.
    std::string GetChannelName() const;

    const Batteries& GetBatteries() const;
    Batteries& GetBatteries();

    /// The listener hears of each IP packet from a neighbour, before IP does.
    void SetReceiveListener(ReceiveListener listener);

  private:
    void InstallRadios(const Settings& settings);
    void ListenAheadOfIp(uint32_t node);

    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    Batteries m_batteries;
    std::map<Mac48Address, uint32_t> m_nodeByMac;
    ReceiveListener m_receiveListener;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_NETWORK_H
