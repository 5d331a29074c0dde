// SPDX-License-Identifier: GPL-2.0-only
// ns-3's propagation models, fed with positions from tracks. They keep ns-3's TypeIds and
// attributes, and any model that a user puts in their place or after them gets the nodes' own
// mobility models.

#ifndef MULTIPATH_PROPAGATION_PRIVATE_H
#define MULTIPATH_PROPAGATION_PRIVATE_H

#include "multipath-track-private.h"

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"

#include <array>
#include <optional>

namespace ns3::multipath
{

/// A place, in the form that propagation models take.
class Point : public CopyableMobility<Point>
{
  public:
    Vector position;

  private:
    Vector DoGetPosition() const override
    {
        return position;
    }

    void DoSetPosition(const Vector& newPosition) override
    {
        position = newPosition;
    }

    Vector DoGetVelocity() const override
    {
        return {};
    }
};

class WaveLanLoss : public TwoRayGroundPropagationLossModel
{
  public:
    /// @param ignoresHeight as in WaveLanHelper::SetRangeAtAnyHeight; empty if nobody has chosen
    WaveLanLoss(Ptr<Tracks> tracks, std::optional<bool> ignoresHeight);

    bool IgnoresHeight() const;

    /// @return whether attributes were set since the last call of CalcRxPower
    bool HasNewSettings() const;

    /// As CalcRxPower, with the settings of its last call, and without the next model.
    double CalcBetween(double txPowerDbm, const Vector& from, const Vector& to) const;

  private:
    using Settings = std::array<double, 4>;

    Settings ReadSettings() const;
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;

    Ptr<Tracks> m_tracks;
    std::optional<bool> m_ignoresHeight;
    TypeId::AttributeInformation m_height; ///< which has no getter
    mutable Settings m_settings{};
    mutable bool m_hasWarned{false};
    Ptr<TwoRayGroundPropagationLossModel> m_formula; ///< as the base class keeps its own private
    Ptr<Point> m_from{CreateObject<Point>()};
    Ptr<Point> m_to{CreateObject<Point>()};
};

class WaveLanDelay : public ConstantSpeedPropagationDelayModel
{
  public:
    explicit WaveLanDelay(Ptr<Tracks> tracks);

    Time GetDelay(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override;
    Time GetDelayBetween(const Vector& from, const Vector& to) const;

  private:
    Ptr<Tracks> m_tracks;
    Ptr<Point> m_from{CreateObject<Point>()};
    Ptr<Point> m_to{CreateObject<Point>()};
};

} // namespace ns3::multipath

#endif // MULTIPATH_PROPAGATION_PRIVATE_H
