// SPDX-License-Identifier: GPL-2.0-only

// The module against ns-3's own AODV, on the wire. See validation/README.md.

#include "check.h"

#include "ns3/multipath-wavelan-helper.h"

int
main()
{
    using namespace ns3::multipath::peers;
    ns3::WaveLanHelper::UseFastSimulator();
    bool passed = CheckTheyReadOurMessages();
    passed &= CheckWeReadTheirMessages();
    passed &= CheckMixedNetworks();
    return passed ? 0 : 1;
}
