// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_FAST_PHY_PRIVATE_H
#define MULTIPATH_FAST_PHY_PRIVATE_H

#include "../../energy/multipath-dozing-radio-private.h"
#include "multipath-signal-private.h"

#include "ns3/yans-wifi-phy.h"

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace ns3
{
class FrameExchangeManager;
class Txop;
} // namespace ns3

namespace ns3::multipath
{

class FastChannel;
class FastSimulator;

/**
 * A YansWifiPhy that dozes while its MAC has nothing to send.
 *
 * Awake, it is ns-3's PHY. Dozing, it only notes the signals that arrive. Signals that overlap
 * form an episode, which is settled once it is over, or when something depends on it:
 *
 * - A plain episode is one decodable frame, or signals that are only sensed. Its outcome is
 *   certain. The MAC is told of it in a step or two, or not at all if it has no effect left.
 * - Another is skipped if it has no effect left, and it is clear which frames held the receiver.
 * - Any other episode, and one still going on, is replayed through ns-3's receiver with the
 *   FastSimulator's clock turned back.
 */
class FastPhy final : public TransmitHook<YansWifiPhy>, public DozingRadio
{
  public:
    static TypeId GetTypeId();

    FastPhy();
    ~FastPhy() override;

    /// Call once the device is complete.
    void ConnectToMac();

    /**
     * Called by the channel before its first frame.
     * @param index this PHY's place on the channel
     * @param simulator null if another is in use; then the PHY never dozes
     */
    void Join(std::size_t index, FastSimulator* simulator);
    std::size_t GetIndex() const;

    /// Takes a signal at the time it is sent.
    void Offer(Signal&& signal);

    /// Takes a broadcast's payload in the MAC's place, or returns false to leave it to the MAC.
    using Shortcut = std::function<bool(const Packet& msdu)>;

    /// The MAC's traces and the node's protocol handlers miss what it takes. QoS turns it off.
    void SetShortcut(Shortcut shortcut);

    void CatchUp() override;
    void ReportSignals() override;
    void StayAwake() override;
    void Retire() override;
    void AddSkippedFrameListener(SkippedFrameListener* listener) override;

    void NotifyTraceConnected(const std::string& name);

  private:
    /// This far above all interference, a preamble is detected and a PHY header cannot fail.
    static constexpr double CLEAR_HEADER_DB = 5;

    class State;
    class SwitchListener;

    /// The first noted signals, as far as they overlap or touch.
    struct Episode
    {
        std::size_t size;
        int64_t end;
        int64_t effectEnd; ///< after this the MAC would behave the same without it
        bool isPlain;
        bool hasRts; ///< a decodable one, which starts a timer that later frames may stop
    };

    void DoDispose() override;
    void Transmit(ReceivedPpdu ppdu) override;
    void NotifyMacTx(Ptr<const Packet>);
    void NotifyEnqueue(Ptr<const Mpdu>);
    /// The user has put the PHY to sleep or switched it off.
    void NotifyStopped();

    /// @return whether users have added something that must see each frame as it comes
    bool IsCustomized() const;
    bool IsReceiverAtRest() const;
    bool CanDoze(int64_t now) const;
    bool IsAddressed(const Addressing& frame) const;

    bool IsWanted(const Addressing& frame) const;
    void Note(Signal&& signal);
    void Forget(std::size_t count);
    /// Settles the episodes that are over; with `staleOnly`, just those with no effect left.
    void SettleFinished(bool staleOnly);
    void Skip(const Episode& episode, uint32_t receptions);
    void TellMac(const Episode& episode);
    void PassUp(const Signal& signal);
    /// At the end of a noted frame that the MAC wants.
    void FinishReception(uint64_t serial);
    /// Gives the first noted signals to ns-3's receiver.
    void Replay(std::size_t count);
    void ScheduleArrival(const Signal& signal);
    void Arrive(ReceivedPpdu ppdu, double powerDbm, int64_t duration);
    void StartReception(ReceivedPpdu ppdu, double powerDbm, int64_t duration);

    // In multipath-fast-phy-episodes.cc
    Episode GetFirstEpisode() const;
    /// @return how many frames the receiver would take in, if that and what listeners need is
    /// certain
    std::optional<uint32_t> CountReceptions(const Episode& episode) const;
    bool HasClearHeader(const Signal& signal, const Episode& episode) const;
    /// @return whether a frame came in time to keep the NAV of the first signal, an RTS, running
    bool IsRtsFollowed() const;

    // In multipath-fast-phy-shortcut.cc
    bool TakeShortcut(FastPhy& sender, const Packet& msdu, uint16_t sequence);
    /// Before a data frame, tells the MAC's filter of duplicates what has gone past it.
    void RestoreSequence(FastPhy& sender, Ptr<const Packet> anyPayload);
    /// Stands between ns-3's receiver and the MAC.
    void Intercept(ReceivedPsdu psdu,
                   RxSignalInfo quality,
                   Lent<WifiTxVector> txVector,
                   Lent<std::vector<bool>>);

    // Read for every signal, so kept together. Times are in time steps.
    std::vector<Signal> m_noted; ///< in order of arrival
    bool m_dozing{false};
    bool m_mayDoze{true};
    bool m_retired{false};
    bool m_traced{false};
    bool m_stopped{false};
    bool m_backoffDone{false};    ///< while dozing: the MAC is not counting slots either
    bool m_sentOverSignal{false}; ///< ns-3's receiver may be confused until its next signal
    uint32_t m_skippedDraws{0};
    int64_t m_busyUntil{0};
    int64_t m_signalsEnd{0};
    int64_t m_txEnd{0};
    int64_t m_detectionTime{0};
    int64_t m_sifsTime{0};
    int64_t m_difsTime{0};
    int64_t m_eifsTime{0};
    Mac48Address m_address;
    FastSimulator* m_simulator{nullptr};
    std::vector<SkippedFrameListener*> m_listeners;
    Shortcut m_shortcut;

    FastChannel* m_fastChannel{nullptr};
    std::size_t m_index{0};
    uint32_t m_nodeId{0};
    Ptr<Txop> m_txop;
    Ptr<WifiMacQueue> m_queue;
    Ptr<FrameExchangeManager> m_exchanges;
    std::shared_ptr<SwitchListener> m_switchListener;
    /// By receiver: the sequence number of our latest frame, if that took the shortcut there.
    std::vector<uint16_t> m_bypassedSequence;
};

} // namespace ns3::multipath

#endif // MULTIPATH_FAST_PHY_PRIVATE_H
