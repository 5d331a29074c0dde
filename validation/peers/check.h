// SPDX-License-Identifier: GPL-2.0-only

#ifndef VALIDATION_PEERS_CHECK_H
#define VALIDATION_PEERS_CHECK_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/vector.h"

#include <string>
#include <vector>

namespace ns3::multipath::peers
{

/// Counts the cases of one line of the validation table.
class Check
{
  public:
    Check(std::string name, std::string unit);

    /// A failed case is described on standard error.
    void Expect(bool passed, const std::string& description);

    /// Prints the line, and returns whether there were cases and all passed.
    bool Print() const;

  private:
    std::string m_name;
    std::string m_unit;
    int m_cases{0};
    int m_passed{0};
};

/// Node 0 is 10.0.0.1.
Ipv4Address AddressOf(uint32_t node);

/// Still nodes with WaveLAN radios, each with its own routing.
NodeContainer BuildNetwork(const std::vector<Vector>& positions,
                           const std::vector<const Ipv4RoutingHelper*>& routings);

bool CheckTheyReadOurMessages();
bool CheckWeReadTheirMessages();
bool CheckMixedNetworks();

} // namespace ns3::multipath::peers

#endif // VALIDATION_PEERS_CHECK_H
