// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_TEXT_H
#define MANET_SCENARIO_TEXT_H

#include <optional>
#include <string>
#include <vector>

namespace ns3::multipath::scenario
{

/// The whole text as a finite decimal number.
std::optional<double> ParseNumber(const std::string& text);

/// As ParseNumber, for whole numbers. "90.0" is one: SEM writes every number that way.
std::optional<double> ParseWholeNumber(const std::string& text);

/// Decimal text that reads back as exactly this value.
std::string FormatNumber(double value);

std::string Trim(const std::string& text);
std::string Lowercase(std::string text);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> Split(const std::string& text, char separator);
std::string Join(const std::vector<std::string>& pieces);

/// The start of a user's text, for a message.
std::string Excerpt(const std::string& text);

/// The text with its control characters written as escapes.
std::string OneLine(const std::string& text);

/// "; did you mean PREFIXname?" for the nearest of the names, or nothing if none is near.
std::string Suggestion(const std::string& typed,
                       const std::vector<std::string>& names,
                       const std::string& prefix = "");

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_TEXT_H
