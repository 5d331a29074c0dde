// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_CAPTURES_H
#define MANET_SCENARIO_CAPTURES_H

#include "../network/network.h"

#include "ns3/flow-monitor-helper.h"

#include <memory>

namespace ns3::multipath::scenario
{

/// The pcap, NetAnim and FlowMonitor files. Left to itself, ns-3 aborts on a full disk or ignores
/// it.
class Captures
{
  public:
    Captures(rs::Run& run, const Network& network);
    Captures(const Captures&) = delete;
    Captures& operator=(const Captures&) = delete;

    /// Throws if any file is incomplete.
    void Close();

  private:
    class Pcap;

    rs::Run& m_run;
    std::vector<std::shared_ptr<Pcap>> m_pcaps;
    std::shared_ptr<void> m_animation;
    FlowMonitorHelper m_flowMonitor;
    std::string m_flowMonitorPath;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_CAPTURES_H
