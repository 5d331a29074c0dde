// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-phy-compat-private.h"
#include "multipath-link-budget-private.h"

#include "ns3/constant-position-mobility-model.h"

namespace ns3::multipath
{
namespace
{

constexpr double FREQUENCY_HZ = 914e6;
constexpr double WAVELAN_POWER_DBM = 24.5;
constexpr double WAVELAN_RANGE_M = 250;
constexpr double WAVELAN_SENSE_RANGE_M = 550;

} // namespace

double
GetGainDb(const PropagationLossModel& loss, double distanceM)
{
    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition(Vector(distanceM, 0, 0));
    return loss.CalcRxPower(0, here, there);
}

LinkBudget::LinkBudget(double rangeM, std::optional<bool> ignoresHeight)
    : loss(CreateObject<WaveLanLoss>(tracks, ignoresHeight)),
      delay(CreateObject<WaveLanDelay>(tracks)),
      decodeRangeM(rangeM),
      senseRangeM(rangeM * WAVELAN_SENSE_RANGE_M / WAVELAN_RANGE_M)
{
    loss->SetFrequency(FREQUENCY_HZ);
    loss->SetHeightAboveZ(ANTENNA_HEIGHT_M);
    loss->SetSystemLoss(1);
    loss->SetMinDistance(0.5);
    // Another range changes the power, not the threshold, which so stays far above the noise.
    const double gainDb = GetGainDb(*loss, rangeM);
    txPowerDbm = WAVELAN_POWER_DBM + GetGainDb(*loss, WAVELAN_RANGE_M) - gainDb;
    decodeDbm = txPowerDbm + gainDb - ROUNDING_DB;
    senseDbm = txPowerDbm + GetGainDb(*loss, senseRangeM) - ROUNDING_DB;
    rxSensitivityDbm = senseDbm - GetDsssSensitivityOffsetDb();
    ccaDbm = senseDbm - 1;
}

} // namespace ns3::multipath
