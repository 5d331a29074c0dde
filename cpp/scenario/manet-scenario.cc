// SPDX-License-Identifier: GPL-2.0-only

#include "abort-guard.h"
#include "arguments.h"
#include "captures.h"
#include "describe.h"
#include "errors.h"
#include "run.h"
#include "text.h"

#include "ns3/simulator.h"

#include <iostream>

using namespace ns3::multipath::scenario;

namespace
{

void
Print(const Json& json)
{
    if (!(std::cout << json.GetText() << '\n' << std::flush))
    {
        throw std::runtime_error("cannot write the result to standard output");
    }
}

/// An attribute's value can pass its own check and still be refused by the object that gets it.
std::unique_ptr<Network>
Build(const Settings& settings, const std::vector<std::string>& overrides)
{
    std::optional<AbortGuard> guard;
    if (!overrides.empty())
    {
        guard.emplace("cannot build the network with " + Join(overrides));
    }
    try
    {
        return std::make_unique<Network>(settings);
    }
    catch (const std::invalid_argument& error)
    {
        throw InputError(error.what() +
                         (overrides.empty() ? "" : " (with " + Join(overrides) + ")"));
    }
}

void
Execute(const Arguments& arguments)
{
    if (arguments.GetSwitch("describe"))
    {
        Print(Describe());
        return;
    }
    const Settings settings = ReadSettings(arguments);
    CheckCaptures(settings);
    const auto network = Build(settings, arguments.GetOverrides());
    if (arguments.GetSwitch("check"))
    {
        ns3::Simulator::Destroy();
        return;
    }
    Print(Run(settings, *network));
}

int
Fail(const std::string& message, int status)
{
    std::cerr << "manet-scenario: " << OneLine(message) << '\n';
    return status;
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        Execute(Arguments({argv + 1, argv + argc}));
        return 0;
    }
    catch (const InputError& error)
    {
        return Fail(error.what(), STATUS_BAD_INPUT);
    }
    catch (const UnbalancedError& error)
    {
        return Fail(std::string("the packet counts do not balance: ") + error.what(),
                    STATUS_UNBALANCED);
    }
    catch (const std::exception& error)
    {
        return Fail(error.what(), STATUS_FAILED);
    }
}
