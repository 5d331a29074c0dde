// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ERRORS_H
#define MANET_SCENARIO_ERRORS_H

#include <stdexcept>

namespace ns3::multipath::scenario
{

constexpr int STATUS_FAILED = 1;
constexpr int STATUS_BAD_INPUT = 2;
constexpr int STATUS_UNBALANCED = 3;

/// A flag or file that the user must mend. The message is one line and names it.
struct InputError : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

/// Packets that were neither delivered, nor lost for a known cause, nor found at the end.
struct UnbalancedError : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ERRORS_H
