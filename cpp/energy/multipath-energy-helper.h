// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_ENERGY_HELPER_H
#define MULTIPATH_ENERGY_HELPER_H

#include "ns3/multipath-battery.h"
#include "ns3/node-container.h"

namespace ns3
{

/**
 * @ingroup manet-multipath
 * Gives nodes a battery that their WiFi devices draw on. At zero the devices go off for good.
 * Values out of range throw std::invalid_argument.
 */
class RadioEnergyHelper
{
  public:
    enum class Model
    {
        ADDRESSED,   ///< a node pays for what it sends and for frames to it or to all
        OVERHEARING, ///< a node pays for what it sends and for every frame it senses
        STOCK        ///< ns-3's WifiRadioEnergyModel
    };

    /// The default is ADDRESSED.
    void SetModel(Model model);

    /// Sets the draw in watts. The default is 0.2818 sending and receiving, and 0 idle.
    void SetPowerDraw(double txW, double rxW, double idleW);

    /// Sets the draw in milliamperes, at the voltage in force when a battery is installed.
    void SetCurrentDraw(double txMa, double rxMa, double idleMa);

    /**
     * Scales the draw while sending a unicast frame by (distance / rangeM) ^ exponent, up to 1.
     * The power on the air stays the same. The default, 0, is no scaling. Not for Model::STOCK.
     */
    void SetTxPowerExponent(double exponent, double rangeM);

    /// The default is 3 V.
    void SetVoltage(double volts);

    /// @return the energy of a charge at the present voltage
    double MilliampHoursToJoules(double mah) const;

    /// Installs a full battery. The node's WiFi devices must be there already.
    Ptr<multipath::Battery> Install(Ptr<Node> node, double initialJ) const;

    /// Installs a battery that is partly charged.
    Ptr<multipath::Battery> Install(Ptr<Node> node, double initialJ, double capacityJ) const;

    /// Installs a full battery on each node.
    void Install(const NodeContainer& nodes, double initialJ) const;

  private:
    Model m_model{Model::ADDRESSED};
    double m_txDraw{0.2818};
    double m_rxDraw{0.2818};
    double m_idleDraw{0};
    bool m_drawIsCurrent{false};
    double m_txExponent{0};
    double m_rangeM{0};
    double m_voltage{3};
};

} // namespace ns3

#endif // MULTIPATH_ENERGY_HELPER_H
