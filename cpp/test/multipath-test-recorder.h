// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_TEST_RECORDER_H
#define MULTIPATH_TEST_RECORDER_H

#include "ns3/config.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/simulator.h"

#include <map>
#include <optional>
#include <sstream>

namespace ns3::multipath
{

/// Counts the protocols' trace events by name: "tx rreq", "discovery found", "drop no_route"...
class Recorder
{
  public:
    /// @param node the one to watch; all if there is none
    explicit Recorder(std::optional<uint32_t> node = std::nullopt)
    {
        const std::string path = "/NodeList/" + (node ? std::to_string(*node) : "*") +
                                 "/$ns3::multipath::RoutingProtocol/";
        Config::ConnectWithoutContext(path + "ControlTx", MakeCallback(&Recorder::Sent, this));
        Config::ConnectWithoutContext(path + "ControlRx", MakeCallback(&Recorder::Heard, this));
        Config::ConnectWithoutContext(path + "Discovery", MakeCallback(&Recorder::Stage, this));
        Config::ConnectWithoutContext(path + "PathChange", MakeCallback(&Recorder::Path, this));
        Config::ConnectWithoutContext(path + "Drop", MakeCallback(&Recorder::Drop, this));
        Config::ConnectWithoutContext(path + "NodeDeath", MakeCallback(&Recorder::Death, this));
    }

    uint32_t operator[](const std::string& event)
    {
        return m_counts[event];
    }

    std::vector<double> deathsS;

  private:
    void Sent(Ptr<const Packet>, Ipv4Address, const std::string& kind)
    {
        ++m_counts["tx"];
        ++m_counts["tx " + kind];
    }

    void Heard(Ptr<const Packet>, Ipv4Address, const std::string& kind)
    {
        ++m_counts["rx " + kind];
    }

    void Stage(Ipv4Address, const std::string& stage)
    {
        ++m_counts["discovery " + stage];
    }

    void Path(const PathInfo& path, bool added)
    {
        std::ostringstream event;
        event << (added ? "added " : "removed ") << path.destination << " via " << path.nextHop
              << " in " << path.hops;
        ++m_counts[event.str()];
    }

    void Drop(Ptr<const Packet>, const Ipv4Header&, const std::string& cause)
    {
        ++m_counts["drop"];
        ++m_counts["drop " + cause];
    }

    void Death()
    {
        ++m_counts["death"];
        deathsS.push_back(Simulator::Now().GetSeconds());
    }

    std::map<std::string, uint32_t> m_counts;
};

} // namespace ns3::multipath

#endif // MULTIPATH_TEST_RECORDER_H
