// SPDX-License-Identifier: GPL-2.0-only

#include "../routing/multipath-python-private.h"
#include "attribute-audit.h"
#include "attributes-in-force.h"
#include "command-line.h"
#include "measure/simulation.h"

#include "ns3/multipath-config.h"

#include <csignal>
#include <filesystem>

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

/// Comes before the command line is read, which may set the protocol's attributes.
void
LoadIfPython(const std::vector<std::string>& words)
{
    std::string protocol;
    for (const auto& word : words)
    {
        const std::string name = word.substr(0, word.find('='));
        if (name != word && (name == "--protocol" || name == "-protocol"))
        {
            protocol = word.substr(name.size() + 1);
        }
    }
    if (std::filesystem::path(protocol).extension() != ".py")
    {
        return;
    }
    // Under manet.run, the caller has loaded the class already.
    std::error_code error;
    if (std::getenv("MANET_PYTHON_IS_CALLER") == nullptr &&
        !std::filesystem::is_regular_file(protocol, error))
    {
        throw InputError("protocol",
                         "--protocol: cannot read " + protocol + ": " +
                             (error ? error.message() : "it is no file"));
    }
    ns3::multipath::LoadPythonProtocol(protocol);
}

void
Execute(const std::vector<std::string>& words)
{
    LoadIfPython(words);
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
    const int status = Attempt([&words] { Execute(words); });
    ns3::multipath::FinishPythonProtocol();
    return status;
}
