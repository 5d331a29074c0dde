// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_SOURCES_H
#define REFERENCE_SOURCES_H

#include "trace.h"

namespace reference
{

// The two sources of events. Both throw Difference at the first one.

/// Runs the small network that the seed gives. Attributes that the setup leaves open may vary.
void RunNetwork(Setup setup, Tally& tally);

/// Runs the lines "set ..." and "event ..." of a log, and skips all others.
/// Each event and its actions go to the commentary, if there is one.
void Replay(std::istream& in, Setup setup, Tally& tally, std::ostream* commentary);

} // namespace reference

#endif // REFERENCE_SOURCES_H
