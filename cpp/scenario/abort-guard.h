// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ABORT_GUARD_H
#define MANET_SCENARIO_ABORT_GUARD_H

#include <exception>
#include <sstream>
#include <string>

namespace ns3::multipath::scenario
{

/**
 * While it lives, a fatal error of ns-3 ends the program as bad input does, with one line and no
 * abort. ns-3 offers no other way to learn that it dislikes a value: even its "fail-safe" setters
 * abort on a time without a number or an unknown enum name.
 */
class AbortGuard
{
  public:
    AbortGuard(std::string flags, std::string message);
    ~AbortGuard();
    AbortGuard(const AbortGuard&) = delete;
    AbortGuard& operator=(const AbortGuard&) = delete;

  private:
    [[noreturn]] static void Exit();

    std::string m_flags;
    std::string m_message;
    std::ostringstream m_captured;
    std::streambuf* m_standardError;
    std::terminate_handler m_previousHandler;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ABORT_GUARD_H
