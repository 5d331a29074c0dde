// SPDX-License-Identifier: GPL-2.0-only

// How a FastPhy hands broadcasts past its MAC, and leaves the MAC as if it had seen them.

#include "multipath-fast-channel-private.h"
#include "multipath-fast-phy-private.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/mac-rx-middle.h"

#include <utility>

namespace ns3::multipath
{

namespace
{

/// A sequence number has 12 bits.
constexpr uint16_t NO_SEQUENCE = UINT16_MAX;

} // namespace

void
FastPhy::SetShortcut(Shortcut shortcut)
{
    if (m_txop)
    {
        m_shortcut = std::move(shortcut);
        SetReceiveOkCallback(MakeCallback(&FastPhy::Intercept, this));
    }
}

void
FastPhy::Intercept(ReceivedPsdu psdu,
                   RxSignalInfo quality,
                   Lent<WifiTxVector> txVector,
                   Lent<std::vector<bool>>)
{
    const WifiMacHeader& header = psdu->GetHeader(0);
    const Addressing frame(header);
    if (frame.isData && IsWanted(frame))
    {
        if (FastPhy* sender = m_fastChannel->FindPhy(header.GetAddr2()))
        {
            if (frame.isForGroup &&
                TakeShortcut(*sender, *psdu->GetPayload(0), header.GetSequenceNumber()))
            {
                return;
            }
            RestoreSequence(*sender, psdu->GetPayload(0));
        }
    }
    DeliverPsdu(*m_exchanges, Ptr<const WifiPsdu>(psdu), quality, txVector);
}

bool
FastPhy::TakeShortcut(FastPhy& sender, const Packet& msdu, uint16_t sequence)
{
    if (!m_shortcut || !m_shortcut(msdu))
    {
        return false;
    }
    auto& sequences = sender.m_bypassedSequence;
    if (m_index >= sequences.size())
    {
        sequences.resize(m_fastChannel->GetNDevices(), NO_SEQUENCE);
    }
    sequences[m_index] = sequence;
    return true;
}

void
FastPhy::RestoreSequence(FastPhy& sender, Ptr<const Packet> anyPayload)
{
    auto& sequences = sender.m_bypassedSequence;
    if (m_index < sequences.size() && sequences[m_index] != NO_SEQUENCE)
    {
        // A management frame for all is noted like data, and then goes no further.
        WifiMacHeader header(WIFI_MAC_MGT_PROBE_REQUEST);
        header.SetAddr1(Mac48Address::GetBroadcast());
        header.SetAddr2(sender.m_address);
        header.SetNoRetry();
        header.SetNoMoreFragments();
        header.SetFragmentNumber(0);
        header.SetSequenceNumber(std::exchange(sequences[m_index], NO_SEQUENCE));
        ShowToDuplicateFilter(*m_exchanges, Create<Mpdu>(anyPayload, header));
    }
}

} // namespace ns3::multipath
