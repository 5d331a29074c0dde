// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_TCP_TRAFFIC_H
#define MANET_SCENARIO_TCP_TRAFFIC_H

#include "network.h"

#include "ns3/socket.h"

#include <set>

namespace ns3::multipath::scenario
{

/// Bulk transfers over TCP, and their sinks. Each data segment that TCP sends is a packet.
class TcpTraffic
{
  public:
    TcpTraffic(rs::Run& run, const Network& network);

  private:
    struct Transfer
    {
        Ptr<Socket> sender;
        Ptr<Socket> listener;
        uint64_t segmentsLeft;
    };

    Ptr<Socket> Open(uint32_t node, const rs::Flow& flow);
    void Listen(size_t flow);
    void Dial(size_t flow);
    void Fill(size_t flow);

    /// Stands between the node's TCP and the layer below.
    void WatchSegments(uint32_t node);

    rs::Run& m_run;
    const Network& m_network;
    std::map<size_t, Transfer> m_transfers; ///< By flow.
    std::set<uint32_t> m_watchedNodes;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_TCP_TRAFFIC_H
