// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_FLAGS_H
#define MANET_SCENARIO_FLAGS_H

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

constexpr uint32_t MAX_NODES = 10000;
constexpr uint32_t MAX_FLOWS = 10000;
constexpr double MAX_SECONDS = 1e6;
constexpr double MAX_METRES = 1e7;
constexpr double MAX_JOULES = 1e9;

/// One of the program's own flags. Parsing, the help and --describe all read this.
struct Flag
{
    enum class Type
    {
        INT,
        FLOAT,
        BOOL,
        STRING,
        CHOICE,
        LIST,
        FILE,
    };

    std::string name;
    Type type;
    std::string defaultValue; ///< Empty if there is none.
    std::string help;         ///< No brackets or double dashes: SEM reads the help with patterns.
    std::string unit{};
    std::optional<double> min{};
    std::optional<double> max{};
    std::vector<std::string> choices{};
};

const std::vector<Flag>& GetFlags();

/// Null if the program has no such flag.
const Flag* FindFlag(const std::string& name);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_FLAGS_H
