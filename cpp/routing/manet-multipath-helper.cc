// SPDX-License-Identifier: GPL-2.0-only

#include "manet-multipath-helper.h"

#include "multipath-routing-state-private.h"

#include "ns3/uinteger.h"

#include <stdexcept>

namespace ns3
{

namespace
{

/**
 * ns-3's AODV takes any count or time, and programs give it huge ones to mean "no limit".
 * @return our largest value, if a shared attribute is given one above it; else null
 */
Ptr<AttributeValue>
FindCeiling(const std::string& name, const AttributeValue& value)
{
    for (const auto& parameter : manet::shared_parameters())
    {
        if (name != std::string(parameter.name))
        {
            continue;
        }
        const auto most = static_cast<uint64_t>(parameter.max);
        if (parameter.kind == manet::ParameterKind::Count &&
            MakeUintegerChecker<uint32_t>(most)->CreateValidValue(value))
        {
            return Create<UintegerValue>(most);
        }
        if (parameter.kind == manet::ParameterKind::Seconds &&
            MakeTimeChecker(Seconds(parameter.max))->CreateValidValue(value))
        {
            return Create<TimeValue>(Seconds(parameter.max));
        }
    }
    return nullptr;
}

} // namespace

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
    if (attribute.checker->CreateValidValue(value))
    {
        return m_factory.Set(name, value);
    }
    const std::string takes = type.GetName() + "::" + name + " takes an " +
                              attribute.checker->GetValueTypeName() + " (" +
                              attribute.checker->GetUnderlyingTypeInformation() + ")";
    const auto ceiling = FindCeiling(name, value);
    if (!ceiling)
    {
        throw std::invalid_argument(takes);
    }
    multipath::WarnOnce(takes + ", so it is lowered to the largest of those");
    m_factory.Set(name, *ceiling);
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
    protocol->CheckSettings(*node);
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
