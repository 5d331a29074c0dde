// SPDX-License-Identifier: GPL-2.0-only

#include "describe.h"

#include "flags.h"
#include "protocols.h"
#include "text.h"

#include <array>
#include <set>

namespace ns3::multipath::scenario
{

namespace
{

Json
TextOrNull(const std::string& text)
{
    return text.empty() ? Json() : Json(text);
}

Json
DescribeFlag(const Flag& flag)
{
    constexpr std::array TYPES{"int", "float", "bool", "string", "choice", "list", "file"};
    Json defaultValue = TextOrNull(flag.defaultValue);
    if (flag.type == Flag::Type::INT || flag.type == Flag::Type::FLOAT)
    {
        defaultValue = ParseNumber(flag.defaultValue);
    }
    else if (flag.type == Flag::Type::BOOL)
    {
        defaultValue = flag.defaultValue == "true";
    }
    return Json::Object({{"name", flag.name},
                         {"type", TYPES.at(static_cast<size_t>(flag.type))},
                         {"default", defaultValue},
                         {"min", flag.min},
                         {"max", flag.max},
                         {"choices", flag.choices.empty() ? Json() : Json(flag.choices)},
                         {"unit", TextOrNull(flag.unit)},
                         {"help", flag.help}});
}

std::vector<Json>
DescribeAttributes()
{
    std::vector<Json> attributes;
    std::set<TypeId> seen;
    for (const auto& protocol : GetProtocolNames())
    {
        for (TypeId type = GetProtocolTypeId(protocol); seen.insert(type).second;
             type = type.GetParent())
        {
            for (size_t i = 0; i < type.GetAttributeN(); ++i)
            {
                const auto attribute = type.GetAttribute(i);
                attributes.push_back(Json::Object(
                    {{"name", type.GetAttributeFullName(i)},
                     {"default", attribute.initialValue->SerializeToString(attribute.checker)},
                     {"help", attribute.help}}));
            }
        }
    }
    return attributes;
}

} // namespace

Json
Describe()
{
    std::vector<Json> protocols;
    for (const auto& name : GetProtocolNames())
    {
        protocols.push_back(
            Json::Object({{"name", name}, {"type_id", GetProtocolTypeId(name).GetName()}}));
    }
    std::vector<Json> flags;
    for (const auto& flag : GetFlags())
    {
        flags.push_back(DescribeFlag(flag));
    }
    return Json::Object({{"ns3_version", GetNs3Version()},
                         {"module_version", GetModuleVersion()},
                         {"protocols", protocols},
                         {"flags", flags},
                         {"attributes", DescribeAttributes()}});
}

} // namespace ns3::multipath::scenario
