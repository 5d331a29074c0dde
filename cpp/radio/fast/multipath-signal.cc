// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-signal-private.h"

#include "ns3/simulator.h"
#include "ns3/wifi-phy.h"

namespace ns3::multipath
{

Addressing::Addressing(const WifiMacHeader& header)
    : receiver(header.GetAddr1()),
      isForGroup(receiver.IsGroup()),
      isData(header.IsData())
{
}

Frame::Frame(ReceivedPpdu sent, FastPhy& from, const Vector& at)
    : Addressing(sent->GetPsdu()->GetHeader(0)),
      ppdu(sent),
      psdu(sent->GetPsdu()),
      forBystanders(psdu),
      msdu(psdu->GetPayload(0)),
      txVector(sent->GetTxVector()),
      sender(from),
      origin(at),
      sentAt(Simulator::Now().GetTimeStep()),
      duration(sent->GetTxDuration().GetTimeStep()),
      headerDuration(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector).GetTimeStep()),
      nav(psdu->GetDuration().GetTimeStep()),
      sequence(psdu->GetHeader(0).GetSequenceNumber()),
      isRts(psdu->GetHeader(0).IsRts()),
      isOrdinary((isData || isRts || psdu->GetHeader(0).IsCts() || psdu->GetHeader(0).IsAck()) &&
                 !sent->IsTruncatedTx() && sent->GetModulation() == WIFI_MOD_CLASS_DSSS)
{
    if (isRts)
    {
        WifiMacHeader cts = psdu->GetHeader(0);
        cts.SetType(WIFI_MAC_CTL_CTS);
        forBystanders = Create<WifiPsdu>(msdu, cts);
    }
}

} // namespace ns3::multipath
