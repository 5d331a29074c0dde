// SPDX-License-Identifier: GPL-2.0-only

#include "attribute-audit.h"
#include "attributes-in-force.h"
#include "command-line.h"
#include "measure/simulation.h"

#include "ns3/multipath-config.h"

#include <csignal>

using namespace ns3::multipath::scenario;

namespace
{

/// Gives the exit status.
int
Attempt(const std::function<void()>& work)
{
    try
    {
        work();
        return 0;
    }
    catch (const std::exception& error)
    {
        return rs::report(error.what());
    }
}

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
    if (!MULTIPATH_HAVE_NETANIM && run->options().has_netanim)
    {
        throw InputError("netanim", "--netanim: this ns-3 was built without its netanim module");
    }
    const AttributeAudit audit(overrides.GetNames());
    std::unique_ptr<Network> network;
    overrides.Guard([&] { network = std::make_unique<Network>(*run); });
    Simulation simulation(*run, *network);
    run->print_warnings();
    ListAttributes(*run, *network->GetNode(0), audit.WarnOfUnused(*run));
    const auto finish = [&] {
        if (run->options().prints_settings)
        {
            run->print_settings();
        }
        else if (!run->options().only_checks)
        {
            simulation.RunAndPrint(GetBuild());
        }
    };
    if (GetProtocol(*run) == "ns3-dsr")
    {
        // DSR can crash while it is taken apart: in older releases, or if it has never started.
        std::_Exit(Attempt(finish));
    }
    finish();
}

} // namespace

int
main(int argc, char* argv[])
{
    // A file that reaches the limit of its size then fails as on a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
    const std::vector<std::string> words(argv + 1, argv + argc);
    return Attempt([&words] { Execute(words); });
}
