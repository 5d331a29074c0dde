// SPDX-License-Identifier: GPL-2.0-only

#include "manet-multipath-helper.h"

#include "multipath-routing-state-private.h"

#include <stdexcept>

namespace ns3
{

ManetMultipathHelper::ManetMultipathHelper(const std::string& protocol)
{
    m_factory.SetTypeId(GetProtocolTypeId(protocol));
}

void
ManetMultipathHelper::Set(const std::string& name, const AttributeValue& value)
{
    const auto type = m_factory.GetTypeId();
    TypeId::AttributeInformation attribute;
    if (!type.LookupAttributeByName(name, &attribute))
    {
        throw std::invalid_argument(type.GetName() + " has no attribute " + name);
    }
    if (!attribute.checker->CreateValidValue(value))
    {
        throw std::invalid_argument(type.GetName() + "::" + name + " takes an " +
                                    attribute.checker->GetValueTypeName() + " (" +
                                    attribute.checker->GetUnderlyingTypeInformation() + ")");
    }
    m_factory.Set(name, value);
}

int64_t
ManetMultipathHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (const auto protocol = nodes.Get(i)->GetObject<multipath::RoutingProtocol>())
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

ManetMultipathHelper*
ManetMultipathHelper::Copy() const
{
    return new ManetMultipathHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
ManetMultipathHelper::Create(Ptr<Node> node) const
{
    const auto protocol = m_factory.Create<multipath::RoutingProtocol>();
    protocol->CheckSettings();
    node->AggregateObject(protocol);
    return protocol;
}

std::vector<std::string>
ManetMultipathHelper::GetProtocolNames()
{
    std::vector<std::string> names;
    for (const auto& protocol : manet::protocols())
    {
        names.emplace_back(protocol.name);
    }
    return names;
}

std::optional<std::string>
ManetMultipathHelper::FindProtocol(const std::string& spelling)
{
    const auto name = multipath::Core::FindProtocol(spelling);
    return name.empty() ? std::nullopt : std::optional(name);
}

TypeId
ManetMultipathHelper::GetProtocolTypeId(const std::string& protocol)
{
    // Registers the protocols, should a static initializer get here before ours has run.
    multipath::RoutingProtocol::GetTypeId();
    const auto name = FindProtocol(protocol);
    std::string known;
    for (const auto& candidate : manet::protocols())
    {
        if (name == std::string(candidate.name))
        {
            return TypeId::LookupByName(multipath::TYPE_PREFIX + std::string(candidate.type_name));
        }
        known += " " + std::string(candidate.name);
    }
    throw std::invalid_argument("unknown protocol '" + protocol + "'; the protocols are:" + known);
}

std::string
ManetMultipathHelper::GetVersion()
{
    return std::string(manet::version());
}

} // namespace ns3
