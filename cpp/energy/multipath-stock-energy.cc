// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-stock-energy-private.h"

#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"

#include <limits>

namespace ns3::multipath
{
namespace
{

/**
 * The battery as WifiRadioEnergyModel may see it.
 *
 * That model asserts that it never uses more than the initial energy, which rounding breaks at
 * zero. It also sets a timer to remaining / power, which overflows for a small power, and stops
 * drawing when the timer fires, with the radio still on. So it is shown a little more than is
 * left, but no more than a few seconds' worth; the battery renews the timer every second.
 */
class BatteryView : public EnergySource
{
  public:
    BatteryView(Ptr<Battery> battery, double peakW)
        : m_battery(battery),
          m_marginJ(peakW * TimeStep(10).GetSeconds()),
          m_mostJ(peakW * 2)
    {
    }

    double GetSupplyVoltage() const override
    {
        return m_battery->GetSupplyVoltage();
    }

    double GetInitialEnergy() const override
    {
        return std::numeric_limits<double>::infinity();
    }

    double GetRemainingEnergy() override
    {
        return std::min(m_battery->GetRemainingEnergy() + m_marginJ, m_mostJ);
    }

    double GetEnergyFraction() override
    {
        return m_battery->GetEnergyFraction();
    }

    void UpdateEnergySource() override
    {
        m_battery->UpdateEnergySource();
    }

  private:
    Ptr<Battery> m_battery;
    double m_marginJ;
    double m_mostJ;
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
    model->SetEnergySource(CreateObject<BatteryView>(battery, peakW));
    phy->SetWifiRadioEnergyModel(model);
    phy->RegisterListener(model->GetPhyListener());
}

} // namespace ns3::multipath
