// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_COMMAND_LINE_H
#define MANET_SCENARIO_COMMAND_LINE_H

#include "glue.h"
#include "overrides.h"

namespace ns3::multipath::scenario
{

/// Also loads the libraries, sets ns-3's attributes and global values, and answers --PrintHelp and
/// its kin.
rust::Box<rs::Arguments> ReadCommandLine(const std::vector<std::string>& words,
                                         Overrides& overrides);

/// The versions, protocols, flags and protocol attributes, for programs that drive this one.
void PrintDescription(const rs::Arguments& arguments);

rs::Build GetBuild();

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_COMMAND_LINE_H
