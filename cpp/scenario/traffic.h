// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_TRAFFIC_H
#define MANET_SCENARIO_TRAFFIC_H

#include "ledger.h"
#include "network.h"

#include "ns3/socket.h"

#include <functional>

namespace ns3::multipath::scenario
{

/// Constant-rate UDP sources, and their sinks.
class Traffic
{
  public:
    using DeliveryListener = std::function<void(const Ledger::Delivery&)>;

    Traffic(const Settings& settings,
            const Network& network,
            Ledger& ledger,
            DeliveryListener listener);

  private:
    void Open(uint32_t node);
    void ScheduleSend(size_t flow, uint64_t index);
    void Send(size_t flow, uint64_t index);
    void Receive(Ptr<Socket> socket);

    const Settings& m_settings;
    const Network& m_network;
    Ledger& m_ledger;
    DeliveryListener m_listener;
    std::map<uint32_t, Ptr<Socket>> m_sockets; ///< By node, for sending and receiving alike.
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_TRAFFIC_H
