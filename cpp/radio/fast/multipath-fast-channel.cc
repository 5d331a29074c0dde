// SPDX-License-Identifier: GPL-2.0-only

#include "../../compat/multipath-diagnostics-private.h"
#include "multipath-fast-channel-private.h"
#include "multipath-fast-simulator-private.h"

#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-utils.h"

#include <string_view>

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(FastChannel);

namespace
{

/// Within this of a limit, ns-3's own arithmetic decides.
constexpr double DOUBT = 1e-6;

/// The releases on which the tests of equality with the stock channel have passed.
constexpr std::string_view CHECKED_RELEASES =
    " 3.35 3.36.1 3.37 3.39 3.41 3.42 3.43 3.44 3.46 3.46.1 3.47 3.48 ";

bool g_isAllowed = CHECKED_RELEASES.find(" " MULTIPATH_NS3_RELEASE " ") != std::string_view::npos;

bool
IsNear(double value, double limit)
{
    return std::abs(value - limit) < DOUBT * limit;
}

/// The PHY rounds what it is given.
bool
IsSameDbm(double a, double b)
{
    return std::abs(a - b) < 1e-12;
}

} // namespace

TypeId
FastChannel::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::multipath::FastChannel")
                                  .SetParent<YansWifiChannel>()
                                  .SetGroupName("ManetMultipath");
    return tid;
}

bool
FastChannel::IsAvailable()
{
    if (!g_isAllowed)
    {
        WarnOnce("using the stock channel, because the fast one has not been checked on "
                 "ns-" MULTIPATH_NS3_RELEASE);
    }
    return g_isAllowed;
}

void
FastChannel::AllowUnchecked()
{
    g_isAllowed = true;
}

FastChannel::FastChannel(const LinkBudget& budget)
    : m_budget(budget),
      m_speed(budget.delay->GetSpeed()),
      m_stepsPerMetre(Seconds(1).GetTimeStep() / m_speed),
      m_rounding(Seconds(0.75 / Seconds(1).GetTimeStep()).IsZero() ? 0 : 0.5),
      m_index(budget.senseRangeM * (1 + DOUBT), budget.loss->IgnoresHeight())
{
    GetTypeId().LookupAttributeByName("PropagationLossModel", &m_lossAttribute);
    GetTypeId().LookupAttributeByName("PropagationDelayModel", &m_delayAttribute);
}

FastChannel::~FastChannel()
{
    m_index.Clear();
}

void
FastChannel::DoDispose()
{
    m_index.Clear();
    m_phys.clear();
    m_physByAddress.clear();
    YansWifiChannel::DoDispose();
}

FastPhy*
FastChannel::FindPhy(Mac48Address address) const
{
    const auto found = m_physByAddress.find(address);
    return found == m_physByAddress.end() ? nullptr : found->second;
}

const LinkBudget&
FastChannel::GetBudget() const
{
    return m_budget;
}

void
FastChannel::FallBack(const std::string& reason)
{
    if (m_fallenBack)
    {
        return;
    }
    m_fallenBack = true;
    WarnOnce("using the stock channel, because " + reason);
    for (const auto& phy : m_phys)
    {
        phy->StayAwake();
    }
}

bool
FastChannel::HasFallenBack() const
{
    return m_fallenBack;
}

bool
FastChannel::HasOwnPropagation() const
{
    PointerValue loss;
    PointerValue delay;
    m_lossAttribute.accessor->Get(this, loss);
    m_delayAttribute.accessor->Get(this, delay);
    return loss.GetObject() == m_budget.loss && !m_budget.loss->GetNext() &&
           !m_budget.loss->HasNewSettings() && delay.GetObject() == m_budget.delay &&
           m_budget.delay->GetSpeed() == m_speed;
}

void
FastChannel::Prepare()
{
    m_simulator = dynamic_cast<FastSimulator*>(PeekPointer(Simulator::GetImplementation()));
    if (!m_simulator)
    {
        WarnOnce("the fast channel is several times faster if WaveLanHelper::UseFastSimulator() is "
                 "called before the first node is created");
    }
    for (std::size_t i = m_phys.size(); i < GetNDevices(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(GetDevice(i));
        const auto phy = device ? DynamicCast<FastPhy>(device->GetPhy()) : nullptr;
        Track* track = phy ? m_budget.tracks->Find(*phy->GetMobility()) : nullptr;
        if (!track || !IsSameDbm(phy->GetRxSensitivity(), m_budget.rxSensitivityDbm) ||
            phy->GetRxGain() != 0 ||
            (i > 0 && phy->GetChannelNumber() != m_phys[0]->GetChannelNumber()))
        {
            return FallBack("a PHY's type, mobility, sensitivity, gain or channel was changed");
        }
        m_phys.push_back(phy);
        m_physByAddress[Mac48Address::ConvertFrom(device->GetAddress())] = PeekPointer(phy);
        m_index.Add(*track);
        phy->Join(i, m_simulator);
    }
}

void
FastChannel::Transmit(FastPhy& sender, ReceivedPpdu ppdu, double txPowerDbm)
{
    if (!m_fallenBack && !HasOwnPropagation())
    {
        FallBack("the propagation models were changed");
    }
    if (!m_fallenBack && m_phys.size() != GetNDevices())
    {
        Prepare();
    }
    if (!m_fallenBack && !IsSameDbm(txPowerDbm, m_budget.txPowerDbm))
    {
        FallBack("a PHY's power was changed");
    }
    if (m_fallenBack)
    {
        return Send(&sender, ppdu, txPowerDbm);
    }
    m_budget.txPowerDbm = txPowerDbm;

    const int64_t now = Simulator::Now().GetTimeStep();
    const std::size_t from = sender.GetIndex();
    const Ptr<const Frame> frame =
        Create<Frame>(ppdu, std::ref(sender), m_index.GetPosition(from, now));
    const uint64_t firstSerial = m_simulator ? m_simulator->ReserveSerials(m_phys.size()) : 0;
    for (const uint32_t to : m_index.GetCandidates(from, now))
    {
        if (auto signal = Propagate(frame, m_index.GetPosition(to, now)))
        {
            signal->serial = firstSerial + to;
            m_phys[to]->Offer(std::move(*signal));
        }
    }
}

std::optional<Signal>
FastChannel::Propagate(const Ptr<const Frame>& frame, const Vector& to) const
{
    const Vector& from = frame->origin;
    const double dx = to.x - from.x;
    const double dy = to.y - from.y;
    const double dz = to.z - from.z;
    const double distanceM = std::sqrt(dx * dx + dy * dy + dz * dz);
    bool isSensed = distanceM < m_budget.senseRangeM;
    bool isDecodable = distanceM < m_budget.decodeRangeM;
    const bool isRaised = (from.z != 0 || to.z != 0) && !m_budget.loss->IgnoresHeight();
    if (isRaised || IsNear(distanceM, m_budget.senseRangeM) ||
        IsNear(distanceM, m_budget.decodeRangeM))
    {
        const double powerDbm = GetRxPowerDbm(from, to);
        isSensed = powerDbm >= m_budget.rxSensitivityDbm + GetDsssSensitivityOffsetDb();
        isDecodable = WToDbm(DbmToW(powerDbm)) >= m_budget.decodeDbm;
    }
    if (!isSensed)
    {
        return std::nullopt;
    }
    const int64_t start = frame->sentAt + GetDelay(from, to, distanceM);
    return Signal{frame, to, start, start + frame->duration, 0, isDecodable};
}

int64_t
FastChannel::GetDelay(const Vector& from, const Vector& to, double distanceM) const
{
    const double steps = distanceM * m_stepsPerMetre + m_rounding;
    const auto whole = static_cast<int64_t>(steps);
    if (steps - whole > DOUBT && steps - whole < 1 - DOUBT)
    {
        return whole;
    }
    return m_budget.delay->GetDelayBetween(from, to).GetTimeStep();
}

double
FastChannel::GetRxPowerDbm(const Vector& from, const Vector& to) const
{
    return m_budget.loss->CalcBetween(m_budget.txPowerDbm, from, to);
}

} // namespace ns3::multipath
