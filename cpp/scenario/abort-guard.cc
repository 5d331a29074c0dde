// SPDX-License-Identifier: GPL-2.0-only

#include "abort-guard.h"

#include "glue.h"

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
    return " (ns-3: " + rest.substr(0, rest.rfind("\", ")) + ")";
}

} // namespace

AbortGuard::AbortGuard(std::string flags, std::string message)
    : m_flags(std::move(flags)),
      m_message(std::move(message)),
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
    const std::string complaint = FindComplaint(g_guard->m_captured.str());
    std::_Exit(rs::report(InputError(g_guard->m_flags, g_guard->m_message + complaint).what()));
}

} // namespace ns3::multipath::scenario
