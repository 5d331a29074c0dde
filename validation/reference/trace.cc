// SPDX-License-Identifier: GPL-2.0-only

// Events, actions and routes as text.

#include "trace.h"

#include <iomanip>
#include <sstream>

namespace reference
{
namespace
{

std::string
Dotted(Address address)
{
    return std::to_string(address >> 24) + '.' + std::to_string(address >> 16 & 255) + '.' +
           std::to_string(address >> 8 & 255) + '.' + std::to_string(address & 255);
}

std::string
Hex(const Bytes& bytes)
{
    std::string text = "x";
    for (const auto byte : bytes)
    {
        text += "0123456789abcdef"[byte >> 4];
        text += "0123456789abcdef"[byte & 15];
    }
    return text;
}

std::string
Explain(const Bytes& bytes)
{
    const auto m = Parse(bytes);
    if (!m)
    {
        return bytes.empty() ? "" : " malformed " + Hex(bytes);
    }
    std::ostringstream out;
    out << std::setprecision(9) << ' ' << m->GetKind();
    if (m->type == Type::RREQ || m->type == Type::RREP)
    {
        out << ' ' << Dotted(m->originator) << '>' << Dotted(m->destination) << " number "
            << m->destinationSeq << " hops " << m->hops;
    }
    for (const float metric : m->metrics)
    {
        out << ' ' << metric;
    }
    return out.str() + ' ' + Hex(bytes);
}

} // namespace

void
Setup::Set(const std::string& assignment)
{
    const std::string modelPrefix = "model:";
    const auto equals = assignment.find('=');
    if (equals == std::string::npos)
    {
        throw std::invalid_argument("'" + assignment + "' is not NAME=VALUE");
    }
    const auto name = assignment.substr(0, equals);
    const auto value = assignment.substr(equals + 1);
    if (name == "protocol")
    {
        protocol = value;
    }
    else if (name == "counters")
    {
        counters = static_cast<uint32_t>(ToNumber(name, value));
    }
    else if (name == "seed")
    {
        seed = static_cast<uint64_t>(ToNumber(name, value));
    }
    else if (name.rfind(modelPrefix, 0) == 0)
    {
        modelOnly.values[name.substr(modelPrefix.size())] = value;
    }
    else
    {
        settings.values[name] = value;
    }
}

void
WriteSetup(std::ostream& out, const Setup& setup)
{
    out << "set protocol=" << setup.protocol << "\nset counters=" << setup.counters
        << "\nset seed=" << setup.seed << '\n';
    for (const auto& [name, value] : setup.settings.values)
    {
        out << "set " << name << '=' << value << '\n';
    }
    for (const auto& [name, value] : setup.modelOnly.values)
    {
        out << "set model:" << name << '=' << value << '\n';
    }
}

void
WriteEvent(std::ostream& out, unsigned node, const Input& input)
{
    const auto& [now, event, state, bytes] = input;
    out << std::setprecision(std::numeric_limits<double>::max_digits10) << "event " << node << ' '
        << now << ' ' << static_cast<int>(event.kind) << ' ' << event.peer << ' ' << +event.ttl
        << ' ' << event.handle << ' ' << event.source << ' ' << event.destination << ' '
        << state.has_battery << ' ' << state.remaining_j << ' ' << state.capacity_j;
    for (const auto& vector : {state.position, state.velocity})
    {
        out << ' ' << vector[0] << ' ' << vector[1] << ' ' << vector[2];
    }
    out << ' ' << Hex(bytes) << ' ' << state.queue_length << ' ' << event.rssi_dbm << '\n';
}

Input
ReadEvent(std::istream& in)
{
    Input input{};
    auto& [now, event, state, bytes] = input;
    unsigned kind = 0;
    unsigned ttl = 0;
    std::string hex;
    in >> now >> kind >> event.peer >> ttl >> event.handle >> event.source >> event.destination >>
        state.has_battery >> state.remaining_j >> state.capacity_j;
    for (auto* vector : {&state.position, &state.velocity})
    {
        in >> (*vector)[0] >> (*vector)[1] >> (*vector)[2];
    }
    if (!(in >> hex) || kind > static_cast<unsigned>(manet::EventKind::LinkConfirmed) ||
        hex.size() % 2 == 0 || hex.find_first_not_of("0123456789abcdef", 1) != std::string::npos)
    {
        throw std::invalid_argument("not an event");
    }
    // Older logs end here. A stream does not read "nan" as a number.
    event.rssi_dbm = std::numeric_limits<double>::quiet_NaN();
    if (!(in >> std::ws).eof())
    {
        std::string rssi;
        char* end = nullptr;
        in >> state.queue_length >> rssi;
        event.rssi_dbm = std::strtod(rssi.c_str(), &end);
        if (rssi.empty() || *end != '\0')
        {
            throw std::invalid_argument("not an event");
        }
    }
    event.kind = static_cast<manet::EventKind>(kind);
    event.ttl = ttl;
    for (size_t i = 1; i < hex.size(); i += 2)
    {
        bytes.push_back(std::stoi(hex.substr(i, 2), nullptr, 16));
    }
    return input;
}

std::string
Describe(const Input& input)
{
    static const std::vector<std::string> kinds{"deadline",
                                                "address up",
                                                "address down",
                                                "message",
                                                "overheard",
                                                "data",
                                                "offered",
                                                "returned",
                                                "delivered",
                                                "broadcast",
                                                "link broken",
                                                "link confirmed"};
    const auto& event = input.event;
    std::ostringstream out;
    out << std::fixed << std::setprecision(9) << static_cast<double>(input.now) / SECOND << " s "
        << kinds.at(static_cast<size_t>(event.kind));
    if (event.peer != 0)
    {
        out << ' ' << Dotted(event.peer) << " ttl " << +event.ttl;
    }
    if (event.source != 0)
    {
        out << " packet " << event.handle << ' ' << Dotted(event.source) << '>'
            << Dotted(event.destination);
    }
    return out.str() + Explain(input.bytes);
}

std::string
Describe(const Output& output)
{
    static const std::vector<std::string> kinds{"done",
                                                "unicast",
                                                "broadcast",
                                                "forward",
                                                "drop",
                                                "accept",
                                                "received",
                                                "discovery",
                                                "path added",
                                                "path removed",
                                                "died",
                                                "log"};
    std::ostringstream out;
    out << kinds.at(static_cast<size_t>(output.kind)) << ' ' << output.label << ' '
        << Dotted(output.address) << " packet " << output.handle << " ttl " << output.ttl
        << " delay " << output.delay << Explain(output.bytes);
    return out.str();
}

std::string
Describe(const manet::Route& route)
{
    std::ostringstream out;
    out << std::setprecision(9) << "route " << Dotted(route.source) << '>'
        << Dotted(route.destination) << " number " << route.seq << " advertised "
        << route.advertised_hops << " precursors";
    for (const Address precursor : route.precursors)
    {
        out << ' ' << Dotted(precursor);
    }
    for (const auto& path : route.paths)
    {
        out << " [via " << Dotted(path.next_hop) << " last " << Dotted(path.last_hop) << " hops "
            << +path.hops << " until " << path.expires;
        for (const float metric : path.metrics)
        {
            out << ' ' << metric;
        }
        out << ']';
    }
    return out.str();
}

} // namespace reference
