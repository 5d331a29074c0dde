// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-signal-private.h"

#include "ns3/simulator.h"
#include "ns3/wifi-phy.h"

namespace ns3::multipath
{

Frame::Frame(ReceivedPpdu sent, const Vector& from)
    : ppdu(sent),
      psdu(sent->GetPsdu()),
      txVector(sent->GetTxVector()),
      origin(from),
      receiver(psdu->GetAddr1()),
      sentAt(Simulator::Now().GetTimeStep()),
      duration(sent->GetTxDuration().GetTimeStep()),
      headerDuration(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector).GetTimeStep()),
      nav(psdu->GetDuration().GetTimeStep()),
      isForGroup(receiver.IsGroup()),
      isData(psdu->GetHeader(0).IsData()),
      isOrdinary((isData || psdu->GetHeader(0).IsAck()) && !sent->IsTruncatedTx() &&
                 sent->GetModulation() == WIFI_MOD_CLASS_DSSS)
{
}

} // namespace ns3::multipath
