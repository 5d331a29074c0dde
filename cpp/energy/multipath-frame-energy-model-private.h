// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_FRAME_ENERGY_MODEL_PRIVATE_H
#define MULTIPATH_FRAME_ENERGY_MODEL_PRIVATE_H

#include "multipath-dozing-radio-private.h"
#include "multipath-radio-power-private.h"

#include "ns3/mac48-address.h"
#include "ns3/multipath-battery.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-radio-energy-model.h"
#include "ns3/wifi-tx-vector.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3::multipath
{

/**
 * Charges a Battery for the air time of a WiFi device's frames.
 *
 * It counts whole time steps and turns them into joules only when read, so that the result does
 * not depend on when or how often it is read, or on the order in which it hears of frames.
 */
class FrameEnergyModel : public DeviceEnergyModel, private SkippedFrameListener
{
  public:
    enum class Rule
    {
        ADDRESSED,  ///< pay for received frames that are to this device or to a group
        OVERHEARING ///< pay for all the time in which a signal is sensed
    };

    static TypeId GetTypeId();

    FrameEnergyModel(Ptr<WifiNetDevice> device, Rule rule, RadioPower power);

    /// In idle mode, a node's radios pay by the rule ADDRESSED.
    static void SetIdling(Ptr<Node> node, bool idling);

    /// @return the most watts that the node draws from its Battery, or 0 if it has none
    static double GetPeakPower(Ptr<Node> node);

    /// @return the model of the node's first radio, or null
    static Ptr<FrameEnergyModel> Find(Ptr<Node> node);

    /// Hears of each frame to this device or to a group.
    using ReceptionListener = std::function<void(const WifiMacHeader& header, int64_t steps)>;
    void SetReceptionListener(ReceptionListener listener);

    /// The parts of the total, in joules and in time at the receiving draw. The last two are up
    /// to date only just after the total was read.
    double GetSendingEnergy() const;
    Time GetListeningTime() const;
    double GetIdleEnergy() const;

    /// @param source a Battery
    void SetEnergySource(Ptr<EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    void HandleEnergyDepletion() override;
    void HandleEnergyChanged() override;
    void HandleEnergyRecharged() override;
    void ChangeState(int) override;

  private:
    class Listener;

    /// In time steps, up to now.
    struct Times
    {
        double sending; ///< at the full draw
        int64_t listening;
        int64_t idle;
    };

    Times GetTimes() const;
    void DoDispose() override;
    double DoGetCurrentA() const override;

    void WatchReceptions();
    bool PaysForSensing() const override;
    void NotifySensed(int64_t start, int64_t end) override;
    void NotifyAddressed(const WifiMacHeader& header, int64_t duration) override;
    void NotifyTxStart(Time duration);
    void NotifyBusy(Time duration);
    void NotifyOff();
    void NotifyOn();
    void NotifyFrameToSend(Ptr<const Packet> frame, double);
    void NotifyPayloadBegin(WifiTxVector txVector, Time payloadDuration);
    void NotifyRxEnd(Ptr<const Packet> frame);

    /// @param isPaid whether it has been charged as time in which a signal was sensed
    void Receive(const WifiMacHeader& header, int64_t duration, bool isPaid);
    /// Adds the part of an interval that is not counted as active yet.
    void AddActive(int64_t start, int64_t end);
    /// Lets a nearly empty battery work out anew when it will be empty.
    void ReportDrawChange();
    /// Makes the PHY cut short a frame that the battery cannot pay for to its end.
    void TruncateLastFrame();

    Ptr<WifiPhy> m_phy;
    DozingRadio* m_dozing; ///< the same PHY, or null
    Mac48Address m_address;
    Rule m_rule;
    Rule m_wakingRule; ///< outside idle mode
    bool m_watchesReceptions{false};
    ReceptionListener m_receptionListener;
    RadioPower m_power;
    Ptr<Battery> m_battery;
    std::shared_ptr<Listener> m_listener;
    Ptr<WifiRadioEnergyModel> m_adviser; ///< see TruncateLastFrame
    bool m_nearlyEmpty{false};
    std::map<Mac48Address, WifiPhy*> m_receivers;
    double m_txShare{1}; ///< of the full sending draw, for the latest frame

    // In time steps. The totals include what lies between now and the matching end.
    double m_stepsPerSecond;
    int64_t m_detectionTime;
    int64_t m_start;
    int64_t m_stop{INT64_MAX};
    int64_t m_txTotal{0};
    int64_t m_txEnd{0};
    double m_txSaved{0}; ///< what short links take off m_txTotal
    int64_t m_offTotal{0};
    int64_t m_offSince;       ///< the largest value while the radio is on
    int64_t m_activeTotal{0}; ///< sending or receiving
    int64_t m_activeEnd{0};
    int64_t m_unpaidFrame{0};    ///< the air time of the frame being received
    bool m_isFrameSensed{false}; ///< it began under the rule OVERHEARING, and so is paid for
};

} // namespace ns3::multipath

#endif // MULTIPATH_FRAME_ENERGY_MODEL_PRIVATE_H
