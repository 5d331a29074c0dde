// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_TRACE_H
#define REFERENCE_TRACE_H

#include "event.h"

#include <iosfwd>

namespace reference
{

/// All that, with its events, determines a comparison.
struct Setup
{
    std::string protocol;
    Settings settings;
    Settings modelOnly; ///< given to the model alone, to show that a comparison can fail
    uint32_t counters = 0;
    uint64_t seed = 1;

    /// Takes protocol=NAME, counters=N, seed=N, ATTRIBUTE=VALUE or model:ATTRIBUTE=VALUE.
    void Set(const std::string& assignment);
};

/// Writes the lines "set ASSIGNMENT".
void WriteSetup(std::ostream& out, const Setup& setup);
/// Writes the line "event NODE ...", as the module logs it.
void WriteEvent(std::ostream& out, unsigned node, const Input& input);
/// Reads what follows "event NODE". Throws std::invalid_argument if that is no event.
Input ReadEvent(std::istream& in);

std::string Describe(const Input& input);
std::string Describe(const Output& output);
std::string Describe(const manet::Route& route);

} // namespace reference

#endif // REFERENCE_TRACE_H
