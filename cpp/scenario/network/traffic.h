// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_TRAFFIC_H
#define MANET_SCENARIO_TRAFFIC_H

#include "network.h"

#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

namespace ns3::multipath::scenario
{

/// Constant-rate UDP sources, and their sinks.
class Traffic
{
  public:
    Traffic(rs::Run& run, const Network& network);

  private:
    void Open(uint32_t node);

    /// The packet is due this many of the flow's intervals after its start.
    void ScheduleSend(size_t flow, uint64_t index, double intervals);
    void Send(size_t flow, uint64_t index, double intervals);
    void Receive(Ptr<Socket> socket);

    rs::Run& m_run;
    const Network& m_network;
    std::map<size_t, Ptr<UniformRandomVariable>> m_gaps; ///< By flow, for the uneven ones.
    std::map<uint32_t, Ptr<Socket>> m_sockets; ///< By node, for sending and receiving alike.
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_TRAFFIC_H
