// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-energy-compat-private.h"
#include "multipath-radio-switch-private.h"
#include "multipath-source-marks-private.h"
#include "multipath-stock-energy-private.h"

#include "ns3/wifi-phy-state-helper.h"

#include <functional>
#include <limits>

namespace ns3::multipath
{
namespace
{

/**
 * A source as WifiRadioEnergyModel may see it.
 *
 * The model asserts that it never uses more than the initial energy, which rounding or a harvester
 * breaks. It sets a timer to remaining / power, at which it stops drawing, with the radio still on.
 * Reading a BasicEnergySource sets a second such timer that nothing cancels. And once stopped, by a
 * timer or with its radio, the model never draws again.
 */
class SourceView : public EnergySource
{
  public:
    /// Turns the remaining joules into those that the radio may draw before the next look.
    using Allowance = std::function<double(double)>;

    /// @param marginJ shown on top of the allowance, so that the timer fires after it is spent
    SourceView(Ptr<EnergySource> source, WifiPhy* phy, Allowance allowance, double marginJ)
        : m_source(source),
          m_phy(phy),
          m_model(PeekPointer(GetStockEnergyModel(*phy))),
          m_allowance(std::move(allowance)),
          m_marginJ(marginJ)
    {
    }

    Ptr<EnergySource> GetSource() const
    {
        return m_source;
    }

    double GetSupplyVoltage() const override
    {
        return m_source->GetSupplyVoltage();
    }

    double GetInitialEnergy() const override
    {
        return std::numeric_limits<double>::infinity();
    }

    double GetRemainingEnergy() override
    {
        EventId& timer = GetParts(*m_model).offTimer;
        const bool isAboutToBeSet = timer.IsExpired();
        const double allowanceJ = m_allowance(m_source->GetRemainingEnergy());
        if (isAboutToBeSet)
        {
            timer.Cancel();
        }
        return std::max(allowanceJ, 0.0) + m_marginJ;
    }

    double GetEnergyFraction() override
    {
        return m_source->GetEnergyFraction();
    }

    void UpdateEnergySource() override
    {
        const StockModelParts model = GetParts(*m_model);
        const bool stops = model.offTimer.IsExpired() || model.state == WifiPhyState::OFF;
        m_source->UpdateEnergySource();
        if (stops && !m_isRestarting && !m_phy->IsStateOff())
        {
            m_isRestarting = true;
            Simulator::ScheduleNow(&SourceView::Restart, Ptr<SourceView>(this));
        }
    }

  private:
    void Restart()
    {
        WifiPhyState& state = GetParts(*m_model).state;
        if (state == WifiPhyState::OFF && !m_phy->IsStateOff() &&
            m_allowance(m_source->GetRemainingEnergy()) > 0)
        {
            // The model charges for the time since its last change, so it gets one now.
            m_model->ChangeState(static_cast<int>(WifiPhyState::OFF));
            state = m_phy->GetState()->GetState();
            m_model->HandleEnergyChanged();
        }
        m_isRestarting = false;
    }

    Ptr<EnergySource> m_source;
    WifiPhy* m_phy;                ///< owns the model
    WifiRadioEnergyModel* m_model; ///< owns this
    Allowance m_allowance;
    double m_marginJ;
    bool m_isRestarting{false};
};

} // namespace

void
InstallStockEnergyModel(Ptr<WifiPhy> phy, Ptr<Battery> battery, RadioPower power)
{
    // The model divides by its currents, so none can be zero.
    const double peakW = std::max(power.GetPeak(), 1e-12);
    const auto amperes = [&](double watts) {
        return std::max(watts, peakW * 1e-9) / battery->GetSupplyVoltage();
    };
    const auto model = CreateObject<WifiRadioEnergyModel>();
    model->SetTxCurrentA(amperes(power.txW));
    model->SetRxCurrentA(amperes(power.rxW));
    model->SetCcaBusyCurrentA(amperes(power.rxW));
    model->SetIdleCurrentA(amperes(power.idleW));
    model->SetSwitchingCurrentA(amperes(power.idleW));
    model->SetSleepCurrentA(amperes(power.idleW));
    model->SetEnergyDepletionCallback(MakeBoundCallback(&SwitchOffForGood, phy));
    battery->AppendDeviceEnergyModel(model);
    phy->SetWifiRadioEnergyModel(model);
    // The timer would overflow for a small draw. The battery renews it every second.
    const auto allowance = [peakW](double remainingJ) { return std::min(remainingJ, 2 * peakW); };
    const double marginJ = peakW * TimeStep(10).GetSeconds();
    model->SetEnergySource(CreateObject<SourceView>(battery, PeekPointer(phy), allowance, marginJ));
    phy->RegisterListener(model->GetPhyListener());
}

bool
MendStockEnergyModel(Ptr<WifiPhy> phy)
{
    const auto model = GetStockEnergyModel(*phy);
    const Ptr<EnergySource> source = GetParts(*model).source;
    if (DynamicCast<SourceView>(source))
    {
        return false;
    }
    // The timer makes the source look at itself when it reaches its mark, not up to a second later.
    const auto allowance = [marks = SourceMarks(*source)](double remainingJ) {
        const double markJ = std::max(marks.GetLowJ(), LAST_JOULES);
        return remainingJ - (remainingJ > markJ ? markJ : LAST_JOULES);
    };
    model->SetEnergySource(
        CreateObject<SourceView>(source, PeekPointer(phy), allowance, LAST_JOULES / 100));
    return true;
}

Ptr<EnergySource>
GetStockEnergySource(const WifiPhy& phy)
{
    const Ptr<EnergySource> source = GetParts(*GetStockEnergyModel(phy)).source;
    const auto view = DynamicCast<SourceView>(source);
    return view ? view->GetSource() : source;
}

} // namespace ns3::multipath
