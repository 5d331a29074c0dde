// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_PROTOCOL_H
#define REFERENCE_PROTOCOL_H

#include "route.h"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>

namespace reference
{

/// What a node knows of itself during one event.
struct Self
{
    Address address;
    double energy; ///< joules
    double charge; ///< energy over capacity
    std::array<double, 3> position;
    std::array<double, 3> velocity;
    double draw;  ///< every random number of this event, from [0, 1)
    double rssi;  ///< dBm of this event's message, or NaN
    double drain; ///< watts, as the protocol's samples have averaged them
};

/// A RREQ as one neighbour brought it.
struct Copy
{
    Address sender;
    Address firstHop;
    unsigned hops; ///< from the originator to this node
    Metrics metrics;
    Time hold; ///< before a relay passes it on
};

using Copies = std::vector<Copy>;

/// A RREP that the destination sends.
struct Answer
{
    Address neighbour;
    Metrics metrics;
};

enum class Keeps
{
    SINGLE_PATH,
    PER_DESTINATION,
    PER_FLOW,
};

/// The indices of the items by falling score. Ties go to fewer hops, then to the earlier item.
template <class Item, class Score>
std::vector<size_t>
RankBy(const std::vector<Item>& items, Score score)
{
    std::vector<size_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
        return std::make_tuple(-score(items[a]), items[a].hops, a) <
               std::make_tuple(-score(items[b]), items[b].hops, b);
    });
    return order;
}

/// The decisions that differ between protocols.
class Protocol
{
  public:
    Keeps keeps = Keeps::PER_FLOW;
    bool relaysReply = false;
    bool relaysSteer = false;   ///< a relay with paths sends the RREQ along them
    bool firstPathOnly = false; ///< a relay offers and uses only its first path
    bool returnsRder = false;
    bool asksNeighbours = false;
    bool searchesAfterBreak = false;
    bool waitsOnlyForMaxPaths = false;
    bool expandingRing = false;
    unsigned maxPaths = 64;
    unsigned maxExtraHops = 255;
    size_t requestMetrics = 0;
    size_t replyMetrics = 0;
    Time destinationWait = 0;
    Time sourceWait = 0;
    Time surveyWait = 0;
    Time batteryCheckInterval = 0;
    Time longestHold = 0;
    Time sampleInterval = 0; ///< of the battery's drain

    virtual ~Protocol() = default;

    /// The probability that a relay takes part in a new RREQ.
    virtual double Willingness(const Self&) const
    {
        return 1;
    }

    virtual Metrics StartRequest(const Self&) const
    {
        return {};
    }

    /// What any receiver of a RREQ does to its metrics.
    virtual void ReceiveRequest(Metrics&, const Self&) const
    {
    }

    /// How long a relay holds the copy that has just come, if longestHold is set.
    virtual Time Hold(const Self&) const
    {
        return 0;
    }

    /// Whether a later copy takes the place of one that is kept.
    virtual bool IsBetter(const Copy&, const Copy& /* kept */) const
    {
        return false;
    }

    /// The drain rate after another sample.
    virtual double Smooth(double /* oldWatts */, double sampleWatts) const
    {
        return sampleWatts;
    }

    virtual void RelayRequest(Metrics&, const Self&, size_t /* activeNeighbours */) const
    {
    }

    /// Whether a relay keeps a later copy as a way back.
    virtual bool Wants(const Copy&, const Copy& /* first */, const Self&) const
    {
        return false;
    }

    /// Asked after each copy, or once after destinationWait. No neighbour is answered twice.
    virtual std::vector<Answer> Answers(const Copies&, const Self&) const = 0;

    virtual void RelayReply(Metrics&, const Self&, size_t /* lateNeighbours */) const
    {
    }

    /// What the source does to a RREP's metrics.
    virtual void ReceiveReply(Metrics&, const Self&) const
    {
    }

    /// How much a relay likes to hand a RREP with these metrics to the copy's sender.
    virtual double RateWayBack(const Copy&, const Metrics&, const Self&) const
    {
        return 0;
    }

    virtual double Merit(const Path&) const
    {
        return 0;
    }

    /// The index of the path that the next packet takes.
    virtual size_t Choose(const Route& route, const Self&) const
    {
        return Rank(route.paths).front();
    }

    virtual bool HasWorsened(double /* chargeBefore */, const Self&) const
    {
        return false;
    }

    std::vector<size_t> Rank(const std::vector<Path>& paths) const
    {
        return RankBy(paths, [this](const Path& path) { return Merit(path); });
    }
};

/// Throws std::invalid_argument for a protocol that has no model.
/// A protocol that a user adds to the core needs no model, and is not compared.
std::vector<std::string> ModelledProtocols();

std::unique_ptr<Protocol> MakeProtocol(const std::string& name, const Settings& settings);

} // namespace reference

#endif // REFERENCE_PROTOCOL_H
