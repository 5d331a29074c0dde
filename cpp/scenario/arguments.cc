// SPDX-License-Identifier: GPL-2.0-only

#include "arguments.h"

#include "abort-guard.h"
#include "errors.h"
#include "flags.h"
#include "overrides.h"
#include "protocols.h"
#include "text.h"

#include "ns3/command-line.h"

#include <algorithm>
#include <set>

namespace ns3::multipath::scenario
{

namespace
{

std::string
ReadNumber(const Flag& flag, const std::string& text)
{
    const bool whole = flag.type == Flag::Type::INT;
    const auto value = whole ? ParseWholeNumber(text) : ParseNumber(text);
    if (!value || value < flag.min || value > flag.max)
    {
        throw InputError(std::string("expected a ") + (whole ? "whole " : "") + "number from " +
                         FormatNumber(flag.min.value_or(0)) + " to " +
                         FormatNumber(flag.max.value_or(0)) + (flag.unit.empty() ? "" : " ") +
                         flag.unit);
    }
    return FormatNumber(*value);
}

std::string
ReadChoice(const Flag& flag, const std::string& text)
{
    const auto choice = flag.name == "protocol" ? FindProtocol(text) : Lowercase(text);
    if (!choice || std::count(flag.choices.begin(), flag.choices.end(), *choice) == 0)
    {
        throw InputError("unknown " + flag.name + " (known: " + Join(flag.choices) + ")" +
                         Suggestion(text, flag.choices));
    }
    return *choice;
}

std::string
ReadSwitch(const std::string& text)
{
    const auto value = text.empty() ? true : ParseSwitch(text);
    if (!value)
    {
        throw InputError("expected true or false");
    }
    return *value ? "true" : "false";
}

/// The value in the spelling that defaults have.
std::string
ReadValue(const Flag& flag, const std::string& text)
{
    switch (flag.type)
    {
    case Flag::Type::INT:
    case Flag::Type::FLOAT:
        return text.empty() && flag.defaultValue.empty() ? text : ReadNumber(flag, Trim(text));
    case Flag::Type::CHOICE:
        return ReadChoice(flag, Trim(text));
    case Flag::Type::BOOL:
        return ReadSwitch(text);
    default:
        return text;
    }
}

/// Lets ns-3 answer in its own layout, which SEM reads. It ends the program.
void
PrintAndExit(const std::string& word)
{
    CommandLine commandLine("manet-scenario");
    commandLine.Usage("Simulates one mobile ad hoc network and prints the result as JSON.");
    std::map<std::string, std::string> defaults;
    for (const auto& flag : GetFlags())
    {
        const std::string detail = flag.unit + Join(flag.choices);
        // ns-3 leaves out an empty default, and SEM would then demand a value.
        const char* noDefault = flag.defaultValue.empty() ? " []" : "";
        commandLine.AddValue(flag.name,
                             flag.help + (detail.empty() ? "" : " (" + detail + ")") + noDefault,
                             defaults[flag.name] = flag.defaultValue);
    }
    const AbortGuard guard(word + ": ns-3 knows no such name");
    commandLine.Parse({"manet-scenario", word});
}

bool
AsksToPrint(const std::string& name)
{
    static const std::set<std::string> names{"help",
                                             "version",
                                             "PrintHelp",
                                             "PrintVersion",
                                             "PrintGlobals",
                                             "PrintGroups",
                                             "PrintGroup",
                                             "PrintTypeIds",
                                             "PrintAttributes"};
    return names.count(name) != 0;
}

} // namespace

Arguments::Arguments(const std::vector<std::string>& words)
{
    for (const auto& word : words)
    {
        const size_t start = word.find_first_not_of('-');
        if (start != 1 && start != 2)
        {
            throw InputError("'" + Excerpt(word) + "' is not a flag; flags look like --nodes=90");
        }
        const size_t equals = std::min(word.find('='), word.size());
        const std::string name = word.substr(start, equals - start);
        const std::string value = word.substr(std::min(equals + 1, word.size()));
        try
        {
            if (AsksToPrint(name) || word == "-h")
            {
                PrintAndExit(word == "-h" ? "--help" : word);
            }
            else if (const Flag* flag = FindFlag(name))
            {
                if (equals == word.size() && flag->type != Flag::Type::BOOL)
                {
                    throw InputError("needs a value, as " + word + "=VALUE");
                }
                m_given[name] = ReadValue(*flag, value);
            }
            else
            {
                SetOverride(name, value);
                m_overrides.push_back(word);
            }
        }
        catch (const InputError& error)
        {
            throw InputError(Excerpt(word) + ": " + error.what());
        }
    }
}

bool
Arguments::IsGiven(const std::string& name) const
{
    return m_given.count(name) != 0;
}

bool
Arguments::IsChanged(const std::string& name) const
{
    return GetText(name) != FindFlag(name)->defaultValue;
}

const std::string&
Arguments::GetText(const std::string& name) const
{
    return IsGiven(name) ? m_given.at(name) : FindFlag(name)->defaultValue;
}

double
Arguments::GetNumber(const std::string& name) const
{
    return std::stod(GetText(name));
}

std::optional<double>
Arguments::FindNumber(const std::string& name) const
{
    return ParseNumber(GetText(name));
}

bool
Arguments::GetSwitch(const std::string& name) const
{
    return GetText(name) == "true";
}

std::string
Arguments::Cite(const std::string& name) const
{
    return "--" + name + "=" + Excerpt(GetText(name));
}

const std::vector<std::string>&
Arguments::GetOverrides() const
{
    return m_overrides;
}

} // namespace ns3::multipath::scenario
