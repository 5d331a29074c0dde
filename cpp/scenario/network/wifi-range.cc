// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-range.h"

#include "../../compat/multipath-phy-compat-private.h"
#include "../../radio/multipath-link-budget-private.h"
#include "../attribute-audit.h"

#include "ns3/double.h"
#include "ns3/table-based-error-rate-model.h"

namespace ns3::multipath::scenario
{

namespace
{

/// The point between the bounds at which a condition that holds at the first stops holding.
double
FindEdge(double inside, double outside, const std::function<bool(double)>& holds)
{
    for (int step = 0; step < 64; ++step)
    {
        const double middle = (inside + outside) / 2;
        (holds(middle) ? inside : outside) = middle;
    }
    return inside;
}

/// For what a PHY does not let us read back.
template <class Value = DoubleValue>
auto
GetDefault(const std::string& attribute)
{
    return DynamicCast<const Value>(FindAttribute(attribute).initialValue)->Get();
}

double
GetNoiseDbm(double widthMhz)
{
    constexpr double BOLTZMANN = 1.3803e-23;
    constexpr double KELVIN = 290;
    return 10 * std::log10(BOLTZMANN * KELVIN * widthMhz * 1e9) +
           GetDefault("ns3::WifiPhy::RxNoiseFigure");
}

WifiTxVector
MakeTxVector(const WifiPhy& phy, WifiMode mode)
{
    const auto channelMhz = static_cast<uint16_t>(phy.GetChannelWidth());
    const bool isWide = mode.GetModulationClass() >= WIFI_MOD_CLASS_HT;
    WifiTxVector vector;
    vector.SetMode(mode);
    vector.SetChannelWidth(isWide ? channelMhz : std::min<uint16_t>(channelMhz, 20));
    vector.SetNss(1);
    if (mode.GetModulationClass() == WIFI_MOD_CLASS_HE)
    {
        SetGuardInterval(vector, GetDefault<TimeValue>("ns3::HeConfiguration::GuardInterval"));
    }
    return vector;
}

} // namespace

double
GetNeededDbm(const WifiPhy& phy, WifiMode mode, uint32_t frameBytes)
{
    const WifiTxVector vector = MakeTxVector(phy, mode);
    // ns-3 counts the bits that fill up the last symbol too.
    const Time payload = WifiPhy::GetPayloadDuration(frameBytes, vector, phy.GetPhyBand());
    const auto bits = static_cast<uint64_t>(mode.GetDataRate(vector) * payload.GetSeconds());
    const auto errors = CreateObject<TableBasedErrorRateModel>();
    const auto mostArrive = [&](double snrDb) {
        return errors->GetChunkSuccessRate(mode, vector, std::pow(10, snrDb / 10), bits) >= 0.5;
    };
    const std::string preamble = "ns3::ThresholdPreambleDetectionModel::";
    const double snrDb =
        std::max(FindEdge(60, -10, mostArrive), GetDefault(preamble + "Threshold"));
    const double widthMhz = vector.GetChannelWidth();
    const double diversityDb = 10 * std::log10(phy.GetNumberOfAntennas());
    const bool isDsss = mode.GetModulationClass() <= WIFI_MOD_CLASS_HR_DSSS;
    const double widthDb = isDsss ? GetDsssSensitivityOffsetDb() : 10 * std::log10(widthMhz / 20);
    return std::max({phy.GetRxSensitivity() + widthDb,
                     GetDefault(preamble + "MinimumRssi"),
                     GetNoiseDbm(widthMhz) + snrDb - diversityDb}) -
           phy.GetTxGain() - phy.GetRxGain();
}

double
FindRangeM(const PropagationLossModel& loss, double marginDb)
{
    return FindEdge(0, 1e9, [&](double metres) { return GetGainDb(loss, metres) >= -marginDb; });
}

} // namespace ns3::multipath::scenario
