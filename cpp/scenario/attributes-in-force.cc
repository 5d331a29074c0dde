// SPDX-License-Identifier: GPL-2.0-only

#include "attributes-in-force.h"

#include "attribute-audit.h"
#include "network/protocols.h"

#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <sstream>

namespace ns3::multipath::scenario
{

namespace
{

/// ns-3 itself would round numbers and times to six digits.
std::string
SpellExactly(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return std::to_string(time->Get().GetNanoSeconds()) + "ns";
    }
    if (const auto* number = dynamic_cast<const DoubleValue*>(&value))
    {
        std::ostringstream text;
        text.precision(17);
        text << number->Get();
        return text.str();
    }
    return value.SerializeToString(checker);
}

rs::Attribute
DescribeValue(const std::string& name,
              const AttributeValue& value,
              const Ptr<const AttributeChecker>& checker,
              bool isGiven)
{
    return {name, checker->GetValueTypeName(), SpellExactly(value, checker), isGiven};
}

/// Of a global value, or of an attribute's default.
rs::Attribute
DescribeByName(const std::string& name, bool isGiven)
{
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        if ((*global)->GetName() == name)
        {
            const auto value = (*global)->GetChecker()->Create();
            (*global)->GetValue(*value);
            return DescribeValue(name, *value, (*global)->GetChecker(), isGiven);
        }
    }
    const auto attribute = FindAttribute(name);
    return DescribeValue(name, *attribute.initialValue, attribute.checker, isGiven);
}

} // namespace

bool
IsAddress(const AttributeValue& value)
{
    return dynamic_cast<const PointerValue*>(&value) != nullptr ||
           dynamic_cast<const CallbackValue*>(&value) != nullptr ||
           dynamic_cast<const ObjectPtrContainerValue*>(&value) != nullptr;
}

void
ListAttributes(rs::Run& run, const Node& node, const std::set<std::string>& effective)
{
    std::set<std::string> others = effective;
    rust::Vec<rs::Attribute> ofProtocol;
    TypeId type = GetProtocolTypeId(GetProtocol(run));
    const auto protocol = node.GetObject<Object>(type);
    for (; type.GetParent() != Object::GetTypeId(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const std::string name = type.GetAttributeFullName(i);
            const auto attribute = type.GetAttribute(i);
            const auto value = attribute.checker->Create();
            if (attribute.supportLevel == TypeId::SupportLevel::SUPPORTED && !IsAddress(*value) &&
                ExplainIdle(run, name).empty() && attribute.accessor->HasGetter() &&
                attribute.accessor->Get(PeekPointer(protocol), *value))
            {
                ofProtocol.push_back(
                    DescribeValue(name, *value, attribute.checker, others.erase(name) != 0));
            }
        }
    }
    rust::Vec<rs::Attribute> ofOthers;
    const std::string variant = "ns3::TcpL4Protocol::SocketType";
    if (others.count(variant) == 0 && ExplainIdle(run, variant).empty())
    {
        ofOthers.push_back(DescribeByName(variant, false));
    }
    for (const auto& name : others)
    {
        ofOthers.push_back(DescribeByName(name, true));
    }
    run.list_attributes(std::move(ofProtocol), std::move(ofOthers));
}

} // namespace ns3::multipath::scenario
