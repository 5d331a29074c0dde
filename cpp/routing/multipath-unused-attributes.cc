// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "multipath-unused-attributes-private.h"

#include "ns3/multipath-routing-protocol.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

#include <algorithm>

namespace ns3::multipath
{

namespace
{

void
WarnIfIdle(TypeId type)
{
    const auto runsIt = [type](const Ptr<Node>& node) { return node->GetObject<Object>(type); };
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const auto attribute = type.GetAttribute(i);
        if (attribute.initialValue != attribute.originalInitialValue &&
            attribute.initialValue->SerializeToString(attribute.checker) !=
                attribute.originalInitialValue->SerializeToString(attribute.checker) &&
            std::none_of(NodeList::Begin(), NodeList::End(), runsIt))
        {
            WarnOnce(type.GetAttributeFullName(i) + " has no effect, as no node runs " +
                     type.GetName() +
                     "; what our protocols share is set on ns3::multipath::RoutingProtocol");
        }
    }
}

} // namespace

void
WarnOfUnusedAttributes(const RoutingProtocol& starting)
{
    // One node looks for all.
    const auto first = std::find_if(NodeList::Begin(), NodeList::End(), [](const auto& node) {
        return node->template GetObject<RoutingProtocol>();
    });
    if (first == NodeList::End() || (*first)->GetObject<RoutingProtocol>() != &starting)
    {
        return;
    }
    for (uint16_t i = 0; g_warnsOfUnusedAttributes && i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.GetParent() == RoutingProtocol::GetTypeId() ||
            type.GetName() == "ns3::aodv::RoutingProtocol")
        {
            WarnIfIdle(type);
        }
    }
}

} // namespace ns3::multipath
