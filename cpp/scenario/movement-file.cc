// SPDX-License-Identifier: GPL-2.0-only

#include "movement-file.h"

#include "flags.h"
#include "text-file.h"
#include "text.h"

#include <algorithm>
#include <array>

namespace ns3::multipath::scenario
{

namespace
{

using Words = std::vector<std::string>;

constexpr std::array<const char*, 3> AXES{"X_", "Y_", "Z_"};

/// A timed "setdest", or a timed "set" that makes the node jump along one axis.
struct Order
{
    double timeS;
    std::optional<size_t> jumpAxis;
    std::array<double, 3> values; ///< x, y and speed, or the one coordinate.
};

struct NodeScript
{
    size_t firstLine{0};
    std::array<std::optional<double>, 3> start;
    std::vector<Order> orders;
};

/// The words before any comment or closing semicolon. Quotes and braces are words of their own.
Words
SplitWords(const std::string& line)
{
    Words words;
    bool inWord = false;
    const std::string code = line.substr(0, line.find('#'));
    for (const char letter : code.substr(0, code.find_last_not_of("; \t") + 1))
    {
        const bool isBlank = letter == ' ' || letter == '\t';
        const bool isQuote = letter == '"' || letter == '{' || letter == '}';
        if (!isBlank && (isQuote || !inWord))
        {
            words.emplace_back();
        }
        if (!isBlank)
        {
            words.back() += letter;
        }
        inWord = !isBlank && !isQuote;
    }
    return words;
}

Itinerary
Follow(Vector start, std::vector<Order> orders)
{
    std::stable_sort(orders.begin(), orders.end(), [](const Order& a, const Order& b) {
        return a.timeS < b.timeS;
    });
    Itinerary legs{{0, start, {}}};
    for (const auto& [timeS, jumpAxis, values] : orders)
    {
        // A new order cuts short the trip under way.
        if (legs.back().startS > timeS)
        {
            legs.pop_back();
        }
        Vector here = legs.back().GetPosition(timeS);
        if (legs.back().startS == timeS)
        {
            legs.pop_back();
        }
        if (jumpAxis)
        {
            *std::array{&here.x, &here.y, &here.z}.at(*jumpAxis) = values[0];
            legs.push_back({timeS, here, {}});
        }
        else
        {
            AppendTrip(legs, timeS, here, {values[0], values[1], 0}, values[2]);
        }
    }
    return legs;
}

class Reader
{
  public:
    Reader(const std::string& path, std::optional<uint32_t> nodes)
        : m_file(path),
          m_nodes(nodes),
          m_scripts(nodes.value_or(2))
    {
    }

    std::vector<Itinerary> Read()
    {
        while (const auto line = m_file.ReadLine())
        {
            m_line = *line;
            ReadLine(SplitWords(m_line));
        }
        std::vector<Itinerary> itineraries;
        itineraries.reserve(m_scripts.size());
        for (auto& script : m_scripts)
        {
            const Vector start = GetStart(itineraries.size());
            itineraries.push_back(Follow(start, std::move(script.orders)));
        }
        return itineraries;
    }

  private:
    void ReadLine(const Words& words)
    {
        if (words.empty() || words == Words{"set", "god_", "[God", "instance]"})
        {
            return;
        }
        if (words[0] != "$ns_" && words[0] != "$ns")
        {
            ReadCommand(words, std::nullopt);
            return;
        }
        if (words.size() < 6 || words[1] != "at" ||
            (words[3] + words.back() != "\"\"" && words[3] + words.back() != "{}"))
        {
            Refuse("expected $ns_ at TIME \"COMMAND\"");
        }
        ReadCommand({words.begin() + 4, words.end() - 1}, ReadNumber(words[2], "time", 0, 1e9));
    }

    void ReadCommand(const Words& words, std::optional<double> timeS)
    {
        // setdest's table of hop counts, which only ns-2's statistics use.
        if (words[0] == "$god_" && words.size() == 5 && words[1] == "set-dist")
        {
            return;
        }
        NodeScript& script = ReadNode(words[0]);
        if (words.size() == 5 && words[1] == "setdest")
        {
            script.orders.push_back({timeS.value_or(0),
                                     std::nullopt,
                                     {ReadCoordinate(words[2], 0),
                                      ReadCoordinate(words[3], 1),
                                      ReadNumber(words[4], "speed", 0, 1e9)}});
            return;
        }
        const auto* name = words.size() == 4 && words[1] == "set"
                               ? std::find(AXES.begin(), AXES.end(), words[2])
                               : AXES.end();
        if (name == AXES.end())
        {
            Refuse("expected 'setdest X Y SPEED', or 'set' with X_, Y_ or Z_ and a value");
        }
        const size_t axis = name - AXES.begin();
        const double value = ReadCoordinate(words[3], axis);
        if (timeS)
        {
            script.orders.push_back({*timeS, axis, {value}});
            return;
        }
        if (script.start.at(axis).value_or(value) != value)
        {
            Refuse("the node already has another starting " + words[2]);
        }
        script.start.at(axis) = value;
    }

    NodeScript& ReadNode(const std::string& word)
    {
        const size_t open = word.find('(');
        const std::string array = word.substr(0, open);
        if ((array != "$node_" && array != "$node") || word.back() != ')')
        {
            Refuse("expected a command for $node_(NUMBER), $ns_ or $god_");
        }
        const auto number = ParseWholeNumber(word.substr(open + 1, word.size() - open - 2));
        if (!number || *number < 0)
        {
            Refuse("nodes are numbered 0, 1, 2 and so on");
        }
        if (*number >= m_nodes.value_or(MAX_NODES))
        {
            Refuse("there is no node " + FormatNumber(*number) +
                   (m_nodes ? " with --nodes=" + std::to_string(*m_nodes)
                            : ": the limit is " + std::to_string(MAX_NODES) + " nodes"));
        }
        const auto node = static_cast<size_t>(*number);
        m_scripts.resize(std::max(m_scripts.size(), node + 1));
        if (m_scripts[node].firstLine == 0)
        {
            m_scripts[node].firstLine = m_file.GetLineNumber();
        }
        return m_scripts[node];
    }

    double ReadCoordinate(const std::string& word, size_t axis) const
    {
        // The radio's two-ray model has no meaning below the ground.
        return ReadNumber(word, AXES.at(axis), axis == 2 ? 0 : -MAX_METRES, MAX_METRES);
    }

    double ReadNumber(const std::string& word, const char* what, double min, double max) const
    {
        const auto value = ParseNumber(word);
        if (!value || *value < min || *value > max)
        {
            Refuse(what + (" '" + Excerpt(word)) + "' is not a number from " + FormatNumber(min) +
                   " to " + FormatNumber(max));
        }
        return *value;
    }

    Vector GetStart(size_t node) const
    {
        const NodeScript& script = m_scripts[node];
        const std::string name = "node " + std::to_string(node);
        if (script.firstLine == 0)
        {
            m_file.Fail("the file ends with " + name + " missing; nodes 0 to " +
                        std::to_string(m_scripts.size() - 1) + " each need a position");
        }
        const auto& [x, y, z] = script.start;
        const auto startX = x ? x : FindJumpAtZero(script, 0);
        const auto startY = y ? y : FindJumpAtZero(script, 1);
        if (!startX || !startY)
        {
            m_file.Fail(name + " has no starting " + AXES.at(startX ? 1 : 0), script.firstLine);
        }
        return {*startX, *startY, z.value_or(0)};
    }

    static std::optional<double> FindJumpAtZero(const NodeScript& script, size_t axis)
    {
        for (const auto& order : script.orders)
        {
            if (order.timeS == 0 && order.jumpAxis == axis)
            {
                return order.values[0];
            }
        }
        return std::nullopt;
    }

    [[noreturn]] void Refuse(const std::string& reason) const
    {
        m_file.Fail(reason + ", in: " + Excerpt(Trim(m_line)));
    }

    TextFile m_file;
    std::optional<uint32_t> m_nodes;
    std::vector<NodeScript> m_scripts;
    std::string m_line;
};

} // namespace

std::vector<Itinerary>
ReadMovementFile(const std::string& path, std::optional<uint32_t> nodes)
{
    return Reader(path, nodes).Read();
}

} // namespace ns3::multipath::scenario
