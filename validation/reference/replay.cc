// SPDX-License-Identifier: GPL-2.0-only

#include "lockstep.h"
#include "sources.h"

#include <sstream>

namespace reference
{

void
Replay(std::istream& in, Setup setup, Tally& tally, std::ostream* commentary)
{
    std::map<unsigned, Lockstep> nodes;
    std::map<unsigned, manet::NodeState> states;
    const auto step = [&](unsigned index, const Input& input) {
        if (commentary)
        {
            *commentary << "node " << index << ' ' << Describe(input) << '\n';
        }
        for (const auto& output : nodes.at(index).Step(input))
        {
            if (commentary && output.kind != manet::ActionKind::Received)
            {
                *commentary << "    " << Describe(output) << '\n';
            }
        }
        states[index] = input.state;
    };
    std::string line;
    std::istringstream words;
    for (size_t number = 1; std::getline(in, line); ++number)
    {
        words.clear();
        words.str(line);
        std::string word;
        words >> word;
        try
        {
            if (word == "set" && words >> word)
            {
                setup.Set(word);
            }
            else if (word == "event")
            {
                unsigned index = 0;
                words >> index;
                const Input input = ReadEvent(words);
                const auto& node = nodes.try_emplace(index, setup, index, tally).first->second;
                // With other draws than in the recorded run, timers fall due at other times.
                while (node.GetDeadline() < input.now)
                {
                    step(index,
                         {node.GetDeadline(), {manet::EventKind::Deadline}, states[index], {}});
                }
                step(index, input);
                ++tally["recorded"];
            }
        }
        catch (const std::invalid_argument& error)
        {
            throw std::invalid_argument("line " + std::to_string(number) + ": " + error.what());
        }
    }
}

} // namespace reference
