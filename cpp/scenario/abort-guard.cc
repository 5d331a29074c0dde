// SPDX-License-Identifier: GPL-2.0-only

#include "abort-guard.h"

#include "errors.h"
#include "text.h"

#include <cstdlib>
#include <iostream>

namespace ns3::multipath::scenario
{

namespace
{

const AbortGuard* g_guard = nullptr;

/// The words of ns-3's last complaint, without its source position.
std::string
FindComplaint(const std::string& output)
{
    const std::string opening = "msg=\"";
    const size_t start = output.rfind(opening);
    if (start == std::string::npos)
    {
        return "";
    }
    const std::string rest = output.substr(start + opening.size());
    return " (ns-3: " + Trim(rest.substr(0, rest.rfind("\", "))) + ")";
}

} // namespace

AbortGuard::AbortGuard(std::string message)
    : m_message(std::move(message)),
      m_standardError(std::cerr.rdbuf(m_captured.rdbuf())),
      m_previousHandler(std::set_terminate(&AbortGuard::Exit))
{
    g_guard = this;
}

AbortGuard::~AbortGuard()
{
    g_guard = nullptr;
    std::set_terminate(m_previousHandler);
    std::cerr.rdbuf(m_standardError);
    std::cerr << m_captured.str();
}

void
AbortGuard::Exit()
{
    std::cerr.rdbuf(g_guard->m_standardError);
    std::cerr << "manet-scenario: "
              << OneLine(g_guard->m_message + FindComplaint(g_guard->m_captured.str())) << '\n';
    std::_Exit(STATUS_BAD_INPUT);
}

} // namespace ns3::multipath::scenario
