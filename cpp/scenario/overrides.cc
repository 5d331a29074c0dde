// SPDX-License-Identifier: GPL-2.0-only

#include "overrides.h"

#include "abort-guard.h"
#include "errors.h"
#include "flags.h"
#include "text.h"

#include "ns3/config.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/type-id.h"

#include <cmath>
#include <map>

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
    std::vector<std::string> names;
    for (const auto& flag : GetFlags())
    {
        names.push_back(flag.name);
    }
    for (const auto& entry : checkers)
    {
        names.push_back(entry.first);
    }
    return (isAttribute ? "unknown attribute" : "unknown flag") + Suggestion(name, names, "--");
}

bool
IsTime(const std::string& text)
{
    const size_t unit = std::min(text.find_first_not_of("0123456789+-.eE"), text.size());
    const auto number = ParseNumber(text.substr(0, unit));
    static const std::map<std::string, double> seconds{{"", 1},
                                                       {"y", 365 * 86400},
                                                       {"d", 86400},
                                                       {"h", 3600},
                                                       {"min", 60},
                                                       {"s", 1},
                                                       {"ms", 1e-3},
                                                       {"us", 1e-6},
                                                       {"ns", 1e-9},
                                                       {"ps", 1e-12},
                                                       {"fs", 1e-15}};
    const auto scale = seconds.find(text.substr(unit));
    // More than this overflows ns-3's count of nanoseconds.
    return number && scale != seconds.end() && std::abs(*number * scale->second) < 9e9;
}

std::optional<std::string>
RespellInteger(const std::string& text, bool isSigned)
{
    std::string digits = text.substr(0, text.find('.'));
    const size_t first = !digits.empty() && digits[0] == (isSigned ? '-' : '+') ? 1 : 0;
    if (!ParseWholeNumber(text) || text.find_first_of("eE") != std::string::npos ||
        digits.find_first_not_of("0123456789", first) != std::string::npos)
    {
        return std::nullopt;
    }
    return digits;
}

/// An ns-3 without assertions crashes on an object whose class is unknown or abstract.
bool
NamesConcreteClass(const std::string& text)
{
    TypeId type;
    return TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &type) &&
           type.HasConstructor();
}

/// The value as ns-3 should get it. Left alone it reads "" as 0, "-1" as 2^64 - 1 and "s" as 0 s.
std::optional<std::string>
Respell(const std::string& text, const std::string& type)
{
    if (type == "ns3::UintegerValue" || type == "ns3::IntegerValue")
    {
        return RespellInteger(text, type == "ns3::IntegerValue");
    }
    if (type == "ns3::BooleanValue")
    {
        const auto value = text.empty() ? true : ParseSwitch(text);
        return value ? std::optional<std::string>(*value ? "true" : "false") : std::nullopt;
    }
    if ((type == "ns3::DoubleValue" && !ParseNumber(text)) ||
        (type == "ns3::TimeValue" && !IsTime(text)) ||
        ((type == "ns3::PointerValue" || type == "ns3::ObjectFactoryValue") &&
         !NamesConcreteClass(text)))
    {
        return std::nullopt;
    }
    return text;
}

std::string
Expectation(const AttributeChecker& checker)
{
    return "expected " + (checker.HasUnderlyingTypeInformation()
                              ? checker.GetUnderlyingTypeInformation()
                              : checker.GetValueTypeName());
}

/// ns-3's generator aborts at its first draw on other seeds.
void
CheckSeed(const std::string& text)
{
    const double seed = ParseWholeNumber(text).value_or(0);
    if (seed < 1 || seed > 4294944442.0)
    {
        throw InputError("expected a whole number from 1 to 4294944442");
    }
}

} // namespace

void
SetOverride(const std::string& name, const std::string& value)
{
    static const Checkers checkers = GetCheckers();
    const auto found = checkers.find(name);
    if (found == checkers.end())
    {
        throw InputError(ExplainUnknown(name, checkers));
    }
    if (name == "RngSeed")
    {
        CheckSeed(value);
    }
    const std::string expectation = name == "RngRun" ? "expected a whole number from 0 to 2^64 - 1"
                                                     : Expectation(*found->second);
    const auto text = Respell(Trim(value), found->second->GetValueTypeName());
    const AbortGuard guard(Excerpt("--" + name + "=" + value) + ": " + expectation);
    if (!text || !(Config::SetGlobalFailSafe(name, StringValue(*text)) ||
                   Config::SetDefaultFailSafe(name, StringValue(*text))))
    {
        throw InputError(expectation);
    }
}

std::optional<bool>
ParseSwitch(const std::string& text)
{
    const std::string word = Lowercase(text);
    if (word == "true" || word == "t" || word == "1")
    {
        return true;
    }
    if (word == "false" || word == "f" || word == "0")
    {
        return false;
    }
    return std::nullopt;
}

} // namespace ns3::multipath::scenario
