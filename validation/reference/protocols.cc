// SPDX-License-Identifier: GPL-2.0-only

// Each protocol's decisions, from its paper and docs/protocols.md.

#include "protocol.h"

#include <stdexcept>

namespace reference
{
namespace
{

constexpr float INFINITE = std::numeric_limits<float>::infinity();

float
Single(double value)
{
    return static_cast<float>(value);
}

void
Lower(float& metric, double value)
{
    metric = std::min(metric, Single(value));
}

void
Raise(float& metric, double value)
{
    metric = std::max(metric, Single(value));
}

/// The best copy of each first hop, best first. As a relay repeats one copy only, these copies
/// came by node-disjoint ways.
template <class Score>
Copies
BestOfEachFirstHop(const Copies& copies, Score score)
{
    Copies best;
    std::set<Address> firstHops;
    for (const size_t i : RankBy(copies, score))
    {
        if (firstHops.insert(copies[i].firstHop).second)
        {
            best.push_back(copies[i]);
        }
    }
    return best;
}

class Aodv : public Protocol
{
  public:
    explicit Aodv(const Settings& settings)
    {
        keeps = Keeps::SINGLE_PATH;
        relaysReply = true;
        expandingRing = settings.Flag("ExpandingRing", true);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        return {{copies.front().sender, {}}};
    }
};

/// Huang, Yamamoto and Tanaka, equation 6.
class Eapr : public Aodv
{
  public:
    explicit Eapr(const Settings& settings)
        : Aodv(settings),
          m_threshold(settings.Number("Threshold", 0.5)),
          m_alpha(settings.Number("Alpha", 1))
    {
    }

    double Willingness(const Self& self) const override
    {
        return self.charge > m_threshold ? 1 : m_alpha * self.charge / m_threshold;
    }

  private:
    double m_threshold;
    double m_alpha;
};

class Aomdv : public Protocol
{
  public:
    explicit Aomdv(const Settings& settings)
        : m_roundRobin(settings.Word("PathUse", "failover") == "round-robin")
    {
        keeps = Keeps::PER_DESTINATION;
        relaysReply = true;
        firstPathOnly = settings.Word("Disjoint", "link") == "node";
        expandingRing = settings.Flag("ExpandingRing", false);
        maxPaths = settings.Count("MaxPaths", 3);
        maxExtraHops = settings.Count("MaxExtraHops", 1);
        destinationWait = settings.Span("RreqWaitTime", 0);
        sourceWait = settings.Span("RrepWaitTime", 0);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        unsigned shortest = 255;
        for (const Copy& copy : copies)
        {
            shortest = std::min(shortest, copy.hops);
        }
        std::vector<Answer> answers;
        std::set<Address> firstHops;
        for (const Copy& copy : copies)
        {
            if (copy.hops <= shortest + maxExtraHops &&
                (firstHops.insert(copy.firstHop).second || !firstPathOnly))
            {
                answers.push_back({copy.sender, StartReply(copy)});
            }
        }
        return answers;
    }

    /// Section 3.4 of the paper.
    size_t Choose(const Route& route, const Self&) const override
    {
        return m_roundRobin ? route.packets % route.paths.size() : 0;
    }

  protected:
    virtual Metrics StartReply(const Copy&) const
    {
        return {};
    }

    bool m_roundRobin;
};

/// Metrics: the lowest energy among the relays.
class Mmre : public Aomdv
{
  public:
    explicit Mmre(const Settings& settings)
        : Aomdv(settings)
    {
        requestMetrics = replyMetrics = 1;
    }

    Metrics StartRequest(const Self&) const override
    {
        return {INFINITE};
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        Lower(metrics[0], self.energy);
    }

    Metrics StartReply(const Copy&) const override
    {
        return {INFINITE};
    }

    void RelayReply(Metrics& metrics, const Self& self, size_t) const override
    {
        Lower(metrics[0], self.energy);
    }

    double Merit(const Path& path) const override
    {
        return path.metrics[0];
    }

    size_t Choose(const Route& route, const Self&) const override
    {
        return Rank(route.paths).front();
    }
};

/// Metrics: the relays' active neighbours, summed.
class ZdAomdv : public Aomdv
{
  public:
    explicit ZdAomdv(const Settings& settings)
        : Aomdv(settings)
    {
        relaysReply = false;
        firstPathOnly = true;
        m_roundRobin = true;
        requestMetrics = replyMetrics = 1;
        asksNeighbours = settings.Flag("QueryNeighbours", true);
        surveyWait = settings.Span("QueryWaitTime", 0.05);
    }

    Metrics StartRequest(const Self&) const override
    {
        return {0};
    }

    void RelayRequest(Metrics& metrics, const Self&, size_t activeNeighbours) const override
    {
        metrics[0] += static_cast<float>(activeNeighbours);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        std::vector<Answer> answers;
        std::set<Address> firstHops;
        for (const Copy& copy : copies)
        {
            if (firstHops.insert(copy.firstHop).second)
            {
                answers.push_back({copy.sender, copy.metrics});
            }
        }
        return answers;
    }

    void RelayReply(Metrics& metrics, const Self&, size_t lateNeighbours) const override
    {
        metrics[0] += static_cast<float>(lateNeighbours);
    }

    double Merit(const Path& path) const override
    {
        return -path.metrics[0];
    }
};

/// Smail et al., sections 4.2 to 4.4.
class AomrLm : public Protocol
{
    static constexpr size_t SUM = 0; // in a RREQ
    static constexpr size_t SENDER = 1;
    static constexpr size_t BETA = 0; // in a RREP
    static constexpr size_t CLASS = 1;
    static constexpr int HIGH = 2;

  public:
    explicit AomrLm(const Settings& settings)
        : m_alpha(settings.Number("Alpha", 0.42))
    {
        keeps = Keeps::PER_DESTINATION;
        relaysSteer = true;
        maxPaths = settings.Count("MaxPaths", 3);
        requestMetrics = replyMetrics = 2;
        destinationWait = settings.Span("RreqWaitTime", 1);
        sourceWait = settings.Span("RrepWaitTime", 1);
    }

    Metrics StartRequest(const Self& self) const override
    {
        return {Single(self.energy), Single(self.energy)};
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        metrics = {Single(metrics[SUM] + self.energy), Single(self.energy)};
    }

    /// Algorithm 1.
    bool Wants(const Copy& copy, const Copy& first, const Self& self) const override
    {
        return std::pair(copy.hops - 1, copy.sender) < std::pair(first.hops, self.address);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self& self) const override
    {
        double energy = 0;
        double nodes = 0;
        for (const Copy& copy : copies)
        {
            energy += copy.metrics[SUM] + self.energy;
            nodes += copy.hops + 1;
        }
        const float beta = Single(energy / nodes);
        const auto rate = [&](const Copy& copy) {
            return copy.hops == 1 ? HIGH : Classify(copy.metrics[SENDER], beta);
        };
        std::vector<Answer> answers;
        for (const size_t i : RankBy(copies, rate))
        {
            answers.push_back({copies[i].sender, {beta, HIGH}});
        }
        answers.resize(std::min<size_t>(answers.size(), maxPaths));
        return answers;
    }

    void RelayReply(Metrics& metrics, const Self& self, size_t) const override
    {
        Lower(metrics[CLASS], Classify(self.energy, metrics[BETA]));
    }

    /// The source; else the own class, then those above going up, then those below going down.
    double RateWayBack(const Copy& copy, const Metrics& reply, const Self& self) const override
    {
        const int own = Classify(self.energy, reply[BETA]);
        const int other = Classify(copy.metrics[SENDER], reply[BETA]);
        if (copy.hops == 1)
        {
            return 1;
        }
        return other >= own ? own - other : other - own - HIGH;
    }

    double Merit(const Path& path) const override
    {
        return path.metrics[CLASS];
    }

  private:
    int Classify(double energy, double beta) const
    {
        const double level = energy / beta + 1e-6;
        return (level >= 1) + (level >= m_alpha);
    }

    double m_alpha;
};

/// Section 2.1.2 of the AODVME+ paper.
class Aodvm : public Protocol
{
  public:
    explicit Aodvm(const Settings& settings)
    {
        returnsRder = true;
        destinationWait = settings.Span("RreqWaitTime", 0);
        sourceWait = settings.Span("RrepWaitTime", 0);
        maxPaths = settings.Count("MaxPaths", 64);
    }

    bool Wants(const Copy&, const Copy&, const Self&) const override
    {
        return true;
    }

    std::vector<Answer> Answers(const Copies& copies, const Self& self) const override
    {
        std::vector<Answer> answers;
        answers.reserve(copies.size());
        for (const Copy& copy : copies)
        {
            answers.push_back({copy.sender, StartRequest(self)});
        }
        return answers;
    }

    double Merit(const Path& path) const override
    {
        return -static_cast<double>(path.hops);
    }
};

/// Smail et al., equations 1 to 4. Metrics: the lowest and the summed energy.
class AodvmePlus : public Aodvm
{
  public:
    explicit AodvmePlus(const Settings& settings)
        : Aodvm(settings),
          m_alpha(settings.Number("Alpha", 0.4)),
          m_countEnds(settings.Flag("CountEndNodes", true)),
          m_firstCopyOnly(settings.Flag("FirstCopyOnly", false)),
          m_asPrinted(settings.Flag("AlgorithmAsPrinted", false))
    {
        requestMetrics = replyMetrics = 2;
        destinationWait =
            settings.Flag("AnswerAtOnce", true) ? 0 : settings.Span("RreqWaitTime", 1);
        sourceWait = settings.Span("RrepWaitTime", 1);
    }

    Metrics StartRequest(const Self& self) const override
    {
        Metrics metrics{INFINITE, 0};
        ReceiveReply(metrics, self);
        if (m_asPrinted)
        {
            metrics[1] = 0;
        }
        return metrics;
    }

    bool Wants(const Copy& copy, const Copy&, const Self& self) const override
    {
        return !m_firstCopyOnly && (!m_asPrinted || self.energy < copy.metrics[0]);
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        Gather(metrics, self);
    }

    void RelayReply(Metrics& metrics, const Self& self, size_t) const override
    {
        Gather(metrics, self);
    }

    void ReceiveReply(Metrics& metrics, const Self& self) const override
    {
        if (m_countEnds)
        {
            Gather(metrics, self);
        }
    }

    double Merit(const Path& path) const override
    {
        const double nodes = m_countEnds ? path.hops + 1 : path.hops - 1;
        if (nodes == 0)
        {
            return INFINITE;
        }
        return m_alpha * path.metrics[0] + (1 - m_alpha) * (path.metrics[1] / nodes);
    }

  private:
    void Gather(Metrics& metrics, const Self& self) const
    {
        if (m_asPrinted && self.energy >= metrics[0])
        {
            return;
        }
        Lower(metrics[0], self.energy);
        metrics[1] = Single(metrics[1] + self.energy);
    }

    double m_alpha;
    bool m_countEnds;
    bool m_firstCopyOnly;
    bool m_asPrinted;
};

/// Huang, Yamamoto and Tanaka, equations 7 to 9. Metrics: the lowest charge among the relays.
class MepAodv : public Protocol
{
  public:
    explicit MepAodv(const Settings& settings)
        : m_r1(settings.Number("R1", 0.5)),
          m_r2(settings.Number("R2", 0.2))
    {
        maxPaths = settings.Count("MaxPaths", 3);
        requestMetrics = replyMetrics = 1;
        destinationWait = settings.Span("RreqWaitTime", 0.1);
        sourceWait = settings.Span("RrepWaitTime", 0);
        waitsOnlyForMaxPaths = true;
        searchesAfterBreak = settings.Flag("SearchAfterBreak", true);
        batteryCheckInterval = settings.Span("BatteryCheckInterval", 1);
    }

    double Willingness(const Self& self) const override
    {
        return std::clamp(1 - (m_r1 - self.charge) / (m_r1 - m_r2), 0.0, 1.0);
    }

    Metrics StartRequest(const Self&) const override
    {
        return {1};
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        Lower(metrics[0], self.charge);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        std::vector<Answer> answers;
        for (const Copy& copy : BestOfEachFirstHop(copies, [](auto& c) { return c.metrics[0]; }))
        {
            answers.push_back({copy.sender, copy.metrics});
        }
        answers.resize(std::min<size_t>(answers.size(), maxPaths));
        return answers;
    }

    double Merit(const Path& path) const override
    {
        return path.metrics[0];
    }

    size_t Choose(const Route& route, const Self& self) const override
    {
        double total = 0;
        for (const Path& path : route.paths)
        {
            total += Merit(path);
        }
        double below = 0;
        for (size_t i = 0; i < route.paths.size(); ++i)
        {
            below += Merit(route.paths[i]);
            if (self.draw * total < below)
            {
                return i;
            }
        }
        return route.paths.size() - 1;
    }

    bool HasWorsened(double before, const Self& self) const override
    {
        return (before > m_r1 && self.charge <= m_r1) || (before >= m_r2 && self.charge < m_r2);
    }

  private:
    double m_r1;
    double m_r2;
};

/// Gudakahriz et al., formula 3.1. A RREP carries the quality.
class StAodv : public Protocol
{
    static constexpr size_t SHORTEST = 0;
    static constexpr size_t LONGEST = 1;
    static constexpr size_t CHARGE = 2;
    static constexpr size_t POSITION = 3;
    static constexpr size_t VELOCITY = 6;

  public:
    explicit StAodv(const Settings& settings)
        : m_range(settings.Number("Range", 250)),
          m_cap(settings.Number("MaxLinkLifetime", 1000)),
          m_halveDisjoint(settings.Flag("HalveDisjointPaths", false))
    {
        requestMetrics = 9;
        replyMetrics = 1;
        destinationWait = settings.Span("RreqWaitTime", 0.1);
    }

    Metrics StartRequest(const Self& self) const override
    {
        Metrics metrics{Single(m_cap), 0, 1, 0, 0, 0, 0, 0, 0};
        PutMotion(metrics, self);
        return metrics;
    }

    void ReceiveRequest(Metrics& metrics, const Self& self) const override
    {
        const double lifetime = LinkLifetime(metrics, self);
        Lower(metrics[SHORTEST], lifetime);
        Raise(metrics[LONGEST], lifetime);
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        Lower(metrics[CHARGE], self.charge);
        PutMotion(metrics, self);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        double longest = 0;
        double mostHops = 0;
        for (const Copy& copy : copies)
        {
            longest = std::max<double>(longest, copy.metrics[LONGEST]);
            mostHops = std::max<double>(mostHops, copy.hops);
        }
        const auto quality = [&](const Copy& copy) {
            const double stability = longest > 0 ? copy.metrics[SHORTEST] / longest : 0;
            return (copy.metrics[CHARGE] + 2 * stability) / (copy.hops / mostHops);
        };
        std::vector<Answer> answers;
        for (const Copy& copy : BestOfEachFirstHop(copies, quality))
        {
            answers.push_back({copy.sender, {Single(quality(copy))}});
        }
        const size_t half = ((m_halveDisjoint ? answers.size() : copies.size()) + 1) / 2;
        answers.resize(std::min(answers.size(), half));
        return answers;
    }

    double Merit(const Path& path) const override
    {
        return path.metrics[0];
    }

  private:
    static void PutMotion(Metrics& metrics, const Self& self)
    {
        for (size_t axis = 0; axis < 3; ++axis)
        {
            metrics[POSITION + axis] = Single(self.position[axis]);
            metrics[VELOCITY + axis] = Single(self.velocity[axis]);
        }
    }

    /// The later root of |offset + drift · t| = range.
    double LinkLifetime(const Metrics& sender, const Self& self) const
    {
        double a = 0;
        double halfB = 0;
        double c = 0;
        for (size_t axis = 0; axis < 3; ++axis)
        {
            const double offset = double{sender[POSITION + axis]} - Single(self.position[axis]);
            const double drift = double{sender[VELOCITY + axis]} - Single(self.velocity[axis]);
            a += drift * drift;
            halfB += offset * drift;
            c += offset * offset;
        }
        c -= m_range * m_range;
        if (a == 0)
        {
            return c <= 0 ? m_cap : 0;
        }
        const double discriminant = halfB * halfB - a * c;
        return discriminant < 0 ? 0 : std::clamp((std::sqrt(discriminant) - halfB) / a, 0.0, m_cap);
    }

    double m_range;
    double m_cap;
    bool m_halveDisjoint;
};

/// Equations 3 to 5 of the MEP-AODV paper. Metrics: the highest 1 / energy among the relays.
class Mmbcr : public Protocol
{
  public:
    explicit Mmbcr(const Settings& settings)
    {
        maxPaths = 1;
        requestMetrics = replyMetrics = 1;
        destinationWait = settings.Span("RreqWaitTime", 0.1);
    }

    Metrics StartRequest(const Self&) const override
    {
        return {0};
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        Raise(metrics[0], 1 / self.energy);
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        const Copy& cheapest = copies[RankBy(copies, [](auto& c) { return -c.metrics[0]; })[0]];
        return {{cheapest.sender, cheapest.metrics}};
    }

    double Merit(const Path& path) const override
    {
        return -path.metrics[0];
    }
};

/// Section 2 of the AODVME+ paper.
class Mdr : public Protocol
{
  public:
    explicit Mdr(const Settings& settings)
        : m_alpha(settings.Number("Alpha", 0.3))
    {
        maxPaths = 1;
        requestMetrics = replyMetrics = 1;
        destinationWait = settings.Span("RreqWaitTime", 0.1);
        sampleInterval = settings.Span("SampleInterval", 6);
    }

    double Smooth(double oldWatts, double sampleWatts) const override
    {
        return m_alpha * oldWatts + (1 - m_alpha) * sampleWatts;
    }

    Metrics StartRequest(const Self&) const override
    {
        return {INFINITE};
    }

    void RelayRequest(Metrics& metrics, const Self& self, size_t) const override
    {
        if (self.drain > 0)
        {
            Lower(metrics[0], self.energy / self.drain);
        }
    }

    std::vector<Answer> Answers(const Copies& copies, const Self&) const override
    {
        const Copy& longest = copies[RankBy(copies, [](auto& c) { return c.metrics[0]; })[0]];
        return {{longest.sender, longest.metrics}};
    }

  private:
    double m_alpha;
};

/// Huang, Yamamoto and Tanaka, equations 1 and 2. As in MMBCR, the cheapest copy wins.
class Mtpr : public Mmbcr
{
  public:
    explicit Mtpr(const Settings& settings)
        : Mmbcr(settings),
          m_exponent(settings.Number("Exponent", 4)),
          m_pathLoss(settings.Number("PathLossExponent", 4)),
          m_edge(settings.Number("EdgeStrength", -64.37))
    {
        longestHold = settings.Span("EdgeDelay", 0.05);
    }

    void ReceiveRequest(Metrics& metrics, const Self& self) const override
    {
        metrics[0] = Single(metrics[0] + LinkCost(self));
    }

    Time Hold(const Self& self) const override
    {
        const double share = std::min(Single(LinkCost(self)), 1.0F);
        return static_cast<Time>(share * static_cast<double>(longestHold));
    }

    bool IsBetter(const Copy& copy, const Copy& kept) const override
    {
        return copy.metrics[0] < kept.metrics[0];
    }

    void RelayRequest(Metrics&, const Self&, size_t) const override
    {
    }

  private:
    /// Through the link's length, as a share of the range.
    double LinkCost(const Self& self) const
    {
        const double length =
            std::isnan(self.rssi) ? 1 : std::pow(10, (m_edge - self.rssi) / (10 * m_pathLoss));
        return std::pow(length, m_exponent);
    }

    double m_exponent;
    double m_pathLoss;
    double m_edge;
};

template <class Model>
std::unique_ptr<Protocol>
Make(const Settings& settings)
{
    return std::make_unique<Model>(settings);
}

const std::map<std::string, std::unique_ptr<Protocol> (*)(const Settings&)> MAKERS{
    {"aodv", Make<Aodv>},
    {"eapr", Make<Eapr>},
    {"aomdv", Make<Aomdv>},
    {"mmre", Make<Mmre>},
    {"zd-aomdv", Make<ZdAomdv>},
    {"aomr-lm", Make<AomrLm>},
    {"aodvm", Make<Aodvm>},
    {"aodvme-plus", Make<AodvmePlus>},
    {"mep-aodv", Make<MepAodv>},
    {"st-aodv", Make<StAodv>},
    {"mmbcr", Make<Mmbcr>},
    {"mdr", Make<Mdr>},
    {"mtpr", Make<Mtpr>},
};

} // namespace

std::vector<std::string>
ModelledProtocols()
{
    std::vector<std::string> names;
    names.reserve(MAKERS.size());
    for (const auto& maker : MAKERS)
    {
        names.push_back(maker.first);
    }
    return names;
}

std::unique_ptr<Protocol>
MakeProtocol(const std::string& name, const Settings& settings)
{
    if (!MAKERS.count(name))
    {
        throw std::invalid_argument("there is no model of the protocol '" + name + "'");
    }
    return MAKERS.at(name)(settings);
}

} // namespace reference
