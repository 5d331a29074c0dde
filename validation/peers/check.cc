// SPDX-License-Identifier: GPL-2.0-only

#include "check.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/multipath-routing-protocol.h"
#include "ns3/multipath-wavelan-helper.h"

#include <iostream>

namespace ns3::multipath::peers
{

Check::Check(std::string name, std::string unit)
    : m_name(std::move(name)),
      m_unit(std::move(unit))
{
}

void
Check::Expect(bool passed, const std::string& description)
{
    ++m_cases;
    m_passed += passed ? 1 : 0;
    if (!passed)
    {
        std::cerr << m_name << ": " << description << '\n';
    }
}

bool
Check::Print() const
{
    const bool passed = m_cases > 0 && m_passed == m_cases;
    std::cout << m_name << '\t' << m_passed << " of " << m_cases << ' ' << m_unit << '\t'
              << (passed ? "pass" : "FAIL") << std::endl;
    return passed;
}

Ipv4Address
AddressOf(uint32_t node)
{
    return Ipv4Address(Ipv4Address("10.0.0.1").Get() + node);
}

NodeContainer
BuildNetwork(const std::vector<Vector>& positions,
             const std::vector<const Ipv4RoutingHelper*>& routings)
{
    NodeContainer nodes;
    nodes.Create(positions.size());
    const auto devices = WaveLanHelper().Install(nodes);
    int64_t stream = WaveLanHelper::AssignStreams(devices, 0);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto node = nodes.Get(i);
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(positions[i]);
        node->AggregateObject(mobility);

        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(*routings[i]);
        stack.Install(node);
        stream += stack.AssignStreams(node, stream);
        if (const auto theirs = node->GetObject<aodv::RoutingProtocol>())
        {
            stream += theirs->AssignStreams(stream);
        }
        if (node->GetObject<RoutingProtocol>())
        {
            stream += ManetMultipathHelper("aodv").AssignStreams(node, stream);
        }

        const auto ip = node->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(devices.Get(i));
        ip->AddAddress(interface, {AddressOf(i), Ipv4Mask("255.255.255.0")});
        ip->SetUp(interface);
    }
    return nodes;
}

} // namespace ns3::multipath::peers
