// SPDX-License-Identifier: GPL-2.0-only

// manet-reference: compares the core with the model. See validation/README.md.

#include "lockstep.h"
#include "sources.h"

#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>

namespace reference
{
namespace
{

constexpr auto USAGE = R"(usage: manet-reference generate EVENTS [OPTION]...
       manet-reference replay FILE [OPTION]...     (- for standard input)
       manet-reference protocols
options: protocol=NAME     generate takes all protocols without it
         seed=N            of the first network, and of the draws
         ATTRIBUTE=VALUE   seconds, 0 or 1, a number or a choice
         model:ATTRIBUTE=VALUE   for the model alone, which should make a difference
         --counts          print how often each branch was taken, on standard error
         --verbose         print each replayed event and its actions, on standard error
         --out=FOLDER      where the events that lead to a difference are saved
)";

/// A shorter run goes on up to this many events while a required branch has not been reached.
constexpr uint64_t PATIENCE = 1'000'000;

struct Options
{
    std::string program;
    Setup setup;
    std::filesystem::path out = ".";
    bool counts = false;
    bool verbose = false;
};

/// The branches that generated events must reach, or agreement would mean little.
std::vector<std::string>
RequiredBranches(const std::string& name)
{
    const auto protocol = MakeProtocol(name, {});
    std::vector<std::string> all;
    const auto need = [&](bool applies, std::initializer_list<const char*> branches) {
        all.insert(all.end(), branches.begin(), applies ? branches.end() : branches.begin());
    };
    need(true,
         {"delivered",
          "retried",
          "found",
          "failed",
          "no_route",
          "link_broken",
          "buffer_full",
          "buffer_timeout",
          "discovery_failed",
          "node_dead",
          "revived",
          "malformed",
          "blacklisted",
          "distrusted_again",
          "quick_search",
          "hellos_missed",
          "route_expired",
          "wrapped",
          "sent_rerr",
          "sent_rrep_ack",
          "backed_off",
          "relayed_reply_failed"});
    need(!protocol->returnsRder, {"detour"});
    need(protocol->keeps != Keeps::SINGLE_PATH && protocol->maxPaths > 1,
         {"path_added", "failover", "salvaged"});
    need(protocol->relaysReply, {"relay_replied", "gratuitous"});
    need(protocol->relaysSteer, {"steered"});
    need(protocol->returnsRder, {"sent_rder", "rder_retry", "struck_off"});
    need(protocol->surveyWait > 0, {"sent_answer", "late_query"});
    need(protocol->batteryCheckInterval > 0, {"withdrew", "renewed"});
    need(protocol->longestHold > 0, {"better_at_relay", "better_at_destination"});
    need(protocol->sampleInterval > 0, {"sampled"});
    need(name == "eapr" || name == "mep-aodv", {"declined"});
    return all;
}

bool
PrintCheck(const std::string& check, const std::string& figure, bool passed)
{
    std::cout << "reference, " << check << '\t' << figure << '\t' << (passed ? "pass" : "FAIL")
              << std::endl;
    return passed;
}

/// Runs the comparison. If it finds a difference, reports that and returns false.
template <class Comparison>
bool
Agrees(const Options& options, const std::string& check, Tally& tally, Comparison compare)
{
    try
    {
        compare();
    }
    catch (const Difference& difference)
    {
        const auto name = options.setup.protocol.empty() ? "replay" : options.setup.protocol;
        const auto file = options.out / (name + "-difference.events");
        const bool isSaved =
            static_cast<bool>(std::ofstream(file) << difference.events << std::flush);
        std::cerr << difference.what()
                  << (isSaved ? "repeat with: " + options.program + " replay " + file.string() +
                                    " --verbose\n"
                              : "cannot write " + file.string() + '\n');
        return PrintCheck(check, "a difference at event " + std::to_string(tally["events"]), false);
    }
    if (options.counts)
    {
        std::cerr << check << ':';
        for (const auto& [branch, count] : tally)
        {
            std::cerr << ' ' << branch << '=' << count;
        }
        std::cerr << '\n';
    }
    return true;
}

bool
CheckGenerated(const Options& options, uint64_t events)
{
    const auto check = options.setup.protocol + ", generated";
    const auto required = RequiredBranches(options.setup.protocol);
    Tally tally;
    const auto rarest = [&] {
        return *std::min_element(required.begin(), required.end(), [&](auto& a, auto& b) {
            return tally[a] < tally[b];
        });
    };
    const auto compare = [&] {
        for (Setup setup = options.setup;
             tally["events"] < (tally[rarest()] > 0 ? events : std::max(events, PATIENCE));
             ++setup.seed)
        {
            RunNetwork(setup, tally);
        }
    };
    return Agrees(options, check, tally, compare) &&
           PrintCheck(check,
                      std::to_string(tally["events"]) + " events, no difference; rarest of " +
                          std::to_string(required.size()) + " branches: " + rarest() + ", " +
                          std::to_string(tally[rarest()]) + " times",
                      tally[rarest()] > 0);
}

bool
CheckRecorded(const Options& options, const std::string& path)
{
    std::ifstream file(path);
    if (path != "-" && !file)
    {
        throw std::invalid_argument("cannot read " + path);
    }
    const auto& protocol = options.setup.protocol;
    const auto check = protocol.empty() ? path : protocol + ", recorded";
    Tally tally;
    return Agrees(options,
                  check,
                  tally,
                  [&] {
                      Replay(path == "-" ? std::cin : file,
                             options.setup,
                             tally,
                             options.verbose ? &std::cerr : nullptr);
                  }) &&
           PrintCheck(check,
                      std::to_string(tally["recorded"]) + " events, no difference; " +
                          std::to_string(tally["found"]) + " routes found, " +
                          std::to_string(tally["failover"]) + " paths lost with a spare left, " +
                          std::to_string(tally["death"]) + " deaths",
                      tally["found"] > 0);
}

int
Main(const std::vector<std::string>& arguments)
{
    Options options{arguments[0]};
    for (size_t i = 3; i < arguments.size(); ++i)
    {
        const std::string out = "--out=";
        const auto& argument = arguments[i];
        if (argument == "--counts" || argument == "--verbose")
        {
            (argument == "--counts" ? options.counts : options.verbose) = true;
        }
        else if (argument.rfind(out, 0) == 0)
        {
            options.out = argument.substr(out.size());
        }
        else
        {
            options.setup.Set(argument);
        }
    }
    std::vector<std::string> protocols = ModelledProtocols();
    if (arguments.size() == 2 && arguments[1] == "protocols")
    {
        std::copy(protocols.begin(),
                  protocols.end(),
                  std::ostream_iterator<std::string>(std::cout, "\n"));
        return 0;
    }
    if (arguments.size() >= 3 && arguments[1] == "replay")
    {
        return CheckRecorded(options, arguments[2]) ? 0 : 1;
    }
    if (arguments.size() < 3 || arguments[1] != "generate")
    {
        std::cerr << USAGE;
        return 2;
    }
    if (!options.setup.protocol.empty())
    {
        protocols = {options.setup.protocol};
    }
    bool passed = true;
    for (const auto& protocol : protocols)
    {
        options.setup.protocol = protocol;
        passed &= CheckGenerated(options, static_cast<uint64_t>(ToNumber("EVENTS", arguments[2])));
    }
    return passed ? 0 : 1;
}

} // namespace
} // namespace reference

int
main(int argc, char** argv)
{
    std::ios::sync_with_stdio(false);
    try
    {
        return reference::Main({argv, argv + argc});
    }
    catch (const std::exception& error)
    {
        std::cerr << "manet-reference: " << error.what() << '\n';
        return 2;
    }
}
