// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_PYTHON_PRIVATE_H
#define MULTIPATH_PYTHON_PRIVATE_H

#include <string>

namespace ns3::multipath
{

/**
 * Makes the class in this file one more of the module's protocols, with `file` as its name.
 * @throw std::exception if it cannot be loaded
 */
void LoadPythonProtocol(const std::string& file);

/** Waits for Python to end, if it was started. */
void FinishPythonProtocol();

} // namespace ns3::multipath

#endif // MULTIPATH_PYTHON_PRIVATE_H
