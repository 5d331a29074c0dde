// SPDX-License-Identifier: GPL-2.0-only

#include "overrides.h"

#include "abort-guard.h"
#include "glue.h"

#include "ns3/config.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/type-id.h"

#include <map>
#include <optional>

namespace ns3::multipath::scenario
{

namespace
{

using Checkers = std::map<std::string, Ptr<const AttributeChecker>>;

Checkers
GetCheckers()
{
    Checkers checkers;
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        checkers[(*global)->GetName()] = (*global)->GetChecker();
    }
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            checkers[type.GetAttributeFullName(j)] = type.GetAttribute(j).checker;
        }
    }
    return checkers;
}

/// ns-3 takes a default only under the name of the class that declares the attribute.
std::optional<std::string>
FindInherited(const std::string& name, const Checkers& checkers)
{
    const size_t colons = name.rfind("::");
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(name.substr(0, colons), &type))
    {
        return std::nullopt;
    }
    while (type.HasParent())
    {
        type = type.GetParent();
        std::string inherited = type.GetName() + name.substr(colons);
        if (checkers.count(inherited) != 0)
        {
            return inherited;
        }
    }
    return std::nullopt;
}

std::string
ExplainUnknown(const std::string& name, const Checkers& checkers)
{
    const bool isAttribute = name.find("::") != std::string::npos;
    if (const auto inherited = isAttribute ? FindInherited(name, checkers) : std::nullopt)
    {
        return "this attribute is inherited; set it as --" + *inherited;
    }
    rust::Vec<rust::String> known;
    for (const auto& entry : checkers)
    {
        known.push_back(entry.first);
    }
    return std::string(rs::explain_unknown(name, std::move(known)));
}

/// An ns-3 without assertions crashes on an object whose class is unknown or abstract.
bool
NamesConcreteClass(const std::string& text)
{
    TypeId type;
    return TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &type) &&
           type.HasConstructor();
}

/// The class from which a setting's class must descend, which ns-3 does not check. Empty if the
/// setting names no class, or none that a run makes.
std::string
GetBaseClass(const std::string& name)
{
    static const std::map<std::string, std::string> bases{
        {"SchedulerType", "ns3::Scheduler"},
        {"SimulatorImplementationType", "ns3::SimulatorImpl"},
        {"ns3::NetDeviceQueueInterface::TxQueuesType", "ns3::NetDeviceQueue"},
        {"ns3::TcpL4Protocol::RecoveryType", "ns3::TcpRecoveryOps"},
        {"ns3::TcpL4Protocol::RttEstimatorType", "ns3::RttEstimator"},
        {"ns3::TcpL4Protocol::SocketType", "ns3::TcpCongestionOps"}};
    const auto found = bases.find(name);
    return found == bases.end() ? "" : found->second;
}

bool
DescendsFrom(const std::string& name, const std::string& base)
{
    // Older releases register it under a wrong parent.
    if (name == "ns3::TcpCubic")
    {
        return base == "ns3::TcpCongestionOps";
    }
    TypeId type;
    return TypeId::LookupByNameFailSafe(name, &type) && type.HasConstructor() &&
           (name == base || type.IsChildOf(TypeId::LookupByName(base)));
}

std::string
GetExpectation(const std::string& name, const AttributeChecker& checker)
{
    if (const std::string base = GetBaseClass(name); !base.empty())
    {
        return "the name of a subclass of " + base;
    }
    if (name == "RngRun" || name == "RngSeed")
    {
        return name == "RngRun" ? "a whole number from 0 to 2^64 - 1"
                                : "a whole number from 1 to 4294944442";
    }
    return checker.HasUnderlyingTypeInformation() ? checker.GetUnderlyingTypeInformation()
                                                  : checker.GetValueTypeName();
}

bool
TrySet(const std::string& name, const std::string& value, const std::string& type)
{
    const auto respelt = rs::respell(value, name == "RngSeed" ? name : type);
    if (respelt.empty())
    {
        return false;
    }
    const StringValue text{std::string(respelt.front())};
    const bool isObject = type == "ns3::PointerValue" || type == "ns3::ObjectFactoryValue";
    const std::string base = GetBaseClass(name);
    return (!isObject || NamesConcreteClass(text.Get())) &&
           (base.empty() || DescendsFrom(text.Get(), base)) &&
           (Config::SetGlobalFailSafe(name, text) || Config::SetDefaultFailSafe(name, text));
}

} // namespace

void
Overrides::Set(const std::string& word, const std::string& name, const std::string& value)
{
    static const Checkers checkers = GetCheckers();
    const std::string shown(rs::excerpt(word));
    const auto found = checkers.find(name);
    if (found == checkers.end())
    {
        throw InputError(name, shown + ": " + ExplainUnknown(name, checkers));
    }
    const std::string refusal = shown + ": expected " + GetExpectation(name, *found->second);
    const AbortGuard guard(name, refusal);
    if (!TrySet(name, value, found->second->GetValueTypeName()))
    {
        throw InputError(name, refusal);
    }
    m_names.insert(name);
    m_words += (m_words.empty() ? "" : ", ") + word;
}

const std::set<std::string>&
Overrides::GetNames() const
{
    return m_names;
}

void
Overrides::Guard(const std::function<void()>& work) const
{
    std::string names;
    for (const auto& name : m_names)
    {
        names += name == "RngRun" ? "" : " " + name;
    }
    std::optional<AbortGuard> guard;
    if (!m_words.empty())
    {
        guard.emplace(names, "cannot build the network with " + m_words);
    }
    try
    {
        work();
    }
    catch (const std::invalid_argument& error)
    {
        throw InputError(names, error.what() + (m_words.empty() ? "" : " (with " + m_words + ")"));
    }
}

} // namespace ns3::multipath::scenario
