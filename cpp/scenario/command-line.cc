// SPDX-License-Identifier: GPL-2.0-only

#include "command-line.h"

#include "abort-guard.h"
#include "attributes-in-force.h"
#include "libraries.h"
#include "network/protocols.h"

#include "ns3/command-line.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/multipath-config.h"

#include <iostream>
#include <list>
#include <set>

namespace ns3::multipath::scenario
{

namespace
{

/// Lets ns-3 answer in its own layout, which SEM reads. It ends the program.
void
PrintAndExit(const rs::Arguments& arguments, const std::string& word)
{
    CommandLine commandLine("manet-scenario");
    commandLine.Usage("Simulates one mobile ad hoc network and prints the result as JSON.");
    std::list<std::string> defaults;
    for (const auto& flag : arguments.help())
    {
        commandLine.AddValue(std::string(flag.name),
                             std::string(flag.help),
                             defaults.emplace_back(flag.initial));
    }
    std::atexit([] {
        if (!std::cout.flush())
        {
            std::_Exit(rs::report("cannot write to standard output"));
        }
    });
    const AbortGuard guard("", word + ": ns-3 knows no such name");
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

rust::Box<rs::Arguments>
ReadCommandLine(const std::vector<std::string>& words, Overrides& overrides)
{
    rust::Vec<rust::String> protocols;
    for (const auto& name : GetProtocolNames())
    {
        protocols.push_back(name);
    }
    auto arguments = rs::new_arguments(std::move(protocols));
    std::vector<rs::Word> taken;
    taken.reserve(words.size());
    for (const auto& text : words)
    {
        taken.push_back(arguments->take(text));
    }
    // The libraries bring attributes, which may stand anywhere on the command line.
    LoadLibraries(*arguments);
    if (const std::string type(arguments->outside_protocol()); !type.empty())
    {
        CheckOutsideProtocol(type);
    }
    for (size_t i = 0; i < words.size(); ++i)
    {
        const std::string& text = words[i];
        const rs::Word& word = taken[i];
        if (AsksToPrint(std::string(word.name)) || text == "-h")
        {
            PrintAndExit(*arguments, text == "-h" ? "--help" : text);
        }
        else if (word.is_foreign)
        {
            overrides.Set(text, std::string(word.name), std::string(word.value));
        }
    }
    return arguments;
}

void
PrintDescription(const rs::Arguments& arguments)
{
    rust::Vec<rust::String> typeIds;
    rust::Vec<rs::Setting> attributes;
    std::set<TypeId> seen;
    auto protocols = GetProtocolNames();
    if (const std::string type(arguments.outside_protocol()); !type.empty())
    {
        protocols.push_back(type);
    }
    for (const auto& protocol : protocols)
    {
        TypeId type = GetProtocolTypeId(protocol);
        typeIds.push_back(type.GetName());
        for (; seen.insert(type).second; type = type.GetParent())
        {
            for (size_t i = 0; i < type.GetAttributeN(); ++i)
            {
                const auto attribute = type.GetAttribute(i);
                if (!IsAddress(*attribute.initialValue))
                {
                    attributes.push_back(
                        {type.GetAttributeFullName(i),
                         attribute.initialValue->SerializeToString(attribute.checker),
                         rust::String::lossy(attribute.help)});
                }
            }
        }
    }
    arguments.print_description(GetBuild(), std::move(typeIds), std::move(attributes));
}

rs::Build
GetBuild()
{
    return {"3." + std::to_string(MULTIPATH_NS3_VERSION), ManetMultipathHelper::GetVersion()};
}

} // namespace ns3::multipath::scenario
