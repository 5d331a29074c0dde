// SPDX-License-Identifier: GPL-2.0-only

#include "command-line.h"
#include "measure/simulation.h"

#include "ns3/multipath-config.h"

using namespace ns3::multipath::scenario;

namespace
{

void
Execute(const std::vector<std::string>& words)
{
    Overrides overrides;
    const auto arguments = ReadCommandLine(words, overrides);
    if (arguments->asks_for_description())
    {
        PrintDescription(*arguments);
        return;
    }
    auto run = rs::new_run(*arguments);
    if (!MULTIPATH_HAVE_NETANIM && !GetText(*run, "netanim").empty())
    {
        throw InputError("netanim", "--netanim: this ns-3 was built without its netanim module");
    }
    std::unique_ptr<Network> network;
    overrides.Guard([&] { network = std::make_unique<Network>(*run); });
    Simulation simulation(*run, *network);
    run->print_warnings();
    if (!IsOn(*run, "check"))
    {
        simulation.RunAndPrint(GetBuild());
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        Execute({argv + 1, argv + argc});
        return 0;
    }
    catch (const std::exception& error)
    {
        return rs::report(error.what());
    }
}
