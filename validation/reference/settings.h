// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_SETTINGS_H
#define REFERENCE_SETTINGS_H

#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <stdexcept>
#include <string>

namespace reference
{

/// Nanoseconds.
using Time = int64_t;
constexpr Time MILLISECOND = 1'000'000;
constexpr Time SECOND = 1000 * MILLISECOND;
constexpr Time NEVER = std::numeric_limits<Time>::max();
constexpr Time LONG_AGO = -NEVER / 2;

inline double
ToNumber(const std::string& name, const std::string& text)
{
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    const bool isSigned = name == "EdgeStrength";
    if (text.empty() || *end != '\0' || !std::isfinite(number) || (number < 0 && !isSigned))
    {
        throw std::invalid_argument(name + " must be a number" + (isSigned ? "" : " from 0") +
                                    ", not '" + text + "'");
    }
    return number;
}

/// The attributes that differ from their defaults. Times are in seconds, and flags are 0 or 1.
struct Settings
{
    std::map<std::string, std::string> values;

    std::string Word(const std::string& name, const std::string& initial) const
    {
        return values.count(name) ? values.at(name) : initial;
    }

    double Number(const std::string& name, double initial) const
    {
        return values.count(name) ? ToNumber(name, values.at(name)) : initial;
    }

    unsigned Count(const std::string& name, unsigned initial) const
    {
        return static_cast<unsigned>(Number(name, initial));
    }

    bool Flag(const std::string& name, bool initial) const
    {
        return Number(name, initial) != 0;
    }

    Time Span(const std::string& name, double initial) const
    {
        return std::llround(Number(name, initial) * SECOND);
    }
};

/// The shared attributes. The defaults are the manual's, so that the core's are checked too.
struct Config
{
    Settings given;
    std::string helloMode =
        given.Flag("EnableHello", true) ? given.Word("HelloMode", "active") : "off";
    Time helloInterval = given.Span("HelloInterval", 1);
    unsigned allowedHelloLoss = given.Count("AllowedHelloLoss", 3);
    bool linkFeedback = given.Flag("LinkFeedback", true);
    Time activeRouteTimeout = given.Span("ActiveRouteTimeout", 3);
    Time myRouteTimeout = given.Span("MyRouteTimeout", 6);
    Time sparePathLifetime = given.Span("SparePathLifetime", 60);
    unsigned ttlStart = given.Count("TtlStart", 1);
    unsigned ttlIncrement = given.Count("TtlIncrement", 2);
    unsigned ttlThreshold = given.Count("TtlThreshold", 7);
    unsigned timeoutBuffer = given.Count("TimeoutBuffer", 2);
    unsigned netDiameter = given.Count("NetDiameter", 35);
    Time nodeTraversalTime = given.Span("NodeTraversalTime", 0.04);
    Time netTraversalTime = given.Span("NetTraversalTime", 2.8);
    Time pathDiscoveryTime = given.Span("PathDiscoveryTime", 5.6);
    unsigned rreqRetries = given.Count("RreqRetries", 2);
    unsigned quickSearches = given.Count("QuickSearches", 3);
    unsigned rreqRateLimit = given.Count("RreqRateLimit", 10);
    unsigned rerrRateLimit = given.Count("RerrRateLimit", 10);
    Time maxJitter = given.Span("MaxJitter", 0.01);
    bool destinationOnly = given.Flag("DestinationOnly", false);
    bool gratuitousReply = given.Flag("GratuitousReply", false);
    bool acknowledgeReplies = given.Flag("AcknowledgeReplies", false);
    Time nextHopWait = given.Span("NextHopWait", 0.05);
    Time blackListTimeout = given.Span("BlackListTimeout", 5.6);
    unsigned maxQueueLen = given.Count("MaxQueueLen", 64);
    Time maxQueueTime = given.Span("MaxQueueTime", 30);
    Time drainInterval = given.Span("DrainInterval", 0.01);
    bool deliverDirectly = given.Flag("DeliverDirectly", true);
    bool enableBroadcast = given.Flag("EnableBroadcast", true);
    unsigned maxRoutes = given.Count("MaxRoutes", 4096);
    double nominalEnergy = given.Number("NominalEnergy", 1e6);
    bool spareEnds = given.Flag("SpareEnds", false);
    double relayReserve = given.Number("RelayReserve", 0);
};

} // namespace reference

#endif // REFERENCE_SETTINGS_H
